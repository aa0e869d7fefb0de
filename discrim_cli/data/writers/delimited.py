"""Cases as CSV or TSV, batch by batch, with quotes only where they are needed."""

from __future__ import annotations

import codecs
import gzip
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from discrim_cli.data.dataset import Batch, Column, Dataset
from discrim_cli.data.dates import Temporal, temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.reading import Remark
from discrim_cli.data.threads import in_order
from discrim_cli.data.writers.arrow import arrow_array, headers_of
from discrim_cli.data.writers.fitting import lost_times
from discrim_cli.data.writing import WriteOptions
from discrim_cli.errors import DataError

_FORMULA = r"(?s)^\s*[-+=@]."
_SIGNED_NUMBER = r"^\s*[-+][\d.,]+([eE][-+]?\d+)?%?$"
_CELLS_AT_ONCE = 1 << 17


def write_csv(dataset: Dataset, path: Path, options: WriteOptions) -> list[Remark]:
    with path.open("wb") as file:
        if not options.extension.endswith(".gz"):
            return stream_csv(dataset, file.write, options)
        with gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as zipped:
            return stream_csv(dataset, zipped.write, options)


def write_tsv(dataset: Dataset, path: Path, options: WriteOptions) -> list[Remark]:
    return write_csv(dataset, path, options._replace(delimiter="\t"))


def stream_csv(
    dataset: Dataset, write: Callable[[bytes], object], options: WriteOptions
) -> list[Remark]:
    variables = dataset.dictionary.variables
    printer = _Printer(variables, options)
    encode = _encoder(options)
    if options.has_header:
        write(encode(printer.header()))
    step = max(_CELLS_AT_ONCE // len(variables), 1024)
    tasks = (
        partial(printer.rows, batch, slice(start, start + step))
        for batch in dataset.batches()
        for start in range(0, batch.size, step)
    )
    for rows in in_order(tasks):
        write(encode(rows))
    if not (count := sum(printer.guarded)):
        return lost_times(dataset, options)
    note = (
        f"In {options.name}, an apostrophe was put before {count:,} text{'s' * (count != 1)} that"
        " a spreadsheet would run as a formula; --no-formula-guard leaves such text as it is."
    )
    return [Remark(False, note), *lost_times(dataset, options)]


class _Printer:
    """Prints one file's rows in UTF-8, on any thread."""

    def __init__(self, variables: Sequence[Variable], options: WriteOptions) -> None:
        self.guarded: list[int] = []
        self._variables = variables
        self._options = options
        self._delimiter = options.delimiter or ("," if options.decimal == "." else ";")

    def header(self) -> bytes:
        cells = self._quoted(self._guarded(pa.array(headers_of(self._variables))))
        return f"{self._delimiter.join(cells.to_pylist())}\n".encode()

    def rows(self, batch: Batch, part: slice) -> bytes:
        cells = [self._cells(each, batch.columns[each.key][part]) for each in self._variables]
        # A lone empty cell would be an empty line, which readers pass over.
        empty = '""' if len(cells) == 1 else ""
        lines = pc.binary_join_element_wise(
            *cells, self._delimiter, null_handling="replace", null_replacement=empty
        )
        whole = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")
        return b"".join((whole[0].as_buffer(), b"\n"))

    def _cells(self, variable: Variable, column: Column) -> pa.Array:
        array = arrow_array(variable, column)
        if variable.is_text:
            return self._quoted(self._guarded(array))
        kind = temporal(variable.format)
        if kind is Temporal.DURATION:
            return self._quoted(pa.array(map(_clock, array.cast(pa.int64()).to_pylist()), "str"))
        texts = array.cast(pa.string())
        if kind:
            return self._quoted(pc.replace_substring_regex(texts, r"\.000$", ""))
        # Arrow would give an identifier of eleven digits an exponent.
        size = np.abs(column)
        if (size >= 1e10).any():
            whole = (size < 1e18) & (column == np.floor(column))
            integers = pa.array(np.where(whole, column, 0).astype(np.int64))
            texts = pc.if_else(whole, integers.cast(pa.string()), texts)
        if self._options.decimal != ".":
            texts = pc.replace_substring(texts, ".", self._options.decimal)
        return self._quoted(texts) if self._delimiter == self._options.decimal else texts

    def _guarded(self, texts: pa.Array) -> pa.Array:
        if not self._options.guard_formulas:
            return texts
        risky = pc.match_substring_regex(texts, _FORMULA)
        if not risky.true_count:
            return texts
        risky = pc.and_not(risky, pc.match_substring_regex(texts, _SIGNED_NUMBER))
        self.guarded.append(risky.true_count)
        return pc.if_else(risky, pc.binary_join_element_wise("'", texts, ""), texts)

    def _quoted(self, texts: pa.Array) -> pa.Array:
        # A spreadsheet may split at semicolons or tabs, whichever delimiter the file has.
        special = rf'["\r\n\t;\x{{{ord(self._delimiter):x}}}]'
        needy = pc.match_substring_regex(texts, special)
        if not needy.true_count:
            return texts
        doubled = pc.replace_substring(texts, '"', '""')
        return pc.if_else(needy, pc.binary_join_element_wise('"', doubled, '"', ""), texts)


def _clock(milliseconds: int | None) -> str | None:
    if milliseconds is None:
        return None
    minutes, rest = divmod(abs(milliseconds), 60_000)
    text = f"{'-' * (milliseconds < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest / 1000:06.3f}"
    return text.removesuffix(".000")


def _encoder(options: WriteOptions) -> Callable[[bytes], bytes]:
    if codecs.lookup(options.encoding).name == "utf-8":
        return bytes
    encoder = codecs.getincrementalencoder(options.encoding)()

    def encode(text: bytes) -> bytes:
        try:
            return encoder.encode(text.decode())
        except UnicodeEncodeError as error:
            character = error.object[error.start]
            cause = f"cannot write {options.name}: {options.encoding} has no {character!r}"
            raise DataError(cause, remedy="Use ENCODING='UTF8'.") from None

    return encode
