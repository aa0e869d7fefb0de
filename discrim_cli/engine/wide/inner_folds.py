"""How many components to keep: the fewest with which the linear rule does best in inner folds."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.decision import Policy
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.whitening import whitening
from discrim_cli.engine.wide.components import CaseSpace, Reduction, extract

FOLDS = 5
MOST = {"PCA": 40, "PLS": 20}


def hit_rates(sample: Sample, reduction: Reduction, policy: Policy) -> Vector:
    """For one component, two, and so on. The groups are weighed by their priors."""
    x, groups, weights = sample
    if x.shape[1] > len(x) and not reduction.standardizes:
        sample = sample._replace(x=CaseSpace(x - x.mean(axis=0)).coordinates)
    most, folds = min(MOST[reduction.method], sample.x.shape[1]), _folds(groups)
    shares = weights * policy.priors[groups] / np.bincount(groups, weights)[groups]
    hits, found = np.zeros(most), 1
    for fold in np.unique(folds):
        held = folds == fold
        given = _given(sample.where(~held), sample.x[held], reduction, policy, most)
        if count := given.shape[1]:
            # A fold that has run out of components keeps its last.
            rates = shares[held] @ (given == groups[held, None])
            hits += rates[np.minimum(np.arange(most), count - 1)]
            found = max(found, count)
    rates = hits[:found] / shares.sum()
    return np.asarray(rates.round(10))  # rounding error must not decide a tie


def _folds(groups: Indices) -> Indices:
    """Runs of each group's cases, so that replicates in adjacent rows mostly stay together."""
    order, sizes = np.argsort(groups, kind="stable"), np.bincount(groups)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - (np.cumsum(sizes) - sizes)[groups[order]]
    folds: Indices = ranks * FOLDS // sizes[groups]
    return folds


def _given(train: Sample, x: Matrix, reduction: Reduction, policy: Policy, most: int) -> Indices:
    """Cases × numbers of components: the group that the linear rule gives."""
    count, (cases, p) = len(policy.priors), train.x.shape
    nothing = np.empty((len(x), 0), dtype=np.intp)
    if not cases:
        return nothing
    moments = Moments.of(train.x, train.groups, count, train.weights, products=p <= 2 * cases)
    if moments.error_df <= 0 or np.count_nonzero(moments.counts) < 2 or not moments.varies.any():
        return nothing
    projection = extract(moments, train, reduction, most).projection
    if not projection.weights.size:
        return nothing
    inner = Moments.of(projection.scores(train.x), train.groups, count, train.weights)
    # The whitening is triangular, so each further component adds one term to a distance.
    white = whitening(inner.pooled_covariance)
    gaps = (projection.scores(x) @ white.matrix)[:, None] - inner.means @ white.matrix
    terms = np.zeros((len(x), count, len(inner.origin)))
    terms[:, :, white.kept] = gaps**2
    log_priors = np.where(inner.counts > 0, policy.log_priors, -np.inf)
    given: Indices = (log_priors[:, None] - terms.cumsum(axis=2) / 2).argmax(axis=1)
    return given
