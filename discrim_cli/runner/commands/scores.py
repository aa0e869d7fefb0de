"""RANK and DESCRIPTIVES /SAVE, which honour the filter, the weight and the split."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.expressions.terms import WrongType, finite
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.ordering import combinations
from discrim_cli.data.scores import Ranking, mean_and_deviation, z_scores
from discrim_cli.errors import DataError
from discrim_cli.runner.commands.additions import Additions
from discrim_cli.runner.commands.assignment import require_as_many
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.expression import Call, Chain, Expression, Operator
from discrim_cli.syntax.nodes import AllNames, Name, Number
from discrim_cli.syntax.procedures import Descriptives, Rank, Score
from discrim_cli.syntax.transformations import Compute

_HEAVIEST = 1e290  # so that no total overflows

# Each function's label, and its decimals.
_SCORES = {
    "RANK": ("Rank", 3),
    "RFRACTION": ("Fractional Rank", 4),
    "PERCENT": ("Fractional Rank Percent", 2),
    "N": ("Sum of Case Weights", 0),
    "NTILES": ("Percentile Group", 0),
    "PROPORTION": ("Proportion Estimate", 4),
    "NORMAL": ("Normal Score", 4),
    "SAVAGE": ("Savage Score", 4),
}


class _Sample:
    """The cases as a procedure counts them."""

    def __init__(
        self,
        additions: Additions,
        variables: Sequence[Variable],
        by: Sequence[Variable],
        includes_missing: bool,
    ) -> None:
        dictionary = additions.dictionary
        grouping = [*dictionary.split, *(variable.key for variable in by)]
        keys = [dictionary.weight, dictionary.filter, *grouping, *(each.key for each in variables)]
        self._columns, size = additions.read(keys)
        self._includes_missing = includes_missing
        self.weights: Column = np.ones(size)
        if dictionary.weight:
            weight = dictionary.by_key[dictionary.weight]
            given = weight.valid_numbers(self._columns[weight.key])
            self.weights = np.maximum(np.nan_to_num(given), 0)
            if self.weights.max(initial=0) > _HEAVIEST:
                cause = f"a weight in {weight.name} is too large to be added up"
                remedy = "Look for a wild value, or scale the weights."
                raise DataError(cause, additions.span, remedy)
        self.included = dictionary.passes_filter(self._columns, size)
        self.groups = combinations((self._columns[key] for key in grouping), size)
        self.require(by)

    def values(self, variable: Variable) -> Column:
        column = self._columns[variable.key]
        return column if self._includes_missing else variable.valid_numbers(column)

    def require(self, variables: Sequence[Variable]) -> None:
        """Leave out the cases that miss any of these."""
        for variable in variables:
            if not variable.is_text:
                self.included &= ~np.isnan(self.values(variable))
            elif not self._includes_missing:
                self.included &= ~variable.is_missing(self._columns[variable.key])


@handles(Rank)
def run_rank(session: Session, command: Rank) -> None:
    lookup = session.lookup(command.span)
    ranked = [
        (each, descending)
        for names, descending in command.keys
        for each in lookup.numbers(lookup.variables(names))
    ]
    variables, by = [each for each, _ in ranked], lookup.found(lookup.variables(command.groups))
    additions = Additions(session, command.span)
    for variable in variables:
        if variable.is_text:
            cause = f"{variable.name} holds text, and cannot be ranked"
            raise WrongType(cause, command.span, "Number its values with AUTORECODE.")
    targets = _rank_variables(additions, command.scores, variables, by)
    sample = _Sample(additions, variables, by, command.includes_missing)
    split = [additions.dictionary.by_key[key] for key in additions.dictionary.split]
    for at, (variable, descending) in enumerate(ranked):
        derivation = Derivation(command.span, (variable, *by, *split))
        x = sample.values(variable) * (-1 if descending else 1)
        used = sample.included & (sample.weights > 0) & ~np.isnan(x)
        ranking = used.any() and Ranking(x[used], sample.weights[used], sample.groups[used])
        for (function, tiles, _), made in zip(command.scores, targets):
            column = np.full(len(x), np.nan)
            if ranking:
                scores = partial(ranking.scores, function, command.ties, command.fraction, tiles)
                column[used] = finite(scores)
            additions.add(replace(made[at], derivation=derivation), column)
    additions.save("RANK")


def _rank_variables(
    additions: Additions,
    scores: Sequence[Score],
    variables: Sequence[Variable],
    by: Sequence[Variable],
) -> list[list[Variable]]:
    """For each function, a new variable for each ranked one."""
    for score in scores:
        if len(score.names) > len(variables):
            require_as_many(len(variables), len(score.names), score.names[0].span)
    targets = [list(map(additions.named, score.names)) for score in scores]
    within = f" by {' '.join(variable.name for variable in by)}" if by else ""
    for at, variable in enumerate(variables):
        for (function, _, _), made in zip(scores, targets):
            if len(made) <= at:
                made.append(additions.named_freely(function[0] + variable.name, function[:3]))
            title, decimals = _SCORES[function]
            label = f"{title} of {variable.name}{within}"
            made[at] = replace(made[at], label=label, format=f"F9.{decimals}", decimals=decimals)
    return targets


@handles(Descriptives)
def run_descriptives(session: Session, command: Descriptives) -> None:
    lookup = session.lookup(command.span)
    session.note_once("DESCRIPTIVES prints no table here; it runs for the z scores that it saves.")
    described: dict[str, Name | None] = {}
    for names, name in command.described:
        is_all = any(isinstance(item, AllNames) for item in names)
        variables = (lookup.numbers_where_plain if is_all else lookup.numbers)(
            lookup.variables(names)
        )
        described |= {each.key: described.get(each.key) for each in variables}
        described[variables[-1].key] = name or described[variables[-1].key]
    additions, variables = Additions(session, command.span), []
    for variable in map(additions.dictionary.by_key.__getitem__, described):
        if variable.is_text:
            session.document.warn(f"{variable.name} holds text, and has no z score", command.span)
        else:
            variables.append(variable)
    sample = _Sample(additions, variables, (), command.includes_missing)
    if command.listwise:
        sample.require(variables)
    named = {key: additions.named(name) for key, name in described.items() if name}
    for variable in variables:
        if not (command.save or variable.key in named):
            continue
        made = named.get(variable.key) or additions.named_freely(f"Z{variable.name}", "ZSC")
        x = sample.values(variable)
        used, column = sample.included & ~np.isnan(x), np.full(len(x), np.nan)
        column[used] = finite(z_scores, x[used], sample.weights[used], sample.groups[used])
        label = f"Zscore: {variable.label}" if variable.label else f"Zscore({variable.name})"
        inputs = tuple(variables) if command.listwise else (variable,)
        if split := tuple(additions.dictionary.by_key[key] for key in additions.dictionary.split):
            derivation = Derivation(command.span, inputs + split)
        else:
            constants = mean_and_deviation(x[used], sample.weights[used])
            formula = _z_formula(command, made, variable, inputs, *constants)
            derivation = Derivation(command.span, inputs, formula)
        made = replace(made, label=label, format="F11.5", decimals=5, derivation=derivation)
        additions.add(made, column)
    additions.save("DESCRIPTIVES")


def _z_formula(
    command: Descriptives,
    made: Variable,
    source: Variable,
    required: Sequence[Variable],
    mean: float,
    deviation: float,
) -> Compute:
    """The COMPUTE that puts other cases on the same scale."""
    span = command.span

    def value(variable: Variable) -> Expression:
        name = Name(variable.name, span)
        return Call("VALUE", span, (name,)) if command.includes_missing else name

    def operation(left: Expression, sign: str, right: float) -> Chain:
        return Chain(left, ((Operator(sign, span), Number(right, span)),))

    centred = operation(value(source), "+" if mean < 0 else "-", abs(mean))
    is_complete = operation(Call("NMISS", span, tuple(map(value, required))), "EQ", 0)
    condition = is_complete if required[1:] else None
    return Compute(span, Name(made.name, span), operation(centred, "/", deviation), condition)
