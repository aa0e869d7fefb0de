"""DATA LIST: its node, and the builder of it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lark import Token

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.fields import (
    LAST_COLUMN,
    MOST_RECORDS,
    ColumnCursor,
    ListField,
    Repeated,
    field_of,
    require_distinct,
    whole,
)
from discrim_cli.syntax.nodes import (
    AllNames,
    Command,
    InputFile,
    Name,
    NameRange,
    Number,
    Text,
    VariableList,
)

MOST_NEW_VARIABLES = 100_000
_NUMBERED = re.compile(r"(.*[^0-9])([0-9]{1,18})")


class InlineLines(NamedTuple):
    """What stands between BEGIN DATA and END DATA."""

    first_line: int
    text: str


@dataclass(frozen=True)
class DataList(Command):
    """Also GET DATA for a text file."""

    fields: tuple[ListField, ...]
    free: bool = False  # FREE runs on across lines; LIST has one case a line
    records: int = 0  # the lines of each case, if the fields have fixed places
    delimiters: str = ""
    is_csv: bool = False  # one delimiter, and double quotes
    skip: int = 0
    most_cases: int | None = None
    encoding: str | None = None
    file: InputFile | None = None
    inline: InlineLines | None = None


class _Columns(NamedTuple):
    first: int
    last: int
    kind: Name
    decimals: int


class _Declaration(NamedTuple):
    names: list[Name]
    form: _Columns | list[Repeated] | None = None


class _Record(NamedTuple):
    number: int | None
    declarations: list[_Declaration]


class DataListBuilder(Builder):
    """A setting becomes a dict of the node's fields."""

    def data_list(self, parts: list[Any]) -> DataList:
        settings = {key: part[key] for part in parts if isinstance(part, dict) for key in part}
        records = [part for part in parts if isinstance(part, _Record)]
        if "free" in settings:
            if settings.pop("records", 1) != 1:
                cause = "RECORDS is for fixed columns"
                raise JobError(cause, self.command_span, "Use FREE if cases span lines.")
            fields = [field for _, all in records for each in all for field in _free_fields(each)]
        else:
            fields, used = _fixed_fields(records, self.command_span)
            if settings.setdefault("records", used) < used:
                cause = f"RECORDS is {settings['records']}, but the variables take {used} lines"
                raise JobError(cause, self.command_span, "Correct one of them.")
        if not fields:
            raise JobError("DATA LIST names no variables", self.command_span, "Name them after /.")
        require_distinct(fields)
        return DataList(self.command_span, tuple(fields), **settings)

    def file(self, parts: list[Text | Name]) -> dict[str, Any]:
        name, span = parts[0]
        is_inline = isinstance(parts[0], Name) and name.upper() == "INLINE"
        return {} if is_inline else {"file": InputFile(name, span)}

    def encoding(self, parts: list[Text]) -> dict[str, Any]:
        return {"encoding": known_encoding(parts[0])}

    def arrangement(self, parts: list[Token | Text]) -> dict[str, Any]:
        delimiters = "".join(part.value if part != "TAB" else "\t" for part in parts[2:-1])
        return {} if parts[0] == "FIXED" else {"free": parts[0] == "FREE", "delimiters": delimiters}

    def skip(self, parts: list[Number]) -> dict[str, Any]:
        count, span = parts[0]
        if count < 0 or not count.is_integer():
            raise JobError("SKIP counts lines", span, "Give a whole number, 0 or more.")
        return {"skip": int(count)}

    def records(self, parts: list[Number]) -> dict[str, Any]:
        return {"records": whole(*parts[0], "RECORDS", 1, MOST_RECORDS)}

    def record(self, parts: list[Any]) -> _Record:
        if parts and isinstance(parts[0], Token):
            return _Record(self._whole(parts[0], "a record's number", 1, MOST_RECORDS), parts[1:])
        return _Record(None, parts)

    def formatted(self, parts: list[Any]) -> _Declaration:
        return _Declaration(list(new_names(parts[0])), *parts[1:])

    unformatted = formatted

    def columns(self, parts: list[Any]) -> _Columns:
        ends, format = parts[0], parts[1] if len(parts) > 1 else []
        first, last = (self._whole(ends[at], "a column", 1, LAST_COLUMN) for at in (0, -1))
        kinds = [part for part in format if isinstance(part, Name)]
        decimals = [self._whole(part, "decimals", 0, 16) for part in format[len(kinds) :]]
        return _Columns(first, last, (*kinds, Name("F", self.span(ends[0])))[0], sum(decimals))

    def formats(self, parts: list[Any]) -> list[Any]:
        return parts

    column_ends = column_format = formats

    def repeated(self, parts: list[Any]) -> Repeated:
        times = self._whole(parts[0], "a count", 1, MOST_NEW_VARIABLES) if len(parts) > 1 else 1
        return Repeated(times, parts[-1] if isinstance(parts[-1], Name) else tuple(parts[-1]))

    def next_record(self, parts: list[Token]) -> Repeated:
        return Repeated(1, Name("/", self.span(parts[0])))

    def _whole(self, token: Token, what: str, low: int, high: int) -> int:
        return whole(float(token), self.span(token), what, low, high)


def known_encoding(text: Text) -> str | None:
    """None leaves it to detection: the locale of the computer that wrote the job is unknown."""
    if text.value.upper() in ("LOCALE", "SYSTEM"):
        return None
    name = re.sub(r"(?i)^UTF16(?=[BL]E$)", "UTF-16-", text.value)
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        remedy = "Name one such as UTF-8, UTF-16 or windows-1252."
        raise JobError(f"there is no encoding {name}", text.span, remedy) from None
    return name


def _free_fields(declaration: _Declaration) -> list[ListField]:
    match declaration.form:
        case None:
            return [ListField(name) for name in declaration.names]
        case [Repeated(1, Name() as format)]:
            return [field_of(name, format) for name in declaration.names]
    raise JobError(
        "FREE and LIST take one format for each group of variables, and no columns",
        declaration.names[0].span,
        "For values in fixed columns, use DATA LIST FIXED.",
    )


def _fixed_fields(records: Sequence[_Record], span: Span) -> tuple[list[ListField], int]:
    """The fields, and the number of lines that they take."""
    cursor, fields = ColumnCursor(), []
    for number, declarations in records:
        if number is not None and number <= cursor.record + 1:
            raise JobError(f"record {number} is out of order", span, "Number the records upward.")
        cursor.start_record(number - 1 if number else cursor.record + 1)
        for names, form in declarations:
            if form is None:
                raise JobError(
                    f"{names[0].text} has no columns, which DATA LIST FIXED needs",
                    names[0].span,
                    "Give them, as in age 1-3. If spaces or commas part the values, use"
                    " DATA LIST FREE or LIST.",
                )
            if isinstance(form, _Columns):
                fields += list(cursor.in_columns(names, *form))
            else:
                fields += cursor.by_formats(names, form)
    return fields, cursor.record + 1


def new_names(names: VariableList) -> Iterator[Name]:
    """The names in a list of variables that do not exist yet: `v1 TO v3` is v1, v2 and v3."""
    for item in names:
        if isinstance(item, AllNames):
            raise JobError("ALL cannot name a new variable", item.span, "Choose another name.")
        if isinstance(item, NameRange):
            yield from _numbered_names(*item)
        else:
            yield item


def _numbered_names(first: Name, last: Name) -> Iterator[Name]:
    start, end = _NUMBERED.fullmatch(first.text), _NUMBERED.fullmatch(last.text)
    if not (start and end and start[1].casefold() == end[1].casefold()) or (
        int(start[2]) > int(end[2])
    ):
        raise JobError(
            f"{first.text} TO {last.text} is not a series of names",
            first.span,
            "Give both the same stem and rising numbers, as in v1 TO v5.",
        )
    numbers = range(int(start[2]), int(end[2]) + 1)
    if len(numbers) > MOST_NEW_VARIABLES:
        cause = f"{first.text} TO {last.text} makes {len(numbers):,} variables"
        raise JobError(cause, first.span, f"The limit is {MOST_NEW_VARIABLES:,}.")
    for number in numbers:
        yield Name(f"{start[1]}{number:0{len(start[2])}}", first.span)
