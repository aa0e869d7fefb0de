"""Reads the text that MATRIX DATA describes into the rows of a matrix file."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.matrix_file import SYNONYMS, MatrixRow, matrix_dataset
from discrim_cli.errors import DataError, Span
from discrim_cli.syntax.matrix_data import ROW_TYPES, SQUARES, MatrixData, RowContent, row_type

# A sign starts a new value, except in an exponent.
_WORD = re.compile(r"""[-+]?(?:[^\s,'"+-]|(?<=[\d.][eEdD])[-+])+|[-+]""")


class _Word(NamedTuple):
    text: str
    span: Span


class _Head(NamedTuple):
    """What stands before a row's values."""

    split: tuple[float, ...]
    kind: str
    cell: tuple[float, ...] | None


def read_matrix_data(command: MatrixData, text: str, file: str, first_line: int) -> Dataset:
    spelling = {name.upper(): name for name in command.columns}
    split, factors = (
        [Variable(spelling[name], name, format="F4.0", decimals=0) for name in names]
        for names in (command.split, command.factors)
    )
    variables = [Variable(name, name) for name in command.variables]
    rows = []
    reader = _Reader(command, text.replace("−", "-"), file, first_line)
    for values, own in groupby(reader.rows(), key=lambda row: row.split):
        if command.size is not None:
            rows.append(MatrixRow(values, "N", None, "", np.full(len(variables), command.size)))
        rows += own
    return matrix_dataset(split, factors, variables, rows)


class _Reader:
    def __init__(self, command: MatrixData, text: str, file: str, first_line: int) -> None:
        self.command = command
        self.names = command.variables
        self.heads = [name.upper() for name in command.columns[: -len(self.names)]]
        self.words = deque(
            _Word(match[0], Span(file, number, match.start() + 1, len(match[0]), line))
            for number, line in enumerate(text.splitlines(), first_line)
            for match in _WORD.finditer(line)
        )
        self.last = _Word("", Span(file))

    def rows(self) -> Iterator[MatrixRow]:
        contents = self.command.contents or (RowContent(("CORR",), by_cell=False),)
        while self.words:
            if self.command.has_row_types:
                yield from self._record(None, by_cell=True)
                continue
            for kinds, by_cell in contents:
                for _ in range((self.command.cells or 1) if by_cell else 1):
                    for kind in kinds:
                        yield from self._record(kind, by_cell)

    def _record(self, kind: str | None, by_cell: bool) -> Iterator[MatrixRow]:
        """A vector, or all the rows of a square matrix."""
        head, p = self._head(kind, by_cell), len(self.names)
        if head.kind not in SQUARES:
            values = np.resize(self._values(1 if head.kind == "N_SCALAR" else p), p)
            yield MatrixRow(head.split, SYNONYMS.get(head.kind, head.kind), head.cell, "", values)
            return
        square = np.full((p, p), np.nan)
        if "NODIAGONAL" in self.command.format and head.kind == "CORR":
            np.fill_diagonal(square, 1)
        typed = [(row, columns) for row in range(p) if (columns := self._typed_columns(row))]
        for count, (row, columns) in enumerate(typed):
            if count and self._head(kind, by_cell) != head:
                cause = f"the {head.kind} matrix above has only {count} of its {len(typed)} rows"
                raise self._error(cause)
            square[row, columns] = self._values(len(columns))
        for name, values in zip(self.names, np.where(np.isnan(square), square.T, square)):
            yield MatrixRow(*head, name, values)

    def _typed_columns(self, row: int) -> range:
        format, p = self.command.format, len(self.names)
        gap = "NODIAGONAL" in format
        if "FULL" in format:
            return range(p)
        return range(row + gap, p) if "UPPER" in format else range(row + 1 - gap)

    def _head(self, kind: str | None, by_cell: bool) -> _Head:
        values = {}
        for name in self.heads:
            if name == "ROWTYPE_":
                kind = row_type(self._take())
                if kind is None:
                    remedy = f"Check the line before. Row types are {', '.join(ROW_TYPES)}."
                    raise DataError(f"{self.last.text} is not a row type", self.last.span, remedy)
            elif by_cell or name in self.command.split:
                values[name] = self._number()
        cell = tuple(values.get(name, math.nan) for name in self.command.factors)
        is_pooled = not cell or any(map(math.isnan, cell))
        split = tuple(values[name] for name in self.command.split)
        return _Head(split, kind or "", None if is_pooled else cell)

    def _values(self, count: int) -> list[float]:
        values = [self._number() for _ in range(count)]
        ends_line = not self.words or self.words[0].span.line > self.last.span.line
        if not ends_line and "FREE" not in self.command.format:
            self._take()
            raise self._error(f"this row should end after {count} value{'s' * (count > 1)}")
        return values

    def _take(self) -> str:
        if not self.words:
            raise self._error("the data ends in the middle of a row or a matrix")
        self.last = self.words.popleft()
        return self.last.text

    def _number(self) -> float:
        word = self._take()
        if word == ".":
            return math.nan
        try:
            number = float(word.upper().replace("D", "E"))
        except ValueError:
            number = math.inf
        if not math.isfinite(number):
            raise self._error(f"a number should stand here, not {word}")
        return number

    def _error(self, cause: str) -> DataError:
        remedy = "Check the count of values, and FORMAT. A pooled row has a period for its group."
        return DataError(cause, self.last.span, remedy)
