"""Dates and times as text. The format's width decides how much of one is shown."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta

from discrim_cli.data.dates import DATE_LAYOUTS, DAY, EPOCH, MONTHS, NAMED, Temporal, temporal
from discrim_cli.data.settings import Settings
from discrim_cli.syntax.formats import VariableFormat

_LAST_SECOND = (datetime.max - EPOCH).total_seconds()


def write_temporal(number: float, format: VariableFormat, settings: Settings) -> str:
    """The fullest form that fits the width; "" if none does."""
    forms = _forms(number, format, settings)
    return next((form for form in forms if len(form) <= format.width), "")


def _forms(number: float, format: VariableFormat, settings: Settings) -> Iterator[str]:
    kind = format.kind
    if names := NAMED.get(kind):
        is_named = 1 <= number < len(names) + 1
        yield names[int(number) - 1][: format.width].ljust(format.width) if is_named else "."
    elif temporal(kind) is Temporal.DURATION:
        sign, size = "-" * (number < 0), abs(number)
        if kind == "DTIME":
            sign, size = f"{sign}{size // DAY:.0f} ".rjust(3), size % DAY
        yield from (sign + clock for clock in _clocks(size, format, settings))
    elif not DAY <= number < _LAST_SECOND:
        yield "."
    else:
        day = EPOCH + timedelta(number // DAY)
        if temporal(kind) is Temporal.MOMENT:
            clocks = [f" {clock}" for clock in _clocks(number % DAY, format, settings)]
        else:
            clocks = [""]
        yield from (_date(day, kind, str(day.year)) + clock for clock in clocks)
        if settings.full_year(day.year % 100) == day.year:  # or it would read as another century
            yield _date(day, kind, f"{day.year % 100:02}") + clocks[-1]


def _date(day: datetime, kind: str, year: str) -> str:
    days_before = day.timetuple().tm_yday - 1
    parts = {
        "d": f"{day.day:02}",
        "m": f"{day.month:02}",
        "b": MONTHS[day.month - 1][:3],
        "y": year,
        "j": f"{days_before + 1:03}",
        "q": str((day.month + 2) // 3),
        "w": f"{days_before // 7 + 1:2}",
    }
    return "".join(parts.get(letter, letter) for letter in DATE_LAYOUTS[kind])


def _clocks(seconds: float, format: VariableFormat, settings: Settings) -> Iterator[str]:
    """Decimals are rounded; seconds that are left out, or shown whole, are cut off."""
    for decimals in range(format.decimals, -1, -1):
        minutes, rest = divmod(round(seconds, decimals) if decimals else seconds // 1, 60)
        start = f"{minutes // 60:02.0f}:{minutes % 60:02.0f}"
        if format.kind == "MTIME":
            start = f"{minutes:02.0f}"
        end = f"{rest:0{decimals + 3 if decimals else 2}.{decimals}f}"
        yield f"{start}:{end}".replace(".", settings.decimal_in(format.kind))
    if format.kind != "MTIME":
        yield start
