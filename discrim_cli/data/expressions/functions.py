"""The functions of expressions. A new one is a row of `FUNCTIONS`, here or in its family's file."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.expressions import arithmetic, calendar, strings, summaries
from discrim_cli.data.expressions.operators import RELATIONS, both
from discrim_cli.data.expressions.terms import (
    MANY,
    Cases,
    Function,
    Term,
    applied,
    require_numbers,
    require_one_type,
    trimmed,
)
from discrim_cli.errors import JobError
from discrim_cli.syntax.expression import Call


def _comparing(operation: Callable[..., Column], usage: str, counts: range) -> Function:
    def compile(call: Call, arguments: list[Term]) -> Term:
        require_one_type(call.function, *arguments)
        return applied(operation, list(map(trimmed, arguments)), call.span)

    return Function(usage, counts, compile)


def _any(tested: Column, *values: Column) -> Column:
    # fmax passes over NaN: the result is missing only if no comparison can be made.
    return reduce(np.fmax, (RELATIONS["EQ"](tested, value) for value in values))


def _range(tested: Column, *ends: Column) -> Column:
    def within(low: Column, high: Column) -> Column:
        above, below = RELATIONS["GE"](tested, low), RELATIONS["LE"](tested, high)
        return np.where(np.isnan(above + below), np.nan, both(above, below))

    return reduce(np.fmax, map(within, ends[::2], ends[1::2]))


def is_missing(term: Term, cases: Cases) -> Column:
    if term.is_missing:
        return term.is_missing(cases)
    column = term.evaluate(cases)
    if not term.is_text:
        return np.isnan(column)
    if term.key is None:
        return np.zeros(len(column), dtype=bool)
    return cases.dictionary.by_key[term.key].missing.mask(column)


def _count_missing(call: Call, arguments: list[Term]) -> Term:
    def count(cases: Cases) -> Column:
        return sum((is_missing(each, cases) for each in arguments), np.zeros(cases.batch.size))

    return Term(count, call.span)


def _count_valid(call: Call, arguments: list[Term]) -> Term:
    missing = _count_missing(call, arguments)
    return applied(lambda count: len(arguments) - count, [missing], call.span)


def _value(call: Call, arguments: list[Term]) -> Term:
    """The argument with its user-missing codes as plain numbers."""
    require_numbers(call.function, *arguments)
    if stored := arguments[0].stored:
        return Term(stored, call.span)
    key = arguments[0].key
    if key is None:
        cause = f"{call.function} takes a variable"
        raise JobError(cause, arguments[0].span, "Give the variable's name alone.")
    return Term(lambda cases: cases.batch.columns[key], call.span)


def _is_system_missing(call: Call, arguments: list[Term]) -> Term:
    require_numbers(call.function, *arguments)
    tested = _value(call, arguments) if arguments[0].key or arguments[0].stored else arguments[0]
    return applied(np.isnan, [tested], call.span)


FUNCTIONS = {
    **arithmetic.FUNCTIONS,
    **calendar.FUNCTIONS,
    **summaries.FUNCTIONS,
    **strings.FUNCTIONS,
    "ANY": _comparing(_any, "tested, value, ...", range(2, MANY)),
    "RANGE": _comparing(_range, "tested, low, high, ...", range(3, MANY, 2)),
    "MISSING": Function("variable", range(1, 2), _count_missing),
    "NMISS": Function("variable, ...", range(1, MANY), _count_missing),
    "NVALID": Function("variable, ...", range(1, MANY), _count_valid),
    "SYSMIS": Function("variable", range(1, 2), _is_system_missing),
    "VALUE": Function("variable", range(1, 2), _value),
}
