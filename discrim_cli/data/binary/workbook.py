"""Excel and OpenDocument workbooks, through calamine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from discrim_cli.data.binary import archive, binary_excel, old_excel, open_document
from discrim_cli.data.binary.archive import check_size
from discrim_cli.data.binary.sheet import SAMPLE_ROWS, Sheet, cell_text, load_sheet
from discrim_cli.data.binary.table import BinaryTable, cells_of
from discrim_cli.data.columns import MissingText, Piece
from discrim_cli.data.dates import EPOCH, Temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.headers import Field, count_named
from discrim_cli.data.numerals import Kind, decimal_marks, is_missing
from discrim_cli.data.origins import Use
from discrim_cli.data.reading import ReadOptions, Remark
from discrim_cli.errors import DataError, DiscrimError, Span, did_you_mean

_NUMBERS = (float, int)
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")


class Workbook(BinaryTable):
    kind = "workbook"
    missing_text = MissingText.SPELT
    takes_sheet = True

    def __init__(self, path: Path, name: str, options: ReadOptions) -> None:
        super().__init__(path, name, options)
        self._formats: dict[int, str] = {}
        with self._explained(), path.open("rb") as file:
            self._is_zipped = file.read(2) == b"PK"
            if self._is_zipped:
                check_size(path, name)
            file.seek(0)
            book = CalamineWorkbook.from_filelike(file)
            self._sheet = self._choose(book)
            self._errors = self._error_cells(book)
        self.headers = self._sheet.headers
        self.remarks += self._sheet.remarks
        first = (cell for _, cells in self._sheet.rows[:SAMPLE_ROWS] for cell in cells)
        texts = {cell for cell in first if isinstance(cell, str) and "," in cell}
        self.has_decimal_commas = "," in map(decimal_marks, texts)
        if not self.headers:
            remedy = "It needs a row of variable names, and below it a row for each case."
            raise DataError(f'the sheet "{self._sheet.name}" is empty', Span(name), remedy)

    def blocks(self, fields: Sequence[Field], preview: bool) -> Iterator[tuple[list[Piece], int]]:
        rows = self._sheet.rows[: SAMPLE_ROWS if preview else None]
        columns = ([cells[field.position] for _, cells in rows] for field in fields)
        yield list(map(self._piece, columns, fields)), len(rows)
        self.remarks += self._error_warnings(fields)

    def described(self, variable: Variable, position: int) -> Variable:
        return (
            variable
            if variable.is_text
            else replace(variable, format=self._formats.get(position, ""))
        )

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
        typed = self.number_piece(_numbers(column), field._replace(use=Use.NUMBERS)).numbers
        others = cells_of(["" if type(cell) in _NUMBERS else cell_text(cell) for cell in column])
        numbers, _, kinds = self.parsed_piece(others, field)
        assert typed is not None and numbers is not None
        if kinds is not None and not np.isnan(typed).all():
            # Beside true numbers, which hold 9% as .09, the text "9%" could mean either.
            is_percent = np.array([isinstance(cell, str) and "%" in cell for cell in column])
            numbers, kinds = np.where(is_percent, np.nan, numbers), kinds.copy()
            kinds[is_percent] = Kind.WORD
        return Piece(np.fmax(typed, numbers), cells_of(list(map(cell_text, column))), kinds)

    def _choose(self, book: CalamineWorkbook) -> Sheet:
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
            chosen.remarks.insert(0, Remark(False, note))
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

    def _load(self, book: CalamineWorkbook, name: str) -> Sheet:
        source = book.get_sheet_by_name(name)
        return load_sheet(source, self.path, self.name, self.options, is_zipped=self._is_zipped)

    def _error_cells(self, book: CalamineWorkbook) -> list[tuple[int, int]]:
        sheet = self._sheet.name
        if self._is_zipped:
            formats = archive, open_document, binary_excel
            return [cell for each in formats for cell in each.error_cells(self.path, sheet)]
        return old_excel.error_cells(self.path, book.sheet_names.index(sheet))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (DiscrimError, MemoryError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in Rust is not an Exception
            # The library knows only some encrypted workbooks for what they are.
            if isinstance(error, PasswordError) or _ENCRYPTED_STREAM in self.path.read_bytes():
                remedy = "Save a copy without the password."
                raise DataError("the workbook is encrypted", Span(self.name), remedy) from None
            raise self.damaged(error) from error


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
