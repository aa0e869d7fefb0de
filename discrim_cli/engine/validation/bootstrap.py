"""The bootstrap: the .632+ hit rate, and intervals for the canonical functions."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.validation import draws
from discrim_cli.engine.validation.intervals import Intervals, Replicates
from discrim_cli.engine.validation.rates import Rate, Tally, resubstitution
from discrim_cli.engine.validation.trial import NUDGE, Trial

DRAWN = 0.632  # the share of the cases that a resample holds


class Bootstrap(NamedTuple):
    rate: Rate
    intervals: Intervals | None  # none if the sample has no function


def bootstrap(trial: Trial, count: int, random: np.random.Generator) -> Bootstrap:
    trial = trial.one_by_one()
    units = trial.units
    sizes = units.counts
    if sizes.min() == 1:
        raise Unsupported(
            f"the only {units.noun} of {{group}} is in every resample, so it is never tested",
            "Merge that group with another, or leave it out.",
            int(sizes.argmin()),
        )
    tally = Tally(trial)
    replicates = Replicates(trial.model, count) if trial.model.selection.entered else None
    for times in trial.track(draws.bootstrap_counts(units.strata, count, random), total=count):
        drawn = units.by_case(times)
        model = trial.refitted(drawn * trial.cases.weights)
        tally.test(model, np.flatnonzero((drawn == 0) | ~trial.complete))
        if replicates:
            replicates.add(model)
    apparent, left_out = resubstitution(trial), tally.rate
    unrelated = float(apparent.given[:-1] @ apparent.sizes) / apparent.cases
    error = error_632_plus(1 - apparent.correct, 1 - left_out.correct, 1 - unrelated)
    rate = replace(left_out, correct=1 - error, confusion=_blended(apparent, left_out, 1 - error))
    return Bootstrap(rate, replicates.intervals() if replicates else None)


def _blended(apparent: Rate, left_out: Rate, correct: float) -> Confusion:
    """The two classification tables, mixed in the proportion that gives the .632+ rate."""
    gap = apparent.correct - left_out.correct
    share = (apparent.correct - correct) / gap if gap > NUDGE else DRAWN
    sizes = np.append(left_out.sizes / apparent.sizes, 0)[:, None]
    own = apparent.confusion.counts * sizes
    return Confusion(share * left_out.confusion.counts + (1 - share) * own)


def error_632_plus(apparent: float, left_out: float, no_information: float) -> float:
    """Efron and Tibshirani (1997): the more a rule overfits, the less its apparent error counts."""
    plain = (1 - DRAWN) * apparent + DRAWN * left_out
    excess = min(left_out, no_information) - apparent
    if excess <= 0:
        return plain
    overfitting = excess / (no_information - apparent)
    return plain + excess * (1 - DRAWN) * DRAWN * overfitting / (1 - (1 - DRAWN) * overfitting)
