"""The one way to round, so that a table, its footnotes and the draft show the same digits."""

from __future__ import annotations

import math


def rounded(value: float, places: int) -> str:
    """Round a half away from zero, and drop the leading zero and the sign of a zero."""
    size = abs(value)
    if size < 10.0 ** (14 - places):
        size = math.nextafter(size, math.inf)  # breaks a tie, and is too small a step to show
    digits = f"{size:.{places}f}".lstrip("0") or "0"
    return f"-{digits}" if value < 0 and digits.strip(".0") else digits


def percent_text(value: float) -> str:
    return f"{rounded(value, 1)}%"
