"""Finds the table in a sheet: its names, its cases, and what its merged cells stand for."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from python_calamine import CalamineSheet

from discrim_cli.data.binary import binary_excel, open_document
from discrim_cli.data.binary.archive import hidden_lines
from discrim_cli.data.footer_rows import LAST_ROWS, find_footer
from discrim_cli.data.header_row import Header, Row, find_header
from discrim_cli.data.numerals import numeral
from discrim_cli.data.reading import CellRange, ReadOptions, Remark

SAMPLE_ROWS = 100

_Rows = list[tuple[int, list[Any]]]  # each row's number and cells


class Sheet(NamedTuple):
    name: str
    headers: list[str]
    rows: _Rows  # the cases
    columns: list[int]  # their numbers
    remarks: list[Remark]


def load_sheet(
    source: CalamineSheet, path: Path, file: str, options: ReadOptions, *, is_zipped: bool
) -> Sheet:
    grid = _Grid(source, _merged_ranges(source, path, is_zipped))
    hides = options.skips_hidden and is_zipped
    hidden_rows, hidden_columns = hidden_lines(path, source.name) if hides else (set(), set())
    top, left, bottom, right = options.cell_range or (1, 1, np.inf, np.inf)
    columns = [at for at in grid.columns if left <= at <= right and at not in hidden_columns]
    filled = [row for row in grid.filled_rows(columns) if top <= row[0] <= bottom]
    rows = [row for row in filled if row[0] not in hidden_rows]
    notes = []
    if count := len(filled) - len(rows):
        notes.append(f"Hidden rows of {file} were left out, as the job asks: {count:,}.")
    if not rows:
        return Sheet(source.name, [], [], [], [Remark(False, note) for note in notes])
    # Merged across, a title or a note would look like a full row, so that comes last.
    copied = grid.spread(rows, columns, across=False)
    header = _header(rows, file, options)
    cases = rows[header.end :]
    warnings: list[Remark] = []
    if not options.cell_range:
        size, warnings = find_footer(_as_text(cases[-LAST_ROWS:]), header.names, file)
        cases = cases[: len(cases) - size]
    named = [at if name or not header.end else 0 for at, name in zip(columns, header.names)]
    copied += grid.spread(cases, named, across=True)
    notes += header.notes
    if count := sum(cases[0][0] <= line <= cases[-1][0] for line in copied) if cases else 0:
        notes.append(
            f"Cells of {file} that took the value of the cell they are merged with: {count:,}."
            " Unmerge any that should be missing."
        )
    remarks = [*(Remark(False, note) for note in notes), *warnings]
    return Sheet(source.name, header.names, cases, columns, remarks)


def cell_text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return numeral(cell) if isinstance(cell, float) else str(cell)


class _Grid:
    """A sheet's cells, by their row and column numbers."""

    def __init__(self, source: CalamineSheet, merged: Sequence[CellRange]) -> None:
        first_row, first_column = (index + 1 for index in source.start or (0, 0))
        self.columns = range(first_column, first_column + source.width)
        self._rows = dict(enumerate(source.to_python(), first_row))
        self._merged = merged

    def filled_rows(self, columns: Sequence[int]) -> _Rows:
        rows = list(self._rows.items())
        if len(columns) < len(self.columns):
            first = self.columns.start
            rows = [(line, [cells[at - first] for at in columns]) for line, cells in rows]
        return [row for row in rows if not all(map(_is_blank, row[1]))]

    def spread(self, rows: _Rows, columns: Sequence[int], *, across: bool) -> list[int]:
        """Copy each merged value down, and perhaps across. Gives the row of each copy."""
        if not (rows and self._merged):
            return []
        by_line, positions = dict(rows), {column: at for at, column in enumerate(columns)}
        copied = []
        for top, left, bottom, right in self._merged:
            if top not in self._rows or left not in self.columns:
                continue
            value = self._rows[top][left - self.columns.start]
            covered = range(left, min(right if across else left, self.columns[-1]) + 1)
            places = [positions[at] for at in covered if at in positions and not _is_blank(value)]
            for line in range(top, min(bottom, rows[-1][0]) + 1):
                for at in places:
                    if line in by_line and _is_blank(by_line[line][at]):
                        by_line[line][at] = value
                        copied.append(line)
        return copied


def _merged_ranges(source: CalamineSheet, path: Path, is_zipped: bool) -> list[CellRange]:
    if (ranges := source.merged_cell_ranges) is None:
        formats = (open_document, binary_excel) if is_zipped else ()
        return [cells for each in formats for cells in each.merged_ranges(path, source.name)]
    return [(top + 1, left + 1, bottom + 1, right + 1) for (top, left), (bottom, right) in ranges]


def _header(rows: _Rows, file: str, options: ReadOptions) -> Header:
    sample = _as_text(rows[:SAMPLE_ROWS])
    if options.has_names is not False and not options.cell_range:
        return find_header(sample, file, "row", options.wanted, is_certain=bool(options.has_names))
    if options.has_names:
        return Header(0, 1, sample[0].cells, [])
    return Header(0, 0, [""] * len(sample[0].cells), [])


def _as_text(rows: _Rows) -> list[Row]:
    return [Row(list(map(cell_text, cells)), line, line + 1) for line, cells in rows]


def _is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip()
