"""Data files that pyreadstat reads: what they share, and those of SPSS and Stata."""

from __future__ import annotations

import faulthandler
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat

from discrim_cli.data.binary.codes import as_held
from discrim_cli.data.binary.decoding import LenientDecoder, codec_name
from discrim_cli.data.binary.sav_header import read_encoding, read_weight
from discrim_cli.data.binary.table import BinaryTable, block_rows, cells_of
from discrim_cli.data.columns import MissingText, Piece
from discrim_cli.data.dates import AT_1960, DAY, Temporal
from discrim_cli.data.dictionary import UserMissing, Variable
from discrim_cli.data.headers import Field
from discrim_cli.data.reading import ReadOptions
from discrim_cli.errors import DataError, Span

Clock = tuple[Temporal, float, float]
"""What a column counts, and the scale and offset that make SPSS's seconds of it."""

# In these, the library's converter holds each text's last letter back, in case an accent follows,
# and gives it to the next text.
_MISREAD = ("cp1255", "cp1258")
# The library makes an object of each cell, and finds a row only by passing those before it.
_CELLS_AT_ONCE, _MOST_STRETCHES = 3_000_000, 20
_BYTEWISE = "ISO-8859-1"  # a character for each byte
_NAME_THE_ENCODING = "If the file has another encoding, name it with --encoding."


class StatisticalFile(BinaryTable):
    function: str
    settings: tuple[tuple[str, bool], ...] = ()
    clocks: tuple[tuple[str, Clock], ...] = ()  # by a pattern for the column's format
    takes_encoding = True
    skips_rows = False  # reliably, in a file that says how many it has

    def __init__(self, path: Path, name: str, options: ReadOptions) -> None:
        super().__init__(path, name, options)
        self._codec = codec_name(options.encoding or self.declared_encoding())
        self._decoder: LenientDecoder | None = None  # while the library's own decoding will do
        if self.takes_encoding and self._codec in _MISREAD:
            self._decoder = LenientDecoder(self._codec)
        self._try_apart()
        self._about = self._read_dictionary()
        self._codec = self._codec or codec_name(self._about.file_encoding)
        self.headers = list(self._about.column_names)
        if not self.headers:
            raise self.damaged("it has no variables")
        if not all(self.headers):
            raise self.damaged("a variable has no name")

    def declared_encoding(self) -> str | None:
        """What the file says, found without decoding any of its text."""
        return None

    def source(self) -> str | BytesIO:
        return str(self.path)

    def blocks(self, fields: Sequence[Field], preview: bool) -> Iterator[tuple[list[Piece], int]]:
        # Without fields, the cases must still be counted.
        positions, step = [field.position for field in fields] or [0], block_rows(fields)
        for offset, limit in [(0, 1)] if preview else self._stretches(len(positions)):
            columns = self._read_columns(positions, row_offset=offset, row_limit=limit)
            count = len(columns[0])
            for start in range(0, max(count, 1), step):
                parts = (column[start : start + step] for column in columns)
                yield list(map(self._piece, parts, fields)), min(step, count - start)
            del columns
        if self._decoder:
            self.remarks += self._decoder.remarks(self.name, _NAME_THE_ENCODING)

    def _stretches(self, width: int) -> list[tuple[int, int]]:
        """The first row and the length of each part to be read. A length of 0 is all the rest."""
        rows = self._about.number_rows if self.skips_rows else None
        if not rows or rows < 0 or rows > self.path.stat().st_size:
            return [(0, 0)]
        length = max(_CELLS_AT_ONCE // width, rows // _MOST_STRETCHES) + 1
        return [(at, length * (at + length < rows)) for at in range(0, rows, length)]

    def described(self, variable: Variable, position: int) -> Variable:
        header = self.headers[position]
        labels = self._about.variable_value_labels.get(header, {})
        level = self._about.variable_measure.get(header, "").upper()
        variable = replace(
            variable,
            level=level if level in ("NOMINAL", "ORDINAL", "SCALE") else "",
            label=self._about.column_names_to_labels.get(header) or "",
            value_labels={
                held: label
                for code, label in labels.items()
                if (held := as_held(code, variable)) is not None
            },
        )
        clock = self._clock(header)
        return replace(variable, format=clock[0].value) if clock else variable

    def _piece(self, values: Sequence[Any], field: Field) -> Piece:
        header = self.headers[field.position]
        if self._holds_text(header):
            return self.text_piece(cells_of([text or "" for text in values]), field)
        numbers = np.array(values, np.float64)
        if clock := self._clock(header):
            numbers = numbers * clock[1] + clock[2]
        return self.number_piece(numbers, field)

    def _holds_text(self, header: str) -> bool:
        return bool(self._about.readstat_variable_types[header] == "string")

    def _format(self, header: str) -> str:
        return self._about.original_variable_types.get(header) or ""

    def _clock(self, header: str) -> Clock | None:
        format = self._format(header)
        return next((clock for mark, clock in self.clocks if re.fullmatch(mark, format)), None)

    def _try_apart(self) -> None:
        """A damaged dictionary can crash the library, so a child process meets it first."""
        if sys.platform != "linux":  # elsewhere, forking is absent or unsafe
            return
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about threads, which the child does not use
            child = os.fork()
        if not child:
            try:
                faulthandler.disable()
                self._read(row_limit=1)
            finally:
                os._exit(0)
        if os.WIFSIGNALED(os.waitpid(child, 0)[1]):
            raise self.damaged("its list of variables cannot be read")

    def _read_dictionary(self) -> Any:
        about = self._read(metadataonly=True)[1]
        if self._decoder:
            vars(about).update(self._decoded(vars(about)))
        return about

    def _read_columns(self, positions: Sequence[int], **rows: int) -> list[Sequence[Any]]:
        columns = self._read(positions, **rows)[0]
        found = dict(zip(sorted(set(positions)), columns.values(), strict=True))
        for position, column in found.items():
            if self._decoder and self._holds_text(self.headers[position]):
                texts = {text: self._decoded(text) for text in dict.fromkeys(column)}
                found[position] = [texts[text] for text in column]
        return [found[position] for position in positions]

    def _decoded(self, held: Any) -> Any:
        """What the library has read byte by byte, with each text in it decoded."""
        if isinstance(held, dict):
            return {self._decoded(key): self._decoded(value) for key, value in held.items()}
        if isinstance(held, list):
            return list(map(self._decoded, held))
        if isinstance(held, str) and self._decoder:
            return self._decoder.decode(held.encode(_BYTEWISE))
        return held

    def _read(self, positions: Sequence[int] = (), **settings: Any) -> Any:
        try:
            if positions:
                # The library chooses columns by its own reading of their names.
                names = self._call(metadataonly=True)[1].column_names if self._decoder else None
                settings["usecols"] = [(names or self.headers)[at] for at in set(positions)]
            return self._call(**settings)
        except MemoryError:
            raise
        except Exception as error:  # a damaged file can make the library raise anything
            if not isinstance(error, UnicodeError) and not re.search(
                "encoding|character set", str(error)
            ):
                raise self.damaged(error) from error
            if self._decoder or not (self._codec and self.takes_encoding):
                cause = f"the {self.kind} has text that is not in the encoding it should be"
                remedy = "Name the right one with --encoding, such as windows-1252."
                raise DataError(cause, Span(self.name), remedy) from error
        self._decoder = LenientDecoder(self._codec)
        return self._read(positions, **settings)

    def _call(self, **settings: Any) -> Any:
        settings.update(self.settings, output_format="dict", disable_datetime_conversion=True)
        if self.takes_encoding and (self._decoder or self.options.encoding):
            settings["encoding"] = _BYTEWISE if self._decoder else self.options.encoding
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return getattr(pyreadstat, self.function)(self.source(), **settings)


class PortableFile(StatisticalFile):
    kind = "SPSS portable file"
    function = "read_por"
    missing_text = MissingText.DECLARED
    takes_encoding = False

    def described(self, variable: Variable, position: int) -> Variable:
        header = self.headers[position]
        spans = [(each["lo"], each["hi"]) for each in self._about.missing_ranges.get(header, [])]
        codes = (as_held(low, variable) for low, high in spans if low == high)
        ranges = () if variable.is_text else (span for span in spans if span[0] != span[1])
        missing = UserMissing(tuple(code for code in codes if code is not None), tuple(ranges))
        variable = replace(super().described(variable, position), missing=missing)
        format = re.fullmatch(r"[A-Z]+\d+(?:\.(\d+))?", self._format(header))
        if not format or variable.is_text != self._holds_text(header):
            return variable
        return replace(variable, format=format[0], decimals=int(format[1] or 0))


class SpssFile(PortableFile):
    kind = "SPSS data file"
    function = "read_sav"
    settings = (("user_missing", True),)
    takes_encoding = skips_rows = True

    def __init__(self, path: Path, name: str, options: ReadOptions) -> None:
        super().__init__(path, name, options)
        numeric = [at for at, header in enumerate(self.headers) if not self._holds_text(header)]
        if (which := read_weight(path)) is not None:
            self.weight = numeric[which]

    def declared_encoding(self) -> str | None:
        return read_encoding(self.path)


class StataFile(StatisticalFile):
    kind = "Stata file"
    function = "read_dta"
    skips_rows = True
    clocks = (
        (r"%-?t?d.*", (Temporal.DATE, DAY, AT_1960)),
        (r"%-?t[cC].*", (Temporal.MOMENT, 0.001, AT_1960)),
    )

    def declared_encoding(self) -> str:
        with self.path.open("rb") as file:
            is_unicode = re.search(rb"<release>(?!117)", file.read(40))
        return "utf-8" if is_unicode else "cp1252"
