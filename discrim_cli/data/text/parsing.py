"""Parses one block of rows: straight to numbers if it can, and by way of text if it must."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from discrim_cli.data.cells import Cells, floats
from discrim_cli.data.columns import Piece
from discrim_cli.data.headers import Field
from discrim_cli.data.numerals import MISSING_SPELLINGS, Notation
from discrim_cli.data.text.decoding import Block, count_byte
from discrim_cli.data.text.layout import TextLayout, describe
from discrim_cli.data.text.rows import check_quotes, split_rows, without_empty_rows
from discrim_cli.errors import DataError, Span

_NUMBER = pa.float64()
_TEXT = pa.dictionary(pa.int32(), pa.string())
_MANY_COLUMNS = 200  # from here on, the texts of all columns are read as numbers in one step


class Parsed(NamedTuple):
    pieces: list[Piece]
    size: int
    block: Block
    layout: TextLayout

    def locate(self, row: int, field: Field) -> Span:
        found = next(islice(split_rows(self.block, self.layout.delimiter), row, None))
        return Span(self.layout.name, found.line, field.position + 1)


class BlockParser:
    """Parses one file's blocks, on any thread. Either way gives the same values."""

    def __init__(
        self, layout: TextLayout, fields: Sequence[Field], most_rows: int | None = None
    ) -> None:
        self._layout = layout
        self._most_rows = most_rows
        self._fields = fields or [Field(0, "")]  # the cases must still be counted
        # The columns whose text is needed, and those that the direct way has failed on.
        self._awkward = {field.position for field in self._fields if not field.is_number}

    def parse(self, block: Block, notation: Notation) -> Parsed:
        layout = self._layout
        parsed = self._attempt(block, notation, direct=notation.decimal is not None)
        if parsed is None or _may_have_empty_rows(parsed):
            cleared = without_empty_rows(block, layout.delimiter)
            if cleared != block:
                return self.parse(cleared, notation)
            parsed = parsed or self._attempt(block, notation, direct=False)
            if parsed is None:
                raise _uneven_row(block, layout)
        is_whole = parsed.size != self._most_rows
        if is_whole and b'"' in block.data and parsed.size < count_byte(block.data, b"\n"):
            check_quotes(block, layout.delimiter, layout.name)
        return parsed

    def _attempt(self, block: Block, notation: Notation, *, direct: bool) -> Parsed | None:
        """None if a row is uneven or, when `direct`, a number needs a closer look."""
        text_type = pa.string() if self._layout.width >= _MANY_COLUMNS else _TEXT
        types = {
            at: _NUMBER if direct and at not in self._awkward else text_type
            for at in (field.position for field in self._fields)
        }
        try:
            table = _read_csv(block.data, self._layout, types, notation)
        except pa.ArrowInvalid as error:
            if named := re.match(r"In CSV column #(\d+)", str(error)):
                self._awkward.add(int(named[1]))
            return None
        if not table.num_rows:
            return Parsed([], 0, block, self._layout)
        size, codes = min(table.num_rows, self._most_rows or table.num_rows), notation.missing_codes
        pieces, texts = {}, {}
        for (position, kind), column in zip(types.items(), table.combine_chunks().columns):
            array = column.chunk(0)
            if kind is _TEXT:
                pieces[position] = Piece.parse(Cells.from_arrow(array).head(size), notation)
                continue
            if kind is not _NUMBER:
                texts[position] = array if size == len(array) else array[:size]
                continue
            numbers = floats(array)
            if np.count_nonzero(np.isfinite(numbers)) + array.null_count < len(numbers):
                self._awkward.add(position)  # Arrow takes inf for a number
                return None
            if codes:
                numbers = np.where(np.isin(numbers, codes), np.nan, numbers)
            pieces[position] = Piece(numbers[:size])
        pieces.update(zip(texts, Piece.parse_columns(list(texts.values()), notation)))
        return Parsed([pieces[each.position] for each in self._fields], size, block, self._layout)


def _read_csv(
    data: bytes, layout: TextLayout, types: Mapping[int, pa.DataType], notation: Notation
) -> pa.Table:
    # Arrow's threads may release their input while Python exits, so it must be Arrow's memory.
    # The line feed keeps Arrow from taking the first bytes for a byte-order mark.
    buffer = pa.allocate_buffer(len(data) + 1)
    codes = np.frombuffer(buffer, np.uint8)
    codes[0], codes[1:] = ord("\n"), np.frombuffer(data, np.uint8)
    return pyarrow.csv.read_csv(
        pa.BufferReader(buffer),
        pyarrow.csv.ReadOptions(
            column_names=list(map(str, range(layout.width))),
            use_threads=False,
            block_size=buffer.size + 1,
        ),
        pyarrow.csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=b'"' in data),
        pyarrow.csv.ConvertOptions(
            column_types={str(position): kind for position, kind in types.items()},
            include_columns=list(map(str, types)),
            null_values=[*MISSING_SPELLINGS, *notation.na],
            decimal_point=notation.decimal or ".",
            check_utf8=False,
        ),
    )


def _may_have_empty_rows(parsed: Parsed) -> bool:
    empty = np.ones(parsed.size, bool)
    for piece in parsed.pieces:
        if piece.numbers is not None:
            empty &= np.isnan(piece.numbers)
            if not empty.any():
                return False
    return bool(empty.any())


def _uneven_row(block: Block, layout: TextLayout) -> DataError:
    check_quotes(block, layout.delimiter, layout.name)
    for row in split_rows(block, layout.delimiter):
        if (count := len(row.cells)) != layout.width:
            return DataError(
                f"the row has {count} field{'s' * (count != 1)},"
                f" but line {layout.header_line} has {layout.width}",
                Span(layout.name, row.line),
                f"Give every row a field for each column, and quote a value that holds"
                f" {describe(layout.delimiter)}. If something else separates the fields, name it"
                " with --delimiter.",
            )
    cause = "the rows from here on cannot be split into fields"
    return DataError(cause, Span(layout.name, block.line), "Check their quotes and delimiters.")
