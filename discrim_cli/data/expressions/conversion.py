"""Numbers to text and back, by a format."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache
from typing import Any

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dates import NAMED, read_temporal, temporal
from discrim_cli.data.expressions.date_writing import write_temporal
from discrim_cli.data.settings import Settings
from discrim_cli.errors import JobError
from discrim_cli.syntax.formats import WIDEST_NUMBER, VariableFormat

Conversion = Callable[[Column, Settings], Column]

# An exponent may begin with D, or with its sign alone.
_NUMERAL = re.compile(
    r"([-+]?) *([0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eEdD] ?|(?=[-+]))([-+]? ?[0-9]+))?"
)
_KINDS = ("F", "E", "N", "COMMA", "DOT", "DOLLAR", "PCT")
_THOUSANDS = {"COMMA": ",", "DOLLAR": ",", "DOT": "."}
_SYMBOLS = {"DOLLAR": ("$", ""), "PCT": ("", "%")}  # before and after the digits
_SWAPPED_MARKS = str.maketrans(".,", ",.")
_EXACT = Context(prec=2 * WIDEST_NUMBER, rounding=ROUND_HALF_UP)


def each(function: Callable[..., Any], *columns: Column) -> Column:
    """A function of single values, applied to whole columns."""
    with np.errstate(invalid="ignore"):  # comparing with NaN raises the processor's flag
        return np.asarray(np.frompyfunc(function, len(columns), 1)(*columns))


def fitted(texts: Column, width: int | None) -> Column:
    """Text as a variable of `width` bytes holds it."""
    return each(lambda text: text.encode()[:width].decode(errors="ignore").rstrip(" "), texts)


def plain(numbers: Column, settings: Settings) -> Column:
    decimal = settings.decimal_in("F")
    return each(lambda x: "" if math.isnan(x) else _marked(f"{x:.15g}", decimal), numbers)


def read_number(text: str, decimal: str) -> float:
    found = _NUMERAL.fullmatch(_marked(text, decimal).strip(" "))
    if not found:
        return math.nan
    number = float(f"{found[1]}{found[2]}e{found[3] or 0}".replace(" ", ""))
    return number if math.isfinite(number) else math.nan


def reader(format: VariableFormat, *, implies_decimals: bool) -> Conversion:
    """Reads as many characters as the format is wide; missing unless they are a number."""
    _require_convertible(format)
    dress = _THOUSANDS.get(format.kind, "") + "".join(_SYMBOLS.get(format.kind, ""))
    undressing = str.maketrans("", "", dress)

    def read(text: str, settings: Settings) -> float:
        text = text[: format.width] if implies_decimals else text
        if format.kind not in _KINDS:
            return read_temporal(text, format.kind, settings)
        text = text.translate(undressing)
        is_whole = implies_decimals and text.strip(" ").lstrip("-+ ").isdigit()
        number = read_number(text, settings.decimal_in(format.kind))
        return number / (10.0**format.decimals if is_whole else 1)

    def convert(texts: Column, settings: Settings) -> Column:
        return each(cache(lambda text: read(text, settings)), texts).astype(np.float64)

    return convert


def writer(format: VariableFormat) -> Conversion:
    _require_convertible(format)

    def write(number: float, settings: Settings) -> str:
        if math.isnan(number) or (format.kind == "N" and number < 0):
            return _missing(format)
        if format.kind in _KINDS:
            forms = _forms(number, format, settings.leading_zero)
            text = next((form for form in forms if len(form) <= format.width), "")
            text = _marked(text, settings.decimal_in(format.kind))
        else:
            text = write_temporal(number, format, settings)
        return text.rjust(format.width) if text else "*" * format.width

    def convert(numbers: Column, settings: Settings) -> Column:
        return each(lambda number: write(number, settings), numbers)

    return convert


def _marked(text: str, decimal: str) -> str:
    """From a decimal point to the given mark, or back."""
    return text.translate(_SWAPPED_MARKS) if decimal == "," else text


def _missing(format: VariableFormat) -> str:
    """A period where the decimal point would stand."""
    after = {"PCT": 1, "E": 4}.get(format.kind, 0) + format.decimals
    is_aligned = format.kind != "N" and after < format.width
    return ".".ljust(after + 1 if is_aligned else 1).rjust(format.width)


def _forms(number: float, format: VariableFormat, leading_zero: bool) -> Iterator[str]:
    """The ways to write a number, from the fullest. Halves round away from zero."""
    size, sign = Decimal(repr(abs(number))), "-" * (number < 0)
    symbols = dict.fromkeys([_SYMBOLS.get(format.kind, ("", "")), ("", "")])
    is_small = size < 10**format.width
    if format.kind == "N":
        if is_small:
            yield f"{_rounded(size.scaleb(format.decimals), 0):f}".zfill(format.width)
        return
    for before, after in symbols:
        if format.kind != "E" and is_small:
            for decimals in range(format.decimals, -1, -1):
                rounded = _rounded(size, decimals)
                is_grouped = format.kind in _THOUSANDS and decimals == format.decimals
                for digits in [f"{rounded:,f}"] * is_grouped + [f"{rounded:f}"]:
                    digits = digits if leading_zero else digits.removeprefix("0") or "0"
                    yield f"{sign if rounded else ''}{before}{digits}{after}"
        for decimals in range(format.decimals, -1, -1):
            rounded = Context(prec=decimals + 1, rounding=ROUND_HALF_UP).plus(size)
            power = rounded.adjusted() if rounded else 0
            yield f"{sign}{before}{rounded.scaleb(-power):.{decimals}f}E{power:+04}{after}"


def _rounded(size: Decimal, decimals: int) -> Decimal:
    return _EXACT.quantize(size, Decimal(1).scaleb(-decimals))


def _require_convertible(format: VariableFormat) -> None:
    is_known = format.kind in _KINDS or format.kind in NAMED or temporal(format.kind)
    if not (is_known and format.width):
        remedy = f"Use {', '.join(_KINDS)} or a date or time format, with a width, as in F8.2."
        raise JobError("conversion by this format is not supported", format.span, remedy)
