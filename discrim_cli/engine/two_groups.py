"""Measures of a rule for two groups that look past the counts of hits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from discrim_cli.catalogue.rules import LINEAR
from discrim_cli.engine.arrays import Indices, Vector
from discrim_cli.engine.model import Model
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.roc import log_odds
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
        parts.append((log_odds(decision, 0), sample.groups, sample.weights))
    return TwoGroupScores(*(np.concatenate(arrays) for arrays in zip(*parts)))


def normal_error_percent(model: Model, samples: Iterable[Sample]) -> float:
    """Huberty's [23], which is for the linear rule: normal curves fitted to each group's
    leave-one-out scores, and the mean of their areas on the wrong side of zero."""
    from scipy.special import ndtr

    linear = (
        model if model.recipe.make_rule.kind.is_linear else model.with_rule(RuleMaker(LINEAR), None)
    )
    log_ratios, groups, weights = scored(linear, samples, left_out=True)
    first, second = model.recipe.policy.log_priors
    if not (np.isfinite(log_ratios).all() and np.isfinite(first - second)):
        return np.nan
    scores = Moments.of((log_ratios + (first - second))[:, None], groups, 2, weights)
    standardized = ratio(scores.means, scores.group_deviations)[:, 0]
    return 100 * float(ndtr(standardized * [-1, 1]).mean())
