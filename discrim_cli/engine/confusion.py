"""Weighted counts of actual against predicted groups."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.significance import ratio


@dataclass(frozen=True)
class Confusion:
    """Rows are actual groups and columns predicted ones. Index g stands for no group: the last
    row holds ungrouped cases, and the last column those that the rule left unclassified."""

    counts: Matrix

    @classmethod
    def empty(cls, group_count: int) -> Confusion:
        return cls(np.zeros((group_count + 1, group_count + 1)))

    def counting(self, actual: Indices, predicted: Indices, weights: Vector) -> Confusion:
        side = len(self.counts)
        added = np.bincount(actual * side + predicted, weights, minlength=side * side)
        return Confusion(self.counts + added.reshape(side, side))

    @property
    def row_totals(self) -> Vector:
        totals: Vector = self.counts.sum(axis=1)
        return totals

    @property
    def row_percent(self) -> Matrix:
        percent: Matrix = 100 * ratio(self.counts, self.row_totals[:, None])
        return percent

    @property
    def grouped(self) -> float:
        return float(self.counts[:-1].sum())

    @property
    def hits(self) -> float:
        return float(np.trace(self.counts[:-1, :-1]))

    def under_priors(self, priors: Vector) -> Confusion:
        """The shares in a population whose groups are mixed by the priors, not as in the sample."""
        shares = np.zeros_like(self.counts)
        possible = np.flatnonzero(priors)
        shares[possible] = priors[possible, None] * self.row_percent[possible] / 100
        return Confusion(shares)

    @property
    def largest_group_percent(self) -> float:
        """The hit rate of always naming the largest group."""
        return float(100 * ratio(self.row_totals[:-1].max(), self.grouped))

    def mean_cost(self, costs: Matrix) -> float:
        """Of the grouped cases that are given a group."""
        counts = self.counts[:-1, :-1]
        return float((ratio(counts, counts.sum()) * costs).sum())

    @property
    def percent_correct(self) -> float:
        return float(100 * ratio(self.hits, self.grouped))
