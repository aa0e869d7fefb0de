"""Numbers to text and back, by a format."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.errors import JobError
from discrim_cli.syntax.formats import WIDEST_NUMBER, VariableFormat

_NUMERAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_UNDRESSED = {
    "F": {},
    "E": {},
    "N": {},
    "COMMA": str.maketrans("", "", ","),
    "DOLLAR": str.maketrans("", "", ",$"),
    "PCT": str.maketrans("", "", "%"),
    "DOT": str.maketrans(",", ".", "."),
}
_EXACT = Context(prec=2 * WIDEST_NUMBER, rounding=ROUND_HALF_UP)


def each(function: Callable[..., Any], *columns: Column) -> Column:
    """A function of single values, applied to whole columns."""
    with np.errstate(invalid="ignore"):  # comparing with NaN raises the processor's flag
        return np.asarray(np.frompyfunc(function, len(columns), 1)(*columns))


def fitted(texts: Column, width: int | None) -> Column:
    """Text as a variable of `width` bytes holds it."""
    return each(lambda text: text.encode()[:width].decode(errors="ignore").rstrip(" "), texts)


def plain(numbers: Column) -> Column:
    return each(lambda number: "" if math.isnan(number) else f"{number:.15g}", numbers)


def read_number(text: str) -> float:
    number = float(text) if _NUMERAL.fullmatch(text.strip(" ")) else math.nan
    return number if math.isfinite(number) else math.nan


def reader(format: VariableFormat, *, implies_decimals: bool) -> Callable[[Column], Column]:
    """Reads as many characters as the format is wide; missing unless they are a number."""
    _require(format, tuple(_UNDRESSED))

    def read(text: str) -> float:
        text = (text[: format.width] if implies_decimals else text).translate(
            _UNDRESSED[format.kind]
        )
        is_whole = implies_decimals and not any(mark in text for mark in ".eE")
        return read_number(text) / (10.0**format.decimals if is_whole else 1)

    return lambda texts: each(read, texts).astype(np.float64)


def writer(format: VariableFormat) -> Callable[[Column], Column]:
    _require(format, ("F", "N"))
    width = format.width

    def write(number: float) -> str:
        if math.isnan(number) or (format.kind == "N" and number < 0):
            return ".".ljust(format.decimals + 1 if format.kind == "F" else 1).rjust(width)
        if abs(number) < 10.0**width:
            if format.kind == "N":
                digits = _fixed(number, format.decimals).replace(".", "").zfill(width)
                return digits if len(digits) == width else "*" * width
            for decimals in range(format.decimals, -1, -1):
                if len(text := _fixed(number, decimals)) <= width:
                    return text.rjust(width)
        return "*" * width

    return lambda numbers: each(write, numbers)


def _fixed(number: float, decimals: int) -> str:
    """Halves round away from zero, and a fraction has no leading zero."""
    rounded = _EXACT.quantize(Decimal(repr(abs(number))), Decimal(1).scaleb(-decimals))
    digits = f"{rounded:f}".removeprefix("0") or "0"
    return f"-{digits}" if number < 0 and rounded else digits


def _require(format: VariableFormat, kinds: tuple[str, ...]) -> None:
    if format.kind not in kinds or not format.width:
        remedy = f"Use {', '.join(kinds[:-1])} or {kinds[-1]} with a width, as in F8.2."
        raise JobError("conversion by this format is not supported", format.span, remedy)
