"""Formats such as F8.2 and A10."""

from __future__ import annotations

import re
from typing import NamedTuple

from discrim_cli.errors import JobError, Span

LONGEST_TEXT = 32767
WIDEST_NUMBER = 40

_FORMAT = re.compile(r"([A-Z]+)([0-9]{1,9})?(?:\.([0-9]{1,9}))?")
_NUMERIC = (
    *("F", "N", "E", "Z", "COMMA", "DOT", "DOLLAR", "PCT", "CCA", "CCB", "CCC", "CCD", "CCE"),
    *("DATE", "ADATE", "EDATE", "JDATE", "SDATE", "QYR", "MOYR", "WKYR", "DATETIME", "YMDHMS"),
    *("TIME", "MTIME", "DTIME", "WKDAY", "MONTH"),
)


class VariableFormat(NamedTuple):
    kind: str
    width: int  # 0 where none is given
    decimals: int
    span: Span

    @property
    def is_text(self) -> bool:
        return self.kind in ("A", "AMIN")

    def __str__(self) -> str:
        has_point = self.kind == "F" or self.decimals
        return f"{self.kind}{self.width or ''}" + (f".{self.decimals}" if has_point else "")


def parse_format(text: str, span: Span) -> VariableFormat:
    found = _FORMAT.fullmatch(text.upper())
    if not found or found[1] not in ("A", "AMIN", *_NUMERIC):
        raise JobError(f"there is no format {text}", span, "Write one such as F8.2 or A10.")
    format = VariableFormat(found[1], int(found[2] or 0), int(found[3] or 0), span)
    widest = LONGEST_TEXT if format.is_text else WIDEST_NUMBER
    if format.width > widest:
        raise JobError(f"the format {text} is too wide", span, f"The limit is {widest:,}.")
    if format.decimals > (0 if format.is_text else format.width):
        raise JobError(f"the format {text} has no room for its decimals", span, "Give fewer.")
    return format
