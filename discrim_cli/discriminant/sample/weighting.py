"""What the weights mean: WEIGHTS=SAMPLING, and weights that seem to need it."""

from __future__ import annotations

from copy import copy

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.sampling import effective_factors

EXAMINED = 2_000  # the first cases, and as many of their predictors as can matter
PREDICTORS_EXAMINED = 20
LARGE = 5  # a median weight
SPARSE = 10  # possible combinations of values for each one found
LEAST_CASES = 12


class WeightProfile:
    """What the first pass learns of the weights. Groups are numbered as they were found."""

    def __init__(self) -> None:
        self.squares: Vector = np.zeros(0)
        self.are_fractional = False
        self._first: list[Matrix] = []

    def add(self, x: Matrix, groups: Indices, weights: Vector) -> None:
        squares = np.bincount(groups, weights**2, len(self.squares)).astype(float)
        self.squares = squares + np.pad(self.squares, (0, len(squares) - len(self.squares)))
        self.are_fractional |= bool((weights != np.round(weights)).any())
        if room := EXAMINED - sum(map(len, self._first)):
            parts = weights[:room], groups[:room], x[:room, :PREDICTORS_EXAMINED]
            self._first.append(np.column_stack(parts))

    def rescaled(self, factors: Vector, places: Indices) -> WeightProfile:
        profile = copy(self)
        profile.squares = self.squares * factors[places] ** 2
        return profile

    def factors(self, sums: Vector, places: Indices) -> Vector:
        """For groups that were then moved to `places`, where their weights have these sums."""
        return effective_factors(sums, self.squares[np.argsort(places)])

    @property
    def are_large_on_distinct_cases(self) -> bool:
        """A table of large frequencies fills much of the grid of its values; measurements that
        agreed so often, yet never in part, would be a wonder."""
        first = np.vstack(self._first)
        weights, cases = first[:, 0], len(first)
        if cases < LEAST_CASES or np.median(weights) < LARGE or np.mean(weights == 1) > 0.1:
            return False
        levels = np.array([len(np.unique(column)) for column in first[:, 2:].T], dtype=float)
        is_sparse = levels.prod() > SPARSE * cases or levels.max() > 0.9 * cases
        return bool(is_sparse) and len(np.unique(first[:, 1:], axis=0)) > 0.9 * cases
