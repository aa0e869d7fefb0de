"""Columns of text in Arrow's memory, and their conversion to numpy.

Arrow's own conversions import pandas, which would double the time of a small job, so these
functions go through the buffers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column
from discrim_cli.data.numerals import Kind, Notation, spelt_number

_WORTH_VECTORIZING = 2000  # fewer texts are read in less time than pyarrow.compute takes to load


class Cells(NamedTuple):
    """Row i holds `texts[codes[i]]`, so that a text that repeats is dealt with once."""

    texts: pa.StringArray
    codes: NDArray[np.int32]

    @classmethod
    def from_arrow(cls, array: pa.DictionaryArray) -> Cells:
        return cls(array.dictionary, _values(array.indices, np.int32))

    @classmethod
    def from_utf8(cls, fields: Sequence[bytes]) -> Cells:
        ends = np.zeros(len(fields) + 1, np.int32)
        np.cumsum(np.fromiter(map(len, fields), np.int32), out=ends[1:])
        buffers = pa.py_buffer(ends), pa.py_buffer(b"".join(fields))
        texts = pa.StringArray.from_buffers(len(fields), *buffers)
        return cls(texts, np.arange(len(fields), dtype=np.int32))

    @property
    def nbytes(self) -> int:
        return int(self.texts.get_total_buffer_size() + self.codes.nbytes)

    def text(self, row: int) -> str:
        return str(self.texts[int(self.codes[row])].as_py()).strip()

    def head(self, rows: int) -> Cells:
        codes = self.codes[:rows]
        return Cells(self.texts[: int(codes.max(initial=0)) + 1], codes)

    def counts(self) -> Iterator[tuple[str, int]]:
        counts = np.bincount(self.codes, minlength=len(self.texts)).tolist()
        return (pair for pair in zip(self.texts.to_pylist(), counts) if pair[1])

    def strings(self, tidy: Callable[[str], str]) -> Column:
        """Each row's text as `tidy` makes it."""
        return np.array(list(map(tidy, self.texts.to_pylist())), dtype=object)[self.codes]

    def numbers(self, notation: Notation) -> tuple[NDArray[np.float64], NDArray[np.uint8]]:
        """Each row's value (NaN if it has none) and its Kind."""
        if len(self.texts) < _WORTH_VECTORIZING:
            values, others = np.full(len(self.texts), np.nan), self.texts
        else:
            values, others = _plain_numbers(self.texts, notation)
        kinds = np.full(len(values), Kind.NUMBER, np.uint8)
        if len(others):
            unread = np.isnan(values)
            values[unread], kinds[unread] = zip(*(_read(t, notation) for t in others.to_pylist()))
        if notation.na:
            absent = np.isin(values, notation.missing_codes)
            values[absent], kinds[absent] = np.nan, Kind.MISSING
        return values[self.codes], kinds[self.codes]


def _read(text: str, notation: Notation) -> tuple[float, Kind]:
    value, kind = notation.read(text)
    if kind is Kind.WORD and (number := spelt_number(text)) == number:
        return number, Kind.SPELT
    return value, kind


def floats(array: pa.DoubleArray) -> NDArray[np.float64]:
    """The array's values, with NaN for null."""
    values = _values(array, np.float64)
    return np.where(_bits(array, 0), values, np.nan) if array.null_count else values


def _plain_numbers(
    texts: pa.StringArray, notation: Notation
) -> tuple[NDArray[np.float64], pa.StringArray]:
    """Convert at once the texts that need no thought; give NaN for the others, and list them."""
    import pyarrow.compute as pc

    # Too few digits to overflow or to be an identifier, and no leading zero.
    pattern = r"-?(0|[1-9]\d{0,14})"
    if notation.decimal:
        pattern += rf"([{notation.decimal}]\d+)?([eE][-+]?\d\d?)?"
    trimmed = pc.ascii_trim_whitespace(texts)
    plain = pc.match_substring_regex(trimmed, f"^{pattern}$")
    numerals = trimmed.filter(plain)
    if notation.decimal == ",":
        numerals = pc.replace_substring(numerals, ",", ".")
    values = np.full(len(texts), np.nan)
    values[_bits(plain, 1)] = floats(numerals.cast(pa.float64()))
    return values, texts.filter(pc.invert(plain))


def _values(array: pa.Array, dtype: type[np.generic]) -> NDArray[Any]:
    buffer = array.buffers()[1] or b""
    return np.frombuffer(buffer, dtype, array.offset + len(array))[array.offset :]


def _bits(array: pa.Array, buffer: int) -> NDArray[np.bool_]:
    bits = np.unpackbits(np.frombuffer(array.buffers()[buffer], np.uint8), bitorder="little")
    return bits[array.offset : array.offset + len(array)].view(np.bool_)
