"""Leave-one-out for a model that must be learned afresh without each case."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from discrim_cli.engine.arrays import Indices
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Evidence, Sample


class Refits:
    """`assess` judges a row after taking an amount off its weight. None is refitted twice."""

    def __init__(
        self, cases: Sample, moments: Moments, assess: Callable[[int, float], Evidence]
    ) -> None:
        self._counts, self._assess = moments.counts, assess
        # Of equal cases the heaviest stands for all, as any one's weight can be taken from it.
        keys, order = _keys(cases), np.argsort(cases.weights, kind="stable")
        self._rows = {keys[row]: row for row in order.tolist()}
        self._done: dict[tuple[int, float], Evidence | None] = {}

    def evidence(self, part: Sample, df: int) -> Evidence:
        """`part` holds some of the cases. One that leaves no model behind stays unclassified."""
        shape = len(part.x), len(self._counts)
        logs, distances, failures = np.full(shape, -np.inf), np.full(shape, np.inf), 0
        for place, key in enumerate(_keys(part)):
            if found := self._of_row(self._rows[key], float(part.weights[place])):
                logs[place], distances[place] = found.log_densities[0], found.distances[0]
            else:
                failures += 1
        alone: Indices = np.flatnonzero(self._counts[part.groups] == 1)
        logs[alone, part.groups[alone]], distances[alone, part.groups[alone]] = -np.inf, np.inf
        return Evidence(logs, distances, df, failures)

    def _of_row(self, row: int, amount: float) -> Evidence | None:
        if (row, amount) not in self._done:
            try:
                self._done[row, amount] = self._assess(row, amount)
            except Unsupported:
                self._done[row, amount] = None
        return self._done[row, amount]


def _keys(sample: Sample) -> list[tuple[bytes, int]]:
    return [(row.tobytes(), group) for row, group in zip(sample.x, sample.groups.tolist())]


def others(cases: Sample, row: int, amount: float) -> Sample:
    weights = cases.weights.copy()
    weights[row] -= amount
    return cases._replace(weights=weights).where(weights > 0)


def require_freedom(moments: Moments) -> None:
    if moments.error_df <= 0 or np.count_nonzero(moments.counts) < 2 or not moments.varies.any():
        raise Unsupported("no variable varies within groups", "Add cases.")
