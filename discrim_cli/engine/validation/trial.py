"""A model on trial: its cases, and the models that parts of them give."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, TypeVar

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.decision import Decision
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import Model, learn
from discrim_cli.engine.moments import CANCELLATION, Moments
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.sampling import (
    effective_factors,
    effective_size,
    learn_sampled,
    selects_by_tests,
)
from discrim_cli.engine.validation.units import SingleCases, Subjects
from discrim_cli.engine.wide.reduced import ReducedModel

T = TypeVar("T")

MOST_NUMBERS = 100_000_000  # in the cases that frequencies are written out to
NUDGE = 1e-9  # of a log density: more than rounding error, less than any real difference


class Tracker(Protocol):
    """Passes the resamples of a method through, so that progress can be shown."""

    def __call__(self, items: Iterable[T], /, *, total: int) -> Iterable[T]: ...


@dataclass(frozen=True)
class Trial:
    """A case with a NaN is classified with the training means in its place, and never trains."""

    model: Model
    cases: Sample
    track: Tracker
    subjects: Indices | None = None  # each case's, or -1
    is_sampled: bool = False  # the weights are sampling weights

    @cached_property
    def complete(self) -> Mask:
        return np.asarray(~np.isnan(self.cases.x).any(axis=1))

    @cached_property
    def units(self) -> SingleCases | Subjects:
        if self.subjects is None:
            return SingleCases(self.cases.groups, self.complete)
        return Subjects(self.cases.groups, self.complete, self.subjects)

    def identified(self) -> Trial:
        """Without the cases whose subject is unknown: any resample could split theirs."""
        if self.subjects is None or (known := self.subjects >= 0).all():
            return self
        counts = np.bincount(self.cases.groups[known], minlength=self.group_count)
        if not counts.all():
            cause = "no case of {group} has a known subject"
            raise Unsupported(cause, "Give each case its subject.", int(counts.argmin()))
        return replace(self, cases=self.cases.where(known), subjects=self.subjects[known])

    def independent(self, tested: Mask) -> float:
        """How many independent cases these are worth."""
        weights = self.cases.weights[tested]
        if self.subjects is not None:
            owners = self.subjects[tested]
            weights = np.bincount(owners[owners >= 0], weights[owners >= 0]).astype(float)
            weights = weights if self.is_sampled else (weights > 0).astype(float)
        return effective_size(weights) if self.is_sampled else float(weights.sum())

    def as_tested(self) -> Trial:
        """With sampling weights that sum to each group's effective size."""
        if not self.is_sampled:
            return self
        _, groups, weights = self.cases
        factors = self._effective_factors(weights)
        return replace(self, cases=self.cases._replace(weights=weights * factors[groups]))

    def _effective_factors(self, weights: Vector) -> Vector:
        training = weights * self.complete
        sums = (np.bincount(self.cases.groups, training**k, self.group_count) for k in (1, 2))
        return effective_factors(*(each.astype(float) for each in sums))

    @property
    def keeps_weights(self) -> bool:
        """Whether a row is drawn with all its weight, whole or not."""
        return self.is_sampled or self.subjects is not None

    @property
    def group_count(self) -> int:
        return self.model.moments.group_count

    @cached_property
    def has_whole_weights(self) -> bool:
        return bool((self.cases.weights == np.round(self.cases.weights)).all())

    @cached_property
    def compact(self) -> Trial:
        """The same trial in fewer columns, where that changes no resample's classification."""
        if not isinstance(self.model, ReducedModel):
            return self
        recipe, cases = self.model.compacted(self.cases)
        if cases is self.cases:
            return self
        return replace(
            self, model=learn(recipe.moments_of(cases), recipe, sample=cases), cases=cases
        )

    def one_by_one(self) -> Trial:
        """The same trial, with a row for each case that a weight stands for."""
        x, groups, weights = self.cases
        if self.keeps_weights or (weights == 1).all():
            return self
        if not self.has_whole_weights:
            raise Unsupported(
                "some weights are not whole numbers, so they do not count cases that can be drawn",
                "If they are sampling weights, add /WEIGHTS=SAMPLING. Otherwise use VALIDATE=LOO.",
            )
        if weights.sum() * x.shape[1] > MOST_NUMBERS:
            raise Unsupported(
                f"the weights stand for {weights.sum():,.0f} cases, too many to draw one by one",
                "If they are sampling weights, add /WEIGHTS=SAMPLING. Otherwise use VALIDATE=LOO.",
            )
        rows = np.repeat(np.arange(len(x)), weights.astype(np.intp))
        return replace(self, cases=Sample(x[rows], groups[rows], np.ones(len(rows))))

    def refitted(self, weights: Vector) -> Model:
        """Learn from the cases under other weights."""
        sample = self._training(weights)
        return self._learned(self._moments_of(sample), sample, weights)

    def without(self, rows: Indices, amounts: Vector) -> Model:
        """Learn after taking these amounts off the weights of these rows."""
        weights = self.cases.weights.copy()
        weights[rows] -= amounts
        trains = self.complete[rows]
        if not trains.any():
            return self.model
        if self.model.recipe.is_wide:
            return self.refitted(weights)
        rows, whole = rows[trains], self._moments
        part = Sample(self.cases.x[rows], self.cases.groups[rows], amounts[trains])
        emptied = np.bincount(part.groups, weights[rows] == 0, self.group_count).astype(float)
        rest = whole - replace(self._moments_of(part, whole), counts=emptied)
        if (rest.squares < CANCELLATION * whole.squares).any():
            return self.refitted(weights)
        needs_cases = self.model.recipe.make_rule.needs_cases
        return self._learned(rest, self._training(weights) if needs_cases else None, weights)

    @cached_property
    def _moments(self) -> Moments:
        return self._moments_of(self._training(self.cases.weights))

    def _training(self, weights: Vector) -> Sample:
        return self.cases._replace(weights=weights).where(self.complete & (weights > 0))

    def _moments_of(self, sample: Sample, like: Moments | None = None) -> Moments:
        if not self._selects_by_tests:
            return self.model.recipe.moments_of(sample, like)
        (x, groups, weights), origin = sample, like.origin if like else None
        return Moments.of(x, groups, self.group_count, weights, origin=origin, by_group=True)

    @property
    def _selects_by_tests(self) -> bool:
        return self.is_sampled and selects_by_tests(self.model.recipe)

    def _learned(self, moments: Moments, sample: Sample | None, weights: Vector) -> Model:
        if not moments.counts.all():
            raise Unsupported(
                f"a resample has no {self.units.noun} of {{group}} left to learn from",
                "Merge that group with another, or leave it out.",
                int(moments.counts.argmin()),
            )
        if moments.error_df <= 0:
            raise Unsupported(
                "a resample has no more cases to learn from than groups",
                "Use a method that leaves fewer cases out, or add cases.",
            )
        recipe = replace(self.model.recipe, full_sizes=self.model.moments.weights)
        try:
            sample = sample if recipe.needs_cases else None
            if self._selects_by_tests:
                factors = self._effective_factors(weights)
                model = learn_sampled(moments, factors, recipe, sample=sample)
            else:
                model = learn(moments, recipe, sample=sample)
            if model.selection.entered:
                _ = model.rule  # fitted now, so that a failure is known to be the resample's
        except Unsupported as failure:
            cause = f"in a resample, {failure.cause}"
            raise Unsupported(cause, failure.remedy, failure.group) from None
        return model


def decided(model: Model, x: Matrix) -> Decision:
    missing = np.isnan(x)
    return model.classify(np.where(missing, model.moments.grand_mean, x) if missing.any() else x)


def votes(model: Model, decision: Decision) -> Matrix:
    """Cases × (groups + 1): a 1 for the group given, or in the last column for none."""
    if not model.selection.entered:
        return np.tile(_votes_of_priors(model), (len(decision.predicted), 1))
    return np.eye(len(decision.policy.priors) + 1)[decision.predicted]


def _votes_of_priors(model: Model) -> Vector:
    """Tied groups share the vote, or the hit rate would depend on how the groups are coded.

    A group is among the best if the least evidence for it makes it win.
    """
    count = model.moments.group_count
    blank = model.classify(np.zeros((count, len(model.moments.origin))))
    nudged = replace(blank, evidence=blank.evidence._replace(log_densities=NUDGE * np.eye(count)))
    winners = np.isin(np.arange(count + 1), nudged.predicted)
    shares: Vector = winners / winners.sum()
    return shares
