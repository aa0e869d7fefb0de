"""The arguments that the methods of RULE and VALIDATE take."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from discrim_cli.catalogue.rules import RULES, Domain
from discrim_cli.errors import JobError
from discrim_cli.syntax.discriminant.plan import KeywordCall
from discrim_cli.syntax.discriminant.values import Check, between, inside, whole
from discrim_cli.syntax.nodes import Keyword, Number

MAX_RESAMPLES = 1_000_000
_resamples = partial(whole, low=20, high=MAX_RESAMPLES)
_CHECKS: dict[Domain, Check] = {
    Domain.SHARE: between,
    Domain.COUNT: whole,
    Domain.POSITIVE: partial(inside, high=1e6),
}

# For each method, each argument's name, check and default. Without a default, all or none.
ARGUMENTS: dict[str, Sequence[tuple[str, Check, float | None]]] = {
    **{
        keyword: [(each.subject, _CHECKS[each.domain], each.default) for each in kind.parameters]
        for keyword, kind in RULES.items()
        if not kind.shrinks
    },
    "KFOLD": [
        ("the number of folds", partial(whole, low=2, high=MAX_RESAMPLES), 10),
        ("the number of repeats", partial(whole, high=10_000), 1),
    ],
    "HOLDOUT": [("the share held out", inside, 0.25)],
    "BOOTSTRAP": [("the number of resamples", _resamples, 1_000)],
    "PERMUTATION": [("the number of permutations", partial(_resamples, low=19), 999)],
    "SEED": [("the seed", partial(whole, low=0, high=2**53), None)],
}


def checked_call(method: Keyword, numbers: Sequence[Number]) -> KeywordCall:
    expected = ARGUMENTS.get(method.word, ())
    defaults = [default for _, _, default in expected[len(numbers) :]]
    if len(numbers) > len(expected) or (None in defaults and (numbers or method.word == "SEED")):
        takes = " and ".join(name for name, _, _ in expected) or "nothing"
        raise JobError(
            f"{method.word} has the wrong count of numbers", method.span, f"It takes {takes}."
        )
    values = [check(number, name) for number, (name, check, _) in zip(numbers, expected)]
    return KeywordCall(method.word, (*values, *filter(None, defaults)), method.span)


def distinct(calls: Sequence[KeywordCall], by_word: bool) -> tuple[KeywordCall, ...]:
    keys = [call.word if by_word else call[:2] for call in calls]
    for place, call in enumerate(calls):
        if keys[place] in keys[:place]:
            raise JobError(f"{call.word} is given twice", call.span, "Keep one.")
    return tuple(calls)
