"""The first pass: count the cases, find the groups, and gather their moments."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from discrim_cli.data.threads import in_order
from discrim_cli.discriminant.sample.cases import CaseArrays, rows
from discrim_cli.discriminant.sample.grouped import CaseSource, GroupedSample, check_estimable
from discrim_cli.discriminant.sample.grouping import Grouping
from discrim_cli.discriminant.sample.presentation import ordered_groups
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.discriminant.sample.subfiles import Subfile
from discrim_cli.discriminant.sample.suspects.profile import ValueProfile
from discrim_cli.discriminant.sample.weighting import WeightProfile
from discrim_cli.engine.moments import Moments
from discrim_cli.errors import AnalysisError
from discrim_cli.report.model import Document
from discrim_cli.report.names import counted, listed
from discrim_cli.report.processing import AnalysisCounts

# An overflow is reported afterwards, with the variable's name.
_overflowing = np.errstate(over="ignore", invalid="ignore")


class FirstPass:
    def __init__(self, roles: Roles, cases: CaseSource) -> None:
        self.roles = roles
        self.cases = cases
        self.counts = AnalysisCounts()
        self.grouping = Grouping(len(roles.factors), roles.command.groups[0].name.span)
        self.moments: Moments | None = None
        self.profile = ValueProfile(roles.predictors)
        self.weighting = None if roles.dictionary.weight is None else WeightProfile()
        self.weightless = 0
        self.fractional = 0
        for moments in in_order(self._tasks()):
            self._merge(moments)

    def _count(self, cases: CaseArrays) -> None:
        counts, chosen = self.counts, cases.active & cases.selected
        counts.valid += int(cases.analysed.sum())
        counts.no_group += int((chosen & ~cases.has_group & cases.complete).sum())
        counts.incomplete += int((chosen & cases.has_group & ~cases.complete).sum())
        counts.both += int((chosen & ~cases.has_group & ~cases.complete).sum())
        counts.unselected += int((cases.active & ~cases.selected).sum())
        self.weightless += int((cases.included & ~cases.active).sum())
        self.fractional += int((cases.active & cases.fractional_codes).sum())

    def _tasks(self) -> Iterator[Callable[[], Moments]]:
        """Groups are numbered in the order of the cases; the arithmetic can be on any thread."""
        origin = None
        for cases in self.cases():
            self._count(cases)
            if not (keep := cases.analysed).any():
                continue
            groups = self.grouping.add([column[keep] for column in cases.factors])
            x = rows(cases.x, keep)
            self.profile.add(x)
            if self.weighting:
                _overflowing(self.weighting.add)(x, groups, cases.weights[keep])
            origin = x[0].copy() if origin is None else origin
            yield partial(
                _overflowing(Moments.of),
                x,
                groups,
                self.grouping.count,
                None if self.roles.dictionary.weight is None else cases.weights[keep],
                origin=origin,
                by_group=self.roles.needs_group_matrices,
                products=self.roles.needs_products,
            )

    def _merge(self, moments: Moments) -> None:
        before = self.moments
        if before and before.group_count < moments.group_count:
            before = before.regrouped(np.arange(before.group_count), moments.group_count)
        self.moments = _overflowing(before.__add__)(moments) if before else moments

    def warn(self, document: Document) -> None:
        command = self.roles.command
        if self.weightless:
            document.warn(
                "left out for a missing, zero or negative weight:"
                f" {counted(self.weightless, 'case')}",
                command.span,
            )
        if self.fractional:
            document.warn(
                "counted as ungrouped for a group code that is not a whole number:"
                f" {counted(self.fractional, 'case')}",
                command.groups[0].name.span,
                "To make each value a group, leave out the range.",
            )

    def grouped(self, subfile: Subfile) -> GroupedSample:
        if self.moments is None:
            raise self._no_cases()
        found = self.grouping.values()
        groups = ordered_groups(found, self.roles.factors)
        places = np.array([groups.index(group) for group in found])
        moments = self.moments.regrouped(places, len(found))
        grouped = GroupedSample(
            self.roles,
            subfile,
            self.cases,
            moments,
            groups,
            self.grouping,
            places,
            self.counts,
            self.profile,
            weighting=self.weighting,
        )
        # Sampling weights have no scale. Yet many rules count cases, and all need some to count.
        counts_cases = any(each.rule or each.reduce for each in self.roles.command.analyses)
        factor = moments.counts.sum() / moments.total_weight
        if grouped.is_sampled and (counts_cases or factor > 1):
            grouped = grouped.reweighted(np.full(len(groups), factor))
        check_estimable(grouped)
        return grouped

    def _no_cases(self) -> AnalysisError:
        counts = self.counts
        causes = {
            "without a valid group code": counts.no_group + counts.both,
            "with a missing predictor": counts.incomplete + counts.both,
            "not selected": counts.unselected,
            "without a positive weight": self.weightless,
        }
        reasons = listed([f"{count:,} {cause}" for cause, count in causes.items() if count])
        total = counted(counts.total + self.weightless, "case")
        total += "" if reasons else " after any selection or filter"
        return AnalysisError(
            f"no case can be analysed: the data has {total}" + (f", {reasons}" if reasons else ""),
            self.roles.command.span,
            "Check the range of GROUPS, the missing values, and what selects or filters the cases.",
        )
