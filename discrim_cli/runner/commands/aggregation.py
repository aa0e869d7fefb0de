"""AGGREGATE, which honours the filter and the weight, but not the split."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from discrim_cli.data.aggregates import CHOICES, COUNTS, BreakGroups, aggregated
from discrim_cli.data.dataset import Batch, Column, blank
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.matching import Indices
from discrim_cli.data.ordering import combinations, distinct
from discrim_cli.data.pooling import Move
from discrim_cli.errors import Span
from discrim_cli.runner.commands.additions import Additions
from discrim_cli.runner.commands.assignment import lasting, require_as_many
from discrim_cli.runner.commands.rebuilding import NewCases, all_cases
from discrim_cli.runner.commands.save import write_cases
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.aggregation import Aggregate, Aggregation
from discrim_cli.syntax.nodes import OutputFile, Text
from discrim_cli.syntax.restructuring import Labelled
from discrim_cli.syntax.save import Save


class _Wanted(NamedTuple):
    target: Labelled
    aggregation: Aggregation
    source: Variable | None


@handles(Aggregate)
def run_aggregate(session: Session, command: Aggregate) -> None:
    span, lookup = command.span, session.lookup(command.span)
    wanted = [each for given in command.aggregations for each in _wanted(lookup, given, span)]
    keys = [
        (lasting(variable, span), descends)
        for names, descends in command.keys
        for variable in lookup.found(lookup.variables(names))
    ]
    (_add_variables if command.file is None else _make_cases)(session, command, keys, wanted)


def _wanted(lookup: Lookup, aggregation: Aggregation, span: Span) -> Iterator[_Wanted]:
    targets, function, names, values, _ = aggregation
    variables = [lasting(each, span) for each in lookup.variables(names)]
    require_as_many(len(targets), len(variables) if names else 1, targets[0].name.span)
    if function in (*COUNTS, *CHOICES):
        variables = lookup.numbers_where_possible(variables)
    else:
        types = {isinstance(value, Text) for value in values} or {False}
        variables = lookup.typed(variables, max(types))
        for variable in (each for each in variables if {each.is_text} != types):
            held = "text" if variable.is_text else "numbers"
            cause = f"{variable.name} holds {held}, which this {function} cannot take"
            remedy = "Write text in quotes, and numbers without. ALTER TYPE changes a type."
            raise WrongType(cause, targets[0].name.span, remedy)
    for at, target in enumerate(targets):
        yield _Wanted(target, aggregation, variables[at] if variables else None)


def _conditions(dictionary: Dictionary) -> list[Variable]:
    return [dictionary.by_key[key] for key in (dictionary.weight, dictionary.filter) if key]


class _Grouped:
    """The cases that count, in their groups."""

    def __init__(
        self,
        command: Aggregate,
        dictionary: Dictionary,
        cases: Batch,
        keys: Sequence[tuple[Variable, bool]],
    ) -> None:
        self._command, self._cases = command, cases
        weights: Column = np.ones(cases.size)
        if dictionary.weight:
            weight = dictionary.by_key[dictionary.weight]
            weights = weight.valid_numbers(cases.columns[weight.key])
        passes = dictionary.passes_filter(cases.columns, cases.size)
        self.rows: Indices = np.flatnonzero(passes & (weights > 0))
        ranks = (
            distinct(cases.columns[key.key][self.rows])[1] * (-1.0 if descends else 1.0)
            for key, descends in keys
        )
        codes = combinations(ranks, len(self.rows))
        if command.is_presorted:  # each change of value begins a group
            codes = np.cumsum(np.diff(codes, prepend=codes[:1]) != 0)
        self.groups = BreakGroups(codes, weights[self.rows], int(codes.max(initial=-1)) + 1)
        # Cases merged by several keys, as a subject's within its group, take nothing from them.
        breaks = [key for key, _ in keys] if command.file is None or len(keys) == 1 else []
        self._deciders = (*breaks, *_conditions(dictionary))

    def result(self, wanted: _Wanted, blank_variable: Variable) -> tuple[Variable, Column]:
        (_, label), (_, function, _, values, includes_missing), source = wanted
        column = self.groups.weights
        if source:
            column = self._cases.columns[source.key][self.rows]
            column = column.astype(object if source.is_text else float, copy=False)  # if empty
        is_valid = column == column
        if source and not includes_missing:
            is_valid = ~source.is_missing(column)
        bounds = [
            each.value.rstrip(" ") if isinstance(each, Text) else each.value for each in values
        ]
        result = aggregated(function, column, is_valid, self.groups, bounds)
        if self._command.is_columnwise and function not in COUNTS:
            result[self.groups.codes[~is_valid]] = blank(result.dtype == object, 1)
        inputs = (*filter(None, [source]), *self._deciders)
        variable = replace(
            blank_variable, label=label, derivation=Derivation(self._command.span, inputs)
        )
        if source and function in CHOICES:
            variable = variable.with_values_of(source)
        elif function in COUNTS and (result % 1 == 0).all():
            variable = replace(variable, format="F7.0", decimals=0)
        elif values and function.startswith("F"):
            variable = replace(variable, format="F5.3", decimals=3)
        return variable, result


def _add_variables(
    session: Session,
    command: Aggregate,
    keys: Sequence[tuple[Variable, bool]],
    wanted: Sequence[_Wanted],
) -> None:
    additions = Additions(session, command.span)
    dictionary = additions.dictionary
    used = (*(key for key, _ in keys), *(each.source for each in wanted), *_conditions(dictionary))
    cases = additions.read_variables(filter(None, used))
    grouped = _Grouped(command, dictionary, cases, keys)
    named = additions.overwriting if command.overwrites else additions.named
    for each in wanted:
        variable, result = grouped.result(each, named(each.target.name))
        column = blank(variable.is_text, cases.size)
        column[grouped.rows] = result[grouped.groups.codes]
        additions.add(variable, column)
    additions.save("AGGREGATE")


def _make_cases(
    session: Session,
    command: Aggregate,
    keys: Sequence[tuple[Variable, bool]],
    wanted: Sequence[_Wanted],
) -> None:
    span, file = command.span, command.file
    data = session.procedure_data(span)
    cases = all_cases(session, data)
    grouped = _Grouped(command, data.dictionary, cases, keys)
    new = NewCases(grouped.groups.size, span)
    firsts = grouped.rows[np.unique(grouped.groups.codes, return_index=True)[1]]
    lookup = Lookup(Workspace(data), session.tell_once)
    for key, _ in keys:
        new.carry(key, lookup, Move(cases.columns, firsts, slice(None)))
    for each in wanted:
        name = each.target.name
        variable, column = grouped.result(each, lasting(Dictionary().new_variable(name), name.span))
        new.add(variable, {variable.key: column}, name.span)
    if isinstance(file, OutputFile):
        write_cases(session, new.dataset(), Save(span, file, ".sav"))
    elif file and file.value.casefold() not in ("*", session.active_name):
        session.shelf[file.value.casefold()] = new.dataset()
    else:
        session.workspace(span).dataset = new.dataset()
