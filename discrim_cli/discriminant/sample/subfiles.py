"""SPLIT FILE: the cases that share their values of the split variables, wherever they stand."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import BATCH_SIZE, Batch, Column, Dataset, coalesced
from discrim_cli.data.dictionary import Dictionary, Value, Variable
from discrim_cli.data.store import Store
from discrim_cli.discriminant.sample.grouping import Grouping
from discrim_cli.engine.arrays import Indices, Mask
from discrim_cli.errors import AnalysisError, Span

NUMBER = "# number"  # the key of a dealt case's place in the whole file, from 1
MISSING = -math.inf  # stands for a system-missing split value: it equals itself, and sorts first


class Subfile(NamedTuple):
    """With no variables, the whole file."""

    variables: tuple[Variable, ...] = ()
    values: tuple[Value, ...] = ()

    @property
    def label(self) -> str:
        return ", ".join(
            f"{variable.title} = {'.' if value == MISSING else variable.value_title(value)}"
            for variable, value in zip(self.variables, self.values)
        )

    def locating(self, error: AnalysisError) -> AnalysisError:
        """The error, saying which subfile it is about."""
        cause = f"for {self.label}, {error.cause}" if self.label else error.cause
        return AnalysisError(cause, error.span, error.remedy)

    def members(self, batch: Batch, dictionary: Dictionary) -> Mask:
        """The variables are found by name, as a matrix's subfile may be sought among cases."""
        members = np.ones(batch.size, dtype=bool)
        for variable, value in zip(self.variables, self.values):
            own = dictionary.find(variable.name) or variable
            members &= _comparable(batch, own) == value
        return members


def _comparable(batch: Batch, variable: Variable) -> Column:
    column = batch.columns[variable.key]
    return column if variable.is_text else np.where(np.isnan(column), MISSING, column)


def split_up(
    data: Dataset, variables: Sequence[Variable], span: Span
) -> list[tuple[Subfile, Dataset]]:
    """Each subfile's cases, in order of its values. One pass deals them all out."""
    if not variables:
        return [(Subfile(), data)]
    found = Grouping(len(variables), span, "subfiles", "Split by variables with fewer values.")
    store: Store[Batch] = Store()
    places: dict[int, list[int]] = defaultdict(list)
    start = 1
    for batch in coalesced(data.batches(), BATCH_SIZE):
        numbers, start = np.arange(start, start + batch.size), start + batch.size
        keep = data.dictionary.passes_filter(batch.columns, batch.size)
        batch = batch.with_columns({NUMBER: numbers}).where(keep)
        codes = found.add([_comparable(batch, variable) for variable in variables])
        for code, part in _parts(batch, codes):
            places[code].append(len(store))
            store.append(part, sum(column.nbytes for column in part.columns.values()))

    def cases(code: int) -> Iterator[Batch]:
        return coalesced(map(store.__getitem__, places[code]), BATCH_SIZE // 4)

    return [
        (Subfile(tuple(variables), values), Dataset(data.dictionary, partial(cases, code)))
        for values, code in sorted((values, code) for code, values in enumerate(found.values()))
    ] or [(Subfile(), data)]


def _parts(batch: Batch, codes: Indices) -> Iterator[tuple[int, Batch]]:
    if (np.diff(codes) < 0).any():
        order = np.argsort(codes, kind="stable")
        batch, codes = batch.at(order), codes[order]
    starts = np.flatnonzero(np.diff(codes, prepend=-1)).tolist()
    for start, stop in pairwise([*starts, batch.size]):
        yield int(codes[start]), batch.part(start, stop)
