"""Reads a data file of whatever kind it turns out to be."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from pkgutil import resolve_name

import numpy as np

from discrim_cli.data.binary.table import BinaryTable, read_binary
from discrim_cli.data.dataset import GIVEN_ROW, positional
from discrim_cli.data.headers import variable_names
from discrim_cli.data.origins import Demand
from discrim_cli.data.reading import DataFile, Reading, ReadOptions, Remark
from discrim_cli.data.source import read_chunks, seekable
from discrim_cli.data.text.table import read_text, text_headers
from discrim_cli.errors import DataError, Span

# How a file begins → module:class within data.binary, imported on first use.
_READERS = {
    rb"\$FL[23]@\(#\)|\$FL[23].{60}[\0\x02\x03]\0\0": "statistical:SpssFile",
    rb"(?:[\r\n]*[^\r\n]){456}[\r\n]*SPSSPORT": "statistical:PortableFile",
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01": "statistical:StataFile",
    rb"\0{12}\xc2\xea\x81\x60": "sas:SasFile",
    rb"HEADER RECORD\*{7}LIB": "sas:SasTransportFile",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "workbook:Workbook",
    rb"PAR1(?:\x15|.{2}\0\0)": "parquet:ParquetTable",  # a page, or an encrypted one's length
}
# How a file that cannot be read begins → the cause and the remedy.
_REFUSALS = {
    rb"\xfd7zXZ|\x28\xb5\x2f\xfd|BZh91AY": (
        "the file is compressed by something other than gzip, which discrim cannot read",
        "Unpack it first.",
    ),
    rb"\x1c\0{7}ENCRYPTED": ("the SPSS file is encrypted", "Save a copy without the password."),
    rb"PARE.{3}\0": ("the Parquet file is encrypted", "Write a copy without encryption."),
    rb"\*\*COMPRESSED\*\* \*\*COMPRESSED": (
        "the file is from SAS's PROC CPORT, which only SAS can read",
        "Have SAS write it as a .sas7bdat, or with the XPORT engine.",
    ),
}


def read_table(
    file: DataFile, options: ReadOptions, demand: Demand, *, preview: bool = False
) -> Reading:
    """Read the columns in demand.

    A preview is for its dictionary, which it judges by the first rows. It leaves a pipe readable.
    """
    with _opened(file, options, preview) as content:
        if isinstance(content, BinaryTable):
            dataset, remarks = read_binary(content, demand, preview=preview)
            used = {"encoding": content.takes_encoding, "sheet": content.takes_sheet}
            remarks += _idle_flags(options, used, f"{content.kind} {file.name}")
        else:
            dataset, remarks = read_text(content, file.name, options, demand, preview=preview)
            used = {"encoding": True, "delimiter": True}
            remarks += _idle_flags(options, used, f"text file {file.name}")
    if file.numbers_rows:
        dataset = dataset.then(positional(lambda start, stop: {GIVEN_ROW: np.arange(start, stop)}))
    return Reading(dataset, remarks)


def header_names(file: DataFile, options: ReadOptions) -> list[str]:
    """The names of all the file's columns. This leaves a pipe readable."""
    with _opened(file, options, preview=True) as content:
        if isinstance(content, BinaryTable):
            return variable_names(content.headers)
        return variable_names(text_headers(content, file.name, options))


def is_text_file(file: DataFile) -> bool:
    """This leaves a pipe readable."""
    return _reader(next(read_chunks(file, preview=True), b""), file) is None


def _idle_flags(options: ReadOptions, used: Mapping[str, bool], file: str) -> tuple[Remark, ...]:
    """A warning for each flag that the format has no use for. --decimal and --na suit them all."""
    given = {
        "encoding": options.encoding,
        "delimiter": options.delimiter,
        "sheet": not options.may_lack_sheet and options.sheet,
    }
    remedy = "Leave it out, or check that this is the file you meant."
    return tuple(
        Remark(True, f"--{flag} has no effect on the {file}", None, remedy)
        for flag, value in given.items()
        if value and not used.get(flag)
    )


@contextmanager
def _opened(
    file: DataFile, options: ReadOptions, preview: bool
) -> Iterator[BinaryTable | Iterator[bytes]]:
    chunks = read_chunks(file, preview=preview)
    start = next(chunks, b"")
    whole = chain([start], chunks)
    if reader := _reader(start, file):
        with seekable(file, whole) as path:
            yield resolve_name(f"{__package__}.binary.{reader}")(path, file.name, options)
    else:
        yield whole


def _reader(start: bytes, file: DataFile) -> str | None:
    for mark, (cause, remedy) in _REFUSALS.items():
        if re.match(mark, start, re.S):
            raise DataError(cause, Span(file.name), remedy)
    return next((name for mark, name in _READERS.items() if re.match(mark, start, re.S)), None)
