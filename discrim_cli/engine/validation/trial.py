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

    @cached_property
    def complete(self) -> Mask:
        return np.asarray(~np.isnan(self.cases.x).any(axis=1))

    @cached_property
    def strata(self) -> Indices:
        """The groups, with each one's incomplete cases apart."""
        return 2 * self.cases.groups + ~self.complete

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
        if (weights == 1).all():
            return self
        if not self.has_whole_weights:
            raise Unsupported(
                "some weights are not whole numbers, so they do not count cases that can be drawn",
                "Use VALIDATE=LOO, or turn the weights off.",
            )
        if weights.sum() * x.shape[1] > MOST_NUMBERS:
            raise Unsupported(
                f"the weights stand for {weights.sum():,.0f} cases, too many to draw one by one",
                "If they are not frequencies, turn them off. Otherwise use VALIDATE=LOO.",
            )
        rows = np.repeat(np.arange(len(x)), weights.astype(np.intp))
        return replace(self, cases=Sample(x[rows], groups[rows], np.ones(len(rows))))

    def refitted(self, weights: Vector) -> Model:
        """Learn from the cases under other weights."""
        sample = self._training(weights)
        return self._learned(self._moments_of(sample), sample)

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
        return self._learned(rest, self._training(weights) if needs_cases else None)

    @cached_property
    def _moments(self) -> Moments:
        return self._moments_of(self._training(self.cases.weights))

    def _training(self, weights: Vector) -> Sample:
        return self.cases._replace(weights=weights).where(self.complete & (weights > 0))

    def _moments_of(self, sample: Sample, like: Moments | None = None) -> Moments:
        return self.model.recipe.moments_of(sample, like)

    def _learned(self, moments: Moments, sample: Sample | None) -> Model:
        if not moments.counts.all():
            raise Unsupported(
                "a resample has no case of {group} left to learn from",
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
            model = learn(moments, recipe, sample=sample if recipe.needs_cases else None)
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
