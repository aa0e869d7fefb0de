"""Excel and OpenDocument workbooks, through calamine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from discrim_cli.data.binary.archive import check_size, error_cells, hidden_lines
from discrim_cli.data.binary.table import BinaryTable, cells_of, numeral
from discrim_cli.data.columns import Piece, totals_warning
from discrim_cli.data.dates import EPOCH, Temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.header_row import find_header
from discrim_cli.data.headers import Field, count_named
from discrim_cli.data.numerals import Kind, is_missing
from discrim_cli.data.reading import ReadOptions, Remark
from discrim_cli.data.text.decoding import Block
from discrim_cli.data.text.rows import totals_line
from discrim_cli.errors import DataError, DiscrimError, Span, did_you_mean

_SAMPLE_ROWS = 100
_NUMBERS = (float, int)


class _Sheet(NamedTuple):
    name: str
    headers: list[str]
    rows: list[tuple[int, list[Any]]]  # each case's row number and cells
    columns: list[int]  # their numbers
    notes: list[str]


class Workbook(BinaryTable):
    kind = "workbook"

    def __init__(self, path: Path, name: str, options: ReadOptions) -> None:
        super().__init__(path, name, options)
        self._formats: dict[int, str] = {}
        with self._explained(), path.open("rb") as file:
            self._is_zipped = file.read(2) == b"PK"
            if self._is_zipped:
                check_size(path, name)
            file.seek(0)
            self._sheet = self._choose(CalamineWorkbook.from_filelike(file))
            self._errors = list(error_cells(path, self._sheet.name)) if self._is_zipped else []
        self.headers = self._sheet.headers
        self.remarks += [Remark(False, note) for note in self._sheet.notes]
        if not self.headers:
            remedy = "It needs a row of variable names, and below it a row for each case."
            raise DataError(f'the sheet "{self._sheet.name}" is empty', Span(name), remedy)

    def blocks(self, fields: Sequence[Field], preview: bool) -> Iterator[tuple[list[Piece], int]]:
        rows = self._sheet.rows[: _SAMPLE_ROWS if preview else None]
        columns = ([cells[field.position] for _, cells in rows] for field in fields)
        yield list(map(self._piece, columns, fields)), len(rows)
        labels = (next(_text(cell) for cell in cells if not _is_blank(cell)) for _, cells in rows)
        if totals_line(Block("".join(f"{label},\n" for label in labels).encode(), 1), ","):
            self.remarks.append(totals_warning(Span(self.name, rows[-1][0])))
        self.remarks += self._error_warnings(fields)

    def described(self, variable: Variable, position: int) -> Variable:
        return replace(variable, format=self._formats.get(position, ""))

    def place(self, case: int, position: int) -> Span:
        return Span(self.name, self._sheet.rows[case][0], self._sheet.columns[position])

    def _error_warnings(self, fields: Sequence[Field]) -> Iterator[Remark]:
        """One for all the error cells among the cases and columns that are read."""
        lines = {line for line, _ in self._sheet.rows}
        names = {self._sheet.columns[field.position]: field.name for field in fields}
        if errors := [(row, at) for row, at in self._errors if row in lines and at in names]:
            text = (
                f"cells that hold an error, such as #DIV/0!, count as missing: {len(errors):,},"
                f" the first in {names[errors[0][1]]}"
            )
            yield Remark(
                True, text, Span(self.name, *errors[0]), "Mend their formulas, or clear them."
            )

    def _piece(self, column: list[Any], field: Field) -> Piece:
        words = {cell for cell in column if isinstance(cell, str)}
        types = set(map(type, column)) - {str}
        if not field.is_text and all(is_missing(w) or w.strip() in self.options.na for w in words):
            if types <= {*_NUMBERS}:
                return self.number_piece(_numbers(column), field)
            if kind := _temporal(types):
                self._formats[field.position] = kind.value
                return Piece(np.array(list(map(_seconds, column))))
        # A number is not read from its text, whose decimal mark is always a point.
        typed = self.number_piece(_numbers(column), field._replace(is_text=False)).numbers
        others = cells_of(["" if type(cell) in _NUMBERS else _text(cell) for cell in column])
        numbers, _, kinds = self.parsed_piece(others, field)
        assert typed is not None and numbers is not None
        if kinds is not None and not np.isnan(typed).all():
            # Beside true numbers, which hold 9% as .09, the text "9%" could mean either.
            is_percent = np.array([isinstance(cell, str) and "%" in cell for cell in column])
            numbers, kinds = np.where(is_percent, np.nan, numbers), kinds.copy()
            kinds[is_percent] = Kind.WORD
        return Piece(np.fmax(typed, numbers), cells_of(list(map(_text, column))), kinds)

    def _choose(self, book: CalamineWorkbook) -> _Sheet:
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = [each.name for each in sheets]
        if asked := self._asked_for(names):
            return self._load(book, asked)
        shown = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        loaded = [self._load(book, name) for name in shown or names]
        tables = [sheet for sheet in loaded if sheet.rows] or loaded
        # The first sheet with about as many of the job's variables as any has.
        counts = [count_named(sheet.headers, self.options.wanted) for sheet in tables]
        chosen = max(zip(tables, counts), key=lambda pair: 2 * pair[1] > max(counts))[0]
        if len(tables) > 1 or chosen.name != names[0] or self.options.sheet:
            note = f'The sheet "{chosen.name}" of {self.name} was read; --sheet names another.'
            chosen.notes.insert(0, note)
        return chosen

    def _asked_for(self, names: Sequence[str]) -> str | None:
        asked = self.options.sheet or str(self.options.sheet_number or "")
        known = {str(number): name for number, name in enumerate(names, 1)}
        if self.options.sheet:
            known |= {name.strip().casefold(): name for name in names}
        found = known.get(asked.strip().casefold())
        if asked and not found and not self.options.may_lack_sheet:
            remedy = did_you_mean(asked, names) or f"Its sheets are {', '.join(names)}."
            raise DataError(f"the workbook has no sheet {asked}", Span(self.name), remedy)
        return found

    def _load(self, book: CalamineWorkbook, name: str) -> _Sheet:
        rows, columns, notes = self._cells(book, name)
        if not rows:
            return _Sheet(name, [], [], [], notes)
        top, has_names = 0, self.options.has_names
        if has_names is not False and not self.options.cell_range:
            sample = [list(map(_text, cells)) for _, cells in islice(rows, _SAMPLE_ROWS)]
            top, found_names = find_header(sample)
            has_names = has_names or found_names
        if top:
            line = rows[top][0]
            notes.append(
                f"The table in {self.name} starts in row {line}; what is above was skipped."
            )
        if has_names:
            return _Sheet(name, list(map(_text, rows[top][1])), rows[top + 1 :], columns, notes)
        if has_names is None:
            notes.append(f"{self.name} has no row of names, so its columns are V1, V2 and so on.")
        return _Sheet(name, [""] * len(columns), rows[top:], columns, notes)

    def _cells(
        self, book: CalamineWorkbook, name: str
    ) -> tuple[list[tuple[int, list[Any]]], list[int], list[str]]:
        """The rows that hold anything, within the range that the job asks for."""
        sheet = book.get_sheet_by_name(name)
        first_row, first_column = (index + 1 for index in sheet.start or (0, 0))
        rows = list(enumerate(sheet.to_python(), first_row))
        everywhere = range(first_column, first_column + sheet.width)
        top, left, bottom, right = self.options.cell_range or (1, 1, np.inf, np.inf)
        hides = self.options.skips_hidden and self._is_zipped
        hidden_rows, hidden_columns = hidden_lines(self.path, name) if hides else (set(), set())
        columns = [at for at in everywhere if left <= at <= right and at not in hidden_columns]
        if len(columns) < len(everywhere):
            rows = [(line, [cells[at - first_column] for at in columns]) for line, cells in rows]
        rows = [row for row in rows if top <= row[0] <= bottom and not all(map(_is_blank, row[1]))]
        shown = [row for row in rows if row[0] not in hidden_rows]
        notes = []
        if count := len(rows) - len(shown):
            notes.append(f"Hidden rows of {self.name} were left out, as the job asks: {count:,}.")
        return shown, columns, notes

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            remedy = "Save a copy without the password."
            raise DataError("the workbook is encrypted", Span(self.name), remedy) from None
        except (DiscrimError, MemoryError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in Rust is not an Exception
            raise self.damaged(error) from error


def _is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip()


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    return numeral(cell) if isinstance(cell, float) else str(cell)


def _numbers(column: list[Any]) -> list[float]:
    return [cell if type(cell) in _NUMBERS else np.nan for cell in column]


def _temporal(types: set[type]) -> Temporal | None:
    if types <= {date, datetime}:
        return Temporal.MOMENT if datetime in types else Temporal.DATE
    return Temporal.DURATION if types <= {time, timedelta} else None


def _seconds(cell: date | time | timedelta | str) -> float:
    if isinstance(cell, time):
        cell = datetime.combine(EPOCH, cell)
    if isinstance(cell, date):
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - EPOCH
    return np.nan if isinstance(cell, str) else cell.total_seconds()
