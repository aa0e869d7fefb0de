"""Groups that a slip in typing has split off from another."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.discriminant.sample.suspects.wording import abridged, literal
from discrim_cli.errors import Span
from discrim_cli.report.model import Document
from discrim_cli.report.names import counted

_TINY = 2  # cases at most in a group that may be a slip
_ESTABLISHED = 5  # cases at least in the group that was meant
_LARGE = 20  # beside nothing but groups of this size, any tiny one is odd
_MOST_STRAYS = 3

Sizes = Mapping[Value, int]


def warn_of_slips(
    factor: Variable, sizes: Sizes, has_range: bool, document: Document, span: Span
) -> None:
    respelled = _warn_of_spellings(factor, sizes, document, span)
    sizes = {value: size for value, size in sizes.items() if value not in respelled}
    established = [value for value, size in sizes.items() if size >= _ESTABLISHED]
    tiny = [value for value, size in sizes.items() if size <= _TINY]
    if len(established) < 2:
        return
    are_strays = (
        not has_range
        and len(tiny) <= _MOST_STRAYS
        and all(size <= _TINY or size >= _LARGE for size in sizes.values())
    )
    meant: dict[Value, Value | None] = {}
    for value in tiny:
        if near := _resembling(value, established, factor):
            meant[value] = near[0] if len(near) == 1 else None
        elif are_strays and value not in factor.value_labels:
            meant[value] = None
    if not meant:
        return
    described = [
        f"{factor.value_title(value)} ({counted(sizes[value], 'case')}"
        + (")" if target is None else f", perhaps for {factor.value_title(target)})")
        for value, target in meant.items()
    ]
    document.warn(
        f"what may be a slip in typing makes a group of its own in {factor.name}:"
        f" {abridged(described)}",
        span,
        f"If so, mend the data, or put this before the analysis: {_recode(factor, meant)}",
    )


def _warn_of_spellings(
    factor: Variable, sizes: Sizes, document: Document, span: Span
) -> dict[Value, Value]:
    """Words that differ only in case or spacing are suspect in groups of any size."""
    commonest: dict[str, Value] = {}
    meant: dict[Value, Value] = {}
    for value in sorted(sizes, key=lambda value: -sizes[value]):
        if word := _word(value, factor):
            usual = commonest.setdefault("".join(word.casefold().split()), value)
            if _word(usual, factor) != word:
                meant[value] = usual
    for value, usual in meant.items():
        first, second = sorted(_word(each, factor) for each in (value, usual))
        difference = "letter case"
        if first.casefold() != second.casefold():
            same_case = "".join(first.split()) == "".join(second.split())
            difference = "spacing" if same_case else "letter case and spacing"
            first, second = literal(first), literal(second)
        document.warn(
            f"{first} and {second} differ only in {difference}, and count as two groups",
            span,
            f"If they are one, put this before the analysis: {_recode(factor, {value: usual})}",
        )
    return meant


def _word(value: Value, factor: Variable) -> str:
    """A label stands for the text, as AUTORECODE leaves it. A bare number has none."""
    return value if isinstance(value, str) else factor.value_labels.get(value, "")


def _resembling(value: Value, established: Sequence[Value], factor: Variable) -> list[Value]:
    if word := _word(value, factor):
        return [each for each in established if _is_misspelling(word, _word(each, factor))]
    codes = [float(each) for each in established]
    low, high = min(codes), max(codes)
    if max(low - float(value), float(value) - high) <= 2 * (high - low):
        return []
    # A key struck twice, two keys at once, or a stray zero.
    digits = literal(value)
    return [code for code in codes if literal(code) in (digits[1:], digits[:-1])]


def _is_misspelling(word: str, other: str) -> bool:
    word, other = _plain(word), _plain(other)
    if not word or re.findall(r"\d+", word) != re.findall(r"\d+", other):
        return False
    if word == other:
        return len(word) >= 4
    words, others = word.split(), other.split()
    if len(words) == len(others):
        # Site A and Site B, or Type II and Type III, differ on purpose.
        pairs = [pair for pair in zip(words, others) if pair[0] != pair[1]]
        return len(pairs) == 1 and len(pairs[0][1]) >= 4 and _is_one_edit(*pairs[0])
    return "".join(words) == "".join(others)


def _plain(word: str) -> str:
    """Without letter case, accents or stray punctuation. A sign, as in A+, means something."""
    letters = unicodedata.normalize("NFKD", word.casefold())
    bare = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(re.sub(r"[.,;:_'`]|(?<=\w)-(?=\w)", " ", bare).split())


def _is_one_edit(word: str, other: str) -> bool:
    """One letter changed, added or dropped, or two neighbours swapped."""
    start = next(at for at, (a, b) in enumerate(zip_longest(word, other)) if a != b)
    a, b = word[start:], other[start:]
    if not (a[:1] + b[:1]).isalpha():
        return False
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def _recode(factor: Variable, meant: Mapping[Value, Value | None]) -> str:
    nothing = "''" if factor.is_text else "SYSMIS"
    pairs = (
        f"({literal(value)}={nothing if target is None else literal(target)})"
        for value, target in meant.items()
    )
    return f"RECODE {factor.name} {' '.join(pairs)}."
