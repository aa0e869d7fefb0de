"""How well one group is told from the rest: the ROC curve, its area, and the rates at the cut."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.chance import NORMAL_975, wilson_interval
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.decision import Decision
from discrim_cli.engine.significance import ratio


class Proportion(NamedTuple):
    """With its 95% interval."""

    estimate: float
    lower: float
    upper: float


class Accuracy(NamedTuple):
    sensitivity: Proportion
    specificity: Proportion
    positive_predictive_value: Proportion
    negative_predictive_value: Proportion
    area: Proportion


def log_odds(decision: Decision, group: int) -> Vector:
    """Of the group against the rest. Posteriors would tie the cases that they round to 0 or 1."""
    densities = decision.evidence.log_densities
    others = np.delete(densities, group, axis=1)
    if others.shape[1] > 1:
        others = others + np.delete(decision.policy.log_priors, group)
    own, rest = densities[:, group], np.logaddexp.reduce(others, axis=1)
    # Where all groups are ruled out, none is favoured.
    odds: Vector = np.subtract(own, rest, np.zeros(len(own)), where=own != rest)
    return odds


def logits(posteriors: Matrix) -> Matrix:
    """Each group's log odds against the rest, whose sum keeps digits that 1 - p loses."""
    rest = posteriors @ (1 - np.eye(posteriors.shape[1]))
    with np.errstate(divide="ignore"):
        odds: Matrix = np.log(posteriors) - np.log(rest)
    return odds


def _by_level(evidence: Vector, is_positive: Mask, weights: Vector) -> tuple[Vector, Vector]:
    """The weights of the positive and of the negative cases at each level, from the lowest."""
    # Rounding error must not part two cases that have the same values.
    levels, places = np.unique(evidence.round(9), return_inverse=True)
    positive, negative = (
        np.bincount(places, weights * members, len(levels)).astype(float)
        for members in (is_positive, ~is_positive)
    )
    return positive, negative


def roc_curve(evidence: Vector, is_positive: Mask, weights: Vector) -> Matrix:
    """Rows of 1 - specificity and sensitivity, from (0, 0) to (1, 1): the curve's corners."""
    steps = np.column_stack(_by_level(evidence, is_positive, weights)[::-1])[::-1]
    points = np.vstack([np.zeros(2), ratio(steps.cumsum(axis=0), steps.sum(axis=0))])
    runs_on = ((steps[1:] == 0) & (steps[:-1] == 0)).any(axis=1)
    corners: Matrix = points[np.concatenate([[True], ~runs_on, [True]])]
    return corners


def area_under_curve(
    evidence: Vector, is_positive: Mask, weights: Vector, sizes: tuple[float, float] | None = None
) -> Proportion:
    """The chance that a positive case outscores a negative one; a tie counts half.

    The interval is that of DeLong, DeLong and Clarke-Pearson (1988). `sizes` are the numbers of
    independent positive and negative cases, if the weights do not count them.
    """
    positive, negative = _by_level(evidence, is_positive, weights)
    m, n = positive.sum(), negative.sum()
    beats = ratio(np.cumsum(negative) - negative / 2, n)
    is_beaten = 1 - ratio(np.cumsum(positive) - positive / 2, m)
    area = float(ratio(positive @ beats, m))
    positives, negatives = sizes or (m, n)
    variance = ratio(ratio(positive @ (beats - area) ** 2, m), positives - 1)
    variance += ratio(ratio(negative @ (is_beaten - area) ** 2, n), negatives - 1)
    # Groups that do not overlap leave no variance, and an interval of no width would be false.
    margin = NORMAL_975 * np.sqrt(variance) if variance > 1e-24 else np.nan
    return Proportion(area, *np.clip([area - margin, area + margin], 0, 1).tolist())


class RankedCases(NamedTuple):
    """The cases behind one classification table."""

    confusion: Confusion
    evidence: Matrix  # cases × groups: the log odds of each group against the rest
    groups: Indices
    weights: Vector
    units: Vector  # for each group, the weight that is worth one independent case

    def curve(self, group: int) -> Matrix:
        return roc_curve(self.evidence[:, group], np.equal(self.groups, group), self.weights)

    def accuracy(self, group: int) -> Accuracy:
        """A case that is left unclassified is called neither positive nor negative."""
        counts = self.confusion.counts[:-1]
        own, sizes = np.arange(len(counts)) == group, counts.sum(axis=1)
        called_positive, called_negative = counts[:, group], counts[:, :-1] @ ~own
        independent = self._independent(sizes * own), self._independent(sizes * ~own)
        is_positive = np.equal(self.groups, group)
        return Accuracy(
            self._proportion(called_positive @ own, sizes * own),
            self._proportion(called_negative @ ~own, sizes * ~own),
            self._proportion(called_positive @ own, called_positive),
            self._proportion(called_negative @ ~own, called_negative),
            area_under_curve(self.evidence[:, group], is_positive, self.weights, independent),
        )

    def _independent(self, weights: Vector) -> float:
        """The effective number of cases, given the weight of them from each group."""
        return float(ratio(weights.sum() ** 2, weights @ self.units))

    def _proportion(self, hits: float, among: Vector) -> Proportion:
        share = float(np.minimum(ratio(hits, among.sum()), 1))
        return Proportion(share, *map(float, wilson_interval(share, self._independent(among))))
