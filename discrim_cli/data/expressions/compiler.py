"""Resolves an expression's names, checks its types, and composes its operations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import TypeGuard

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dates import EPOCH, MONTHS
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.expressions.draws import RANDOM_FUNCTIONS, uniform_draws
from discrim_cli.data.expressions.functions import FUNCTIONS
from discrim_cli.data.expressions.operators import BINARY, PREFIX, RELATIONS
from discrim_cli.data.expressions.terms import (
    Cases,
    Function,
    Term,
    applied,
    finite,
    require_numbers,
    require_one_type,
    trimmed,
)
from discrim_cli.data.expressions.vectors import element
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.program import Program
from discrim_cli.errors import JobError, Span, did_you_mean
from discrim_cli.syntax.expression import Call, Chain, Expression, Prefixed
from discrim_cli.syntax.nodes import Name, NameRange, Number, Text
from discrim_cli.syntax.tokens import abbreviates
from discrim_cli.syntax.transformations import positive_count

Operand = Expression | NameRange
Drawer = Callable[[Call], tuple[Function, Term]]
"""Gives a random function its rule and its uniform numbers, in place of the usual ones."""

_FARTHEST_LAG = 2**53
_CLOCK_READINGS: dict[str, Callable[[datetime], float | str]] = {
    "$TIME": lambda now: (now - EPOCH).total_seconds() // 1,
    "$JDATE": lambda now: (now - EPOCH).days,
    "$DATE": lambda now: f"{now:%d}-{MONTHS[now.month - 1][:3]}-{now:%y}",
    "$DATE11": lambda now: f"{now:%d}-{MONTHS[now.month - 1][:3]}-{now:%Y}",
}
_SYSTEM_VARIABLES = ("$SYSMIS", "$CASENUM", *_CLOCK_READINGS)
# By what a function's usage calls its arguments.
_COMPARED = ("tested", "value")
_TEXTS = ("text", "sought", "old", "new", "filler", "unit", "method")
_OF_EITHER_TYPE = ("MISSING", "NMISS", "NVALID", "VALUELABEL")


def function_named(name: str) -> Function | None:
    stem, _, suffix = name.partition(".")
    if suffix.isdecimal() and stem in FUNCTIONS and FUNCTIONS[stem].takes_suffix:
        return FUNCTIONS[stem]
    return FUNCTIONS.get(name) or RANDOM_FUNCTIONS.get(name)


def spelled_out(name: str) -> str:
    """Each part of a name may be shortened, as long as only one function fits."""
    parts = name.split(".")
    suffix = [parts.pop()] if parts[1:] and parts[-1].isdecimal() else []
    fitting = [
        full
        for full in (each.split(".") for each in (*FUNCTIONS, *RANDOM_FUNCTIONS))
        if len(full) == len(parts) and all(map(abbreviates, parts, full))
    ]
    return ".".join(fitting[0] + suffix) if len(fitting) == 1 and parts not in fitting else name


def unsupported_function(call: Call) -> JobError | None:
    is_known = call.function == "LAG" or function_named(spelled_out(call.function))
    return None if is_known else _unsupported(call)


def _unsupported(call: Call) -> JobError:
    known = sorted([*FUNCTIONS, *RANDOM_FUNCTIONS, "LAG"])
    remedy = did_you_mean(call.function, known) or f"The functions are {', '.join(known)}."
    return JobError(f"the function {call.function} is not supported", call.span, remedy)


class Compiler:
    """Compiles for `program`, which it tells what the expressions need of earlier cases."""

    def __init__(self, lookup: Lookup, program: Program, drawer: Drawer | None = None) -> None:
        self._drawer = drawer
        self._lookup = lookup
        self._program = program

    def term(self, expression: Expression, is_text: bool | None = None) -> Term:
        """A variable that stands alone is converted if `is_text` says what is needed."""
        match expression:
            case Number(value, span) | Text(value, span):
                return _constant(value, span)
            case Name(name, span):
                if name.upper() == "$SYSMIS":
                    return _constant(np.nan, span)
                if name.upper() in _CLOCK_READINGS:
                    return _constant(_CLOCK_READINGS[name.upper()](datetime.now()), span)
                if name.upper() == "$CASENUM":
                    key = self._program.case_number()
                    return Term(lambda cases: cases.batch.columns[key], span)
                return self._terms(expression, is_text)[0]
            case Prefixed(operator, operand):
                term = self.term(operand, is_text=False)
                require_numbers(operator.name, term)
                return applied(PREFIX[operator.name], [term], operator.span)
            case Chain():
                return self._chain(expression)
            case Call(name) if name in self._program.vectors:
                return self._element(expression, is_text)
            case Call("LAG"):
                return self._lag(expression, is_text)
            case Call():
                return self._call(expression)

    def _terms(self, operand: Operand, is_text: bool | None) -> list[Term]:
        if not _is_variables(operand):
            return [self.term(operand, is_text)]  # type: ignore[arg-type]
        span = operand.span if isinstance(operand, Name) else operand.first.span
        return [_variable(each, span) for each in self._needed(operand, is_text)]

    def _needed(self, names: Name | NameRange, is_text: bool | None) -> list[Variable]:
        found = self._lookup.variables((names,))
        return self._lookup.found(found) if is_text is None else self._lookup.typed(found, is_text)

    def _compared(self, operands: Sequence[Operand]) -> list[Term]:
        """The variables take the type of what they are compared with."""
        others = {
            at: self._terms(each, _constant_type(operands))
            for at, each in enumerate(operands)
            if not _is_variables(each)
        }
        if others:
            is_text = next(iter(others.values()))[0].is_text
        else:
            names = tuple(filter(_is_variables, operands))
            is_text = self._lookup.alike(self._lookup.variables(names))[0].is_text
        parts = (others.get(at) or self._terms(each, is_text) for at, each in enumerate(operands))
        return [term for part in parts for term in part]

    def _chain(self, chain: Chain) -> Term:
        operands = [chain.first, *(operand for _, operand in chain.rest)]
        if chain.rest[0][0].name in RELATIONS:
            terms = self._compared(operands)
        else:
            terms = [self.term(operand, is_text=False) for operand in operands]
        first = left = trimmed(terms[0])
        steps = []
        for (operator, _), right in zip(chain.rest, map(trimmed, terms[1:])):
            require = require_one_type if operator.name in RELATIONS else require_numbers
            require(operator.name, left, right)
            steps.append((BINARY[operator.name], right))
            left = left._replace(is_text=False)

        def evaluate(cases: Cases) -> Column:
            result = first.evaluate(cases)
            for operation, term in steps:
                result = finite(operation, result, term.evaluate(cases))
            return result

        return Term(evaluate, first.span)

    def _call(self, call: Call) -> Term:
        call = call._replace(function=spelled_out(call.function))
        name, function = call.function, function_named(call.function)
        if function is None:
            raise _unsupported(call)
        arguments = self._arguments(call, function)
        if len(arguments) not in function.counts:
            cause = f"{name} has the wrong number of arguments"
            raise JobError(cause, call.span, f"Write {name}({function.usage}).")
        if function.takes_numbers:
            require_numbers(name, *arguments)
        if name in RANDOM_FUNCTIONS and self._drawer:
            function, uniform = self._drawer(call)
            arguments.insert(0, uniform)
        elif name in RANDOM_FUNCTIONS:
            draws = partial(uniform_draws, stream=self._program.new_stream())
            arguments.insert(0, Term(draws, call.span))
        return function.compile(call, arguments)

    def _arguments(self, call: Call, function: Function) -> list[Term]:
        if call.arguments and not function.takes_numbers and function.argument(0) in _COMPARED:
            return self._compared(call.arguments)
        terms: list[Term] = []
        for argument in call.arguments:
            is_text = not function.takes_numbers and function.argument(len(terms)) in _TEXTS
            terms += self._terms(argument, None if call.function in _OF_EITHER_TYPE else is_text)
        return terms

    def _element(self, call: Call, is_text: bool | None) -> Term:
        index, *others = call.arguments
        if others or isinstance(index, NameRange):
            raise JobError("a vector takes one index", call.span, "Write it as in v(#i).")
        lookup = self._lookup
        found = lookup.variables(self._program.vectors[call.function])
        variables = lookup.alike(found) if is_text is None else lookup.typed(found, is_text)
        return element(variables, self.term(index, is_text=False), call.span)

    def _lag(self, call: Call, is_text: bool | None) -> Term:
        match call.arguments:
            case (Name() as name,):
                distance = 1
            case (Name() as name, Number() as number):
                distance = min(positive_count(number), _FARTHEST_LAG)
            case _:
                remedy = "Write LAG(variable) or LAG(variable, 2)."
                raise JobError("LAG takes a variable and a fixed count", call.span, remedy)
        if self._program.is_temporary:
            remedy = "Compute the lagged variable before TEMPORARY."
            raise JobError("LAG cannot follow TEMPORARY", call.span, remedy)
        (variable,) = self._needed(name, is_text)
        key = self._program.lag(variable, distance)
        return Term(partial(_values, variable, key), call.span, variable.is_text)


def _is_variables(operand: Operand) -> TypeGuard[Name | NameRange]:
    is_name = isinstance(operand, Name) and operand.text.upper() not in _SYSTEM_VARIABLES
    return is_name or isinstance(operand, NameRange)


def _constant_type(operands: Sequence[Operand]) -> bool | None:
    constants = (each for each in operands if isinstance(each, Number | Text))
    return next((isinstance(each, Text) for each in constants), None)


def _constant(value: float | str, span: Span) -> Term:
    is_text = isinstance(value, str)
    dtype = object if is_text else np.float64
    return Term(lambda cases: np.full(cases.batch.size, value, dtype), span, is_text)


def _variable(variable: Variable, span: Span) -> Term:
    return Term(partial(_values, variable, variable.key), span, variable.is_text, variable.key)


def _values(variable: Variable, key: str, cases: Cases) -> Column:
    column = cases.batch.columns[key]
    latest = cases.dictionary.by_key[variable.key]
    return column if variable.is_text else latest.valid_numbers(column)
