"""What the readers of typed files share: naming, choosing and gathering the columns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from discrim_cli.data.cells import Cells
from discrim_cli.data.columns import Collector, MissingText, Piece
from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.headers import Field, by_position
from discrim_cli.data.numerals import Notation, decimal_marks, numeral
from discrim_cli.data.origins import Demand, Use
from discrim_cli.data.reading import Reading, ReadOptions, Remark
from discrim_cli.data.selection import ColumnChoice
from discrim_cli.errors import DataError, Span

BLOCK_CELLS = 1 << 19
_VOTES = 1000


class BinaryTable(ABC):
    kind: str  # what messages call the file
    headers: list[str]
    weight: int | None = None  # the position of the column that weights the cases
    missing_text = MissingText.BLANK
    takes_encoding = False
    takes_sheet = False
    has_decimal_commas = False  # in any column, which casts doubt on 1.234 in the others

    def __init__(self, path: Path, name: str, options: ReadOptions) -> None:
        self.path = path
        self.name = name
        self.options = options
        self.remarks: list[Remark] = []
        self._marks: dict[Field, str] = {}

    @abstractmethod
    def blocks(self, fields: Sequence[Field], preview: bool) -> Iterator[tuple[list[Piece], int]]:
        """A piece for each field, and their length."""

    @abstractmethod
    def described(self, variable: Variable, position: int) -> Variable:
        """The variable with what the file says about it."""

    def place(self, case: int, position: int) -> Span:
        return Span(self.name, case + 1, position + 1)

    def damaged(self, detail: object) -> DataError:
        cause = f"the {self.kind} is damaged or cut short ({str(detail).strip().rstrip('.')})"
        return DataError(cause, Span(self.name), "Copy it again, or save it again.")

    def number_piece(self, values: ArrayLike, field: Field) -> Piece:
        numbers = np.asarray(values, np.float64)
        absent = np.isinf(numbers)
        if self.options.na:
            absent |= np.isin(numbers, Notation(na=self.options.na).missing_codes)
        if absent.any():
            numbers = np.where(absent, np.nan, numbers)
        if not field.is_text:
            return Piece(numbers)
        distinct, codes = np.unique(numbers, return_inverse=True)
        texts = cells_of(list(map(numeral, distinct.tolist())))
        return Piece(None, Cells(texts.texts, texts.codes[codes]))

    def text_piece(self, cells: Cells, field: Field) -> Piece:
        """Text that the file declares stays text, unless the job needs numbers."""
        return self.parsed_piece(cells, field) if field.is_number else Piece(None, cells)

    def parsed_piece(self, cells: Cells, field: Field) -> Piece:
        """Numbers that are stored as text, with the decimal mark that their column shows."""
        mark = self.options.decimal or self._marks.get(field)
        if mark is None:
            texts = cells.texts[:_VOTES].to_pylist()
            votes = Counter(map(decimal_marks, texts))
            if votes["."] or votes[","]:
                mark = self._marks[field] = "," if votes[","] > votes["."] else "."
            elif not (self.has_decimal_commas or any("," in text for text in texts)):
                mark = "."
        return Piece.parse(cells, Notation(mark, self.options.na))


def read_binary(table: BinaryTable, demand: Demand, *, preview: bool) -> Reading:
    headers = by_position(table.options.names, table.headers)
    if table.weight is not None:
        demand.uses.setdefault(table.weight, set()).add(Use.NUMBERS)
    choice = ColumnChoice(headers, demand, Span(table.name))
    collector = Collector(choice.fields, table.options, table.missing_text)
    start = 0
    for pieces, size in table.blocks(choice.fields, preview):
        collector.add(pieces, size, partial(_place, table, start))
        start += size
    dictionary = choice.dictionary(collector.faces(), table.described)
    for each in dictionary.variables:
        if each.origin and each.origin.place.column - 1 == table.weight:
            dictionary = replace(dictionary.updated(replace(each, origin=None)), weight=each.key)
            note = f"Cases are weighted by {each.name}, as {table.name} says."
            table.remarks.append(Remark(False, f"{note} WEIGHT OFF undoes that."))
    return Reading(Dataset(dictionary, collector.batches), (*table.remarks, *choice.remarks))


def cells_of(texts: Sequence[str]) -> Cells:
    distinct = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    encoded = Cells.from_utf8([text.encode(errors="replace") for text in distinct])
    return Cells(encoded.texts, np.fromiter(map(distinct.__getitem__, texts), np.int32, len(texts)))


def block_rows(fields: Sequence[Field]) -> int:
    return max(BLOCK_CELLS // max(len(fields), 8), 256)


def _place(table: BinaryTable, start: int, row: int, field: Field) -> Span:
    return table.place(start + row, field.position)
