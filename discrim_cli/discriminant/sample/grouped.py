"""The groups and moments that all the analyses of a subfile share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from discrim_cli.data.dictionary import Value
from discrim_cli.discriminant.sample.cases import CaseArrays, rows
from discrim_cli.discriminant.sample.grouping import Grouping
from discrim_cli.discriminant.sample.presentation import group_titles, variable_titles
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.discriminant.sample.subfiles import Subfile
from discrim_cli.discriminant.sample.suspects.profile import ValueProfile
from discrim_cli.discriminant.sample.suspects.repeats import Repeats, find_repeats
from discrim_cli.discriminant.sample.weighting import WeightProfile
from discrim_cli.engine.arrays import Indices, Mask, Vector
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import columns
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.sampling import rescaled
from discrim_cli.errors import AnalysisError, Span
from discrim_cli.report.model import Document
from discrim_cli.report.names import Names, counted, listed
from discrim_cli.report.processing import AnalysisCounts
from discrim_cli.report.verdict import Hazards
from discrim_cli.syntax.discriminant.plan import code_range

CaseSource = Callable[[], Iterable[CaseArrays]]


@dataclass(frozen=True)
class GroupedSample:
    """Groups are in order of their values, or in the order that their variable gives."""

    roles: Roles
    subfile: Subfile
    cases: CaseSource  # gives none for a matrix without active cases
    moments: Moments
    groups: Sequence[tuple[Value, ...]]
    grouping: Grouping
    places: Indices  # of the groups, from the order in which they were found
    counts: AnalysisCounts | None = None  # a matrix has none
    profile: ValueProfile | None = None  # nor this
    file_groups: Sequence[tuple[Value, ...]] = ()  # those of all the subfiles, where they matter
    weighting: WeightProfile | None = None  # none without weights

    @property
    def list_length(self) -> int:
        """How many values a list such as PRIORS has: one a code, or one a group in the file."""
        codes = code_range(self.roles.command.groups)
        return codes[1] - codes[0] + 1 if codes else len(self.file_groups or self.groups)

    @property
    def list_places(self) -> Indices:
        """Where each group's value stands in such a list."""
        if codes := code_range(self.roles.command.groups):
            return np.array([int(group[0]) - codes[0] for group in self.groups])
        return np.array(list(map((self.file_groups or self.groups).index, self.groups)))

    @cached_property
    def names(self) -> Names:
        factors, predictors = self.roles.factors, self.roles.predictors
        return Names(
            " by ".join(variable_titles(factors)),
            tuple(group_titles(self.groups, factors)),
            tuple(variable_titles(predictors)),
            tuple(predictor.decimals for predictor in predictors),
        )

    @cached_property
    def sample(self) -> Sample:
        """The cases behind the moments, all in memory. A matrix has none."""
        return Sample(*(np.concatenate(arrays) for arrays in zip(*self.samples())))

    def samples(self) -> Iterator[Sample]:
        """The same, batch by batch."""
        return map(self._sample_of, self.cases())

    def _sample_of(self, cases: CaseArrays) -> Sample:
        keep = cases.analysed
        return Sample(rows(cases.x, keep), self.groups_of(cases)[keep], cases.weights[keep])

    def numbered_samples(self, variables: Indices) -> Iterator[tuple[Indices, Sample]]:
        """The cases behind the moments, batch by batch, with their case numbers."""
        for cases in self.cases():
            sample = self._sample_of(cases)
            yield cases.numbers[cases.analysed], sample._replace(x=columns(sample.x, variables))

    def subjects(self, keep: Callable[[CaseArrays], Mask]) -> tuple[Indices, Indices]:
        """These cases' groups, and their subjects: numbered from 0, or -1 where missing."""
        variable, parts = self.roles.subjects, []
        assert variable
        for cases in self.cases():
            kept = keep(cases)
            parts.append((self.groups_of(cases)[kept], cases.batch.columns[variable.key][kept]))
        groups, values = (np.concatenate(arrays) for arrays in zip(*parts))
        owners, known = np.full(len(values), -1), ~variable.is_missing(values)
        known &= values != "" if variable.is_text else True
        owners[known] = np.unique(values[known], return_inverse=True)[1]
        return groups, owners

    @cached_property
    def repeats(self) -> Repeats | None:
        """The unused column that seems to name subjects."""
        if not self.roles.possible_subjects:
            return None
        batches = ((cases, self.groups_of(cases)) for cases in self.cases())
        return find_repeats(self.roles.possible_subjects, batches, self.moments.counts)

    @property
    def is_sampled(self) -> bool:
        return self.weighting is not None and self.roles.command.is_sampled

    @cached_property
    def doubt_of_weights(self) -> str:
        """Why the weights seem to be no frequencies, if the job does not say what they are."""
        if self.weighting is None or self.roles.command.weights:
            return ""
        if self.weighting.are_fractional:
            return "are not whole numbers"
        return "are large, on cases that all differ" * self.weighting.are_large_on_distinct_cases

    @property
    def hazards(self) -> Hazards:
        """Those that all its analyses share."""
        return Hazards(
            subjects=self.roles.subjects.name if self.roles.subjects else "",
            seeming_subjects=self.repeats.name if self.repeats else "",
            is_sampled=self.is_sampled,
            has_doubtful_weights=bool(self.doubt_of_weights),
        )

    @cached_property
    def for_tests(self) -> GroupedSample:
        """Under sampling weights, each group's sum to its effective size."""
        if not self.is_sampled:
            return self
        return self.reweighted(self.effective_factors)

    @property
    def effective_factors(self) -> Vector:
        assert self.weighting
        return self.weighting.factors(self.moments.weights, self.places)

    def reweighted(self, factors: Vector) -> GroupedSample:
        """With each group's weights multiplied by its factor."""
        key, by_group = self.roles.dictionary.weight, np.append(factors, factors.mean())
        assert key and self.weighting

        def cases() -> Iterator[CaseArrays]:
            for each in self.cases():
                weights = each.weights * by_group[self.groups_of(each)]
                yield replace(each, batch=each.batch.with_columns({key: weights}))

        weighting = self.weighting.rescaled(factors, self.places)
        moments = rescaled(self.moments, factors)
        return replace(self, cases=cases, moments=moments, weighting=weighting)

    def explained(self, failure: Unsupported, span: Span) -> AnalysisError:
        group = "" if failure.group is None else self.names.groups[failure.group]
        return AnalysisError(failure.cause.replace("{group}", group), span, failure.remedy)

    def groups_of(self, cases: CaseArrays) -> Indices:
        """Each case's group, or the number of groups for a case that has none."""
        found = np.where(cases.has_group, self.grouping.find(cases.factors), -1)
        return np.append(self.places, len(self.groups))[found]


def check_estimable(grouped: GroupedSample) -> None:
    moments, command = grouped.moments, grouped.roles.command
    cases, groups = int(moments.counts.sum()), moments.group_count
    if groups < 2:
        raise _one_group(grouped)
    if min(cases, moments.total_weight) <= groups:
        weighing = f" of total weight {moments.total_weight:g}" if cases > groups else ""
        raise AnalysisError(
            f"{counted(cases, 'case')}{weighing} in {groups} groups leave no degrees of freedom"
            " within groups",
            command.span,
            "An analysis needs more cases than groups.",
        )
    with np.errstate(over="ignore", invalid="ignore"):
        finite = np.isfinite(moments.within_squares + moments.between_squares)
    if not finite.all():
        raise AnalysisError(
            f"the sum of squares of {grouped.roles.predictors[finite.argmin()].name} is too large"
            " for a number",
            command.span,
            "Look for a wild value or weight, or change the units.",
        )


def _one_group(grouped: GroupedSample) -> AnalysisError:
    factors, counts = grouped.roles.command.groups, grouped.counts
    cases = counted(int(grouped.moments.counts.sum()), "case")
    cause = f"only one group has cases: {grouped.names.groups[0]}, with {cases}"
    remedy = "An analysis needs two. Check the range of GROUPS and the missing values."
    if (codes := code_range(factors)) and counts and (strays := counts.no_group + counts.both):
        name = grouped.roles.factors[0].name
        cause += f". {name} is missing, or not {codes[0]} to {codes[1]}, in {strays:,} more"
        remedy = f"Correct the range, or write GROUPS={name} alone to make each value a group."
    return AnalysisError(cause, factors[0].name.span, remedy)


def remark_on_groups(grouped: GroupedSample, document: Document) -> None:
    command = grouped.roles.command
    codes = code_range(command.groups)
    if codes and (empty := codes[1] - codes[0] + 1 - len(grouped.groups)):
        present = {group[0] for group in grouped.groups}
        absent = (str(code) for code in range(codes[0], codes[1] + 1) if code not in present)
        which = listed(list(absent)) if empty <= 10 else f"{empty:,} of the codes in its range"
        document.note(
            f"Empty groups are left out: {grouped.names.grouping} has no valid case for {which}."
        )
    for place in np.flatnonzero(grouped.moments.separates_alone):
        document.warn(
            f"{grouped.roles.predictors[place].name} does not vary within groups but differs"
            " between them: alone it separates "
            + ("the groups" if _all_differ(grouped, place) else "some of the groups")
            + " perfectly",
            command.span,
            "It cannot enter a function. Check whether it restates the grouping.",
        )


def _all_differ(grouped: GroupedSample, variable: np.intp) -> bool:
    return len(np.unique(grouped.moments.shifted_means[:, variable])) == len(grouped.groups)
