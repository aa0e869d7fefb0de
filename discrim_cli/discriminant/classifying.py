"""The second pass: classify the cases by one analysis's model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from discrim_cli.data.threads import in_order
from discrim_cli.discriminant.sample.cases import CaseArrays, rows
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.decision import Decision
from discrim_cli.engine.model import Model
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.report.casewise import CaseRows
from discrim_cli.report.processing import ClassificationCounts


@dataclass(frozen=True)
class Classified:
    """A batch under a model. `x` and `decision` hold the `wanted` cases only."""

    grouped: GroupedSample
    model: Model
    cases: CaseArrays

    @cached_property
    def groups(self) -> Indices:
        return self.grouped.groups_of(self.cases)

    @cached_property
    def usable(self) -> Mask:
        substitutes = self.grouped.roles.command.classify.has("MEANSUB")
        cases = self.cases
        return cases.active & (cases.complete | substitutes) & ~cases.has_unknown_category

    @cached_property
    def wanted(self) -> Mask:
        classify = self.grouped.roles.command.classify
        if classify.has("UNSELECTED"):
            return self.usable & ~self.cases.selected
        if classify.has("UNCLASSIFIED"):
            return self.usable & np.equal(self.groups, len(self.grouped.groups))
        return self.usable

    @cached_property
    def x(self) -> Matrix:
        x = rows(self.cases.x, self.wanted)
        if self.cases.complete[self.wanted].all():
            return x
        return np.where(np.isnan(x), self.grouped.moments.grand_mean, x)

    @cached_property
    def decision(self) -> Decision:
        return self.model.classify(self.x)

    def sample(self, keep: Mask) -> Sample:
        return Sample(rows(self.cases.x, keep), self.groups[keep], self.cases.weights[keep])


class _LeftOut(NamedTuple):
    fitted: tuple[Indices, Indices, Vector]  # actual and predicted groups, and weights
    singular: int


class Classification:
    """The tallies of the pass, and the cases to be listed."""

    def __init__(self, grouped: GroupedSample, model: Model, cross_validates: bool) -> None:
        command = grouped.roles.command
        self.cross_validates = cross_validates
        self.counts = ClassificationCounts()
        self.selected = self.unselected = self.left_out = Confusion.empty(len(grouped.groups))
        self.singular = 0
        self.listed: list[CaseRows] = []
        self.listed_left_out: list[CaseRows] = []
        limit = command.case_limit.value if command.case_limit else np.inf
        self._room = limit if command.plot.has("CASES") else 0
        tasks = (
            partial(self._decided, Classified(grouped, model, part)) for part in grouped.cases()
        )
        for batch, predicted, left_out in in_order(tasks):
            self._tally(batch, predicted, left_out)
            if self._room > 0:
                self._list(batch)

    def _decided(self, batch: Classified) -> tuple[Classified, Indices, _LeftOut | None]:
        """The arithmetic of a batch, on any thread."""
        predicted = batch.decision.predicted
        if not self.cross_validates:
            return batch, predicted, None
        sample = batch.sample(batch.cases.analysed)
        decision = batch.model.classify_left_out(sample)
        fitted = sample.groups, decision.predicted, sample.weights
        return batch, predicted, _LeftOut(fitted, decision.evidence.singular)

    def _tally(self, batch: Classified, predicted: Indices, left_out: _LeftOut | None) -> None:
        cases, wanted = batch.cases, batch.wanted
        self.counts.processed += int(cases.active.sum())
        self.counts.incomplete += int((cases.active & ~batch.usable).sum())
        self.counts.used += int(wanted.sum())
        fitted = batch.groups[wanted], predicted
        weights, selected = cases.weights[wanted], cases.selected[wanted]
        self.selected = self.selected.counting(*fitted, weights * selected)
        self.unselected = self.unselected.counting(*fitted, weights * ~selected)
        if left_out:
            self.left_out = self.left_out.counting(*left_out.fitted)
            self.singular += left_out.singular

    def _list(self, batch: Classified) -> None:
        cases, model = batch.cases, batch.model
        shown = batch.wanted & (np.cumsum(batch.wanted) <= self._room)
        self._room -= int(shown.sum())
        x = batch.x[: int(shown.sum())]

        def case_rows(keep: Mask, decision: Decision, scores: Matrix) -> CaseRows:
            identity = cases.numbers[keep], batch.groups[keep], cases.selected[keep]
            return CaseRows(*identity, decision, scores)

        self.listed.append(case_rows(shown, model.classify(x), model.scores(x)))
        if self.cross_validates:
            keep = shown & cases.analysed
            no_scores = np.full((int(keep.sum()), model.functions.count), np.nan)
            decision = model.classify_left_out(batch.sample(keep))
            self.listed_left_out.append(case_rows(keep, decision, no_scores))
