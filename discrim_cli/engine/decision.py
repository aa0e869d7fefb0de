"""From a rule's evidence and the priors to posterior probabilities and a group."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.rules.interface import Evidence
from discrim_cli.engine.significance import ChiSquareTest

NEGLIGIBLE = -46.0  # a term this far below the largest, in logarithms, counts as zero
TIED = 1e-12  # merits this close are equal: rounding error must not decide between groups


@dataclass(frozen=True)
class Policy:
    """What decides between groups, besides the data."""

    priors: Vector
    costs: Matrix | None = None  # actual × predicted groups
    threshold: float = 0.0  # the posterior that some group must reach

    @cached_property
    def log_priors(self) -> Vector:
        with np.errstate(divide="ignore"):
            return np.log(self.priors)


@dataclass(frozen=True)
class Decision:
    evidence: Evidence
    policy: Policy

    @cached_property
    def _support(self) -> Matrix:
        return self.evidence.log_densities + self.policy.log_priors

    @cached_property
    def _merit(self) -> Matrix:
        costs = self.policy.costs
        if costs is None:
            return self._support
        expected = np.nan_to_num(self.posteriors) @ (costs / (costs.max() or 1))
        # As logarithms, so that a tie is judged relative to the costs at stake.
        merit = -np.log(np.maximum(expected, np.finfo(float).tiny))
        return np.where(self.policy.priors > 0, merit, -np.inf)

    @cached_property
    def best(self) -> Indices:
        """The most probable group, or with costs the cheapest. Of tied groups, the first."""
        return _first_true(self._merit >= _highest(self._merit)[:, None] - TIED)

    @cached_property
    def predicted(self) -> Indices:
        """The best group, or the number of groups for a case that stays unclassified."""
        if self.policy.threshold:
            decided = _highest(self.posteriors) >= self.policy.threshold - TIED
        else:
            decided = _highest(self._support) > -np.inf
        return np.where(decided, self.best, len(self.policy.priors))

    @cached_property
    def posteriors(self) -> Matrix:
        """NaN for a case that every group rules out."""
        with np.errstate(invalid="ignore"):
            relative = self._support - _highest(self._support)[:, None]
            terms = np.where(relative > NEGLIGIBLE, np.exp(relative), 0)
            posteriors: Matrix = terms / terms.sum(axis=1, keepdims=True)
        return posteriors

    @property
    def runner_up(self) -> Indices:
        ranked = np.argsort(-self._merit, axis=1, kind="stable")
        return np.where(ranked[:, 0] == self.best, ranked[:, 1], ranked[:, 0])

    @property
    def typicality(self) -> ChiSquareTest:
        """Each case's distance from its best group."""
        distances = np.take_along_axis(self.evidence.distances, self.best[:, None], axis=1)
        return ChiSquareTest(distances[:, 0], self.evidence.df)


def _highest(values: Matrix) -> Vector:
    """Each row's maximum. Reducing a few long columns is far quicker than many short rows."""
    highest: Vector = np.ascontiguousarray(values.T).max(axis=0)
    return highest


def _first_true(flags: Mask) -> Indices:
    """Each row's `argmax`, by reducing columns in the same way."""
    count = flags.shape[1]
    ranks = np.ascontiguousarray(flags.T) * np.arange(count, 0, -1, dtype=np.int16)[:, None]
    first: Indices = (count - ranks.max(axis=0)).astype(np.intp)
    first *= first < count
    return first
