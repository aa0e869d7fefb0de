"""The opening paragraphs: the design, the cases and the assumptions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

import numpy as np

from discrim_cli.engine.box import BoxTest
from discrim_cli.engine.criteria import Method
from discrim_cli.engine.normality import Mardia
from discrim_cli.engine.outliers import Outliers
from discrim_cli.engine.selection import Direction
from discrim_cli.report.search_notes import AIMS, limits
from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, series, spelled
from discrim_cli.report.writeup.findings import DraftFindings

# Tests of assumptions are sensitive, and by convention judged at this level.
STRICT = 0.001
SEARCHES = {
    Direction.STEPWISE: "stepwise",
    Direction.FORWARD: "forward stepwise",
    Direction.BACKWARD: "backward stepwise",
    Direction.BEST: "best-subsets",
}


def design(findings: DraftFindings) -> Iterator[str | Phrase]:
    model, names = findings.model, findings.names
    search, entered = model.recipe.search, model.selection.entered
    is_direct = search.method is Method.DIRECT
    yield say(
        "A {} discriminant analysis ({}) examined how well {} of {} could be told apart by {}: {}.",
        "direct" if is_direct else SEARCHES[search.direction],
        findings.program,
        spelled(len(names.groups), "group"),
        names.grouping,
        spelled(len(search.candidates), "predictor"),
        series(names.of(search.candidates)),
    )
    left_out = [i for i in search.candidates if i not in entered]
    if is_direct:
        if left_out:
            yield say(
                "The tolerance test excluded {} from the functions.", series(names.of(left_out))
            )
        return
    aim = "the smallest Wilks' lambda for the contrasts" if findings.contrasts else None
    yield say("Selection sought {}.", aim or AIMS[search.method])
    forced = [i for i, level in search.entries if level and level % 2 == 0]
    if forced := [i for i in dict.fromkeys(forced) if i in entered]:
        yield say("Entry was forced for {}.", series(names.of(forced)))
    if search.direction is not Direction.BEST:
        yield limits(search).replace(" enters ", " entered ").replace(" leaves ", " left ")
    if not entered:
        yield "No predictor qualified, so no function was estimated."
    else:
        kept = series(names.of(entered)) if left_out else "all the predictors"
        yield say("The final model held {}.", kept)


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
        yield say("Of {} cases, {}; these were left out.", apa.count(counts.total), series(parts))
    sizes = zip(findings.names.groups, moments.counts)
    yield say(
        "The analysis used {} cases: {}.",
        apa.count(moments.counts.sum()),
        series(say("{} (*n* = {})", _group(name), apa.count(size)) for name, size in sizes),
    )
    if not np.array_equal(moments.counts, moments.weights):
        total = apa.count(moments.total_weight)
        yield say("Cases were weighted as frequencies, to a total of {}.", total)


def _group(name: str) -> str:
    """A bare code would read as a count."""
    return f"Group {name}" if name.lstrip("-")[:1].isdigit() else name


def group_names(findings: DraftFindings) -> list[str]:
    return [_group(name) for name in findings.names.groups]


def assumptions(findings: DraftFindings) -> Iterator[str | Phrase]:
    if findings.box:
        yield from _box(findings.box, findings)
    if findings.outliers:
        yield _outliers(findings.outliers)
    if findings.normality:
        yield _normality(findings.normality, findings)
    if findings.least_tolerance is not None:
        least = findings.least_tolerance
        verdict = ", which points to collinearity" if least < 0.1 else ""
        tolerance = apa.bounded(least, 3 if least < 0.1 else 2)
        yield say("The smallest tolerance of a predictor was {}{}.", tolerance, verdict)
    untested = "Linearity was" if findings.normality else "Normality and linearity were"
    yield f"{untested} not tested."


def _box(box: BoxTest, findings: DraftFindings) -> Iterator[str | Phrase]:
    if box.test is None:
        yield "Too few groups had a nonsingular covariance matrix for Box's test."
        return
    yield say(
        "At α = .001, Box's test {} between the groups' covariance matrices, *M* = {}, {}.",
        "found differences" if box.test.sig < STRICT else "found no difference",
        apa.number(box.m),
        apa.tested(box.test),
    )
    if singular := list(compress(group_names(findings), ~box.tested)):
        yield say("It left out {}, for a singular matrix.", series(singular))


def _outliers(outliers: Outliers) -> Phrase:
    if not outliers.reachable:
        return say("The sample was too small to reveal multivariate outliers at *p* < .001.")
    found = len(outliers.numbers)
    return say(
        "Mahalanobis distance from the own group's centroid marked {} as {} at *p* < .001{}.",
        spelled(found, "case") if found else "no case",
        "multivariate outliers" if found > 1 else "a multivariate outlier",
        "; none was removed" if found else "",
    )


def _normality(mardia: Mardia, findings: DraftFindings) -> Phrase:
    tested = ~np.isnan(mardia.skewness)
    if not tested.any():
        return say("No group was large enough for Mardia's tests of normality.")
    departs = (mardia.skewness_tests.sig < STRICT) | (mardia.kurtosis_sig < STRICT)
    if groups := list(compress(group_names(findings), departs)):
        return say("Mardia's tests rejected normality at α = .001 in {}.", series(groups))
    where = "any group" if tested.all() else "any group that could be tested"
    return say("Mardia's tests did not reject normality at α = .001 in {}.", where)
