"""What calamine does not tell of a zipped workbook: its size, hidden lines and error cells."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from discrim_cli.errors import DataError, Span
from discrim_cli.syntax.get_data import column_number

MOST_UNPACKED = 1 << 31  # bytes
MOST_CELLS = 100_000_000  # in the rectangle around a sheet's values, all of which calamine holds
_CHUNK = 1 << 22
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c [^>]*\bt="e"[^>]*>')
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^>]*\bhidden="(?:1|true)"[^>]*)>')


def check_size(path: Path, name: str) -> None:
    with ZipFile(path) as archive:
        members = archive.infolist()
        if not any(re.match(r"xl[/\\]|content\.xml", each.filename, re.I) for each in members):
            cause = "the file is a zip archive, but not a workbook"
            raise DataError(cause, Span(name), "Unpack it, and name the data file within.")
        if sum(member.file_size for member in members) > MOST_UNPACKED:
            cause = f"the workbook unpacks to more than the limit of {MOST_UNPACKED >> 30} GB"
            raise DataError(cause, Span(name), "Save the sheet as CSV, which has no limit.")
        for member in members:
            # Reading a member to its end also shows that its size is what the archive says.
            rows = columns = 0
            for chunk in whole_tags(archive, member.filename):
                if cells := _FILLED_CELL.findall(chunk):
                    letters, numbers = map(set, zip(*cells))
                    rows = max(rows, *map(int, numbers))
                    columns = max(columns, *(column_number(each.decode()) for each in letters))
            if rows * columns > MOST_CELLS:
                cause = f"a sheet spans {rows:,} rows and {columns:,} columns"
                remedy = (
                    f"The limit is {MOST_CELLS:,} cells. Delete any stray cell far from the data."
                )
                raise DataError(cause, Span(name), remedy)


def hidden_lines(path: Path, sheet: str) -> tuple[set[int], set[int]]:
    """The hidden rows and columns of a sheet of an .xlsx file, counted from 1."""
    rows: set[int] = set()
    columns: set[int] = set()
    for chunk in _sheet_tags(path, sheet):
        for kind, attributes in _HIDDEN.findall(chunk):
            at = {key: int(n) for key, n in re.findall(rb'(\w+)="(\d{1,7})"', attributes)}
            if kind == b"row":
                rows.add(at[b"r"])
            else:
                columns.update(range(at[b"min"], at[b"max"] + 1))
    return rows, columns


def error_cells(path: Path, sheet: str) -> Iterator[tuple[int, int]]:
    """The row and column of each #DIV/0! or the like in an .xlsx file. Calamine gives blanks."""
    for chunk in _sheet_tags(path, sheet):
        for tag in _ERROR_CELL.findall(chunk) if b' t="e"' in chunk else ():
            if cell := _FILLED_CELL.match(tag):
                yield int(cell[2]), column_number(cell[1].decode())


def _sheet_tags(path: Path, sheet: str) -> Iterator[bytes]:
    with ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from whole_tags(archive, _member_of(archive, sheet))


def _member_of(archive: ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entry = {each.get("name"): each for each in book.iterfind(".//{*}sheet")}[sheet]
    (relation,) = (value for key, value in entry.items() if key.endswith("}id"))
    return related_member(archive, "workbook.xml", relation)


def related_member(archive: ZipFile, book: str, relation: str) -> str:
    relations = ElementTree.fromstring(archive.read(f"xl/_rels/{book}.rels"))
    target = {each.get("Id"): each.attrib["Target"] for each in relations}[relation]
    return posixpath.join("/xl", target).lstrip("/")


def whole_tags(archive: ZipFile, member: str) -> Iterator[bytes]:
    with archive.open(member) as content:
        rest = b""
        while chunk := content.read(_CHUNK):
            whole, end, after = chunk.rpartition(b">")
            yield rest + whole + end
            rest = after
