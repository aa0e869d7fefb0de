"""Estimates of the percentage of new cases that a model will classify correctly."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.chance import wilson_interval
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import Model
from discrim_cli.engine.validation import draws
from discrim_cli.engine.validation.trial import Trial, decided, votes


class Choices(NamedTuple):
    """What the resamples selected."""

    resamples: int
    shares: Vector  # of the resamples, for each variable
    empty: int  # resamples that selected none


class TestedCases(NamedTuple):
    """The cases that a method tested. One tested many times has the mean of its posteriors."""

    groups: Indices
    weights: Vector
    posteriors: Matrix


@dataclass(frozen=True)
class Rate:
    """Shares from 0 to 1. A case that is tested many times counts once."""

    correct: float
    given: Vector  # the share of cases given each group, and last none
    sizes: Vector  # of the groups among the cases tested
    priors: Vector
    confusion: Confusion
    independent: float  # the cases, subjects or effective cases behind the interval
    choices: Choices | None = None
    tested: TestedCases | None = None  # none without resamples

    @property
    def cases(self) -> float:
        return float(self.sizes.sum())

    @property
    def chance(self) -> float:
        return float(self.priors @ self.sizes) / self.cases

    @property
    def interval(self) -> tuple[float, float]:
        lower, upper = wilson_interval(self.correct, self.independent)
        return float(lower), float(upper)


class Tally:
    """Each case's votes and posteriors, over the resamples that test it."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self.votes = np.zeros((len(trial.cases.x), trial.group_count + 1))
        self.posteriors = np.zeros((len(trial.cases.x), trial.group_count))
        self.selected = np.zeros(trial.cases.x.shape[1])
        self.resamples = self.empty = 0

    def test(self, model: Model, rows: Indices, times: int = 1) -> None:
        """`times` is how many equal resamples this one stands for."""
        if len(rows):
            decision = decided(model, self.trial.cases.x[rows])
            self.votes[rows] += votes(model, decision)
            # Of a case that every group rules out, only the priors are known.
            found = decision.posteriors
            self.posteriors[rows] += np.where(np.isnan(found), decision.policy.priors, found)
        self.selected[model.selection.variables] += times
        self.resamples += times
        self.empty += 0 if model.selection.entered else times

    @property
    def rate(self) -> Rate:
        choices = Choices(self.resamples, self.selected / self.resamples, self.empty)
        times = self.votes.sum(axis=1)
        rows, cases = np.flatnonzero(times), self.trial.cases
        posteriors = self.posteriors[rows] / times[rows, None]
        tested = TestedCases(cases.groups[rows], cases.weights[rows], posteriors)
        return replace(_rate(self.trial, self.votes), choices=choices, tested=tested)


def _rate(trial: Trial, ballots: Matrix) -> Rate:
    times = ballots.sum(axis=1)
    tested = times > 0
    shares = ballots[tested] / times[tested, None]
    groups, weights = trial.cases.groups[tested], trial.cases.weights[tested]
    counts = [np.bincount(groups, weights * given, trial.group_count + 1) for given in shares.T]
    return Rate(
        float(np.average(shares[np.arange(len(groups)), groups], weights=weights)),
        np.average(shares, axis=0, weights=weights),
        np.bincount(groups, weights, trial.group_count).astype(float),
        trial.model.recipe.policy.priors,
        Confusion(np.column_stack(counts)),
        trial.independent(tested),
    )


def resubstitution(trial: Trial) -> Rate:
    return _rate(trial, votes(trial.model, decided(trial.model, trial.cases.x)))


def fixed_leave_one_out(trial: Trial) -> Rate:
    """SPSS's cross-validation: the selection stands, and a row leaves with all its weight."""
    model, complete = trial.model, trial.complete
    if not model.selection.entered:
        return resubstitution(trial)
    ballots = np.empty((len(complete), trial.group_count + 1))
    ballots[complete] = votes(model, model.classify_left_out(trial.cases.where(complete)))
    if not complete.all():
        ballots[~complete] = votes(model, decided(model, trial.cases.x[~complete]))
    return _rate(trial, ballots)


def leave_one_out(trial: Trial) -> Rate:
    """Of the cases that a whole weight stands for, one leaves. Otherwise a row or subject does."""
    if trial.keeps_weights:
        units = np.arange(len(trial.units.strata))[:, None]
        return _tested(trial, map(trial.units.rows, units), len(units))
    weights, tally = trial.cases.weights, Tally(trial)
    amounts = np.ones(len(weights)) if trial.has_whole_weights else weights
    for row in trial.track(np.arange(len(weights))[:, None], total=len(weights)):
        times = round(weights[row[0]] / amounts[row[0]])
        tally.test(trial.without(row, amounts[row]), row, times)
    return tally.rate


def k_fold(trial: Trial, count: int, repeats: int, random: np.random.Generator) -> Rate:
    trial = trial.one_by_one()
    units = trial.units
    cases = len(units.strata)
    if count > cases:
        raise Unsupported(
            f"{cases:,} {units.noun}s cannot fill {count:,} folds",
            "Ask for fewer, or use VALIDATE=LOO.",
        )
    parts = map(units.rows, draws.folds(units.strata, count, repeats, random))
    return _tested(trial, parts, count * repeats)


def holdout(trial: Trial, share: float, random: np.random.Generator) -> Rate:
    trial = trial.one_by_one()
    units, groups = trial.units, trial.cases.groups
    held = units.rows(draws.held_out(units.strata, share, random))
    tested = np.bincount(groups[held], minlength=trial.group_count)
    if not tested.all():
        cause = f"no {units.noun} of {{group}} is held out"
        raise Unsupported(cause, "Hold out a larger share, or use KFOLD.", int(tested.argmin()))
    left = np.bincount(np.delete(groups, held), np.delete(trial.complete, held), len(tested))
    if not left.all():
        cause = f"no {units.noun} of {{group}} is left to learn from"
        raise Unsupported(cause, "Hold out a smaller share, or use KFOLD.", int(left.argmin()))
    return _tested(trial, [held], 1)


def _tested(trial: Trial, parts: Iterable[Indices], count: int) -> Rate:
    tally = Tally(trial)
    for rows in trial.track(parts, total=count):
        tally.test(trial.without(rows, trial.cases.weights[rows]), rows)
    return tally.rate
