"""The paragraph on what the analysis assumes."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

import numpy as np

from discrim_cli.engine.box import BoxTest
from discrim_cli.engine.normality import Mardia
from discrim_cli.engine.outliers import Outliers
from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, spelled
from discrim_cli.report.writeup.findings import DraftFindings

# Tests of assumptions are sensitive, and by convention judged at this level.
STRICT = 0.001


def assumptions(findings: DraftFindings) -> Iterator[str | Phrase]:
    if not (findings.box or findings.outliers or findings.least_tolerance):
        yield "No assumption was tested."
        return
    if findings.model.recipe.reduction:
        yield "The assumptions were checked on the components."
    if findings.box:
        yield from _box(findings.box, findings)
    if findings.outliers:
        yield _outliers(findings.outliers)
    if findings.normality:
        yield _normality(findings.normality, findings)
    if findings.verdict.hazards.subjects and (findings.box or findings.normality):
        yield "These checks took the cases for independent ones."
    if findings.least_tolerance is not None:
        least = findings.least_tolerance
        verdict = ", which points to collinearity" if least < 0.1 else ""
        tolerance = apa.bounded(least, 3 if least < 0.1 else 2) if least >= 0.001 else "below .001"
        yield say("The smallest tolerance in the model was {}{}.", tolerance, verdict)
    untested = "Linearity was" if findings.normality else "Normality and linearity were"
    yield f"{untested} not tested."


def _box(box: BoxTest, findings: DraftFindings) -> Iterator[str | Phrase]:
    if box.test is None:
        yield "Too few groups had a nonsingular covariance matrix for Box's test."
        return
    yield say(
        "At α = .001, Box's test {} between the groups' covariance matrices, *M* = {}, {}.",
        "found differences" if box.test.sig < STRICT else "did not establish a difference",
        apa.number(box.m),
        apa.tested(box.test),
    )
    if singular := list(compress(findings.groups, ~box.tested)):
        yield say("It left out {}, for a singular matrix.", apa.abridged(singular, 4))


def _outliers(outliers: Outliers) -> Phrase:
    if not outliers.reachable:
        return say("The sample was too small to reveal multivariate outliers at *p* < .001.")
    found = len(outliers.numbers)
    return say(
        "Mahalanobis distance within groups marked {} as {} at *p* < .001{}.",
        spelled(found, "case") if found else "no case",
        "multivariate outliers" if found > 1 else "a multivariate outlier",
        "; none was removed" if found else "",
    )


def _normality(mardia: Mardia, findings: DraftFindings) -> Phrase:
    tested = ~np.isnan(mardia.skewness)
    if not tested.any():
        return say("No group was large enough for Mardia's tests of normality.")
    departs = (mardia.skewness_tests.sig < STRICT) | (mardia.kurtosis_sig < STRICT)
    if groups := list(compress(findings.groups, departs)):
        return say("Mardia's tests rejected normality at α = .001 in {}.", apa.abridged(groups, 4))
    where = "any group" if tested.all() else "any group that could be tested"
    return say("Mardia's tests did not reject normality at α = .001 in {}.", where)
