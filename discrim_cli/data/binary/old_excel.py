"""What calamine does not tell of an .xls workbook: its error cells.

The layouts are Microsoft's [MS-CFB], for the container, and [MS-XLS], for the records in it.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

_FORMULA, _END, _SHEET, _BOOLEAN_OR_ERROR, _BEGIN = 0x06, 0x0A, 0x85, 0x205, 0x809
_ENTRY = 128  # bytes, in the container's directory
_SMALL_SECTOR, _SMALL_STREAM = 64, 4096  # bytes


def error_cells(path: Path, sheet: int) -> list[tuple[int, int]]:
    """The row and column, from 1, of each #DIV/0! or the like in the sheet with this index."""
    try:
        stream = _workbook_stream(path.read_bytes())
        starts = [_integers(data[:4])[0] for kind, data in _records(stream, 0) if kind == _SHEET]
        return [
            (int.from_bytes(data[:2], "little") + 1, int.from_bytes(data[2:4], "little") + 1)
            for kind, data in _records(stream, starts[sheet])
            if (kind == _BOOLEAN_OR_ERROR and data[7])
            or (kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff")
        ]
    except (LookupError, struct.error):
        return []  # calamine has read the values, and is the judge of damage


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins at `at`. A chart is a part within its sheet's."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(file: bytes) -> bytes:
    size = 1 << min(file[30], 12)
    sectors = _pieces(file[size:], size)
    directory, _, _, small_table, _, more, more_count = _integers(file[48:76])
    table_sectors = _integers(file[76:512])
    for _ in range(min(more_count, len(sectors))):
        *listed, more = _integers(sectors[more])
        table_sectors += listed
    table = _integers(b"".join(sectors[at] for at in table_sectors[: len(sectors)] if at >= 0))
    entries = _pieces(_chain(sectors, table, directory), _ENTRY)
    named = {each[:64].decode("utf-16-le", "replace").split("\0")[0]: each for each in entries}
    start, length = _integers((named.get("Workbook") or named["Book"])[116:124])
    if length < _SMALL_STREAM:
        small = _pieces(_chain(sectors, table, _integers(entries[0][116:120])[0]), _SMALL_SECTOR)
        return _chain(small, _integers(_chain(sectors, table, small_table)), start)
    return _chain(sectors, table, start)


def _chain(sectors: Sequence[bytes], following: Sequence[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at >= 0 and len(parts) < len(sectors):
        parts.append(sectors[at])
        at = following[at]
    return b"".join(parts)


def _pieces(data: bytes, size: int) -> list[bytes]:
    return [data[at : at + size] for at in range(0, len(data), size)]


def _integers(data: bytes) -> list[int]:
    return list(struct.unpack(f"<{len(data) // 4}i", data))
