"""What to do with a predictor whose values are words, or codes for words."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping

from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.discriminant.sample.suspects.wording import abridged, literal
from discrim_cli.report.model import Document

_MIDDLE = "neutral|neither.*|undecided"
_SOME = "(somewhat|slightly|a little|fairly)"
_MUCH = "(strongly|very|extremely|completely|totally)"


def _bipolar(against: str, towards: str) -> str:
    steps = (f"{_MUCH} {against}", against, f"{_SOME} {against}", _MIDDLE)
    return ";".join((*steps, f"{_SOME} {towards}", towards, f"{_MUCH} {towards}"))


# The steps of each, from the lowest, as patterns.
_SCALES = [
    scale.split(";")
    for scale in (
        _bipolar("disagree", "agree"),
        _bipolar("(dis|un)satisfied", "satisfied"),
        _bipolar("unlikely", "likely"),
        _bipolar("(un|not )important", "important"),
        _bipolar("unhappy", "happy"),
        _bipolar("negative", "positive"),
        "none|absent;very low;low;med(ium)?|mid(dle)?|moderate|average|normal;high;very high",
        "none|absent;minimal;mild|slight|light;moderate;severe|heavy;very severe|extreme",
        "never;rarely|seldom;occasionally;sometimes;often|frequently;very often|usually;always",
        "never;yearly;monthly;weekly;daily",
        "very (poor|bad);poor|bad;fair|average|ok;good;very good;excellent",
        "not at all;slightly|a little;somewhat|moderately;very|quite a bit|a lot;extremely",
        "xs|tiny;s|small;m|medium;l|large|big;xl|very large",
        "none;primary|elementary;secondary|high school;tertiary|college|bachelor.*;master.*;phd",
    )
]
_NUMBERED = re.compile(r"(?P<below><|under |less than )?[>≥ ]*(over |more than )?(?P<at>\d+)\b.*")
_LEAST_STEPS = 3  # two categories are the same predictor, ordered or not
_MOST_STEPS = 12


def _ranks(words: Mapping[Value, str]) -> dict[Value, int] | None:
    """Each value's step from 1, if the words look like those of an ordered scale."""
    if not _LEAST_STEPS <= len(words) <= _MOST_STEPS:
        return None
    plain = [" ".join(word.casefold().replace("_", " ").split()) for word in words.values()]
    numbered = [found for word in plain if (found := _NUMBERED.fullmatch(word))]
    readings = [[int(found["at"]) - bool(found["below"]) / 2 for found in numbered]]
    for scale in _SCALES:
        matches = ([at for at, step in enumerate(scale) if re.fullmatch(step, w)] for w in plain)
        readings.append([found[0] for found in matches if found])
    for steps in readings:
        if len(steps) == len(words) and len(order := sorted(set(steps))) >= _LEAST_STEPS:
            ranks = {value: order.index(step) + 1 for value, step in zip(words, steps)}
            return dict(sorted(ranks.items(), key=lambda pair: pair[1]))
    return None


def _recoding(variable: Variable, ranks: Mapping[Value, int]) -> str:
    rules = " ".join(f"({literal(value)}={rank})" for value, rank in ranks.items())
    return f"RECODE {variable.name} {rules} INTO {variable.name}_n."


def remedy_for_text(variable: Variable, values: Collection[Value]) -> str:
    """`values` are some that it has."""
    name, present = variable.name, [v for v in values if v and v not in variable.missing.values]
    if variable.order:
        ranks: dict[Value, int] | None = {v: at for at, v in enumerate(variable.order, 1)}
    else:
        ranks = _ranks({value: variable.value_title(value) for value in present})
    if not ranks:
        return f"Or, if its values are categories, add /CATEGORICAL={name}."
    return (
        f"Its values look like an ordered scale: for {name}_n to take its place, first write"
        f" {_recoding(variable, ranks)} For categories without order, add /CATEGORICAL={name}."
    )


def note_nominal(predictors: Iterable[Variable], document: Document) -> None:
    """Nothing is said of codes that follow the order of their labels."""
    unordered = []
    for variable in (each for each in predictors if each.level == "NOMINAL"):
        values, ranges = variable.missing
        labels = {
            code: label
            for code, label in sorted(variable.value_labels.items())
            if code not in values and not any(low <= float(code) <= high for low, high in ranges)
        }
        if not (ranks := _ranks(labels)):
            unordered += [variable.name] if len(labels) >= _LEAST_STEPS else []
        elif list(ranks) not in (list(labels), list(labels)[::-1]):
            document.note(
                f"The labels of {variable.name} look like an ordered scale, but its codes are in"
                f" another order. To analyse {variable.name}_n in its place, first write"
                f" {_recoding(variable, ranks)}"
            )
    if unordered:
        names = " ".join(unordered) if len(unordered) <= 6 else "names"
        document.note(
            f"Marked as nominal, but analysed as amounts: {abridged(unordered)}. If the codes only"
            f" name categories, add /CATEGORICAL={names}. If they are in order, first write"
            f" VARIABLE LEVEL {names} (ORDINAL)."
        )
