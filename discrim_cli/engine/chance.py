"""Hits, set against what guessing by the priors would give."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Vector
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.significance import ChiSquareTest, Numbers, ratio

NORMAL_975 = 1.959963984540054
# Under leave-one-out each case helps to classify each other, so every pair counts twice. That can
# double the variance of the hits.
LEFT_OUT_VARIANCE = 2


class Chance(NamedTuple):
    confusion: Confusion
    priors: Vector
    is_left_out: bool = False  # each case was classified by a rule that the others made

    @property
    def sizes(self) -> Vector:
        return self.confusion.row_totals[:-1]

    @property
    def expected(self) -> float:
        return float(self.priors @ self.sizes)

    @property
    def expected_percent(self) -> float:
        return 100 * self.expected / self.confusion.grouped

    @property
    def largest_group_percent(self) -> float:
        return 100 * float(self.sizes.max()) / self.confusion.grouped

    @property
    def z(self) -> float:
        n, expected = self.confusion.grouped, self.expected
        spread = np.sqrt(max(expected * (n - expected) / n, 0))
        return float(ratio(self.confusion.hits - expected, spread))

    @property
    def sig(self) -> float:
        """One-sided: only more hits than chance count."""
        return _upper_tail(self.z)

    @property
    def press_q(self) -> ChiSquareTest:
        n, g = self.confusion.grouped, len(self.priors)
        return ChiSquareTest((n - self.confusion.hits * g) ** 2 / (n * (g - 1)), 1)

    @property
    def improvement(self) -> float:
        """The share of chance's errors that the rule avoids."""
        gain = self.confusion.hits - self.expected
        return float(ratio(gain, self.confusion.grouped - self.expected))

    @property
    def kappa(self) -> Kappa:
        """Here chance is the rule's own predictions, dealt out at random. No guess that ignores
        the predictors can beat it, as one can beat guessing by the priors."""
        shares = self.confusion.counts[:-1] / self.confusion.grouped
        actual, predicted = shares.sum(axis=1), shares.sum(axis=0)[:-1]
        expected = actual @ predicted
        variance = expected + expected**2 - (actual * predicted) @ (actual + predicted)
        variance *= LEFT_OUT_VARIANCE if self.is_left_out else 1
        gain = np.trace(shares) - expected
        z = gain * np.sqrt(self.confusion.grouped / variance) if variance > 1e-12 else 0.0
        return Kappa(float(ratio(gain, 1 - expected)), float(z))


class Kappa(NamedTuple):
    """Cohen's κ, and its z where predictions are independent of the groups."""

    value: float
    z: float

    @property
    def sig(self) -> float:
        return _upper_tail(self.z)


def _upper_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


class HitRates(NamedTuple):
    """In percent, with Wilson's 95% interval. NaN for a group without cases."""

    hits: Vector
    sizes: Vector
    percent: Vector
    lower: Vector
    upper: Vector


def hit_rates(confusion: Confusion, worth: float = 1.0) -> HitRates:
    """`worth` is what a case counts for in the intervals: less, if cases share a subject."""
    hits, sizes = np.diag(confusion.counts)[:-1], confusion.row_totals[:-1]
    rate = ratio(hits, sizes)
    lower, upper = wilson_interval(rate, sizes * worth)
    return HitRates(hits, sizes, 100 * rate, 100 * lower, 100 * upper)


def wilson_interval(rate: Numbers, size: Numbers) -> tuple[Numbers, Numbers]:
    """The 95% score interval of a share of `size` cases."""
    pull = ratio(NORMAL_975**2, size)
    reach = np.sqrt(pull * rate * (1 - rate) + pull**2 / 4)
    lower, upper = (
        np.clip((rate + pull / 2 + side) / (1 + pull), 0, 1) for side in (-reach, reach)
    )
    return lower, upper
