"""GET DATA, as the dialogs that import text files and workbooks paste it."""

from __future__ import annotations

import re
from functools import reduce
from typing import Any

from lark import Token

from discrim_cli.errors import JobError
from discrim_cli.syntax.data_list import MOST_NEW_VARIABLES, DataList
from discrim_cli.syntax.fields import (
    AUTO,
    LAST_COLUMN,
    MOST_RECORDS,
    ListField,
    Place,
    field_of,
    require_distinct,
    whole,
)
from discrim_cli.syntax.get import FileBuilder, Get, Settings
from discrim_cli.syntax.nodes import Name, Number, Text

_MANY = 2**31 - 1
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6}):\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")
_FOR_SHEETS = {"sheet", "sheet_number", "cell_range", "has_names", "skips_hidden"}


class GetDataBuilder(FileBuilder):
    def get_data(self, parts: list[Any]) -> Get | DataList:
        settings = self.settings(parts)
        fields = tuple(field for part in parts if isinstance(part, list) for field in part)
        if "file" not in settings or "type" not in settings:
            raise self.error("GET DATA needs TYPE and FILE", "Write /TYPE=TXT /FILE='data.csv'.")
        if settings.pop("type") == "TXT":
            if settings.keys() & _FOR_SHEETS:
                raise self.error("a text file has no sheets or cells", "Use /TYPE=XLSX.")
            return self._text_file(fields, settings)
        if fields or settings.keys() - _FOR_SHEETS - {"file", "encoding"}:
            raise self.error("a workbook has no delimiters or fields", "Use /TYPE=TXT.")
        return Get(self.command_span, **{"has_names": True, **settings})

    def import_type(self, parts: list[Token]) -> Settings:
        return {"type": str(parts[-1])}

    def sheet(self, parts: list[Text | Number]) -> Settings:
        if isinstance(parts[0], Text):
            return {"sheet": parts[0].value}
        return {"sheet_number": whole(*parts[0], "INDEX", 1, _MANY)}

    def cell_range(self, parts: list[Text]) -> Settings:
        if not parts:
            return {}
        if found := _RANGE.fullmatch(parts[0].value.upper().replace(" ", "")):
            top, bottom = sorted(map(int, found.group(2, 4)))
            left, right = sorted(map(column_number, found.group(1, 3)))
            return {"cell_range": (top, left, bottom, right)}
        cause = f"{parts[0].value} is not a range of cells"
        raise JobError(cause, parts[0].span, "Give two corners, as in 'A1:F200'.")

    def read_names(self, parts: list[Token]) -> Settings:
        return {"has_names": parts[-1] == "ON"}

    def hidden(self, parts: list[Token]) -> Settings:
        return {"skips_hidden": parts[-1] == "YES"}

    def text_arrangement(self, parts: list[Token]) -> Settings:
        return {"is_fixed": parts[-1] == "FIXED"}

    def case_end(self, parts: list[Number]) -> Settings:
        return {"values": whole(*parts[0], "DELCASE", 1, MOST_NEW_VARIABLES)} if parts else {}

    def delimiters(self, parts: list[Text]) -> Settings:
        return {"delimiters": parts[0].value.replace("\\t", "\t").replace("\\\\", "\\")}

    def qualifier(self, parts: list[Text]) -> Settings:
        if parts[0].value not in ("", "'", '"'):
            raise JobError("QUALIFIER must be a quote", parts[0].span, "Give ' or \".")
        return {"qualifier": parts[0].value}

    def first_case(self, parts: list[Number]) -> Settings:
        return {"skip": whole(*parts[0], "FIRSTCASE", 1, _MANY) - 1}

    def case_lines(self, parts: list[Number]) -> Settings:
        return {"records": whole(*parts[0], "FIXCASE", 1, MOST_RECORDS)}

    def case_limit(self, parts: list[Number]) -> Settings:
        return {"most_cases": whole(*parts[0], "FIRST", 1, _MANY)} if parts else {}

    def text_fields(self, fields: list[ListField]) -> list[ListField]:
        return fields

    def text_record(self, parts: list[Any]) -> list[ListField]:
        record = whole(*self.number(parts[:1]), "a record's number", 1, MOST_RECORDS) - 1
        return [
            each._replace(place=each.place and each.place._replace(record=record))
            for each in parts[1:]
        ]

    def text_columns(self, parts: list[Token]) -> Place:
        first = whole(*self.number(parts[:1]), "a column", 0, LAST_COLUMN)
        last = whole(*self.number(parts[1:]), "the last column", first, LAST_COLUMN)
        return Place(0, first, last - first + 1)

    def text_field(self, parts: list[Any]) -> ListField:
        name: Name = parts[0]
        format = parts[-1].text.upper()
        if format in (AUTO, "X"):
            field = ListField(name, AUTO, is_skipped=format == "X")
        elif isinstance(parts[-2], Token):
            raise JobError(f"{name.text} has a count before its format", name.span, "Remove it.")
        else:
            field = field_of(name, parts[-1])
        return field._replace(place=parts[1]) if isinstance(parts[1], Place) else field

    def _text_file(self, fields: tuple[ListField, ...], settings: Settings) -> DataList:
        if all(field.is_skipped for field in fields):
            raise self.error("GET DATA names no variables", "Write /VARIABLES=age F3.0 name A20.")
        require_distinct(fields)
        qualifier, values = settings.pop("qualifier", ""), settings.pop("values", None)
        is_fixed, records = settings.pop("is_fixed", False), settings.pop("records", 1)
        for name, *_, place, _ in fields:
            if is_fixed != (place is not None):
                cause = f"{name.text} has {'no ' * is_fixed}columns"
                remedy = "Give columns, as in age 0-2 F3.0, with ARRANGEMENT=FIXED and only then."
                raise JobError(cause, name.span, remedy)
            if place and place.record >= records:
                cause = f"{name.text} is in record {place.record + 1}, but FIXCASE is {records}"
                raise JobError(cause, name.span, "Give FIXCASE the number of lines in a case.")
        if values not in (None, len(fields)):
            raise self.error(f"DELCASE counts {values} variables, not {len(fields)}", "Correct it.")
        marks = settings.get("delimiters", "")
        is_csv = len(marks) == 1 and marks.isascii() and qualifier != "'"
        return DataList(
            self.command_span,
            fields,
            free=values is not None,
            records=records if is_fixed else 0,
            is_csv=is_csv and not (is_fixed or values),
            **settings,
        )


def column_number(letters: str) -> int:
    """1 for A, 27 for AA."""
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters, 0)
