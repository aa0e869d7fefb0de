"""Parquet files, a block of rows at a time."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from discrim_cli.data.binary.codes import as_held
from discrim_cli.data.binary.decoding import LenientDecoder
from discrim_cli.data.binary.table import BinaryTable, block_rows, cells_of
from discrim_cli.data.cells import Cells, floats
from discrim_cli.data.columns import Piece
from discrim_cli.data.dates import AT_1970, Temporal
from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.data.headers import Field
from discrim_cli.data.reading import ReadOptions
from discrim_cli.errors import DataError, Span

ORDER_KEY = b"discrim.order"  # in a column's metadata: its categories, as a JSON list of texts
_DIGITS = 15  # a double holds any number with no more than these


class ParquetTable(BinaryTable):
    kind = "Parquet file"

    def __init__(self, path: Path, name: str, options: ReadOptions) -> None:
        super().__init__(path, name, options)
        with self._opened() as file:
            self._schema = file.schema_arrow
        self.headers = self._schema.names
        self._inexact: set[Field] = set()
        self._decoder = LenientDecoder("utf-8")

    def blocks(self, fields: Sequence[Field], preview: bool) -> Iterator[tuple[list[Piece], int]]:
        wanted = [self.headers[field.position] for field in fields]
        has_twins = len(set(self.headers)) < len(self.headers)
        with self._opened() as file:
            self._inexact = {
                field
                for field in fields
                if not field.is_number and self._is_inexact(file, field.position)
            }
            for batch in file.iter_batches(
                block_rows(fields), columns=None if has_twins else list(dict.fromkeys(wanted))
            ):
                keys = [field.position for field in fields] if has_twins else wanted
                arrays = (self._checked(batch.column(key)) for key in keys)
                yield list(map(self._piece, arrays, fields)), batch.num_rows
                if preview:
                    break
        self.remarks += self._decoder.remarks(self.name, "Check that they read as they should.")

    def described(self, variable: Variable, position: int) -> Variable:
        kind = None if variable.is_text else _temporal(self._schema.types[position])
        if kind:
            return replace(variable, format=kind.value)
        codes = (as_held(code, variable) for code in self._categories(position))
        order = tuple(dict.fromkeys(code for code in codes if code is not None))
        return replace(variable, level="ORDINAL", order=order) if order else variable

    def _categories(self, position: int) -> list[Value]:
        """Those of an ordered column, in their order."""
        column = self._schema.field(position)
        with suppress(KeyError, TypeError, ValueError):
            return list(map(str, json.loads(column.metadata[ORDER_KEY])))
        if not getattr(column.type, "ordered", False) or self.headers.count(column.name) > 1:
            return []
        with self._opened() as file:  # each row group lists them all
            for batch in file.iter_batches(columns=[column.name]):
                texts = _cells(self._checked(batch.column(0).dictionary)).texts
                if len(texts):
                    return list(texts.to_pylist())
        return []

    def _checked(self, array: pa.Array) -> pa.Array:
        """The library takes a file's text on trust."""
        try:
            array.validate(full=True)
        except pa.ArrowInvalid as error:
            if "UTF8" not in str(error):
                raise
            if pa.types.is_dictionary(array.type):
                array = array.dictionary_decode()
            if not pa.types.is_nested(array.type):
                texts = array.cast(pa.large_binary()).to_pylist()
                return pa.array([raw and self._decoder.decode(raw) for raw in texts], pa.string())
        return array

    def _is_inexact(self, file: pyarrow.parquet.ParquetFile, position: int) -> bool:
        """Whether the column would lose something as numbers, so that it had better be text."""
        kind = self._schema.types[position]
        if pa.types.is_decimal(kind):
            return bool(kind.precision > _DIGITS)
        if getattr(kind, "tz", None):
            return True
        is_fine = getattr(kind, "unit", None) in ("us", "ns")
        if not (is_fine or kind in (pa.int64(), pa.uint64())):
            return False
        for batch in file.iter_batches(columns=[self.headers[position]]):
            column = batch.column(0)
            try:  # a cast refuses to round
                column.cast(_in_milliseconds(kind) if is_fine else pa.float64())
            except pa.ArrowInvalid:
                return True
        return False

    def _piece(self, array: pa.Array, field: Field) -> Piece:
        if pa.types.is_dictionary(array.type):
            array = array.dictionary_decode()
        kind = array.type
        if field not in self._inexact:
            if (temporal := _temporal(kind)) and not field.is_text:
                offset = 0 if temporal is Temporal.DURATION else AT_1970
                counts = array.cast(_in_milliseconds(kind), safe=False)
                counts = counts.view(pa.int32() if pa.types.is_time(kind) else pa.int64())
                return Piece(floats(counts.cast(pa.float64(), safe=False)) / 1000 + offset)
            if pa.types.is_decimal(kind):
                array, kind = array.cast(pa.string()), pa.float64()  # the direct cast can be off
            checks = (
                pa.types.is_floating,
                pa.types.is_integer,
                pa.types.is_boolean,
                pa.types.is_null,
            )
            if any(check(kind) for check in checks):
                return self.number_piece(floats(array.cast(pa.float64(), safe=False)), field)
        return self.text_piece(_cells(array), field)

    @contextmanager
    def _opened(self) -> Iterator[pyarrow.parquet.ParquetFile]:
        try:
            with self.path.open("rb") as raw:
                # In nanoseconds, Spark's timestamps wrap around outside the years 1677 to 2262.
                yield pyarrow.parquet.ParquetFile(
                    raw, buffer_size=1 << 20, pre_buffer=False, coerce_int96_timestamp_unit="us"
                )
        except (pa.ArrowException, OSError, UnicodeError) as error:
            if re.search("(?i)(de|en)crypt", str(error)):
                remedy = "Write a copy without encryption."
                raise DataError("the Parquet file is encrypted", Span(self.name), remedy) from error
            raise self.damaged(str(error).split(". ")[0]) from error


def _temporal(kind: pa.DataType) -> Temporal | None:
    if pa.types.is_date(kind):
        return Temporal.DATE
    if pa.types.is_timestamp(kind):
        return Temporal.MOMENT
    return Temporal.DURATION if pa.types.is_time(kind) or pa.types.is_duration(kind) else None


def _in_milliseconds(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_time(kind):
        return pa.time32("ms")
    return pa.duration("ms") if pa.types.is_duration(kind) else pa.timestamp("ms")


def _cells(array: pa.Array) -> Cells:
    try:
        encoded = array.cast(pa.string()).dictionary_encode(null_encoding="encode")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # lists, structures and raw bytes
        try:
            values = array.to_pylist()
        except (OverflowError, ValueError):
            values = list(map(_plain, array))
        write = json.JSONEncoder(default=str, ensure_ascii=False).encode
        return cells_of(["" if each is None else write(each) for each in values])
    cells = Cells.from_arrow(encoded)
    texts = pc.coalesce(cells.texts, cells_of([""]).texts[0])
    return Cells(texts, np.array(cells.codes))


def _plain(scalar: pa.Scalar) -> Any:
    """The value, with a time that Python cannot hold left as the file counts it."""
    try:
        return scalar.as_py()
    except (OverflowError, ValueError):
        if isinstance(scalar, pa.StructScalar):
            return {name: _plain(part) for name, part in scalar.items()}
        if isinstance(scalar, pa.ListScalar):
            return list(map(_plain, scalar.values))
        if isinstance(scalar, pa.StringScalar):
            return scalar.as_buffer().to_pybytes().decode(errors="backslashreplace")
        return scalar.value
