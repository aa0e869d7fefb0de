"""The numbers and the labels by which people record that there is no answer."""

from __future__ import annotations

import re

from discrim_cli.data.dictionary import Value, Variable

_ALL_NINES = [10.0**digits - 1 for digits in range(1, 11)]
_WITH_DECIMALS = [99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99]
# One of these can be a code on its own.
CHIEF_CODES = frozenset(
    [-1.0, *(sign * code for code in _ALL_NINES + _WITH_DECIMALS for sign in (1, -1))]
    + [sign * code for code in (998.0, 9998.0, 888.0, 8888.0, 777.0, 7777.0) for sign in (1, -1)]
    + [-98.0, -88.0, -77.0, -8.0]
)
# The others are codes only beside one of those: 97, 98 and 99.
CODES = CHIEF_CODES | {
    *(-float(digit) for digit in range(1, 10)),
    *(sign * (nines - less) for nines in _ALL_NINES for less in (1, 2) for sign in (1, -1)),
    *(77.0, 88.0),
}

_PLAIN = re.compile(
    r"(do ?n.?t|do not|does not|doesn.?t|did ?n.?t|did not) (know|apply|answer|respond)"
    r"|(can.?t|cannot|can not) (say|choose|remember)"
    r"|no (answer|response|reply|data|information)|non.?response|unanswered|inapplicable"
    r"|not (applicable|answered|asked|ascertained|available|stated|reported|recorded|known)"
    r"|not in universe|(valid|legitimate) skip|skipped|refusal"
    r"|(prefers?|rather|would rather) not( to)? (say|answer)"
    r"|(refused?|declined?) to (say|answer|state)"
    r"|(system |item )?missing( data| values?)?|\?+"
    r"|wei(ss|s) nicht|keine angabe|trifft nicht zu|verweigert"
    r"|ne sait pas|sans r[ée]ponse|no sabe|no contesta|no aplica|n[ãa]o sabe|weet niet"
)
# These could also name a real group: a loan that was refused, or Denmark.
_DOUBTFUL_WORDS = re.compile(r"refused?|declined|unknown")
_INITIALS = re.compile(r"dk|na|nap|iap|ref|niu")


def means_no_answer(variable: Variable, value: Value, *, as_group: bool) -> bool:
    """Whether the value's label, or its text, says so and says nothing else."""
    label = variable.value_labels.get(value) or (value if isinstance(value, str) else "")
    label = re.sub(r"\bn[/.]a\b", "na", label.casefold())
    label = re.sub(r"^\W*\d+\W*|\(?\b(vol|volunteered|spontaneous|do not read)\b\W*", "", label)
    parts = [part.strip(" .[]()*-") for part in re.split(r"[/,;:]| or | - ", label)]
    parts = [part for part in parts if part]
    is_certain = value in CODES or len(parts) > 1
    patterns = [_PLAIN]
    if is_certain or not as_group:
        patterns.append(_DOUBTFUL_WORDS)
    if is_certain:
        patterns.append(_INITIALS)
    return bool(parts) and all(any(each.fullmatch(part) for each in patterns) for part in parts)
