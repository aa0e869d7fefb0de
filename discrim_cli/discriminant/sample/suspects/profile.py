"""What the first pass notes of each predictor's values, beside their moments."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.sample.suspects.non_answers import CODES, means_no_answer
from discrim_cli.engine.arrays import Matrix, Vector

_FIRST_CASES = 500
_NEIGHBOUR = 2  # a code nearer than this to an ordinary value is ordinary too


class ValueProfile:
    """Nothing here depends on where the batches end."""

    def __init__(self, predictors: Sequence[Variable]) -> None:
        self.below, self.above = _End(len(predictors), -1), _End(len(predictors), 1)
        self.first_cases: Matrix = np.empty((0, len(predictors)))
        self.non_answers: dict[int, dict[float, int]] = {
            place: {
                float(value): 0
                for value in variable.value_labels
                if means_no_answer(variable, value, as_group=False)
            }
            for place, variable in enumerate(predictors)
        }
        self._labelled = [place for place, counts in self.non_answers.items() if counts]

    def add(self, x: Matrix) -> None:
        if room := _FIRST_CASES - len(self.first_cases):
            self.first_cases = np.concatenate([self.first_cases, x[:room]])
        self.below.add(x, x.min(axis=0))
        self.above.add(x, x.max(axis=0))
        for place in self._labelled:
            counts = self.non_answers[place]
            for code in counts:
                counts[code] += int(np.count_nonzero(x[:, place] == code))


class _End:
    """One end of each predictor's range: its last ordinary value, and the codes beyond that."""

    def __init__(self, count: int, sign: int) -> None:
        self.sign = sign
        self._reach: Vector = np.full(count, -np.inf)  # outwards, so that both ends are maxima
        self._outermost: Vector = np.full(count, -np.inf)
        self._counts: dict[int, Counter[float]] = defaultdict(Counter)

    @property
    def extremes(self) -> Vector:
        return self.sign * self._outermost

    def ordinary(self, place: int) -> float:
        """Infinite if the predictor holds nothing but codes."""
        return float(self.sign * self._reach[place])

    def codes(self, place: int) -> dict[float, int]:
        """How many cases have each, from the innermost outwards."""
        found = sorted(self._counts.get(place, {}).items())
        return {self.sign * code: count for code, count in found if code > self._reach[place]}

    def add(self, x: Matrix, extremes: Vector) -> None:
        tops = self.sign * extremes
        self._outermost = np.maximum(self._outermost, tops)
        # After the first batches few predictors reach further, so few are looked at again.
        for place in np.flatnonzero(tops > self._reach).tolist():
            top, reach = float(tops[place]), self._reach[place]
            values = self.sign * x[:, place] if self.sign * top in CODES else None
            while values is not None and top > reach and self.sign * top in CODES:
                inner = values[values < top]
                self._counts[place][top] += len(values) - len(inner)
                values, top = inner, float(inner.max(initial=-np.inf))
            reach = max(reach, top)
            for code in sorted(self._counts.get(place, ())):
                if reach < code < reach + _NEIGHBOUR:
                    reach = code
            self._reach[place] = reach
