"""The variable that plays each role in a command: groups, predictors, selection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from discrim_cli.data.dictionary import Dictionary, Value, Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.discriminant.recipe.search import resolve_search
from discrim_cli.engine.selection import Search
from discrim_cli.errors import JobError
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
            command.statistics.has("BOXM", "GCOV", "MATRICES", "NORMALITY")
            or command.classify.has("SEPARATE")
            or bool(command.matrix_out or command.writeup)
            or any(analysis.rule for analysis in command.analyses)
        )


def resolve(command: Discriminant, dictionary: Dictionary, session: Session) -> Roles:
    factors = tuple(_factor(factor, dictionary) for factor in command.groups)
    select = _select(command.select, dictionary) if command.select else None
    predictors = _predictors(command, dictionary, factors)
    if any(isinstance(item, AllNames) for item in command.variables) and not command.matrix_in:
        texts = [each.name for each in dictionary.variables if each.is_text and each not in factors]
        if texts:
            session.document.note(f"ALL passes over what holds text: {listed(texts)}.")
    searches = [resolve_search(each, predictors, dictionary, session) for each in command.analyses]
    return Roles(command, dictionary, factors, predictors, select, tuple(searches))


def rebound(
    roles: Roles, command: Discriminant, dictionary: Dictionary, split: Sequence[Variable]
) -> Roles:
    """A matrix's roles, for reading the variables of the same names from cases."""

    def same(variable: Variable) -> Variable:
        found = dictionary.variable(Name(variable.name, command.span))
        if found.is_text != variable.is_text:
            raise JobError(f"{found.name} is text in one of the two files only", command.span)
        return found

    for variable in split:
        same(variable)
    return Roles(
        command,
        dictionary,
        tuple(map(same, roles.factors)),
        tuple(map(same, roles.predictors)),
        _select(command.select, dictionary) if command.select else None,
        roles.searches,
    )


def _factor(factor: Factor, dictionary: Dictionary) -> Variable:
    variable = dictionary.variable(factor.name)
    if variable.is_text and factor.range:
        raise WrongType(
            f"{variable.name} holds text, so it has no range of codes",
            factor.name.span,
            f"Write GROUPS={factor.name.text} alone, to take every value found.",
        )
    return variable


def _select(select: Select, dictionary: Dictionary) -> tuple[Variable, Value]:
    variable, value = dictionary.variable(select.name), select.value
    if variable.is_text != isinstance(value, Text):
        kind, remedy = ("text", "Put the value in") if variable.is_text else ("numbers", "Drop the")
        raise WrongType(f"{variable.name} holds {kind}", value.span, f"{remedy} quotes.")
    return variable, value.value.rstrip() if isinstance(value, Text) else value.value


def _predictors(
    command: Discriminant, dictionary: Dictionary, factors: tuple[Variable, ...]
) -> tuple[Variable, ...]:
    """ALL passes over what cannot be a predictor; naming such a variable is an error."""
    grouping = {factor.key for factor in factors}
    selecting = dictionary.variable(command.select.name).key if command.select else None
    taken = {*grouping, selecting, dictionary.weight, dictionary.filter, *dictionary.split}
    predictors: dict[str, Variable] = {}
    for item in command.variables:
        span = list_span((item,))
        for variable in dictionary.expand((item,)):
            if isinstance(item, AllNames) and (variable.is_text or variable.key in taken):
                continue
            if variable.key in grouping:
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


def _removal(item: Name | NameRange | AllNames, variable: Variable) -> str:
    if isinstance(item, NameRange):
        return f"It lies between {item.first.text} and {item.last.text}: list the others by name."
    return f"Take {variable.name} out of VARIABLES."
