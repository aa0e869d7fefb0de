"""Principal components and partial least squares: a few combinations of many variables."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Sample

_NO_VARIANCE = 1e-13  # of a direction, as a share of the largest
_NO_COVARIANCE = 1e-10  # with the groups, as a share of the first component's


class Reduction(NamedTuple):
    method: Literal["PCA", "PLS"]
    size: int | None = None  # the number of components; without one, inner folds choose
    standardizes: bool = False

    @property
    def uses_groups(self) -> bool:
        return self.method == "PLS" or self.size is None


class Projection(NamedTuple):
    origin: Vector
    weights: Matrix  # variables × components

    def scores(self, x: Matrix) -> Matrix:
        return (x - self.origin) @ self.weights


class Components(NamedTuple):
    projection: Projection
    shares: Vector  # of the variables' total variance
    group_shares: Vector  # of the variance of the groups' indicators
    directions: Matrix  # the unit vectors, each for what the earlier components leave

    @property
    def vip(self) -> Vector:
        """Wold's variable importance in projection. Its squares have a mean of 1."""
        shares = self.group_shares / (self.group_shares.sum() or 1)
        vip: Vector = np.sqrt(len(self.directions) * (self.directions**2 @ shares))
        return vip


class CaseSpace:
    """Coordinates that keep all inner products of n centred cases, in fewer than n columns."""

    def __init__(self, centred: Matrix) -> None:
        values, vectors = np.linalg.eigh(centred @ centred.T)
        kept = np.flatnonzero(values > _NO_VARIANCE * values[-1])[::-1]
        self._centred, self.squares = centred, values[kept]
        self.coordinates: Matrix = vectors[:, kept] * np.sqrt(self.squares)

    def in_variables(self, weights: Matrix) -> Matrix:
        lifted: Matrix = self._centred.T @ (self.coordinates / self.squares @ weights)
        return lifted


def extract(moments: Moments, sample: Sample | None, reduction: Reduction, most: int) -> Components:
    """There are fewer than `most` if the variables, or the degrees of freedom, run out.

    The cases are needed unless the moments have their cross-products.
    """
    p, space = len(moments.origin), None
    scale = moments.total_deviations if reduction.standardizes else np.ones(p)
    scale = np.where(moments.varies | moments.separates_alone, scale, np.inf)
    with_groups = (moments.deviations / scale).T * moments.weights
    if sample is None or (moments.has_products and p <= 2 * len(sample.x)):
        total = moments.total / scale / scale[:, None]
    else:
        roots = np.sqrt(sample.weights)[:, None]
        centred = sample.x - moments.grand_mean
        centred /= scale
        centred *= roots
        if p <= len(centred):
            total = centred.T @ centred
        else:
            space = CaseSpace(centred)
            total = np.diag(space.squares)
            with_groups = space.coordinates.T @ (np.eye(moments.group_count)[sample.groups] * roots)
    most = min(most, len(total), int(np.maximum(moments.counts - 1, 0).sum()))
    if reduction.method == "PLS":
        weights, directions = _partial_least_squares(total, with_groups, most)
    else:
        weights = directions = np.eye(len(total), most) if space else _principal(total, most)
    products = total @ weights
    squares = (weights * products).sum(axis=0)
    shares = (products**2).sum(axis=0) / squares / np.trace(total)
    of_groups = moments.weights @ (1 - moments.weights / moments.total_weight)
    group_shares = ((with_groups.T @ weights) ** 2).sum(axis=0) / squares / of_groups
    if space:
        weights, directions = np.hsplit(space.in_variables(np.hstack([weights, directions])), 2)
    signs = np.sign(directions[np.abs(directions).argmax(axis=0), np.arange(len(squares))])
    projection = Projection(moments.grand_mean, weights * signs / scale[:, None])
    return Components(projection, shares, group_shares, directions)


def _principal(total: Matrix, most: int) -> Matrix:
    values, vectors = np.linalg.eigh(total)
    kept = np.flatnonzero(values > _NO_VARIANCE * values[-1])[::-1][:most]
    principal: Matrix = vectors[:, kept]
    return principal


def _partial_least_squares(total: Matrix, with_groups: Matrix, most: int) -> tuple[Matrix, Matrix]:
    """The weights of the variables as they are, and as deflated.

    Deflating X′Y does what deflating X would (Dayal and MacGregor 1997).
    """
    weights, directions, loadings = np.zeros((3, most, len(total)))
    least, negligible = _NO_COVARIANCE**2 * (with_groups**2).sum(), _NO_VARIANCE * np.trace(total)
    for k in range(most):
        values, vectors = np.linalg.eigh(with_groups.T @ with_groups)
        if values[-1] <= least:
            return weights[:k].T, directions[:k].T
        directions[k] = with_groups @ vectors[:, -1] / np.sqrt(values[-1])
        weights[k] = directions[k] - (loadings[:k] @ directions[k]) @ weights[:k]
        products = total @ weights[k]
        if (squares := weights[k] @ products) <= negligible:
            return weights[:k].T, directions[:k].T
        loadings[k] = products / squares
        with_groups = with_groups - loadings[k][:, None] * (weights[k] @ with_groups)
    return weights.T, directions.T
