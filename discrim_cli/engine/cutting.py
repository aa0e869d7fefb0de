"""The scores on the one function of two groups at which a linear rule's verdict changes."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.model import Model


def is_linear(model: Model) -> bool:
    """Whether the distances among the canonical scores are all the evidence that its rule has."""
    return model.recipe.make_rule.kind.is_linear


def cutting_score(model: Model) -> float | None:
    """Where the expected costs are equal: each group takes its own centroid's side.

    None unless there are two groups, a linear rule, and cases for each side.
    """
    if model.moments.group_count != 2 or not model.selection.entered or not is_linear(model):
        return None
    costs = model.recipe.policy.costs
    if costs is None:
        return score_at_odds(model, 1.0)
    of_missing = costs[0, 1] - costs[0, 0], costs[1, 0] - costs[1, 1]
    return score_at_odds(model, of_missing[0] / of_missing[1]) if min(of_missing) > 0 else None


def score_at_odds(model: Model, odds: float) -> float | None:
    """Where the second group is `odds` times as probable as the first, if anywhere."""
    first, second = model.functions.centroids[:, 0]
    log_priors = model.recipe.policy.log_priors
    with np.errstate(divide="ignore", invalid="ignore"):
        shift = (np.log(odds) + log_priors[0] - log_priors[1]) / (second - first)
    return float((first + second) / 2 + shift) if np.isfinite(shift) else None
