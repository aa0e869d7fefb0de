"""A paragraph on each leading function: which groups it separates, and by which predictors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, series
from discrim_cli.report.writeup.findings import DraftFindings

NOTABLE_LOADING = 0.33  # about a tenth of a predictor's variance
MOST_LOADINGS = 5
MOST_PLACED = 5  # groups whose centroids are all quoted


def described_count(findings: DraftFindings) -> int:
    most = 3 if len(findings.names.groups) <= MOST_PLACED else 2
    return min(findings.interpreted, findings.model.unrotated.count, most)


def meaning(findings: DraftFindings, k: int) -> Iterator[str | Phrase]:
    functions = findings.model.unrotated
    correlation = apa.bounded(functions.roots.correlations[k])
    yield say(
        "On Function {} (canonical *r* = {}), {}.", str(k + 1), correlation, _order(findings, k)
    )
    loadings, names = functions.structure[:, k], findings.names.variables
    ranked = sorted(functions.variables, key=lambda i: -abs(loadings[i]))
    notable = [i for i in ranked if abs(loadings[i]) > NOTABLE_LOADING]
    # The Structure Matrix also lists the variables that were left out.
    scope = " in the model" * (len(ranked) < len(findings.model.recipe.search.variables))
    if not notable:
        yield f"No predictor's within-groups loading on it{scope} exceeded .33 in size."
        return
    largest = series(f"{names[i]} ({apa.bounded(loadings[i])})" for i in notable[:MOST_LOADINGS])
    if len(notable) > MOST_LOADINGS:
        subject = f"Of {apa.count(len(notable))} within-groups loadings{scope}"
        yield say("{} above .33 in size, the largest belonged to {}.", subject, largest)
    else:
        subject = f"The within-groups loading{'s' * (len(notable) > 1)}{scope}"
        yield say("{} above .33 in size belonged to {}.", subject, largest)
    means, groups = findings.model.moments.means[:, notable[0]], findings.groups
    high, low = int(means.argmax()), int(means.argmin())
    yield say(
        "The mean of {} was highest in {} (*M* = {}) and lowest in {} (*M* = {}).",
        names[notable[0]],
        groups[high],
        apa.measure(means[high]),
        groups[low],
        apa.measure(means[low]),
    )


def _order(findings: DraftFindings, k: int) -> Phrase:
    centroids, groups = findings.model.unrotated.centroids[:, k], findings.groups
    order = np.argsort(-centroids, kind="stable")

    def placed(members: Iterable[int]) -> Phrase:
        return series(f"{groups[j]} ({apa.number(centroids[j])})" for j in members)

    if not 2 < len(order) <= MOST_PLACED:
        return say("the centroids ran from {} to {}", placed(order[-1:]), placed(order[:1]))
    gap = int(np.argmin(np.diff(centroids[order]))) + 1
    sides = placed(order[:gap]), placed(order[gap:])
    return say("the widest gap between centroids set {} apart from {}", *sides)
