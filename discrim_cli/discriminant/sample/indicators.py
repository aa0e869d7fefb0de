"""The predictors that stand for a categorical variable: one for each category but the first."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.discriminant.sample.presentation import value_titles
from discrim_cli.discriminant.sample.suspects.wording import abridged, literal
from discrim_cli.engine.arrays import Indices, Mask, Vector
from discrim_cli.report.names import counted


class Coding(NamedTuple):
    variable: Variable  # with only the missing values that count
    categories: tuple[Value, ...]  # those of the cases analysed; the first is the reference

    @property
    def indicators(self) -> list[Indicator]:
        """A lone category keeps one, which is constant, so that the tables show its fate."""
        variable, titles = self.variable, value_titles(self.categories, self.variable)
        return [
            Indicator(
                f"{variable.name}={titles[category]}",
                variable.key,
                decimals=0,
                coding=self,
                category=category,
            )
            for category in self.categories[1:] or self.categories
        ]

    def is_absent(self, column: Column) -> Mask:
        absent = self.variable.is_missing(column)
        return absent | (column == "") if self.variable.is_text else absent

    def places(self, column: Column) -> Vector:
        """Each case's place among the categories: NaN if it has no value, and -1 for another."""
        known = np.array(self.categories, dtype=column.dtype)
        order = np.argsort(known)
        nearest = order[np.searchsorted(known[order], column).clip(max=len(known) - 1)]
        places = np.where(known[nearest] == column, nearest, -1)
        return np.where(self.is_absent(column), np.nan, places)


@dataclass(frozen=True)
class Indicator(Variable):
    """It has the key of the variable that it comes from."""

    coding: Coding = field(kw_only=True, compare=False)
    category: Value = field(kw_only=True)

    def values(self, places: Vector) -> Vector:
        """From the coding's `places`. NaN unless the case has one of the categories."""
        return np.where(places >= 0, places == self.coding.categories.index(self.category), np.nan)


def codings_of(predictors: Iterable[Variable]) -> dict[str, Coding]:
    """By the key of each categorical variable among them."""
    return {each.key: each.coding for each in predictors if isinstance(each, Indicator)}


def indicator_sets(predictors: Sequence[Variable]) -> tuple[Indices, ...]:
    """The places of each categorical variable's indicators."""
    keys = np.array([each.key for each in predictors])
    return tuple(np.flatnonzero(keys == key) for key in codings_of(predictors))


def sources_of(predictors: Iterable[Variable]) -> list[Variable]:
    """The variables that the data must have to give these predictors."""
    sources = (each.coding.variable if isinstance(each, Indicator) else each for each in predictors)
    return list({each.key: each for each in sources}.values())


def unknown_category_warning(name: str, cases: Mapping[Value, int]) -> tuple[str, str]:
    """The cause and the remedy, from the number of cases that have each unknown value."""
    values = abridged([literal(value) for value in sorted(cases)])
    return (
        f"left unscored for a category of {name} that no analysed case has ({values}):"
        f" {counted(sum(cases.values()), 'case')}",
        "Check the spelling, or recode it to a category that the analysis knows.",
    )
