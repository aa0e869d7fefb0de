"""What calamine does not tell of an .xlsb workbook: its merged cells and its error cells.

The layout is Microsoft's [MS-XLSB].
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from discrim_cli.data.binary.archive import related_member
from discrim_cli.data.reading import CellRange

_ROW, _ERROR, _FAILED_FORMULA, _SHEET, _MERGED = 0, 3, 11, 156, 176
_BOOK = "xl/workbook.bin"


def merged_ranges(path: Path, sheet: str) -> Iterator[CellRange]:
    for _, data in _records(_sheet_part(path, sheet), {_MERGED}):
        top, bottom, left, right = struct.unpack_from("<4I", data)
        yield top + 1, left + 1, bottom + 1, right + 1


def error_cells(path: Path, sheet: str) -> Iterator[tuple[int, int]]:
    row = 0
    for kind, data in _records(_sheet_part(path, sheet), {_ROW, _ERROR, _FAILED_FORMULA}):
        number = int.from_bytes(data[:4], "little") + 1
        if kind == _ROW:
            row = number
        else:
            yield row, number


def _sheet_part(path: Path, sheet: str) -> bytes:
    """Empty for a workbook of another format."""
    with ZipFile(path) as archive:
        if _BOOK in archive.namelist():
            for _, data in _records(archive.read(_BOOK), {_SHEET}):
                relation, rest = _text(data[8:])
                if _text(rest)[0] == sheet:
                    return archive.read(related_member(archive, "workbook.bin", relation))
    return b""


def _text(data: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * int.from_bytes(data[:4], "little")
    return data[4:end].decode("utf-16-le", "replace"), data[end:]


def _records(part: bytes, kinds: set[int]) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _number(part, at)
        size, at = _number(part, at)
        if kind in kinds:
            yield kind, part[at : at + size]
        at += size


def _number(part: bytes, at: int) -> tuple[int, int]:
    """Seven bits in each byte, of which the eighth says that more follow."""
    if part[at] < 0x80:
        return part[at], at + 1
    rest, end = _number(part, at + 1)
    return part[at] & 0x7F | rest << 7, end
