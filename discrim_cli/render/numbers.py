"""Numbers as SPSS prints them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from discrim_cli.report.model import Cell, Format
from discrim_cli.report.rounding import rounded

_TOO_LARGE = 1e12
_NOISE = 1e-13


def column_texts(cells: Sequence[Cell], decimals: int | None = None) -> list[str]:
    """The text of each cell of a column, without its footnote mark."""
    sizes = (abs(cell.value) for cell in cells if isinstance(cell.value, float))
    # A zero that arithmetic left as 1e-17 is told from a small value by its neighbours.
    noise = _NOISE * min(max(sizes, default=0.0), 1.0)
    return [cell_text(cell, decimals, noise) for cell in cells]


def cell_text(cell: Cell, decimals: int | None = None, noise: float = 0.0) -> str:
    """`decimals` is the user's choice: it leaves percentages and whole counts as they are."""
    value, format, own, _ = cell
    if value is None or isinstance(value, str):
        return value or ""
    size = abs(value)
    if size == math.inf:
        return str(value)
    if own is None:
        own = _usual_decimals(value, format)
    keeps_own = format is Format.PERCENT or (format is Format.COUNT and own == 0)
    places = own if decimals is None or keeps_own else decimals
    if format is Format.SIGNIFICANCE:
        least = 10.0**-places
        return f"<{rounded(least, places)}" if size < least / 2 else rounded(value, places)
    # Fewer decimals, asked for by the user, do not make a value too small to show.
    vanishes = noise < size < 0.5 * 10.0 ** -max(places, own)
    if (vanishes and format not in (Format.PERCENT, Format.MEASURE)) or size >= _TOO_LARGE:
        mantissa, exponent = f"{value:.{3 if decimals is None else decimals}E}".split("E")
        return f"{mantissa}E{int(exponent):+}"
    return rounded(value, places)


def _usual_decimals(value: float, format: Format) -> int:
    if format is Format.COUNT:
        # A sum of weights may miss a whole number by rounding error alone.
        return 0 if math.isclose(value, round(value), rel_tol=1e-12) else 3
    return 1 if format is Format.PERCENT else 3
