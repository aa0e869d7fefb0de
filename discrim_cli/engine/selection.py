"""Which variables enter an analysis, and in what order."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask
from discrim_cli.engine.criteria import Method, merits
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.subsets import best_subsets
from discrim_cli.engine.sweep import Hypothesis, Sweep
from discrim_cli.engine.whitening import whitening


class Limit(NamedTuple):
    """A threshold for the partial F, or for its significance."""

    value: float
    is_probability: bool = False
    r_squared: float = 0.0  # the partial R² that is needed as well

    def reached(self, sweep: Sweep) -> Mask:
        tests = sweep.partial_tests
        reached: Mask = (
            tests.sig <= self.value if self.is_probability else tests.statistic >= self.value
        )
        return reached & (sweep.partial_r_squared >= self.r_squared) if self.r_squared else reached


class Direction(Enum):
    STEPWISE = auto()
    FORWARD = auto()
    BACKWARD = auto()
    BEST = auto()


@dataclass(frozen=True)
class Search:
    """The candidates and the rules of their entry."""

    entries: tuple[tuple[int, int], ...]  # (variable, inclusion level), as written
    method: Method = Method.DIRECT
    tolerance: float = 0.001
    max_steps: int = 0
    to_enter: Limit = Limit(1.0)  # noqa: RUF009
    to_stay: Limit = Limit(1.0)  # noqa: RUF009
    least_rao_gain: float = 0.0
    direction: Direction = Direction.STEPWISE
    size: int | None = None  # the number of variables at which the search ends
    hypothesis: Callable[[Moments], Hypothesis] = Hypothesis.of_equal_means

    @cached_property
    def variables(self) -> Indices:
        """Every variable named, in the order of the data."""
        return np.array(sorted({variable for variable, _ in self.entries}))

    @cached_property
    def candidates(self) -> list[int]:
        """The variables that may enter, as written."""
        return list(dict.fromkeys(variable for variable, level in self.entries if level))


class Ending(Enum):
    NONE_QUALIFIES = auto()
    STEP_LIMIT = auto()
    SIZE = auto()


class Selection(NamedTuple):
    entered: tuple[int, ...]  # in order of entry
    ending: Ending = Ending.NONE_QUALIFIES
    sweep: Sweep | None = None  # the last state, unless all variables entered at once
    subsets: tuple[Sweep, ...] = ()  # the best of each size, if that was the search

    @property
    def variables(self) -> Indices:
        return np.sort(np.array(self.entered, dtype=np.intp))


def select(
    moments: Moments, search: Search, observe: Callable[[Sweep], None] | None = None
) -> Selection:
    """Run the search. A stepwise one shows `observe` the state at step 0 and after each step."""
    if search.method is Method.DIRECT:
        return _direct(moments, search)
    sweep = Sweep.empty(moments, search.hypothesis(moments))
    if search.direction is Direction.BEST:
        return _best_subset(sweep, search)
    backward = search.direction is Direction.BACKWARD
    if backward:
        sweep = _with_tolerable(sweep, search, _by_level(search, lowest=1))
    stepper, steps = _Stepper(search), 0
    while True:
        if observe:
            observe(sweep)
        if search.size and (sweep.size <= search.size if backward else sweep.size >= search.size):
            return Selection(sweep.entered, Ending.SIZE, sweep)
        variable = stepper.removal(sweep) if backward else stepper.next_move(sweep)
        if variable is None:
            return Selection(sweep.entered, Ending.NONE_QUALIFIES, sweep)
        if steps == search.max_steps:
            return Selection(sweep.entered, Ending.STEP_LIMIT, sweep)
        sweep, steps = sweep.toggled(variable), steps + 1


def _by_level(search: Search, lowest: int) -> list[int]:
    ranked = sorted(search.entries, key=lambda entry: -entry[1])
    return list(dict.fromkeys(variable for variable, level in ranked if level >= lowest))


def _best_subset(empty: Sweep, search: Search) -> Selection:
    """Variables above level 1 are in every subset."""
    start = _with_tolerable(empty, search, _by_level(search, lowest=2))
    largest = min(search.size or 0, len(search.candidates), math.ceil(empty.moments.error_df))
    found = best_subsets(start, search.candidates, largest, search.tolerance)
    subsets = tuple(empty.with_all(subset) for subset in found)
    last = subsets[-1] if subsets else empty
    return Selection(last.entered, Ending.SIZE, last, subsets)


def _direct(moments: Moments, search: Search) -> Selection:
    candidates = search.candidates
    # Tolerances only fall as variables enter: if the whole set passes, so does each part.
    whole = whitening(moments.scaled_within[np.ix_(candidates, candidates)])
    if whole.rank == len(candidates) and whole.tolerances.min() > search.tolerance:
        return Selection(tuple(candidates))
    sweep = _with_tolerable(Sweep.empty(moments), search, candidates)
    return Selection(sweep.entered, sweep=sweep)


def _with_tolerable(sweep: Sweep, search: Search, variables: list[int]) -> Sweep:
    for variable in variables:
        if sweep.least_tolerance(variable) > search.tolerance:
            sweep = sweep.toggled(variable)
    return sweep


class _Stepper:
    """Higher levels go first. An even level enters as written, once; an odd one by merit.
    Once level 1 is reached, its variables may also leave, and removal goes before entry."""

    def __init__(self, search: Search) -> None:
        self.search = search
        levels = sorted({level for _, level in search.entries if level}, reverse=True)
        self.members = {
            level: np.array([variable for variable, own in search.entries if own == level])
            for level in levels
        }
        self.queues = {level: deque(self.members[level]) for level in levels if level % 2 == 0}
        self.removable = self.members.get(1, np.empty(0, dtype=np.intp))
        self.may_remove = False

    def next_move(self, sweep: Sweep) -> int | None:
        if self.may_remove and (leaving := self.removal(sweep)) is not None:
            return leaving
        for level in self.members:
            if level == 1 and not self.may_remove and self.search.direction is Direction.STEPWISE:
                self.may_remove = True
                return self.next_move(sweep)
            entering = self._entry(sweep, level) if level % 2 else self._forced(sweep, level)
            if entering is not None:
                return entering
        return None

    def _forced(self, sweep: Sweep, level: int) -> int | None:
        queue = self.queues[level]
        while queue:
            variable = int(queue.popleft())
            if (
                not sweep.inside[variable]
                and sweep.least_tolerance(variable) > self.search.tolerance
            ):
                return variable
        return None

    def _entry(self, sweep: Sweep, level: int) -> int | None:
        qualifies = ~sweep.inside & self.search.to_enter.reached(sweep)
        if self.search.method is Method.RAO:
            qualifies &= sweep.rao_changes >= self.search.least_rao_gain
        candidates = self.members[level][qualifies[self.members[level]]]
        best = self._best(sweep, candidates)
        if best is None or sweep.least_tolerance(best) > self.search.tolerance:
            return best
        return self._best(
            sweep, candidates[sweep.least_tolerances(candidates) > self.search.tolerance]
        )

    def removal(self, sweep: Sweep) -> int | None:
        weak = sweep.inside & ~self.search.to_stay.reached(sweep)
        return self._best(sweep, self.removable[weak[self.removable]])

    def _best(self, sweep: Sweep, candidates: Indices) -> int | None:
        if len(candidates) == 0:
            return None
        values = merits(self.search.method, sweep)[candidates]
        best = values.max()
        # Rounding error must not decide a tie: the variable written first wins.
        return int(candidates[(values >= best - 1e-11 * abs(best)).argmax()])
