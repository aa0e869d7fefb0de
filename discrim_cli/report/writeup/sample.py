"""The opening paragraph: the design and the cases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from discrim_cli.engine.criteria import Method
from discrim_cli.engine.selection import Direction, Ending
from discrim_cli.engine.wide.components import Reduction
from discrim_cli.report.group_means import TITLE
from discrim_cli.report.search_notes import AIMS, limits
from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, series, spelled
from discrim_cli.report.writeup.findings import DraftFindings

MOST_PREDICTORS = 10  # that a sentence names
SEARCHES = {
    Direction.STEPWISE: "stepwise",
    Direction.FORWARD: "forward stepwise",
    Direction.BACKWARD: "backward stepwise",
    Direction.BEST: "best-subsets",
}


def design(findings: DraftFindings) -> Iterator[str | Phrase]:
    search, names = findings.model.recipe.search, findings.names
    is_direct = search.method is Method.DIRECT
    kind = SEARCHES[search.direction] if _chooses(findings) else "sequential"
    yield say(
        "A {} discriminant analysis ({}) examined how well {} of {} could be told apart by {}{}.",
        "direct" if is_direct else kind,
        findings.program,
        spelled(len(names.groups), "group"),
        names.grouping,
        spelled(len(search.candidates), "predictor"),
        say(": {}", series(names.of(search.candidates)))
        if len(search.candidates) <= MOST_PREDICTORS
        else "",
    )
    if findings.subfile:
        yield say("It took only the cases with {}.", findings.subfile)
    if findings.categorical:
        yield say(
            "Indicators stood for the categories of {}, each against the first.",
            apa.abridged(findings.categorical, MOST_PREDICTORS),
        )
    if reduction := findings.model.recipe.reduction:
        yield _reduction(reduction, len(findings.searched_names.variables))
    if not is_direct:
        yield from _search(findings)
    entered = findings.searched.selection.entered
    left_out = sorted(set(findings.searched.recipe.search.candidates).difference(entered))
    if not entered:
        yield f"No {findings.unit} qualified, so no function was estimated."
    elif not is_direct:
        kept = _named(findings, entered) if left_out else f"all the {findings.unit}s"
        yield say("The final model held {}.", kept)
    elif left_out:
        yield say("The tolerance test excluded {} from the functions.", _named(findings, left_out))


def _reduction(reduction: Reduction, count: int) -> Phrase:
    kind = "principal" if reduction.method == "PCA" else "partial least squares"
    return say(
        "The {} predictors were first reduced to {}{}.",
        "standardized" if reduction.standardizes else "centred",
        spelled(count, f"{kind} component"),
        "" if reduction.size else ", a number chosen by cross-validation",
    )


def _named(findings: DraftFindings, variables: Sequence[int]) -> Phrase:
    return apa.abridged(findings.searched_names.of(variables), MOST_PREDICTORS)


def _chooses(findings: DraftFindings) -> bool:
    """At even inclusion levels the predictors enter as written."""
    search = findings.searched.recipe.search
    by_level = search.direction in (Direction.STEPWISE, Direction.FORWARD)
    return not by_level or any(level % 2 for _, level in search.entries)


def _search(findings: DraftFindings) -> Iterator[str | Phrase]:
    search, selection = findings.searched.recipe.search, findings.searched.selection
    if not _chooses(findings):
        yield f"The {findings.unit}s entered in a set order."
    else:
        yield from _criterion(findings)
    if search.direction is Direction.BEST:
        return
    if selection.ending is Ending.STEP_LIMIT:
        yield f"The search was cut short after {spelled(search.max_steps, 'step')}."
    elif selection.ending is Ending.SIZE:
        yield f"The search was stopped at {spelled(len(selection.entered), findings.unit)}."


def _criterion(findings: DraftFindings) -> Iterator[str | Phrase]:
    search, entered = findings.searched.recipe.search, findings.searched.selection.entered
    aim, is_best = AIMS[search.method], search.direction is Direction.BEST
    if findings.has_contrasts and search.method in (Method.WILKS, Method.RAO):
        aim += " for the contrasts"
    if is_best:
        aim += f" among all subsets of {spelled(len(entered), findings.unit)}"
    yield say("Selection sought {}.", aim)
    by_level = search.direction in (Direction.STEPWISE, Direction.FORWARD)
    early = {i: level for i, level in search.entries if level > 1 and i in entered}
    forced = [i for i, level in early.items() if level % 2 == 0 or not by_level]
    if forced:
        yield say("Entry was forced for {}.", _named(findings, forced))
    if favoured := [i for i in early if i not in forced]:
        yield say("Priority went to {}.", _named(findings, favoured))
    if not is_best:
        rule = limits(search).replace(" enters ", " entered ").replace(" leaves ", " left ")
        yield rule[:-1] + ", by the test of the contrasts" * findings.has_contrasts + "."


def cases(findings: DraftFindings) -> Iterator[str | Phrase]:
    counts, moments = findings.counts, findings.model.moments
    if counts is None:
        yield "The analysis started from summary statistics."
    elif counts.excluded:
        reasons = {
            "lacked a predictor": counts.incomplete,
            "had no valid group": counts.no_group,
            "lacked both a group and a predictor": counts.both,
            "did not meet the selection": counts.unselected,
        }
        parts = [f"{apa.count(count)} {reason}" for reason, count in reasons.items() if count]
        template = "Of {} cases, {}; the functions were estimated without these."
        yield say(template, apa.count(counts.total), series(parts))
    total, sizes = apa.count(moments.counts.sum()), list(map(apa.count, moments.counts))
    if findings.has_many_groups:
        ends = dict.fromkeys(map(apa.count, (moments.counts.min(), moments.counts.max())))
        yield say("The analysis used {} cases, in groups of {}.", total, " to ".join(ends))
    else:
        each = series(say("{} (*n* = {})", *pair) for pair in zip(findings.groups, sizes))
        yield say("The analysis used {} cases: {}.", total, each)
    yield from _weights_and_subjects(findings)
    yield f"The table “{TITLE}” describes the groups."


def _weights_and_subjects(findings: DraftFindings) -> Iterator[str | Phrase]:
    hazards, moments = findings.verdict.hazards, findings.model.moments
    total = apa.count(moments.total_weight)
    if hazards.is_sampled:
        yield "Estimates used the sampling weights, and tests the groups' effective sizes."
    elif hazards.has_doubtful_weights:
        yield say("Cases were weighted, to a total of {}.", total)
    elif not np.array_equal(moments.counts, moments.weights):
        yield say("Cases were weighted as frequencies, to a total of {}.", total)
    if hazards.subjects:
        yield say("Cases with one value of {} were treated as one subject.", hazards.subjects)
