"""Measures of a rule for two groups that look past the counts of hits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from discrim_cli.catalogue.rules import LINEAR
from discrim_cli.engine.arrays import Indices, Vector
from discrim_cli.engine.decision import Decision
from discrim_cli.engine.model import Model
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import RuleMaker, Sample
from discrim_cli.engine.significance import ratio


class TwoGroupScores(NamedTuple):
    """Cases with their evidence for the first group over the second."""

    log_ratios: Vector
    groups: Indices
    weights: Vector


def scored(model: Model, samples: Iterable[Sample], left_out: bool) -> TwoGroupScores:
    parts = []
    for sample in samples:
        decision = model.classify_left_out(sample) if left_out else model.classify(sample.x)
        parts.append((_log_ratios(decision), sample.groups, sample.weights))
    return TwoGroupScores(*(np.concatenate(arrays) for arrays in zip(*parts)))


def _log_ratios(decision: Decision) -> Vector:
    first, second = decision.evidence.log_densities.T
    # Where both groups are ruled out, neither is favoured.
    log_ratios: Vector = np.subtract(first, second, np.zeros(len(first)), where=first != second)
    return log_ratios


def roc_area(cases: TwoGroupScores) -> float:
    """The chance that a case of the first group outscores one of the second; a tie counts half."""
    # Rounding error must not part two cases that have the same values.
    levels, places = np.unique(cases.log_ratios.round(9), return_inverse=True)
    first, second = (
        np.bincount(places, cases.weights * (cases.groups == group), len(levels))
        for group in (0, 1)
    )
    return float(ratio(first @ (np.cumsum(second) - second / 2), first.sum() * second.sum()))


def normal_error_percent(model: Model, samples: Iterable[Sample]) -> float:
    """Huberty's [23], which is for the linear rule: normal curves fitted to each group's
    leave-one-out scores, and the mean of their areas on the wrong side of zero."""
    from scipy.special import ndtr

    linear = model.with_rule(RuleMaker(LINEAR), None)
    log_ratios, groups, weights = scored(linear, samples, left_out=True)
    first, second = model.recipe.policy.log_priors
    if not (np.isfinite(log_ratios).all() and np.isfinite(first - second)):
        return np.nan
    scores = Moments.of((log_ratios + (first - second))[:, None], groups, 2, weights)
    standardized = ratio(scores.means, scores.group_deviations)[:, 0]
    return 100 * float(ndtr(standardized * [-1, 1]).mean())
