"""Cases as a stream of batches that can be passed over any number of times."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dictionary import Dictionary

Column = NDArray[Any]
"""Numbers are finite float64, or NaN where system-missing. Text is an object array of str
without trailing spaces, "" where blank. A column is never changed in place."""

INPUT_ORDER = "#input order"
"""The key of a column that sorting leaves in each batch: the case's place before the first sort."""

GIVEN_ROW = "#given row"
"""The key of a column that ties a case to its row of a DataFrame, counted from 0."""

BATCH_SIZE = 1 << 16
_MOST_MADE = 1 << 21  # cells that the stages may add to one batch
_LEAST_CASES = 1_000


class Batch(NamedTuple):
    columns: Mapping[str, Column]  # by the variable's key
    size: int

    def where(self, keep: NDArray[np.bool_]) -> Batch:
        return self if keep.all() else self.at(np.flatnonzero(keep))

    def at(self, rows: NDArray[np.intp]) -> Batch:
        return Batch({key: column[rows] for key, column in self.columns.items()}, len(rows))

    def part(self, start: int, stop: int) -> Batch:
        columns = {key: column[start:stop] for key, column in self.columns.items()}
        return Batch(columns, min(stop, self.size) - start)

    def with_columns(self, columns: Mapping[str, Column]) -> Batch:
        return Batch({**self.columns, **columns}, self.size)

    def only(self, keys: Iterable[str]) -> Batch:
        return Batch({key: self.columns[key] for key in keys if key in self.columns}, self.size)


Step = Callable[[Batch], Batch]
Stage = Callable[[], Step]
"""Makes a fresh step for each pass, so that counters and random draws repeat exactly."""


@dataclass(frozen=True, eq=False)
class KnownStage:
    """A stage that says what it does, so that a pass with no use for it can leave it out."""

    start: Stage
    reads: frozenset[str]
    makes: frozenset[str]  # new columns
    only_makes: bool  # it changes no other column, and drops no case

    def __call__(self) -> Step:
        return self.start()


def through(steps: Iterable[Step], batch: Batch) -> Batch:
    """What the steps make of a batch. None of them is shown an empty one."""
    for step in steps:
        if batch.size:
            batch = step(batch)
    return batch


def blank(is_text: bool, size: int) -> Column:
    return np.full(size, "", object) if is_text else np.full(size, np.nan)


def concatenated(batches: Sequence[Batch]) -> Batch:
    columns = {
        key: np.concatenate([batch.columns[key] for batch in batches]) for key in batches[0].columns
    }
    return Batch(columns, sum(batch.size for batch in batches))


def coalesced(batches: Iterable[Batch], least: int) -> Iterator[Batch]:
    """Joined until each but the last has so many cases."""
    batches = iter(batches)
    for first in batches:
        parts, size = [first], first.size
        while size < least and (part := next(batches, None)):
            parts.append(part)
            size += part.size
        yield first if len(parts) == 1 else concatenated(parts)


def in_batches(dictionary: Dictionary, cases: Batch) -> Dataset:
    batches = [cases.part(at, at + BATCH_SIZE) for at in range(0, cases.size, BATCH_SIZE)]
    return Dataset(dictionary, lambda: batches)


def positional(columns_at: Callable[[int, int], Mapping[str, Column]]) -> Stage:
    """A stage that adds `columns_at(start, stop)`, given the places of a batch's cases from 0."""

    def stage() -> Step:
        stop = 0

        def step(batch: Batch) -> Batch:
            nonlocal stop
            start, stop = stop, stop + batch.size
            return batch.with_columns(columns_at(start, stop))

        return step

    return stage


@dataclass(frozen=True)
class Dataset:
    dictionary: Dictionary
    source: Callable[[], Iterable[Batch]]
    stages: tuple[Stage, ...] = ()

    def batches(self) -> Iterator[Batch]:
        steps = [stage() for stage in self.stages]
        made = sum(len(stage.makes) for stage in self.stages if isinstance(stage, KnownStage))
        most = max(_MOST_MADE // max(made, 1), _LEAST_CASES)
        for whole in self.source():
            for at in range(0, whole.size, most):
                part = whole if whole.size <= most else whole.part(at, at + most)
                if (batch := through(steps, part)).size:
                    yield batch

    def narrowed(self, keys: Iterable[str]) -> Dataset:
        """With these columns alone, and without the stages that they do not depend on."""
        wanted = frozenset(keys)
        needed, earlier, kept = set(wanted), list(self.stages), list[Stage]()
        while earlier and isinstance(stage := earlier[-1], KnownStage):
            earlier.pop()
            if not (stage.only_makes and needed.isdisjoint(stage.makes)):
                kept.append(stage)
                needed |= stage.reads
        return replace(self, stages=(*earlier, *kept[::-1], lambda: lambda b: b.only(wanted)))

    def whole(self, keys: Iterable[str]) -> Batch:
        """Some variables of all the cases, in memory at once."""
        empty = {key: blank(self.dictionary.by_key[key].is_text, 0) for key in keys}
        return concatenated([Batch(empty, 0), *self.narrowed(empty).batches()])

    def then(self, stage: Stage) -> Dataset:
        return replace(self, stages=(*self.stages, stage))
