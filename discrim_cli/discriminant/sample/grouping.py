"""Finds the groups in the data as it passes, so that a wide range of codes costs nothing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dictionary import Value
from discrim_cli.engine.arrays import Indices
from discrim_cli.errors import AnalysisError, Span

MAX_GROUPS = 1_000
_FEW = 16


class Numbering:
    """Numbers distinct values in the order in which they are added."""

    def __init__(self) -> None:
        self.values: list[Any] = []
        self._sorted: NDArray[Any] = np.empty(0)
        self._numbers: Indices = np.empty(0, dtype=np.intp)

    def find(self, column: NDArray[Any]) -> Indices:
        """-1 for a value that was never added."""
        if not self.values:
            return np.full(len(column), -1)
        if len(self.values) <= _FEW and column.dtype == float:  # quicker than a binary search
            places = (column > self._sorted[:-1, None]).sum(axis=0, dtype=np.uint8).astype(np.intp)
        else:
            places = np.searchsorted(self._sorted, column).clip(max=len(self.values) - 1)
        return np.where(self._sorted[places] == column, self._numbers[places], -1)

    def add(self, column: NDArray[Any]) -> Indices:
        numbers = self.find(column)
        if (numbers >= 0).all():
            return numbers
        # Asked for the values alone, unique takes the time to import numpy.ma.
        self.values += np.unique(column[numbers < 0], return_counts=True)[0].tolist()
        values = np.array(self.values, dtype=column.dtype)
        self._numbers = np.argsort(values)
        self._sorted = values[self._numbers]
        return self.find(column)


class Grouping:
    """A group is a combination of the factors' values."""

    def __init__(
        self,
        factor_count: int,
        span: Span,
        noun: str = "groups",
        remedy: str = "Check that GROUPS names a variable of categories, or narrow its range.",
    ) -> None:
        cause = f"the data has more {noun} than the limit of {MAX_GROUPS:,}"
        self._too_many = AnalysisError(cause, span, remedy)
        self.factors = [Numbering() for _ in range(factor_count)]
        # Each crossing pairs the cells so far with the next factor.
        self.crossings = [Numbering() for _ in range(factor_count - 1)]

    @property
    def count(self) -> int:
        return len((self.crossings or self.factors)[-1].values)

    def add(self, columns: Sequence[NDArray[Any]]) -> Indices:
        cells = self._added(self.factors[0], columns[0])
        for factor, crossing, column in zip(self.factors[1:], self.crossings, columns[1:]):
            cells = self._added(crossing, cells * MAX_GROUPS + self._added(factor, column))
        return cells

    def _added(self, numbering: Numbering, column: NDArray[Any]) -> Indices:
        numbers = numbering.add(column)
        if len(numbering.values) > MAX_GROUPS:
            raise self._too_many
        return numbers

    def find(self, columns: Sequence[NDArray[Any]]) -> Indices:
        """-1 for a case that is in none of the groups."""
        cells = self.factors[0].find(columns[0])
        for factor, crossing, column in zip(self.factors[1:], self.crossings, columns[1:]):
            levels = factor.find(column)
            cells = crossing.find(np.where(levels < 0, -1, cells * MAX_GROUPS + levels))
        return cells

    def values(self) -> list[tuple[Value, ...]]:
        """Each group's value on each factor."""
        cells: list[tuple[Value, ...]] = [(value,) for value in self.factors[0].values]
        for factor, crossing in zip(self.factors[1:], self.crossings):
            pairs = (divmod(key, MAX_GROUPS) for key in crossing.values)
            cells = [(*cells[cell], factor.values[level]) for cell, level in pairs]
        return cells
