"""Cases as an Excel workbook, in which text is never a formula, a link or a number."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dates import Temporal, temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.reading import Remark
from discrim_cli.data.writers.arrow import arrow_array, headers_of
from discrim_cli.data.writers.fitting import lost_times
from discrim_cli.data.writing import WriteOptions
from discrim_cli.errors import DataError

MOST_ROWS, MOST_COLUMNS, LONGEST_TEXT = 1_048_576, 16_384, 32_767
_PATTERNS = {
    Temporal.DATE: "yyyy-mm-dd",
    Temporal.MOMENT: "yyyy-mm-dd hh:mm:ss",
    Temporal.DURATION: "[h]:mm:ss",
}

CellWriter = Callable[[int, int, Any], object]


class _Exact(float):
    """XlsxWriter prints 16 digits, and some numbers need 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def write_xlsx(dataset: Dataset, path: Path, options: WriteOptions) -> list[Remark]:
    variables = dataset.dictionary.variables
    if len(variables) > MOST_COLUMNS:
        raise _beyond(f"{MOST_COLUMNS:,} columns", options)
    if sum(batch.size for batch in dataset.batches()) + options.has_header > MOST_ROWS:
        raise _beyond(f"{MOST_ROWS:,} rows", options)
    packed = BytesIO()
    with tempfile.TemporaryDirectory(prefix="discrim-") as folder:
        settings = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        book = xlsxwriter.Workbook(packed, settings)
        try:
            _fill(book, dataset, options)
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    path.write_bytes(packed.getbuffer())
    return lost_times(dataset, options)


def _fill(book: Any, dataset: Dataset, options: WriteOptions) -> None:
    variables = dataset.dictionary.variables
    sheet = book.add_worksheet(options.sheet)
    plain = book.add_format()

    def write_text(row: int, column: int, text: str) -> None:
        if len(text) > LONGEST_TEXT:
            raise _beyond(f"{LONGEST_TEXT:,} characters in a cell", options)
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup
            sheet.write_rich_string(row, column, text[:1], plain, text[1:])
        else:
            sheet.write_string(row, column, text)

    def writer_for(position: int, variable: Variable) -> CellWriter:
        if variable.is_text:
            return write_text
        if (kind := temporal(variable.format)) is None:
            return lambda row, column, number: sheet.write_number(row, column, _Exact(number))
        pattern = book.add_format({"num_format": _PATTERNS[kind]})
        sheet.set_column(position, position, len(_PATTERNS[kind]) + 1)

        def write_date(row: int, column: int, when: Any) -> None:
            if getattr(when, "year", 1900) < 1900:  # before Excel's calendar begins
                write_text(row, column, str(when))
            else:
                sheet.write_datetime(row, column, when, pattern)

        return write_date

    writers = [writer_for(*each) for each in enumerate(variables)]
    if options.has_header:
        for column, header in enumerate(headers_of(variables)):
            write_text(0, column, header)
        sheet.freeze_panes(1, 0)
    row = int(options.has_header)
    for batch in dataset.batches():
        columns = (arrow_array(each, batch.columns[each.key]).to_pylist() for each in variables)
        for case in zip(*columns):  # the library takes a cell at a time
            for column, value in enumerate(case):
                if value is not None:
                    writers[column](row, column, value)
            row += 1


def _beyond(limit: str, options: WriteOptions) -> DataError:
    cause = f"cannot write {options.name}: a workbook holds at most {limit}"
    return DataError(cause, remedy="Write CSV, .sav or Parquet.")
