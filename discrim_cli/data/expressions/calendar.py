"""Functions of dates and times. Both are seconds; a date counts them from 14 October 1582."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dates import DAY, EPOCH
from discrim_cli.data.expressions.terms import (
    Cases,
    Function,
    Term,
    applied,
    finite,
    numeric,
    require_numbers,
)
from discrim_cli.errors import JobError, did_you_mean
from discrim_cli.syntax.expression import Call
from discrim_cli.syntax.nodes import Text

_FIRST_DAY = np.datetime64(EPOCH, "D")
_LAST_YEAR = 47_516  # as in SPSS
_MONTHS_IN = {"years": 12, "quarters": 3, "months": 1}
_SECONDS_IN = {"weeks": 7 * DAY, "days": DAY, "hours": 3600, "minutes": 60, "seconds": 1}
_UNITS = (*_MONTHS_IN, *_SECONDS_IN)


def _whole(values: Column, lowest: int, highest: int) -> Column:
    return np.where((values >= lowest) & (values <= highest) & (values % 1 == 0), values, np.nan)


def _month_start(months: Column) -> Column:
    """The date on which a month begins. Months count from January of the year 0."""
    valid = (months >= 0) & (months <= 12 * (_LAST_YEAR + 1))
    month = np.where(valid, months - 12 * 1970, 0).astype("int64").astype("M8[M]")
    return np.where(valid, (month.astype("M8[D]") - _FIRST_DAY).astype(np.float64) * DAY, np.nan)


def _month_of(date: Column) -> Column:
    valid = (date >= DAY) & (date < 366 * DAY * _LAST_YEAR)
    day = _FIRST_DAY + np.where(valid, date // DAY, 0).astype("int64").astype("m8[D]")
    return np.where(valid, day.astype("M8[M]").astype(np.float64) + 12 * 1970, np.nan)


def _into_month(date: Column) -> Column:
    return np.asarray(date - _month_start(_month_of(date)))


def _days_into_year(date: Column) -> Column:
    return np.asarray((date - _month_start(_month_of(date) // 12 * 12)) // DAY)


def _date(year: Column, month: Column | int, day: Column | int) -> Column:
    """A day that the month lacks falls in the next one, and day 0 in the one before."""
    date = _month_start(12 * _whole(year, 1582, _LAST_YEAR) + month - 1) + (day - 1) * DAY
    return np.where(date >= DAY, date, np.nan)


def _from_parts(year: Column, month: Column, day: Column) -> Column:
    return _date(year, _whole(month, 0, 13), _whole(day, 0, 31))


def _day_number(year: Column, month: Column, day: Column) -> Column:
    """YRMODA's two digits are always a year of the 1900s."""
    return _from_parts(np.where((year >= 0) & (year < 100), year + 1900, year), month, day) / DAY


def _dating(operation: Callable[..., Column], usage: str) -> Function:
    """`operation` takes its arguments by the names in `usage`, and the year in full."""
    names = usage.split(", ")

    def compile(call: Call, arguments: list[Term]) -> Term:
        def evaluate(cases: Cases) -> Column:
            parts = {name: term.evaluate(cases) for name, term in zip(names, arguments)}
            year = parts["year"]
            parts["year"] = np.where(
                (year >= 0) & (year < 100), cases.settings.full_year(year), year
            )
            return finite(partial(operation, **parts))

        return Term(evaluate, call.span)

    return numeric(operation, usage)._replace(compile=compile)


def _time(hours: Column, minutes: Column | float = 0.0, seconds: Column | float = 0.0) -> Column:
    parts = np.array(np.broadcast_arrays(3600 * hours, 60 * minutes, seconds))
    has_both_signs = (parts > 0).any(axis=0) & (parts < 0).any(axis=0)
    return np.where(has_both_signs, np.nan, parts.sum(axis=0))


def _difference(unit: str, later: Column, earlier: Column) -> Column:
    """Whole units only."""
    if unit in _SECONDS_IN:
        return np.asarray(np.trunc((later - earlier) / _SECONDS_IN[unit]) + 0.0)
    first, last = np.minimum(later, earlier), np.maximum(later, earlier)
    is_short = _into_month(last) < _into_month(first)
    months = _month_of(last) - _month_of(first) - is_short
    return np.asarray(np.sign(later - earlier) * (months // _MONTHS_IN[unit]) + 0.0)


def _sum(unit: str, method: str, date: Column, count: Column) -> Column:
    if unit in _SECONDS_IN:
        return np.asarray(date + count * _SECONDS_IN[unit])
    month = _month_of(date) + np.trunc(count) * _MONTHS_IN[unit]
    moved = _month_start(month) + _into_month(date)
    if method == "closest":
        moved = np.minimum(moved, _month_start(month + 1) - DAY + date % DAY)
    return np.where(moved >= DAY, moved, np.nan)


def _choice(call: Call, position: int, what: str, choices: Collection[str]) -> str:
    word = call.arguments[position] if position < len(call.arguments) else None
    remedy = f"Write one of {', '.join(map(repr, choices))}."
    if not isinstance(word, Text):
        raise JobError(f"{call.function} needs its {what} in quotes", call.span, remedy)
    given = word.value.strip().lower()
    for choice in choices:
        if given in (choice, choice.removesuffix("s")):
            return choice
    cause = f"{call.function} has no {what} {word.value!r}"
    raise JobError(cause, word.span, did_you_mean(given, choices) or remedy)


def _date_difference(call: Call, arguments: list[Term]) -> Term:
    require_numbers(call.function, *arguments[:2])
    return applied(partial(_difference, _choice(call, 2, "unit", _UNITS)), arguments[:2], call.span)


def _date_sum(call: Call, arguments: list[Term]) -> Term:
    require_numbers(call.function, *arguments[:2])
    unit = _choice(call, 2, "unit", _UNITS)
    method = _choice(call, 3, "method", ("closest", "rollover")) if arguments[3:] else "closest"
    return applied(partial(_sum, unit, method), arguments[:2], call.span)


FUNCTIONS = {
    "DATE.DMY": _dating(_from_parts, "day, month, year"),
    "DATE.MDY": _dating(_from_parts, "month, day, year"),
    "DATE.MOYR": _dating(lambda month, year: _date(year, _whole(month, 0, 13), 1), "month, year"),
    "DATE.QYR": _dating(
        lambda quarter, year: _date(year, 3 * _whole(quarter, 1, 4) - 2, 1), "quarter, year"
    ),
    "DATE.WKYR": _dating(
        lambda week, year: _date(year, 1, 7 * _whole(week, 1, 53) - 6), "week, year"
    ),
    "DATE.YRDAY": _dating(lambda year, day: _date(year, 1, _whole(day, 1, 366)), "year, day"),
    "YRMODA": numeric(_day_number, "year, month, day"),
    "TIME.DAYS": numeric(lambda days: days * DAY, "days"),
    "TIME.HMS": numeric(_time, "hours[, minutes[, seconds]]", optional=2),
    "CTIME.DAYS": numeric(lambda time: time / DAY, "time"),
    "CTIME.HOURS": numeric(lambda time: time / 3600, "time"),
    "CTIME.MINUTES": numeric(lambda time: time / 60, "time"),
    "CTIME.SECONDS": numeric(np.positive, "time"),
    "XDATE.DATE": numeric(lambda date: date // DAY * DAY, "date"),
    "XDATE.TDAY": numeric(lambda time: time // DAY, "time"),
    "XDATE.TIME": numeric(lambda date: np.fmod(date, DAY), "date"),
    "XDATE.HOUR": numeric(lambda date: np.fmod(date // 3600, 24), "date"),
    "XDATE.MINUTE": numeric(lambda date: np.fmod(date // 60, 60), "date"),
    "XDATE.SECOND": numeric(lambda date: np.fmod(date, 60), "date"),
    "XDATE.YEAR": numeric(lambda date: _month_of(date) // 12, "date"),
    "XDATE.QUARTER": numeric(lambda date: _month_of(date) % 12 // 3 + 1, "date"),
    "XDATE.MONTH": numeric(lambda date: _month_of(date) % 12 + 1, "date"),
    "XDATE.WEEK": numeric(lambda date: _days_into_year(date) // 7 + 1, "date"),
    "XDATE.JDAY": numeric(lambda date: _days_into_year(date) + 1, "date"),
    "XDATE.MDAY": numeric(lambda date: _into_month(date) // DAY + 1, "date"),
    # Day 1 was a Friday, and Sunday is 1.
    "XDATE.WKDAY": numeric(lambda date: (_whole(date // DAY, 1, 2**53) + 4) % 7 + 1, "date"),
    "DATEDIFF": Function("later, earlier, unit", range(3, 4), _date_difference),
    "DATESUM": Function("date, count, unit[, method]", range(3, 5), _date_sum),
}
