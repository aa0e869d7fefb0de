"""What pyreadstat cannot do with the dictionary of an SPSS data file.

It neither reads nor writes the weight variable, tells the encoding only once it has decoded every
label, and refuses to write a name that begins with @.
"""

from __future__ import annotations

import os
import re
import struct
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

_LAYOUT_CODE, _WEIGHT_INDEX, _FIRST_RECORD = 64, 76, 176  # offsets
_VARIABLE_RECORD, _VALUE_LABELS, _LABELLED_VARIABLES, _DOCUMENT, _EXTENSION = 2, 3, 4, 6, 7
_MACHINE, _LONG_NAMES, _ENCODING, _LONG_TEXT_LABELS, _LONG_TEXT_MISSING = 3, 13, 20, 21, 22
_CODE_PAGES = {2: "cp1252", 3: "cp1252", 20127: "ascii", 65001: "utf-8"}


def read_weight(path: Path) -> int | None:
    """Which of the numeric variables weights the cases, counting from 0."""
    with path.open("rb") as file:
        order = _byte_order(file)
        file.seek(_WEIGHT_INDEX)
        (index,) = struct.unpack(f"{order}i", file.read(4))
        numeric = list(_numeric_records(file, order)) if index else []
    return numeric.index(index) if index in numeric else None


def write_weight(path: Path, which: int) -> None:
    with path.open("rb+") as file:
        order = _byte_order(file)
        index = list(_numeric_records(file, order))[which]
        file.seek(_WEIGHT_INDEX)
        file.write(struct.pack(f"{order}i", index))


def read_encoding(path: Path) -> str | None:
    encoding = None
    with path.open("rb") as file, suppress(struct.error):  # the library reports the damage
        order = _byte_order(file)
        for subtype, size in _extensions(file, order):
            if subtype == _ENCODING:
                return re.sub(r"[^-\w]", "", file.read(min(size, 64)).decode("ascii", "ignore"))
            if subtype == _MACHINE:
                page = struct.unpack(f"{order}8i", file.read(32))[-1]
                encoding = _CODE_PAGES.get(page, f"cp{page}")
    return encoding


def write_names(path: Path, names: Mapping[str, str]) -> None:
    """Put each name in place of its stand-in, which is as long and is no label or labelled code."""
    with path.open("rb+") as file:
        order = _byte_order(file)
        for subtype, size in _extensions(file, order):
            if subtype not in (_LONG_NAMES, _LONG_TEXT_LABELS, _LONG_TEXT_MISSING):
                continue
            record = file.read(size) + b"\t"
            for stand_in, name in names.items():
                length = struct.pack(f"{order}i", len(stand_in))
                before, after = (b"=", b"\t") if subtype == _LONG_NAMES else (length, b"")
                old, new = (before + each.encode() + after for each in (stand_in, name))
                record = record.replace(old, new)
            file.seek(-size, 1)
            file.write(record[:size])


def _extensions(file: IO[bytes], order: str) -> Iterator[tuple[int, int]]:
    """The subtype and size of each extension record, with the file at the record's content."""

    def number() -> int:
        return int(struct.unpack(f"{order}I", file.read(4))[0])

    for _ in _numeric_records(file, order):
        pass
    end = os.fstat(file.fileno()).st_size
    while (kind := number()) in (_VALUE_LABELS, _LABELLED_VARIABLES, _DOCUMENT, _EXTENSION):
        if kind == _VALUE_LABELS:
            for _ in range(number()):
                (length,) = struct.unpack("8xB", file.read(9))
                file.seek(length + -(length + 1) % 8, 1)
        elif kind == _EXTENSION:
            subtype, size = number(), number() * number()
            following = file.tell() + size
            yield subtype, size
            file.seek(min(following, end))
        else:
            file.seek(number() * (80 if kind == _DOCUMENT else 4), 1)


def _byte_order(file: IO[bytes]) -> str:
    file.seek(_LAYOUT_CODE)
    return ">" if file.read(1) == b"\0" else "<"


def _numeric_records(file: IO[bytes], order: str) -> Iterator[int]:
    """The place of each among the variable records, after which this leaves the file.

    Text takes several records, but a number takes one, so the nth is the nth numeric variable's.
    """
    file.seek(_FIRST_RECORD)
    index = 0
    while len(record := file.read(32)) == 32:
        kind, width, has_label, missing_count = struct.unpack_from(f"{order}4i", record)
        if kind != _VARIABLE_RECORD:
            file.seek(-32, 1)
            return
        index += 1
        if width == 0:
            yield index
        label = struct.unpack(f"{order}I", file.read(4))[0] if has_label else 0
        file.seek(label + -label % 4 + 8 * abs(missing_count), 1)
