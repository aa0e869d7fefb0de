"""TYPICALITY: every ungrouped case against every group, and the grouped cases that fit none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.case_names import case_names
from discrim_cli.engine.arrays import Indices, Mask, Matrix
from discrim_cli.engine.model import columns
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.typicality import Typicality, TypicalityTest
from discrim_cli.report import typicality as tables
from discrim_cli.report.names import counted
from discrim_cli.report.typicality import TypicalityRows

_MOST_ATYPICAL = 25


def print_typicality(fitted: FittedAnalysis) -> None:
    grouped, document, names = fitted.grouped, fitted.document, fitted.names
    survey, notes = _TypicalityPass(fitted), list(_notes(fitted))
    if len((cases := survey.ungrouped).numbers):
        df1 = len(fitted.model.selection.entered)
        document.add(tables.typicality(cases, case_names(grouped), df1, names, notes))
    else:
        document.note("There is no Typicality table: no complete case is without a group.")
    if survey.incomplete:
        count = counted(survey.incomplete, "ungrouped case")
        document.note(f"Not tested for typicality, for lack of a predictor: {count}.")
    if len((cases := survey.farthest).numbers):
        tally = survey.atypical, survey.tested
        document.add(tables.atypical_cases(cases, case_names(grouped), tally, names, notes))
    elif survey.tested:
        document.note("Each grouped case is typical of some group: it has a Sig. of .01 or more.")


def _notes(fitted: FittedAnalysis) -> Iterator[str]:
    if fitted.analysis.reduce:
        yield "The variables are the components, which miss a case that is odd in other ways."
    if fitted.hazards.learned:
        yield "These groups chose the variables, so a new case's Sig. tends to be too small."
    if any(call.word == "SHRINKAGE" for call in fitted.analysis.rule[:1]):
        yield "The matrix is not shrunken for this test."
    if fitted.grouped.roles.categorical:
        yield "Indicators of categories are not normal, so with them Sig. is rough."
    yield from fitted.hazards.dependence


class _TypicalityPass:
    def __init__(self, fitted: FittedAnalysis) -> None:
        self._fitted = whole = fitted
        while whole.whole:
            whole = whole.whole
        self._classifier = whole.on_components.model  # not a view that is only for tests
        self.incomplete = self.tested = self.atypical = 0
        ungrouped, farthest = [], []
        for numbers, sample, found in self._batches():
            has_group, is_atypical = sample.groups < len(fitted.grouped.groups), found.is_atypical
            self.tested += int(has_group.sum())
            self.atypical += int((has_group & is_atypical).sum())
            ungrouped.append(self._rows(numbers, sample, found, ~has_group))
            farthest.append(self._rows(numbers, sample, found, has_group & is_atypical))
        self.ungrouped = _joined(ungrouped)
        cases = _joined(farthest)
        order = np.lexsort((cases.numbers, -cases.f.min(axis=1).round(9)))[:_MOST_ATYPICAL]
        self.farthest = TypicalityRows._make(field[order] for field in cases)

    def _batches(self) -> Iterator[tuple[Indices, Sample, Typicality]]:
        grouped, model = self._fitted.grouped, self._fitted.model
        test, variables = TypicalityTest(model.selected_moments), model.selection.variables
        for cases in grouped.cases():
            groups = grouped.groups_of(cases)
            lacking = cases.active & ~cases.complete & (groups == len(grouped.groups))
            self.incomplete += int(lacking.sum())
            whole = Sample(cases.x, groups, cases.weights)
            new = whole.where(keep := cases.active & cases.complete & ~cases.analysed)
            yield cases.numbers[keep], new, test.of_new(columns(new.x, variables))
            own = whole.where(cases.analysed)
            found = test.of_left_out(own._replace(x=columns(own.x, variables)))
            yield cases.numbers[cases.analysed], own, found

    def _rows(
        self, numbers: Indices, sample: Sample, found: Typicality, keep: Mask
    ) -> TypicalityRows:
        df2: Matrix = np.broadcast_to(found.tests.df2, found.distances.shape)[keep]
        tests = found.tests._replace(statistic=found.tests.statistic[keep], df2=df2)
        return TypicalityRows(
            numbers[keep],
            sample.groups[keep],
            found.is_atypical[keep],
            found.distances[keep],
            self._classifier.classify(sample.x[keep]).posteriors,
            tests.statistic,
            tests.sig,
            df2,
        )


def _joined(parts: Sequence[TypicalityRows]) -> TypicalityRows:
    return TypicalityRows._make(np.concatenate(fields) for fields in zip(*parts))
