"""Bootstrap intervals for the unrotated canonical functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.model import Model, columns

TAILS = (0.025, 0.975)


class Bounded(NamedTuple):
    """Each array has a column for each function."""

    estimate: Matrix
    lower: Matrix
    upper: Matrix


class Intervals(NamedTuple):
    resamples: int
    selected: Indices  # the rows of `coefficients`
    varying: Indices  # the rows of `loadings`
    coefficients: Bounded
    loadings: Bounded
    correlations: Bounded  # a single row
    absent: Indices  # for each function, the replicates that have none to match it


class Replicates:
    """What a replicate lacks, a variable or a whole function, counts as zero: those are the
    values that the analysis would have used, and dropping them would hide its instability."""

    def __init__(self, model: Model, count: int) -> None:
        self.model, self.sample = model, model.unrotated
        variables = model.recipe.search.variables
        self.varying = variables[model.moments.varies[variables]]
        shape = (count, len(model.moments.origin), self.sample.count)
        self.coefficients, self.loadings = np.zeros(shape), np.zeros(shape)
        self.correlations = np.zeros((count, 1, self.sample.count))
        self.absent = np.full(self.sample.count, count)
        self.added = 0

    def add(self, replicate: Model) -> None:
        place = self.added
        self.added += 1
        if not replicate.selection.entered:
            return
        found = replicate.unrotated
        ours, theirs, signs = matching(self.sample, found, self._products)
        rows = found.variables[:, None]
        self.coefficients[place][rows, ours] = found.standardized[:, theirs] * signs
        self.loadings[place][:, ours] = np.nan_to_num(found.structure[:, theirs]) * signs
        self.correlations[place][0, ours] = found.roots.correlations[theirs]
        self.absent[ours] -= 1

    def _products(self, first: Functions, second: Functions) -> Matrix:
        """Of two sets of functions' scores, within the sample's groups."""
        moments = self.model.moments
        if moments.has_products:
            within = moments.within[first.variables[:, None], second.variables]
            return first.coefficients.T @ within @ second.coefficients
        left, right = (
            columns(self._residuals, each.variables) @ each.coefficients for each in (first, second)
        )
        return left.T @ right

    @cached_property
    def _residuals(self) -> Matrix:
        moments = self.model.moments
        x, groups, weights = self.model.cases_of(np.arange(len(moments.origin)))
        residuals: Matrix = (x - moments.means[groups]) * np.sqrt(weights)[:, None]
        return residuals

    def intervals(self) -> Intervals:
        sample = self.sample
        return Intervals(
            self.added,
            sample.variables,
            self.varying,
            Bounded(sample.standardized, *_percentiles(self.coefficients[:, sample.variables])),
            Bounded(sample.structure[self.varying], *_percentiles(self.loadings[:, self.varying])),
            _reflected(sample.roots.correlations[None, : sample.count], self.correlations),
            self.absent,
        )


def matching(
    sample: Functions, replicate: Functions, products: Callable[[Functions, Functions], Matrix]
) -> tuple[Indices, Indices, Vector]:
    """Pair the functions whose scores correlate most within the sample's groups.

    Gives the sample's function, the replicate's, and the sign that makes them agree.
    """
    spreads = np.sqrt(np.diag(products(replicate, replicate)))
    agreement = products(sample, replicate) / np.where(spreads, spreads, 1)
    first = second = np.zeros(1, dtype=np.intp)
    if agreement.size > 1:
        from scipy.optimize import linear_sum_assignment

        first, second = linear_sum_assignment(np.abs(agreement), maximize=True)
    return first, second, np.where(agreement[first, second] < 0, -1.0, 1.0)


def _percentiles(replicates: Matrix) -> tuple[Matrix, Matrix]:
    """The order statistics at (n + 1) × each tail."""
    lower, upper = np.quantile(replicates, TAILS, axis=0, method="weibull")
    return lower, upper


def _reflected(estimate: Matrix, replicates: Matrix) -> Bounded:
    """A canonical correlation is too high in a sample, and higher again in its resamples.

    Reflecting the percentiles about the estimate, on Fisher's z scale, takes that bias off
    where the percentiles themselves would double it.
    """
    below_one = np.nextafter(1.0, 0.0)
    centre, low, high = np.arctanh(np.minimum([estimate, *_percentiles(replicates)], below_one))
    return Bounded(estimate, *np.tanh(np.maximum([2 * centre - high, 2 * centre - low], 0)))
