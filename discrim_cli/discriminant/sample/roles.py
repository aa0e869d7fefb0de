"""The variable that plays each role in a command: groups, predictors, selection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from discrim_cli.catalogue.statistics import Need, keywords_needing
from discrim_cli.data.dictionary import Dictionary, Value, Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lookup import Lookup
from discrim_cli.discriminant.recipe.search import resolve_search
from discrim_cli.engine.selection import Search
from discrim_cli.errors import JobError
from discrim_cli.report.model import Document
from discrim_cli.report.names import listed
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.analysis import list_span
from discrim_cli.syntax.discriminant.plan import Discriminant, Factor, Select
from discrim_cli.syntax.nodes import AllNames, Name, NameRange, Text

MAX_PREDICTORS = 5_000


@dataclass(frozen=True)
class Roles:
    command: Discriminant
    dictionary: Dictionary
    factors: tuple[Variable, ...]
    predictors: tuple[Variable, ...]
    select: tuple[Variable, Value] | None
    searches: tuple[Search, ...]  # one for each analysis

    @property
    def needs_group_matrices(self) -> bool:
        command = self.command
        return (
            command.statistics.has(
                *keywords_needing(Need.GROUP_MATRICES | Need.GROUP_MATRICES_IF_ANY)
            )
            or command.classify.has("SEPARATE")
            or bool(command.matrix_out or command.writeup)
            or any(analysis.rule for analysis in command.analyses)
        )


def resolve(command: Discriminant, lookup: Lookup, session: Session) -> Roles:
    lookup.respell(command)
    factors = tuple(_factor(factor, lookup) for factor in command.groups)
    select = _select(command.select, lookup) if command.select else None
    predictors = _predictors(command, lookup, factors, session.document)
    dictionary = lookup.dictionary
    searches = [resolve_search(each, predictors, dictionary, session) for each in command.analyses]
    return Roles(command, dictionary, factors, predictors, select, tuple(searches))


def rebound(
    roles: Roles, command: Discriminant, lookup: Lookup, split: Sequence[Variable]
) -> Roles:
    """A matrix's roles, for reading the variables of the same names from cases."""

    def same(variable: Variable) -> Variable:
        named = lookup.variable(Name(variable.name, command.span))
        (found,) = lookup.typed([named], variable.is_text)
        if found.is_text != variable.is_text:
            raise JobError(f"{found.name} is text in one of the two files only", command.span)
        return found

    for variable in split:
        same(variable)
    factors, predictors = tuple(map(same, roles.factors)), tuple(map(same, roles.predictors))
    select = _select(command.select, lookup) if command.select else None
    return Roles(command, lookup.dictionary, factors, predictors, select, roles.searches)


def _factor(factor: Factor, lookup: Lookup) -> Variable:
    (variable,) = (lookup.numbers if factor.range else lookup.groups)(
        [lookup.variable(factor.name)]
    )
    if variable.is_text and factor.range:
        raise WrongType(
            f"{variable.name} holds text, so it has no range of codes",
            factor.name.span,
            f"Write GROUPS={factor.name.text} alone, to take every value found.",
        )
    return variable


def _select(select: Select, lookup: Lookup) -> tuple[Variable, Value]:
    value = select.value
    (variable,) = lookup.typed([lookup.variable(select.name)], isinstance(value, Text))
    if variable.is_text != isinstance(value, Text):
        kind, remedy = ("text", "Put the value in") if variable.is_text else ("numbers", "Drop the")
        raise WrongType(f"{variable.name} holds {kind}", value.span, f"{remedy} quotes.")
    return variable, value.value.rstrip() if isinstance(value, Text) else value.value


def _predictors(
    command: Discriminant, lookup: Lookup, factors: tuple[Variable, ...], document: Document
) -> tuple[Variable, ...]:
    """ALL passes over what cannot be a predictor; naming such a variable is an error."""
    grouping = {factor.name for factor in factors}
    predictors: dict[str, Variable] = {}
    listed_by_name = (item for item in command.variables if not isinstance(item, AllNames))
    named = lookup.variables(tuple(listed_by_name))
    lookup.numbers(each for each in named if each.name not in grouping)
    for item in command.variables:
        if isinstance(item, AllNames):
            predictors |= {v.key: v for v in _all_predictors(command, lookup, grouping, document)}
            continue
        span = list_span((item,))
        for variable in lookup.dictionary.expand((item,)):
            if variable.name in grouping:
                raise JobError(
                    f"{variable.name} defines the groups, so it cannot also predict them",
                    span,
                    _removal(item, variable),
                )
            if variable.is_text:
                raise WrongType(
                    f"{variable.name} holds text, and a predictor must be numeric",
                    span,
                    _removal(item, variable),
                )
            predictors[variable.key] = variable
    if not 0 < len(predictors) <= MAX_PREDICTORS:
        raise JobError(
            f"VARIABLES stands for {len(predictors):,} numeric predictors",
            list_span(command.variables),
            f"Name at least one, and no more than the limit of {MAX_PREDICTORS:,}.",
        )
    return tuple(predictors.values())


def _all_predictors(
    command: Discriminant, lookup: Lookup, grouping: set[str], document: Document
) -> list[Variable]:
    dictionary = lookup.dictionary
    selecting = dictionary.variable(command.select.name).key if command.select else None
    taken = {selecting, dictionary.weight, dictionary.filter, *dictionary.split}
    free = [v for v in dictionary.variables if not (v.key in taken or v.name in grouping)]
    row_labels = [each.name for each in free if each.origin and each.origin.labels_rows]
    found = lookup.numbers_where_plain(each for each in free if each.name not in row_labels)
    if not command.matrix_in:
        if row_labels:
            document.note(
                f"ALL passes over {listed(row_labels)}: a first column without a header holds"
                " row numbers or names. To analyse it, name it."
            )
        if texts := [each.name for each in found if each.is_text]:
            document.note(f"ALL passes over what holds text: {listed(texts)}.")
    return [each for each in found if not each.is_text]


def _removal(item: Name | NameRange | AllNames, variable: Variable) -> str:
    if isinstance(item, NameRange):
        return f"It lies between {item.first.text} and {item.last.text}: list the others by name."
    return f"Take {variable.name} out of VARIABLES."
