"""SPSS's matrix file: split variables, ROWTYPE_, factors, VARNAME_, then the variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Batch, Dataset
from discrim_cli.data.dictionary import Dictionary, Value, Variable

ROWTYPE, VARNAME = "ROWTYPE_", "VARNAME_"
SYNONYMS = {"SD": "STDDEV", "N_VECTOR": "N", "N_SCALAR": "N"}


class MatrixRow(NamedTuple):
    split: tuple[Value, ...]
    kind: str
    cell: tuple[Value, ...] | None  # none for a row that is pooled over the cells
    variable: str  # which row of a square matrix this is; "" for a vector
    values: NDArray[np.float64]


def matrix_dataset(
    split: Sequence[Variable],
    factors: Sequence[Variable],
    variables: Sequence[Variable],
    rows: Sequence[MatrixRow],
) -> Dataset:
    pooled = tuple("" if factor.is_text else np.nan for factor in factors)
    heads = [*split, Variable(ROWTYPE, "", True), *factors, Variable(VARNAME, "", True)]
    heads += [replace(variable, format=f"F16.{variable.decimals}") for variable in variables]
    heads = [replace(head, key=head.name, origin=None, use=None) for head in heads]
    records = [
        (*row.split, row.kind, *(row.cell or pooled), row.variable, *row.values) for row in rows
    ]
    columns = {
        head.key: np.array(
            [record[at] for record in records], dtype=object if head.is_text else float
        )
        for at, head in enumerate(heads)
    }
    dictionary = Dictionary(tuple(heads), split=tuple(variable.name for variable in split))
    return Dataset(dictionary, lambda: [Batch(columns, len(rows))])


def split_variables(dictionary: Dictionary, others: Sequence[Variable]) -> list[Variable]:
    """What stands before ROWTYPE_, unless it is one of `others`."""
    rowtype = dictionary.find(ROWTYPE)
    before = dictionary.variables[: dictionary.variables.index(rowtype)] if rowtype else ()
    return [variable for variable in before if variable not in others]


def matrix_rows(
    batch: Batch, dictionary: Dictionary, factors: Sequence[Variable], variables: Sequence[Variable]
) -> Iterator[MatrixRow]:
    def texts(name: str) -> list[str]:
        found = dictionary.find(name)
        if found and found.is_text:
            return [text.strip() for text in batch.columns[found.key]]
        return [""] * batch.size

    values = np.column_stack([batch.columns[variable.key] for variable in variables])
    cells = zip(*(batch.columns[factor.key].tolist() for factor in factors))
    for kind, cell, name, row in zip(texts(ROWTYPE), cells, texts(VARNAME), values):
        is_pooled = any(value == "" or value != value for value in cell)
        kind = SYNONYMS.get(kind.upper(), kind.upper())
        yield MatrixRow((), kind, None if is_pooled else cell, name, row)
