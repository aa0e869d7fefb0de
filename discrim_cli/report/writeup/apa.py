"""Sentences with italic symbols, and numbers as APA style prints them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from string import Formatter

from discrim_cli.engine.significance import ChiSquareTest, FTest
from discrim_cli.report.model import Italic, Paragraph
from discrim_cli.report.rounding import rounded

WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Phrase(tuple[str, ...]):
    """Text in parts, some of them italic."""


def say(template: str, *values: str | Phrase) -> Phrase:
    """*Stars* in the template mark italics. Values go in as they are, whatever they hold."""
    parts: list[str] = []
    waiting = iter(values)
    for literal, field, _, _ in Formatter().parse(template):
        parts += (Italic(text) if at % 2 else text for at, text in enumerate(literal.split("*")))
        if field is not None:
            value = next(waiting)
            parts += value if isinstance(value, Phrase) else [value]
    return Phrase(filter(None, parts))


def joined(phrases: Iterable[str | Phrase], separator: str) -> Phrase:
    phrases = list(phrases)
    return say(separator.join(["{}"] * len(phrases)), *phrases)


def series(phrases: Iterable[str | Phrase]) -> Phrase:
    *first, last = phrases
    if not first:
        return say("{}", last)
    if not first[1:]:
        return say("{} and {}", first[0], last)
    mark = ";" if any(", " in "".join(phrase) for phrase in first) else ","
    return say(f"{{}}{mark} and {{}}", joined(first, f"{mark} "), last)


def abridged(names: Sequence[str], most: int) -> Phrase:
    if len(names) > most:
        return series([*names[: most // 2], f"{count(len(names) - most // 2)} others"])
    return series(names)


def paragraph(sentences: Iterable[str | Phrase]) -> Paragraph:
    return Paragraph(*joined(sentences, " "))


def number(value: float, decimals: int = 2) -> str:
    if not math.isfinite(value):
        return str(value)
    return f"{Decimal(rounded(value, decimals)):,f}".replace("-", "−")


def measure(value: float) -> str:
    """In a variable's own units, which may be small."""
    return number(value) if abs(value) >= 0.1 else f"{value:.3g}".replace("-", "−")


def bounded(value: float, decimals: int = 2) -> str:
    """What cannot pass 1 has no leading zero."""
    return number(value, decimals).replace("0.", ".", 1)


def equal_to(value: float) -> str:
    """What follows the symbol of a statistic that lies above 0 and up to 1."""
    return f"= {bounded(value, 3)}" if value >= 0.0005 else "< .001"


def share(value: float) -> str:
    """With the decimals that it takes not to round to 0 or 1."""
    decimals = next((n for n in range(2, 9) if 0 < round(value, n) < 1), 2)
    return bounded(value, decimals)


def count(value: float) -> str:
    return number(value, 0 if round(value, 2) % 1 == 0 else 2)


def spelled(value: int, noun: str) -> str:
    return f"{WORDS[value] if value < len(WORDS) else count(value)} {noun}{'s' * (value != 1)}"


def percent(value: float, decimals: int = 1) -> str:
    return f"{number(value, decimals)}%"


def whole_percent(value: float) -> str:
    """With a decimal where a whole number would claim all or nothing."""
    return percent(value, 0 if 1 <= value <= 99 or value in (0, 100) else 1)


def probability(value: float) -> Phrase:
    if value < 0.001:
        return say("*p* < .001")
    # A significant result must not seem to be at the level itself.
    decimals = 4 if 0.0495 <= value < 0.05 else 3
    return say("*p* > .999") if value > 0.999 else say("*p* = {}", bounded(value, decimals))


def tested(test: FTest | ChiSquareTest) -> Phrase:
    result = number(test.statistic), probability(test.sig)
    if isinstance(test, FTest):
        df1, df2 = (count(df).replace(",", "") for df in (test.df1, test.df2))
        return say("*F*({}, {}) = {}, {}", df1, df2, *result)
    return say("χ²({}) = {}, {}", count(test.df).replace(",", ""), *result)
