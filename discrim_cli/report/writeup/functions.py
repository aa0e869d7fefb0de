"""The paragraphs on the functions, and on contrasts and factorial effects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from discrim_cli.engine.contrasts import per_test_alpha
from discrim_cli.engine.significance import ChiSquareTest, FTest, WilksTest
from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, series
from discrim_cli.report.writeup.findings import ALPHA, DraftFindings
from discrim_cli.report.writeup.sample import group_names

NOTABLE_LOADING = 0.33  # about a tenth of a predictor's variance


def significance(findings: DraftFindings) -> Iterator[str | Phrase]:
    roots, significant = findings.model.unrotated.roots, findings.significant_count
    tests, count = roots.tests, len(roots.values)
    if np.isnan(tests.statistic[0]):
        yield "The weights summed to too few cases for a test of the functions."
        return
    for k in range(min(count, significant + 1)):
        test = ChiSquareTest(tests.statistic[k], tests.df[k])
        result = say("Wilks' Λ = {}, {}", apa.bounded(roots.lambdas[k], 3), apa.tested(test))
        if k == 0 and significant == 0 and test.sig < ALPHA:
            yield say("The usual test of the functions gave {}.", result)
        else:
            verb = "separated the groups" if k < significant else "did not separate the groups"
            yield say("{} {} significantly, {}.", _subject(k, count), verb, result)
    if findings.permutation_sig is not None:
        yield say(
            "A permutation test of Λ, which repeats the whole analysis, {} significant, {}.",
            "was" if findings.permutation_sig <= ALPHA else "was not",
            apa.probability(findings.permutation_sig),
        )
    elif findings.data_chose_variables:
        yield say(
            "As the predictors were chosen on the same cases, these *p* values are too small."
        )
    if significant == 0:
        yield "No function is therefore interpreted."
    elif count > 1:
        yield say(
            "{} carried {} of the variance between groups.",
            "Function 1" if significant == 1 else say("Functions {}", _numbers(significant)),
            series(map(apa.whole_percent, roots.percent[:significant])),
        )
    if significant and findings.model.rotation:
        yield "The functions are described before their rotation."


def _numbers(count: int) -> Phrase:
    return series(str(k + 1) for k in range(count))


def _subject(k: int, count: int) -> str:
    if count == 1:
        return "The one discriminant function"
    if k == 0:
        return f"Taken together, the {apa.spelled(count, 'discriminant function')}"
    rest = f"Function {count}" if k == count - 1 else f"Functions {k + 1} to {count}"
    return f"With {'Function 1' if k == 1 else 'the earlier functions'} removed, {rest}"


def meaning(findings: DraftFindings, k: int) -> Iterator[str | Phrase]:
    """Which groups a significant function separates, and by which predictors."""
    functions, groups = findings.model.unrotated, group_names(findings)
    centroids = functions.centroids[:, k]
    order = np.argsort(-centroids, kind="stable")
    gap = int(np.argmin(np.diff(centroids[order]))) + 1

    def placed(members: Iterable[int]) -> Phrase:
        return series(f"{groups[j]} ({apa.number(centroids[j])})" for j in members)

    yield say(
        "On Function {} (canonical *r* = {}), the widest gap between centroids set {}"
        " apart from {}.",
        str(k + 1),
        apa.bounded(functions.roots.correlations[k]),
        placed(order[:gap]),
        placed(order[gap:]),
    )
    loadings, names = functions.structure[:, k], findings.names.variables
    ranked = sorted(functions.variables, key=lambda i: -abs(loadings[i]))
    notable = [i for i in ranked if abs(loadings[i]) > NOTABLE_LOADING]
    if not notable:
        yield "No predictor's within-groups loading on it exceeded .33 in size."
        return
    yield say(
        "The within-groups {} above .33 in size {} to {}.",
        *(("loadings", "belonged") if notable[1:] else ("loading", "belonged")),
        series(f"{names[i]} ({apa.bounded(loadings[i])})" for i in notable),
    )
    means = findings.model.moments.means[:, notable[0]]
    high, low = int(means.argmax()), int(means.argmin())
    yield say(
        "The mean of {} was highest in {} (*M* = {}) and lowest in {} (*M* = {}).",
        names[notable[0]],
        groups[high],
        apa.measure(means[high]),
        groups[low],
        apa.measure(means[low]),
    )


def comparisons(findings: DraftFindings) -> Iterator[str | Phrase]:
    for label, wilks in findings.effects.items():
        yield _verdict(f"The effect of {label}", wilks)
    names = findings.names.of(findings.model.selection.variables)
    alpha = per_test_alpha(ALPHA, len(names))
    for label, contrast in findings.contrasts.items():
        yield _verdict(f"The contrast “{label}”", contrast.wilks)
        if contrast.wilks.f.sig < ALPHA and len(names) > 1:
            tests = contrast.to_remove
            unique = [
                say("{}, {}", names[i], apa.tested(FTest(tests.statistic[i], 1, tests.df2[i])))
                for i in np.flatnonzero(tests.sig < alpha)
            ]
            yield say(
                "Adjusted for the others, at α = {} for each, it held for {}.",
                apa.bounded(alpha, 3 if alpha >= 0.005 else 5),
                apa.joined(unique, "; and for ") if unique else "no single predictor",
            )


def _verdict(subject: str, wilks: WilksTest) -> Phrase:
    verb = "was" if wilks.f.sig < ALPHA else "was not"
    result = apa.bounded(wilks.value, 3), apa.tested(wilks.f)
    return say("{} {} significant, Wilks' Λ = {}, {}.", subject, verb, *result)
