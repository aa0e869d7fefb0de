"""Canonical discriminant functions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector, times
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.significance import ChiSquareTest, ratio
from discrim_cli.engine.whitening import whitening


class FunctionLimits(NamedTuple):
    """No more functions are kept once any of these is met."""

    most: int | None = None
    percent: float = 100.0
    significance: float = 1.0


@dataclass(frozen=True)
class Roots:
    """The eigenvalues of W⁻¹B, in descending order, with their tests."""

    values: Vector
    variable_count: int
    group_count: int
    total_weight: float
    is_testable: bool = True  # not if the matrix was shrunken, or the groups chose the space

    @property
    def percent(self) -> Vector:
        percent: Vector = 100 * ratio(self.values, self.values.sum())
        return percent

    @property
    def cumulative_percent(self) -> Vector:
        return np.cumsum(self.percent)

    @property
    def correlations(self) -> Vector:
        return np.sqrt(self.values / (1 + self.values))

    @property
    def _log_inverse_lambdas(self) -> Vector:
        return np.cumsum(np.log1p(self.values)[::-1])[::-1]

    @property
    def lambdas(self) -> Vector:
        """Λ of each function together with those after it."""
        return np.exp(-self._log_inverse_lambdas)

    @property
    def tests(self) -> ChiSquareTest:
        q, g, k = self.variable_count, self.group_count, np.arange(len(self.values))
        factor = self.total_weight - (q + g) / 2 - 1
        factor = factor if factor > 0 and self.is_testable else np.nan
        return ChiSquareTest(factor * self._log_inverse_lambdas, (q - k) * (g - k - 1))

    def count_within(self, limits: FunctionLimits) -> int:
        """How many functions to keep; never fewer than one."""
        count = min(len(self.values), limits.most or len(self.values))
        if limits.percent < 100:
            count = min(count, 1 + int((self.cumulative_percent < limits.percent).sum()))
        if limits.significance < 1:
            count = min(count, int(np.cumprod(self.tests.sig <= limits.significance).sum()))
        return max(count, 1)


@dataclass(frozen=True)
class Functions:
    """Every matrix has a column for each function kept."""

    roots: Roots
    variables: Indices  # those selected
    standardized: Matrix  # a row for each selected variable
    coefficients: Matrix
    structure: Matrix  # a row for every variable; NaN for one that does not vary
    centroids: Matrix
    origin: Vector
    offsets: Vector  # the scores of the origin

    @property
    def count(self) -> int:
        return len(self.offsets)

    @property
    def constants(self) -> Vector:
        return self.offsets - self.origin @ self.coefficients

    def scores(self, x: Matrix) -> Matrix:
        """`x` has a column for each selected variable."""
        return times(x - self.origin, self.coefficients) + self.offsets

    def transformed(self, matrix: Matrix) -> Functions:
        return replace(
            self,
            standardized=self.standardized @ matrix,
            coefficients=self.coefficients @ matrix,
            structure=self.structure @ matrix,
            centroids=self.centroids @ matrix,
            offsets=self.offsets @ matrix,
        )


def canonical_functions(moments: Moments, variables: Indices, limits: FunctionLimits) -> Functions:
    """Solve B v = λ W v as a singular value problem in the space where W is the identity."""
    scale = moments.scale[variables]
    whiten = whitening(moments.scaled_within[variables[:, None], variables]).matrix
    deviations = moments.deviations[:, variables]
    spread = np.sqrt(moments.weights)[:, None] * (deviations / scale) @ whiten
    _, singular_values, directions = np.linalg.svd(spread, full_matrices=False)
    group_count = int(np.count_nonzero(moments.counts))
    values = singular_values[: group_count - 1] ** 2
    roots = Roots(values, len(variables), group_count, moments.total_weight)
    standardized = whiten @ directions[: roots.count_within(limits)].T
    standardized *= orientation(standardized)
    coefficients = standardized * (np.sqrt(moments.error_df) / scale[:, None])
    structure = moments.scaled_within[:, variables] @ standardized
    return Functions(
        roots,
        variables,
        standardized,
        coefficients,
        np.where(moments.varies[:, None], structure, np.nan),
        deviations @ coefficients,
        moments.origin[variables],
        -moments.shifted_grand_mean[variables] @ coefficients,
    )


def orientation(standardized: Matrix) -> Vector:
    """An eigenvector's sign is arbitrary. These signs make each column's sum positive, as SPSS
    does, or where the sum is zero its first coefficient that is not."""
    noise = 1e-10 * np.abs(standardized).max(axis=0)
    sums = standardized.sum(axis=0)
    first = standardized[(np.abs(standardized) > noise).argmax(axis=0), np.arange(len(sums))]
    return np.where(np.where(np.abs(sums) > noise, sums, first) < 0, -1.0, 1.0)


def score_moments(moments: Moments, functions: Functions) -> Moments:
    """The scores' moments, from those of the selected variables, kept by group."""
    if moments.group_within is None:
        raise ValueError("these moments were not kept by group")
    by_group = functions.coefficients.T @ moments.group_within @ functions.coefficients
    return Moments(
        np.zeros(functions.count),
        moments.counts,
        moments.weights,
        functions.centroids,
        np.diagonal(by_group, axis1=1, axis2=2),
        by_group.sum(axis=0),
        by_group,
    )
