"""Codes for "no answer" that nobody has declared missing, and that are analysed as values."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.discriminant.sample.suspects.non_answers import (
    CHIEF_CODES,
    CODES,
    means_no_answer,
)
from discrim_cli.discriminant.sample.suspects.profile import ValueProfile
from discrim_cli.discriminant.sample.suspects.wording import abridged, literal
from discrim_cli.errors import Span
from discrim_cli.report.model import Document
from discrim_cli.report.names import counted

_REPEATED = 3  # cases that share a lone value, which chance would seldom bring about


class Undeclared(NamedTuple):
    variable: Variable
    counts: Mapping[Value, int]  # of the cases with each code


class _Ordinary(NamedTuple):
    """A variable's values without the codes."""

    width: float
    step: float  # the usual distance between neighbours; infinite if there is one value


def codes_in_predictor(variable: Variable, place: int, profile: ValueProfile) -> Undeclared:
    found: dict[Value, int] = {code: n for code, n in profile.non_answers[place].items() if n}
    low, high = profile.below.ordinary(place), profile.above.ordinary(place)
    for end in (profile.below, profile.above):
        if (codes := end.codes(place)) and low <= high:
            values = profile.first_cases[:, place]
            steps = np.diff(np.unique(values[(values >= low) & (values <= high)]))
            ordinary = _Ordinary(high - low, float(np.median(steps)) if len(steps) else math.inf)
            apart = _standing_apart(codes, end.ordinary(place), ordinary)
            # A label such as "99 or more" vouches for its value, but not for a negative one.
            found |= {c: codes[c] for c in apart if c < 0 or c not in variable.value_labels}
    return Undeclared(variable, found)


def _standing_apart(codes: Mapping[float, int], edge: float, ordinary: _Ordinary) -> list[float]:
    """The first code after a telling gap, and all beyond it."""
    outwards = list(codes)
    for at, code in enumerate(outwards):
        outer = outwards[at:]
        if CHIEF_CODES.isdisjoint(outer):
            break
        if _is_telling(code, sum(codes[each] for each in outer), edge, ordinary):
            return outer
        ordinary, edge = ordinary._replace(width=ordinary.width + abs(code - edge)), code
    return []


def _is_telling(code: float, cases: int, edge: float, ordinary: _Ordinary) -> bool:
    """The shorter the code, the likelier it is a real value, and the more evidence it needs."""
    gap, is_repeated = abs(code - edge), cases >= _REPEATED
    if code < 0 <= edge:
        return code <= -7 or (is_repeated and edge >= ordinary.step and ordinary.width >= 2)
    if abs(code) < 10:
        return is_repeated and ordinary.step == 1 and gap >= max(3, ordinary.width / 2)
    if gap > ordinary.width * (2 if abs(code) < 100 else 1):
        return True
    return is_repeated and gap > max(ordinary.width / 5, 4 * ordinary.step)


def codes_among_groups(factor: Variable, sizes: Mapping[Value, int]) -> Undeclared:
    """None, unless two groups would be left."""
    numbers = {value: number for value in sizes if (number := _number(value)) is not None}
    plain = [number for number in numbers.values() if number not in CODES]

    def is_code(value: Value) -> bool:
        if means_no_answer(factor, value, as_group=True):
            return True
        number = numbers.get(value)
        if number is None or value in factor.value_labels or number not in CODES:
            return False
        if not plain:
            return abs(number) >= 99 and len(numbers) < len(sizes)
        if number < 0 <= min(plain):
            return number <= -7 and -6 not in numbers.values()
        beside_chief = not CHIEF_CODES.isdisjoint(each for each in numbers.values() if each > 0)
        return abs(number) > 2 * max(map(abs, plain)) and (number in CHIEF_CODES or beside_chief)

    found = {value: size for value, size in sizes.items() if is_code(value)}
    return Undeclared(factor, found if len(sizes) - len(found) >= 2 else {})


def _number(value: Value) -> float | None:
    try:
        return float(value)
    except ValueError:
        return None


def warn_of_codes(found: Sequence[Undeclared], fate: str, document: Document, span: Span) -> None:
    """One warning for all the variables, as a survey may have the same codes in dozens."""
    if not (found := [each for each in found if each.counts]):
        return
    alike: dict[str, list[str]] = defaultdict(list)
    for each in found:
        alike[_declaration(each)].append(each.variable.name)
    lists = " /".join(f"{' '.join(names)} ({codes})" for codes, names in alike.items())
    document.warn(
        f"what look like codes for a missing answer count as {fate}:"
        f" {abridged(list(map(_described, found)))}",
        span,
        f"If they are, put this before the analysis: MISSING VALUES {lists}.",
    )


def _described(found: Undeclared) -> str:
    labels = found.variable.value_labels
    codes = [
        literal(code) + (f' "{labels[code]}"' if code in labels else "")
        for code in sorted(found.counts)
    ]
    cases = counted(sum(found.counts.values()), "case")
    return f"{found.variable.name} ({', '.join(codes)} in {cases})"


def _declaration(found: Undeclared) -> str:
    """MISSING VALUES replaces what was declared before, so that is said again."""
    values, ranges = found.variable.missing
    ends = {-math.inf: "LO", math.inf: "HI"}
    spans = [" THRU ".join(ends.get(end) or literal(end) for end in each) for each in ranges]
    return ", ".join([*spans, *map(literal, sorted({*values, *found.counts}))])
