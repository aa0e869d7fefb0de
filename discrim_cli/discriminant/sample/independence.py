"""Remarks on what keeps cases from counting one each: subjects and weights, named or not."""

from __future__ import annotations

import math

from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.report.model import Document
from discrim_cli.report.names import counted
from discrim_cli.report.verdict import ALPHA


def remark_on_independence(grouped: GroupedSample, document: Document) -> None:
    _remark_on_weights(grouped, document)
    _remark_on_subjects(grouped, document)
    if repeats := grouped.repeats:
        document.warn(
            f"the cases seem to be repeated: the values of {repeats.name} recur, each within a"
            f" group, and explain {repeats.share:.0%} of the variance there",
            grouped.roles.command.span,
            f"If they name subjects, tests and hit rates flatter: add /SUBJECTS={repeats.name}"
            f" (beside --groups, --subjects {repeats.name}). If the cases are independent,"
            f" first write DELETE VARIABLES {repeats.name}.",
        )


def _remark_on_weights(grouped: GroupedSample, document: Document) -> None:
    command, moments = grouped.roles.command, grouped.moments
    if doubt := grouped.doubt_of_weights:
        document.warn(
            f"the weights {doubt}, yet every test takes these {moments.counts.sum():,.0f} cases for"
            f" {moments.total_weight:,.8g}",
            command.span,
            "If they come from a survey, add /WEIGHTS=SAMPLING. If they count cases, add"
            " /WEIGHTS=FREQUENCY.",
        )
    elif grouped.is_sampled:
        document.note(
            f"Estimates use the sampling weights. Tests count the {moments.counts.sum():,.0f} cases"
            f" as {grouped.for_tests.moments.total_weight:,.1f}, the sum of the groups' effective"
            " sizes. They do not allow for clusters or strata."
        )
    elif command.weights and command.is_sampled and not command.matrix_in:
        text = "WEIGHTS=SAMPLING has no effect, as the cases are not weighted"
        document.warn(text, command.weights.span, "Write WEIGHT BY name before the command.")


def _remark_on_subjects(grouped: GroupedSample, document: Document) -> None:
    variable, named = grouped.roles.subjects, grouped.roles.command.subjects
    if not (variable and named):
        return
    from discrim_cli.engine.validation.units import Subjects

    groups, owners = grouped.subjects(lambda cases: cases.analysed)
    known = owners >= 0
    if not known.all():
        document.warn(
            f"{variable.name} is missing in {counted(int((~known).sum()), 'case')}, which no"
            " resample or permutation can use",
            named.span,
            "Give each case its subject. The other tables keep these cases.",
        )
    if not known.any():
        return
    subjects = Subjects(groups[known], known[known], owners[known])
    count, nested = len(subjects.is_nested), int(subjects.is_nested.sum())
    if 0 < nested < count:
        document.warn(
            f"the design is partly nested and partly crossed: {count - nested:,} of the {count:,}"
            f" subjects in {variable.name} {'is' if count - nested == 1 else 'are'} in several"
            f" groups, and {nested:,} in one",
            named.span,
            "If groups reuse the same labels, give each subject its own. As it is, a permutation"
            " shuffles groups within each of the former, and among the latter.",
        )
    else:
        document.note(
            f"{variable.name} has {counted(count, 'subject')}, each in"
            f" {'one group' if nested else 'several groups'}. Resamples draw them whole."
        )
    if nested == count and 1 / (ways := _divisions(subjects.counts.tolist())) >= ALPHA:
        document.warn(
            f"{counted(count, 'subject')} can be divided into these groups in only"
            f" {counted(ways, 'way')}, too few for a permutation test to reach .05",
            named.span,
            "More cases of the same subjects do not help: add subjects.",
        )


def _divisions(sizes: list[int]) -> int:
    """Into unnamed groups of these sizes; or enough, where there are very many."""
    if sum(sizes) - len(sizes) > 100:
        return 100
    repeats = [sizes.count(size) for size in set(sizes)]
    return math.factorial(sum(sizes)) // math.prod(map(math.factorial, sizes + repeats))
