"""Dates and times as SPSS holds them: seconds, which a format marks as such."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from enum import Enum
from functools import cache

from discrim_cli.data.settings import Settings

DAY = 86_400
EPOCH = datetime(1582, 10, 14)
AT_1960 = (datetime(1960, 1, 1) - EPOCH).total_seconds()  # where Stata and SAS count from
AT_1970 = (datetime(1970, 1, 1) - EPOCH).total_seconds()


class Temporal(Enum):
    """Each value is the format for a column that comes without one."""

    DATE = "SDATE10"
    MOMENT = "DATETIME20"
    DURATION = "TIME8"


_TEMPORAL = {
    **dict.fromkeys(["DATE", "ADATE", "EDATE", "SDATE", "JDATE"], Temporal.DATE),
    **dict.fromkeys(["MOYR", "QYR", "WKYR"], Temporal.DATE),
    **dict.fromkeys(["DATETIME", "YMDHMS"], Temporal.MOMENT),
    **dict.fromkeys(["TIME", "DTIME", "MTIME"], Temporal.DURATION),
}
MONTHS = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY", "AUGUST"),
    *("SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)
WEEKDAYS = ("SUNDAY", "MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY")
NAMED = {"MONTH": MONTHS, "WKDAY": WEEKDAYS}  # formats that write 1, 2 and so on as names

# d is the day, m the month, b the month by name, y the year, j the day of the year,
# q the quarter and w the week.
DATE_LAYOUTS = {
    "DATE": "d-b-y",
    "ADATE": "m/d/y",
    "EDATE": "d.m.y",
    "SDATE": "y/m/d",
    "JDATE": "yj",
    "QYR": "q Q y",
    "MOYR": "b y",
    "WKYR": "w WK y",
    "DATETIME": "d-b-y",
    "YMDHMS": "y-m-d",
}
_ROMAN_MONTHS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_GAP = r"(?:[-/., ]+|(?<=\d)(?=[A-Z])|(?<=[A-Z])(?=\d))"
_PARTS = {"d": r"\d\d?", "m": r"\d\d?|[A-Z]+", "y": r"\d{1,4}", "q": "[1-4]", "w": r"\d\d?"}
_UNBROKEN_PARTS = {"d": r"\d\d", "m": r"\d\d", "y": r"\d\d|\d{4}", "j": r"\d{3}"}
_SECONDS = r"(?P<seconds>[0-5]?\d(?:[.,]\d*)?)"
_CLOCK = rf"(?P<hours>\d{{1,9}})[: ](?P<minutes>[0-5]?\d)(?:[: ]{_SECONDS})?"
_DURATIONS = {
    "TIME": _CLOCK,
    "DTIME": rf"(?:(?P<days>\d{{1,9}}) +)?{_CLOCK}",
    "MTIME": rf"(?:(?P<hours>\d{{1,9}}):(?=.*:))?(?P<minutes>\d{{1,9}})(?:[: ]{_SECONDS})?",
}
_UNITS = {"days": DAY, "hours": 3600, "minutes": 60, "seconds": 1}


def format_type(format: str) -> str:
    """F for F8.2."""
    return format.rstrip("0123456789.").upper()


def temporal(format: str) -> Temporal | None:
    return _TEMPORAL.get(format_type(format))


def iso_text(seconds: float, format: str) -> str:
    """2020-01-31, with any time of day, or 26:30:00; "" for what is no date or time."""
    kind = temporal(format)
    if kind is None or not abs(seconds) < (datetime.max - EPOCH).days * DAY:
        return ""
    if kind is Temporal.DURATION:
        minutes, rest = divmod(int(abs(seconds)), 60)
        return f"{'-' * (seconds < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest:02}"
    if seconds < DAY:  # such as a missing code
        return ""
    return (EPOCH + timedelta(seconds=seconds)).isoformat(" ").removesuffix(" 00:00:00")


def read_temporal(text: str, format: str, settings: Settings) -> float:
    """The number that `text` stands for in a date or time format; NaN if it does not fit."""
    kind, text = format_type(format), text.strip().upper()
    if kind in NAMED:
        return _place_among(NAMED[kind], text) or math.nan
    if kind in _DURATIONS:
        found = re.fullmatch(rf"([-+]?)(?:{_DURATIONS[kind]})", text)
        return (-1 if found[1] == "-" else 1) * _seconds(found) if found else math.nan
    for pattern in _date_patterns(kind):
        if found := pattern.fullmatch(text):
            try:
                return (_day(found.groupdict(), settings) - EPOCH).days * DAY + _seconds(found)
            except (ValueError, OverflowError):
                break
    return math.nan


@cache
def _date_patterns(kind: str) -> list[re.Pattern[str]]:
    def spelled(order: Iterable[str], parts: Mapping[str, str], gap: str) -> str:
        return gap.join(f"(?P<{letter}>{parts[letter]})" for letter in order)

    layout = DATE_LAYOUTS[kind].replace("b", "m")
    order = [letter for letter in layout if letter.islower()]
    patterns = []
    if set(order) <= set(_PARTS):
        word = "".join(filter(str.isupper, layout))
        patterns.append(spelled(order, _PARTS, f" *{word} *" if word else _GAP))
    if set(order) <= set(_UNBROKEN_PARTS):
        patterns.append(spelled(order, _UNBROKEN_PARTS, ""))
    # Four digits in front are a year, whatever the format.
    patterns.append(spelled("ymd", {**_PARTS, "y": r"\d{4}"}, _GAP))
    if "d" not in order:  # a whole date says more than the format asks for
        patterns.append(spelled("dmy", _PARTS, _GAP))
    return [re.compile(rf"{pattern}(?:[ T]+{_CLOCK})?", re.ASCII) for pattern in patterns]


def _day(parts: Mapping[str, str], settings: Settings) -> datetime:
    year = settings.full_year(int(parts["y"])) if len(parts["y"]) <= 2 else int(parts["y"])
    if "j" in parts or "w" in parts:
        days = int(parts["j"]) - 1 if "j" in parts else 7 * (int(parts["w"]) - 1)
        day = datetime(year, 1, 1) + timedelta(days)
        if day.year != year:
            raise ValueError("the year has no such day")
        return day
    month = 3 * int(parts["q"]) - 2 if "q" in parts else _place_among(MONTHS, parts["m"])
    return datetime(year, month, int(parts.get("d", 1)))


def _place_among(names: Sequence[str], text: str) -> int:
    """From 1, by a number or the start of a name; 0 if there is none."""
    if re.fullmatch("[0-9]{1,2}", text):
        return int(text) if int(text) <= len(names) else 0
    if names is MONTHS and text in _ROMAN_MONTHS:
        return _ROMAN_MONTHS.index(text) + 1
    telling = 3 if names is MONTHS else 2
    return next((at for at, name in enumerate(names, 1) if name[:telling] == text[:telling]), 0)


def _seconds(found: re.Match[str]) -> float:
    parts = found.groupdict()
    return sum(
        size * float((parts.get(unit) or "0").replace(",", ".")) for unit, size in _UNITS.items()
    )
