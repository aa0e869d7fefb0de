"""The variables that a job declares for a text file: their formats, and their columns."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.nodes import Name

AUTO = "AUTO"  # the values decide between numbers and text
LAST_COLUMN = 32_767
MOST_RECORDS = 1000
_MOST_FORMATS = 300_000
_NUMBERS = "F|E|N|COMMA|DOT|DOLLAR|PCT"
_OTHERS = "A|[AEJS]?DATE|QYR|MOYR|WKYR|DATETIME|YMDHMS|[DM]?TIME"
_FORMAT = re.compile(rf"({_NUMBERS}|{_OTHERS})([0-9]{{0,5}})(?:\.([0-9]|1[0-6]))?")


class Place(NamedTuple):
    """Where a value stands in a case's lines. Both `record` and `start` count from 0."""

    record: int
    start: int
    width: int
    implied_decimals: int = 0


class ListField(NamedTuple):
    name: Name
    format: str = "F8.2"
    decimals: int = 2
    place: Place | None = None
    is_skipped: bool = False

    @property
    def is_text(self) -> bool:
        return self.format.rstrip("0123456789.") == "A"


class Repeated(NamedTuple):
    """An item of a FORTRAN-like list: a format, X, Tn, a slash, or a list of its own."""

    times: int
    item: Name | tuple[Repeated, ...]


def field_of(name: Name, format: Name) -> ListField:
    parts = _parts(format)
    return ListField(name, parts[0], int(parts[3] or 0))


def whole(value: float, span: Span, what: str, low: int, high: int) -> int:
    if not (low <= value <= high and value.is_integer()):
        raise JobError(
            f"{what} cannot be {value:g}", span, f"Give a whole number from {low} to {high:,}."
        )
    return int(value)


def require_distinct(fields: Iterable[ListField]) -> None:
    seen: set[str] = set()
    for name in (field.name for field in fields):
        if name.text.casefold() in seen:
            raise JobError(f"{name.text} is named twice", name.span, "Rename one of them.")
        seen.add(name.text.casefold())


class ColumnCursor:
    """Gives fields their places, as it moves along the lines of a case."""

    def __init__(self) -> None:
        self.record = -1
        self._column = 0

    def start_record(self, record: int) -> None:
        self.record, self._column = record, 0

    def in_columns(
        self, names: Sequence[Name], first: int, last: int, kind: Name, decimals: int
    ) -> Iterator[ListField]:
        """The names share the columns equally."""
        width, spare = divmod(last - first + 1, len(names))
        if width < 1 or spare:
            cause = f"the columns {first}-{last} cannot be shared equally by {len(names)} variables"
            if last < first:
                cause = f"the columns {first}-{last} run backwards"
            raise JobError(cause, names[0].span, "Correct the columns.")
        parts = _parts(kind)
        format = Name(f"{parts[1]}{width}" + (f".{decimals}" if decimals else ""), kind.span)
        self._column = first - 1
        return (self._placed(name, format) for name in names)

    def by_formats(self, names: Sequence[Name], formats: Sequence[Repeated]) -> list[ListField]:
        fields: list[ListField] = []
        for steps, (count, format) in enumerate(_unrolled(formats)):
            text = format.text.upper()
            if text == "X":
                self._column += count
            elif text == "/":
                self.start_record(self.record + 1)
            elif re.fullmatch(r"T[1-9][0-9]{0,4}", text):
                self._column = int(text[1:]) - 1
            elif len(fields) + count > len(names):
                raise _miscounted("more", names)
            else:
                fields += (self._placed(name, format) for name in names[len(fields) :][:count])
            if steps > _MOST_FORMATS or self.record >= MOST_RECORDS:
                raise JobError("the formats repeat too often", format.span, "Check their counts.")
        if len(fields) < len(names):
            raise _miscounted("fewer", names)
        return fields

    def _placed(self, name: Name, format: Name) -> ListField:
        parts = _parts(format)
        if not (width := int(parts[2] or 0)):
            cause = f"the format {format.text} has no width"
            raise JobError(cause, format.span, "Give it one, as in F8.2 or A10.")
        implied = int(parts[3] or 0) if re.fullmatch(_NUMBERS, parts[1]) else 0
        place = Place(self.record, self._column, width, implied)
        self._column += width
        if self._column > LAST_COLUMN:
            cause = f"{name.text} would end in column {self._column:,}"
            raise JobError(cause, name.span, f"The limit is {LAST_COLUMN:,}.")
        return field_of(name, format)._replace(place=place)


def _parts(format: Name) -> re.Match[str]:
    if parts := _FORMAT.fullmatch(format.text.upper()):
        return parts
    remedy = (
        "Use F, E, N, COMMA, DOT, DOLLAR or PCT for numbers, A for text, or DATE, ADATE, EDATE,"
        " SDATE, JDATE, QYR, MOYR, WKYR, DATETIME, YMDHMS, TIME, DTIME or MTIME."
    )
    raise JobError(f"the format {format.text} is not supported", format.span, remedy)


def _unrolled(formats: Sequence[Repeated]) -> Iterator[tuple[int, Name]]:
    for times, item in formats:
        if isinstance(item, Name):
            yield times, item
        else:
            for _ in range(times):
                yield from _unrolled(item)


def _miscounted(comparison: str, names: Sequence[Name]) -> JobError:
    cause = f"there are {comparison} formats than the {len(names)} variables before them"
    return JobError(cause, names[0].span, "Give each variable a format; 3F2.0 stands for three.")
