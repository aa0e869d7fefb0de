"""Predictors that measure nothing: identifiers, and constants blurred by round-off."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import groupby

import numpy as np

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.discriminant.sample.suspects.profile import ValueProfile
from discrim_cli.discriminant.sample.suspects.wording import abridged
from discrim_cli.engine.arrays import Vector
from discrim_cli.report.model import Document
from discrim_cli.syntax.discriminant.analysis import list_span
from discrim_cli.syntax.nodes import Name

_UNIT = (
    "(case|subject|subj|participant|respondent|resp|response|patient|person|student|customer"
    "|employee|user|animal|specimen|sample|record|row|obs|observation|serial)"
)
_MARK = "(id|no|nr|num|number|code)"
_IDENTIFIER = re.compile(
    rf"(.+ )?(id|identifier)( ?{_MARK})?|id .+|{_UNIT}( ?{_MARK})+|subject|participant|respondent"
)
# These name an identifier only if hardly any value comes twice, or equal ones stand together.
_PERHAPS_IDENTIFIER = re.compile(rf"{_UNIT}|{_MARK}|index|seqn?|[psu]id|(s|sl|sr) no")
_MOST_CATEGORIES = 10  # party_id, with seven values, is a scale
_DOUBLE_BLUR = 2e-14  # as a share of the value: the last of the 15 digits that spreadsheets keep
_SINGLE_BLUR = 4e-7


def warn_of_identifiers(
    roles: Roles, places: Sequence[int], profile: ValueProfile, document: Document
) -> None:
    """One that the job names by itself is there on purpose."""
    names = tuple(item for item in roles.command.variables if isinstance(item, Name))
    named = {variable.key for variable in roles.dictionary.expand(names)}
    found = [
        variable
        for place in places
        if (variable := roles.predictors[place]).key not in named
        and identifies(variable, profile.first_cases[:, place])
    ]
    if found:
        cause = "what looks like an identifier is among the predictors"
        _warn(cause, "If it only numbers the cases", found, roles, document)


def identifies(variable: Variable, values: Vector) -> bool:
    names = [_words(text) for text in (variable.name, variable.label) if text]
    is_sure = any(map(_IDENTIFIER.fullmatch, names))
    if not (is_sure or any(map(_PERHAPS_IDENTIFIER.fullmatch, names))):
        return False
    if (values != np.floor(values)).any() or (values < 0).any():
        return False
    distinct = len(np.unique(values))
    # Replicates of a sample stand together under its number.
    is_in_runs = np.count_nonzero(np.diff(values)) + 1 == distinct
    is_many = distinct > _MOST_CATEGORIES
    return distinct >= 0.95 * len(values) or (is_many and (is_sure or bool(is_in_runs)))


def _words(name: str) -> str:
    """patient id, for PatientID or patient_id."""
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def warn_of_round_off(
    roles: Roles, places: Sequence[int], profile: ValueProfile, document: Document
) -> None:
    lows, highs = profile.below.extremes.tolist(), profile.above.extremes.tolist()
    found = [
        roles.predictors[place]
        for place in places
        if _is_blurred_constant(lows[place], highs[place], profile.first_cases[:, place])
    ]
    if found:
        cause = "what varies only by round-off is analysed as if it were measured"
        _warn(cause, "If it is meant to be constant", found, roles, document)


def _is_blurred_constant(low: float, high: float, values: Vector) -> bool:
    size = max(abs(low), abs(high))
    if low == high or (low.is_integer() and high.is_integer()):
        return False
    if high - low <= _DOUBLE_BLUR * size:
        return True
    if high - low <= _SINGLE_BLUR * size and size < 1e5:
        return bool((values.astype(np.float32) == values).all())
    if size > 1e-11:
        return False
    # What a subtraction leaves of zero has a few binary digits; data in tiny units has them all.
    digits = np.frexp(np.append(values, [low, high]))[0] * 256
    return bool(np.allclose(digits, np.rint(digits), rtol=0, atol=1e-6))


def _warn(
    cause: str, condition: str, found: Sequence[Variable], roles: Roles, document: Document
) -> None:
    rest = _variables_without({each.key for each in found}, roles)
    document.warn(
        f"{cause}: {abridged([each.name for each in found])}",
        list_span(roles.command.variables),
        f"{condition}, " + (f"leave it out: /VARIABLES={rest}" if rest else "choose another."),
    )


def _variables_without(unwanted: Collection[str], roles: Roles) -> str:
    wanted = {each.key for each in roles.predictors}.difference(unwanted)
    parts = []
    for item in roles.command.variables:
        for is_wanted, run in groupby(roles.dictionary.expand((item,)), lambda v: v.key in wanted):
            if is_wanted:
                names = [each.name for each in run]
                parts += names if len(names) < 4 else [f"{names[0]} TO {names[-1]}"]
    return " ".join(parts)
