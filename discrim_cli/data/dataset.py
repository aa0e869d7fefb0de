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

_BATCH_SIZE = 1 << 16


class Batch(NamedTuple):
    columns: Mapping[str, Column]  # by the variable's key
    size: int

    def where(self, keep: NDArray[np.bool_]) -> Batch:
        if keep.all():
            return self
        kept = np.flatnonzero(keep)
        return Batch({key: column[kept] for key, column in self.columns.items()}, len(kept))

    def part(self, start: int, stop: int) -> Batch:
        columns = {key: column[start:stop] for key, column in self.columns.items()}
        return Batch(columns, min(stop, self.size) - start)

    def with_columns(self, columns: Mapping[str, Column]) -> Batch:
        return Batch({**self.columns, **columns}, self.size)


Step = Callable[[Batch], Batch]
Stage = Callable[[], Step]
"""Makes a fresh step for each pass, so that counters and random draws repeat exactly."""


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


def in_batches(dictionary: Dictionary, cases: Batch) -> Dataset:
    batches = [cases.part(at, at + _BATCH_SIZE) for at in range(0, cases.size, _BATCH_SIZE)]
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
        for batch in self.source():
            if (batch := through(steps, batch)).size:
                yield batch

    def whole(self, keys: Iterable[str]) -> Batch:
        """Some variables of all the cases, in memory at once."""
        empty = {key: blank(self.dictionary.by_key[key].is_text, 0) for key in keys}
        parts = (Batch({key: b.columns[key] for key in empty}, b.size) for b in self.batches())
        return concatenated([Batch(empty, 0), *parts])

    def then(self, stage: Stage) -> Dataset:
        return replace(self, stages=(*self.stages, stage))
