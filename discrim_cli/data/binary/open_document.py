"""What calamine does not tell of an .ods workbook: its merged cells and its error cells."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from discrim_cli.data.binary.archive import whole_tags
from discrim_cli.data.reading import CellRange

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CONTENT = "content.xml"


def merged_ranges(path: Path, sheet: str) -> Iterator[CellRange]:
    for row, column, cell in _cells(path, sheet, b"-spanned="):
        rows, columns = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if rows * columns > 1:
            yield row, column, row + rows - 1, column + columns - 1


def error_cells(path: Path, sheet: str) -> Iterator[tuple[int, int]]:
    for row, column, cell in _cells(path, sheet, b'value-type="error"'):
        if cell.get(_TYPE) == "error":
            yield row, column


def _cells(path: Path, sheet: str, sign: bytes) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """Each cell with its row and column, from 1. A file without the `sign` is not parsed."""
    with ZipFile(path) as archive:
        if _CONTENT not in archive.namelist():
            return
        if not any(sign in chunk for chunk in whole_tags(archive, _CONTENT)):
            return
        row, is_within = 1, False
        with archive.open(_CONTENT) as content:
            for event, element in ElementTree.iterparse(content, ("start", "end")):
                if event == "start" and element.tag == f"{_TABLE}table":
                    is_within = element.get(f"{_TABLE}name") == sheet
                elif event == "end" and element.tag == f"{_TABLE}table-row":
                    if is_within:
                        column = 1
                        for cell in element:
                            yield row, column, cell
                            column += _count(cell, "columns-repeated")
                        row += _count(element, "rows-repeated")
                    element.clear()


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
