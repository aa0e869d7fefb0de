"""The permutation test: the whole analysis again, with the groups dealt at random."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import Model, columns
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.unequal import equal_means_test
from discrim_cli.engine.validation import draws
from discrim_cli.engine.validation.rates import Rate, k_fold
from discrim_cli.engine.validation.trial import Trial
from discrim_cli.engine.whitening import whitening

TIE = 1e-9  # statistics that differ by less than this share differ by rounding error
FOLDS = 5


class PermutationTest(NamedTuple):
    permutations: int
    wilks: float
    wilks_sig: float
    correct: float
    correct_sig: float


def permutation_test(
    trial: Trial, count: int, random: np.random.Generator, rate_of: Callable[[Trial], Rate]
) -> PermutationTest:
    """Any `rate_of` gives a valid test, since it flatters each permutation as it does the data."""
    trial = trial.one_by_one().as_tested()
    # Afresh, so that a rule which keeps its cases has them row by row, as in each permutation.
    wilks, correct = _statistics(trial, rate_of)
    as_low = as_high = 0
    for permuted in trial.track(_permuted(trial, count, random), total=count):
        their_wilks, their_correct = _statistics(permuted, rate_of)
        as_low += their_wilks <= wilks * (1 + TIE)
        as_high += their_correct >= correct * (1 - TIE)
    return PermutationTest(
        count, wilks, (1 + as_low) / (1 + count), correct, (1 + as_high) / (1 + count)
    )


def _statistics(trial: Trial, rate_of: Callable[[Trial], Rate]) -> tuple[float, float]:
    model = trial.refitted(trial.cases.weights)
    return _wilks(model), rate_of(replace(trial, model=model)).correct


def sequential_test(
    trial: Trial, count: int, random: np.random.Generator, statistic: Callable[[Trial], float]
) -> tuple[float, int]:
    """Sig. of a statistic that is low where groups differ, and the permutations that it took.

    After Besag and Clifford (1991), this stops once Sig. can no longer fall below .05.
    """
    trial = trial.one_by_one().as_tested()
    observed, as_low, enough = statistic(trial), 0, count // 20 + 1
    for done, permuted in enumerate(trial.track(_permuted(trial, count, random), total=count), 1):
        try:
            as_low += statistic(permuted) <= observed * (1 + TIE)
        except Unsupported:
            as_low += 1  # a permutation that cannot be analysed must not count against chance
        if as_low == enough:
            return enough / done, done
    return (1 + as_low) / (1 + count), count


def _permuted(trial: Trial, count: int, random: np.random.Generator) -> Iterator[Trial]:
    for groups in trial.units.regroupings(count, random):
        yield replace(trial, cases=trial.cases._replace(groups=groups))


def wilks(trial: Trial) -> float:
    return _wilks(trial.refitted(trial.cases.weights))


def wilks_of_same_variables(trial: Trial) -> Callable[[Trial], float]:
    """The same Λ where nothing is learned: T is fixed, so only the groups' sums are needed."""
    trial = trial.one_by_one().as_tested()
    complete = trial.complete
    x, _, weights = trial.cases.where(complete)
    x = columns(x, trial.model.selection.variables)
    x = x - np.average(x, axis=0, weights=weights)
    weighted = x.T * weights
    whitened = whitening(weighted @ x).matrix.T @ weighted

    def statistic(permuted: Trial) -> float:
        groups, count = permuted.cases.groups[complete], trial.group_count
        sums = np.array([np.bincount(groups, row, count) for row in whitened])
        sizes = np.bincount(groups, weights, count)
        sums = sums / np.sqrt(np.where(sizes > 0, sizes, 1))
        return max(float(np.linalg.det(np.eye(count) - sums.T @ sums)), 0.0)

    return statistic


def _wilks(model: Model) -> float:
    return float(model.unrotated.roots.lambdas[0]) if model.selection.entered else 1.0


def unequal_sig(trial: Trial) -> float:
    """Unlike Λ, this is spread alike in data and permutations whose covariance matrices differ."""
    selection = trial.refitted(trial.cases.weights).selection
    if not selection.entered:
        return 1.0
    x, groups, weights = trial.as_tested().cases.where(trial.complete)
    moments = Moments.of(
        x[:, selection.variables], groups, trial.group_count, weights, by_group=True
    )
    return equal_means_test(moments)[0]


def missed(trial: Trial) -> float:
    """The groups' mean error rate in folds, since with many predictors every Λ is near 0."""
    trial = replace(trial, track=lambda items, total: items)
    folds = min(FOLDS, len(trial.units.strata))
    confusion = k_fold(trial, folds, 1, draws.stream(0, "KFOLD")).confusion
    return 1 - float(np.mean(np.diag(confusion.counts)[:-1] / confusion.row_totals[:-1]))
