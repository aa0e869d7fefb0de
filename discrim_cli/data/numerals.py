"""Which texts are numbers, which mean "missing", and which are words."""

from __future__ import annotations

import math
import re
from enum import IntEnum
from functools import cache
from typing import NamedTuple

MISSING_SPELLINGS = (
    *("", " ", ".", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null"),
    *("#NULL!", "#N/A", "<NA>", "\\N"),
)
_MISSING = frozenset(spelling.casefold() for spelling in MISSING_SPELLINGS)

_TO_ASCII = str.maketrans(
    "−–‒‐‑－＋．，０１２３４５６７８９\u00a0\u202f\u2009’", "------+.,0123456789   '"
)
_DRESSED = re.compile(r"\((?P<owed>.+)\)|(?P<short>.+)-|(-?)[$€£] ?(.+)|(.+?) ?[%€]")
_IDENTIFIER = re.compile(r"0[0-9]+|[0-9]{16,}")
_EITHER_MARK = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TRUTHS = {"true": 1.0, "false": 0.0}
_WORDS = r"[^\W\d_][^\d]*"
_MONTH = r"(?i:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*$)"  # 2-Mar is a date
_SCALE_POINT = re.compile(
    rf"([-+]?\d\d?)(?: *[-–—=:.)(] *|\s+(?=[A-Z][a-z]{{2}}))(?!{_MONTH}){_WORDS}"
    rf"|{_WORDS}(?:\(| [-–=] |\n)([-+]?\d\d?)\)?"
)


class Kind(IntEnum):
    NUMBER = 0
    MISSING = 1
    SPELT = 2  # TRUE, "1 - Not at all"
    DRESSED = 3  # 007, 12%, (3.5): a number where one is needed, but more than that as text
    AMBIGUOUS = 4  # 1,234 while the decimal mark is unknown
    WORD = 5


class Notation(NamedTuple):
    """How a file writes its numbers."""

    decimal: str | None = "."  # None where the file does not show which mark it uses
    na: tuple[str, ...] = ()  # further spellings of a missing value

    @property
    def missing_codes(self) -> list[float]:
        """Those of `na` that are numbers, which match by value: -999 is also -999.0."""
        values = (Notation(_mark_of(text)).read(text)[0] for text in self.na)
        return [value for value in values if not math.isnan(value)]

    def is_named_missing(self, text: str) -> bool:
        return text in self.na or Notation(self.decimal).read(text)[0] in self.missing_codes

    def read(self, text: str) -> tuple[float, Kind]:
        text = text.strip()
        if text in self.na or text.casefold() in _MISSING:
            return math.nan, Kind.MISSING
        if not text.isascii():
            text = text.translate(_TO_ASCII)
        value, kind = self._bare(text)
        if kind is Kind.NUMBER:
            return value, Kind.DRESSED if _IDENTIFIER.fullmatch(text) else kind
        if dressed := _DRESSED.fullmatch(text):
            value, kind = self._bare("".join(dressed.groups("")))
            if kind is Kind.NUMBER:
                return -abs(value) if dressed.lastgroup else value, Kind.DRESSED
        return value, kind

    def _bare(self, text: str) -> tuple[float, Kind]:
        if self.decimal is None and _EITHER_MARK.fullmatch(text):
            return math.nan, Kind.AMBIGUOUS
        decimal = self.decimal or "."
        if found := _numeral(decimal).fullmatch(text):
            if found["gap"]:
                text = text.replace(found["gap"], "")
            if math.isfinite(value := float(text.replace(decimal, "."))):
                return value, Kind.NUMBER
        return math.nan, Kind.WORD


def decimal_marks(text: str) -> str:
    """The decimal marks with which `text` is a number: "", ".", "," or ".,"."""
    if text[:1].isalpha():  # as most names do, of which a file may have very many
        return ""
    return "".join(mark for mark in ".," if not math.isnan(Notation(mark).read(text)[0]))


def spelt_number(word: str) -> float:
    """What a truth value or a worded point of a scale stands for; otherwise NaN."""
    word = word.strip()
    if point := _SCALE_POINT.fullmatch(word):
        return float(point[1] or point[2])
    return _TRUTHS.get(word.casefold(), math.nan)


def numeral(number: float) -> str:
    return "" if number != number else repr(number).removesuffix(".0")


def _mark_of(text: str) -> str:
    return (decimal_marks(text) or ".")[0]


def is_missing(text: str) -> bool:
    return text.strip().casefold() in _MISSING


@cache
def _numeral(decimal: str) -> re.Pattern[str]:
    gaps = " ',.".replace(decimal, "")
    middle = r"(?:\d{3}(?P=gap))*|(?<=,)(?:\d\d,)+"  # pairs are the Indian way: 12,34,567
    whole = rf"\d+|[1-9]\d{{0,2}}(?P<gap>[{gaps}])(?:{middle})\d{{3}}"
    digits = rf"(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)
