"""RECODE and COUNT, which match values as they are stored, user-missing or not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.expressions.conversion import each, fitted, read_number
from discrim_cli.data.expressions.terms import Cases, WrongType
from discrim_cli.data.lookup import Lookup
from discrim_cli.errors import Span
from discrim_cli.runner.commands.assignment import assignable, require_as_many, require_type, target
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.runner.tracing import record_assignment
from discrim_cli.syntax.data_list import new_names
from discrim_cli.syntax.nodes import Keyword, Name, NameRange, Number, Text, VariableList
from discrim_cli.syntax.ranges import ValueRange
from discrim_cli.syntax.recode import Count, Criterion, Match, Recode, RecodeRule, Recoding


@handles(Recode)
def run_recode(session: Session, command: Recode) -> None:
    program, lookup = session.workspace(command.span).program, session.lookup(command.span)
    for names, rules, into in command.recodings:
        matches = [match for rule in rules for match in rule.matches]
        sources = targets = _matched(lookup, names, matches)
        if into:
            targets = [target(session, name) for name in _target_names(into, lookup.dictionary)]
            require_as_many(len(sources), len(targets), command.span)
        for source, variable in zip(sources, targets):
            for _, result in rules:
                is_copy = isinstance(result, Keyword) and result.word == "COPY"
                is_text = source.is_text if is_copy else isinstance(result, Text)
                if is_copy and into:
                    lookup.for_either_type(variable)
                if not into:  # the values that no rule matches keep their type
                    require_type(source, is_text, result.span)
                variable = assignable(session, variable, is_text, result.span)
            program.assign(variable.key, partial(_recoded, source, rules, variable))
            if session.asked is not None:
                from discrim_cli.runner.unknowns import follow_recoding

                follow_recoding(session, source, variable, command.span)
            own = _alone(variable, command.span) if into else ()
            formula = Recode(command.span, (Recoding(_alone(source, command.span), rules, own),))
            is_total = any(isinstance(match, Keyword) and match.word == "ELSE" for match in matches)
            record_assignment(session, variable, formula, [source], is_total=is_total)


@handles(Count)
def run_count(session: Session, command: Count) -> None:
    program = session.workspace(command.span).program
    for name, criteria in command.counts:
        lookup = session.lookup(command.span)
        tests = [
            (each, matches)
            for names, matches in criteria
            for each in _matched(lookup, names, matches)
        ]
        variable = assignable(session, target(session, name), False, name.span)
        program.assign(variable.key, partial(_counted, tests))
        criteria = tuple(Criterion(_alone(each, name.span), matches) for each, matches in tests)
        formula = Count(command.span, ((name, criteria),))
        record_assignment(session, variable, formula, (each for each, _ in tests), is_total=True)


def _alone(variable: Variable, span: Span) -> VariableList:
    return (Name(variable.name, span),)


def _target_names(into: VariableList, dictionary: Dictionary) -> Iterator[Name]:
    """TO spans variables that exist, or else numbers new ones."""
    for item in into:
        if isinstance(item, NameRange) and all(dictionary.find(end.text) for end in item):
            yield from (Name(each.name, item.first.span) for each in dictionary.expand((item,)))
        else:
            yield from new_names((item,))


def _matched(lookup: Lookup, names: VariableList, matches: Sequence[Match]) -> list[Variable]:
    """The variables, in the type of the values that they are matched with."""
    typed = [each for each in matches if each[0] not in ("ELSE", "MISSING") or type(each) is Text]
    found = lookup.variables(names)
    variables = lookup.typed(found, _is_for_text(typed[0])) if typed else lookup.found(found)
    for variable, match in product(variables, typed):
        if _is_for_text(match) != variable.is_text:
            span = match.low.span if isinstance(match, ValueRange) else match.span
            held, given = ("text", "numbers") if variable.is_text else ("numbers", "text")
            cause = f"{variable.name} holds {held}, but this is for {given}"
            raise WrongType(cause, span, "Write text in quotes, and numbers without.")
    return variables


def _is_for_text(match: Match) -> bool:
    return isinstance(match, Text) or (isinstance(match, Keyword) and match.word == "CONVERT")


def _matching(variable: Variable, matches: Sequence[Match], cases: Cases) -> NDArray[np.bool_]:
    column, found = cases.batch.columns[variable.key], np.zeros(cases.batch.size, bool)
    for match in matches:
        match match:
            case Number(number):
                found |= column == number
            case Text(text):
                found |= column == text.rstrip(" ")
            case ValueRange(low, high):
                found |= (column >= low.value) & (column <= high.value)
            case Keyword("ELSE"):
                found[:] = True
            case Keyword("CONVERT"):
                found |= ~np.isnan(_converted(column, cases)) | (column == "") | (column == ".")
            case Keyword("SYSMIS"):
                found |= np.isnan(column)
            case Keyword("MISSING"):
                found |= cases.dictionary.by_key[variable.key].is_missing(column)
    return found


def _converted(texts: Column, cases: Cases) -> Column:
    decimal = cases.settings.decimal_in("F")
    return each(lambda text: read_number(text, decimal), texts).astype(np.float64)


def _recoded(
    source: Variable, rules: Sequence[RecodeRule], variable: Variable, cases: Cases
) -> Column:
    column, recoded = cases.batch.columns[source.key], cases.batch.columns[variable.key].copy()
    for matches, result in reversed(rules):  # the first rule that matches has the last word
        found = _matching(source, matches, cases)
        match result:
            case Keyword("COPY"):
                recoded[found] = column[found]
            case Keyword("CONVERT"):
                recoded[found] = _converted(column[found], cases)
            case Keyword():
                recoded[found] = np.nan
            case _:
                recoded[found] = result.value
    return fitted(recoded, variable.width) if variable.is_text else recoded


def _counted(tests: Sequence[tuple[Variable, Sequence[Match]]], cases: Cases) -> Column:
    return sum((_matching(*test, cases) for test in tests), np.zeros(cases.batch.size))
