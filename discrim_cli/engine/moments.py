"""Each group's count, weight, mean and centred cross-products, which merge and subtract."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.significance import FTest, ratio

# What is left of a sum after subtraction is rounding error below this share of it.
ROUNDING = 1e-12
# Below this share of the total sum of squares, the within-groups part has no usable digits.
NO_VARIANCE = 1e-13
# A sum of squares that subtraction brings below this share of itself has lost too many digits.
CANCELLATION = 1e-5
# In place of W, for an analysis of so many variables that it does without.
NO_PRODUCTS: Matrix = np.empty((0, 0))


@dataclass(frozen=True)
class Moments:
    """Means are kept relative to `origin`, so that a large offset costs no digits."""

    origin: Vector
    counts: Vector  # cases in each group
    weights: Vector  # their summed weights
    shifted_means: Matrix  # groups × variables
    squares: Matrix  # groups × variables: centred sums of squares
    within: Matrix  # W, or `NO_PRODUCTS`
    group_within: Matrix | None = None  # groups × variables × variables, where asked for

    @classmethod
    def of(
        cls,
        x: Matrix,
        groups: Indices,
        group_count: int,
        weights: Vector | None = None,
        *,
        origin: Vector | None = None,
        by_group: bool = False,
        products: bool = True,
    ) -> Moments:
        """The moments of complete cases. Only moments with one origin can be merged."""
        p = x.shape[1]
        origin = x[0].copy() if origin is None else origin
        counts = np.bincount(groups, minlength=group_count)
        # Narrow integers sort by radix, in linear time.
        order = np.argsort(groups.astype(np.min_scalar_type(group_count)), kind="stable")
        centred = x.T.take(order, axis=1)
        sorted_weights = None if weights is None else weights[order]
        totals = np.bincount(groups, weights, minlength=group_count).astype(float)
        means, squares = np.zeros((2, group_count, p))
        group_within = np.zeros((group_count, p, p)) if by_group and products else None
        ends = np.cumsum(counts)
        for j in np.flatnonzero(counts):
            members = slice(ends[j] - counts[j], ends[j])
            block = centred[:, members]
            # Shifting by the first case leaves exact zeros where a variable is constant.
            first = block[:, 0].copy()
            block -= first[:, None]
            sums = block.sum(axis=1) if sorted_weights is None else block @ sorted_weights[members]
            block -= (sums / totals[j])[:, None]
            if sorted_weights is not None:
                block *= np.sqrt(sorted_weights[members])
            means[j] = (first - origin) + sums / totals[j]
            squares[j] = np.einsum("ik,ik->i", block, block)
            if group_within is not None:
                group_within[j] = block @ block.T
        within = NO_PRODUCTS
        if products:
            within = centred @ centred.T if group_within is None else group_within.sum(axis=0)
        return cls(origin, counts.astype(float), totals, means, squares, within, group_within)

    def __add__(self, other: Moments) -> Moments:
        return self._combined(other, 1.0)

    def __sub__(self, part: Moments) -> Moments:
        """The moments without some of their cases. A group may be left empty."""
        rest = self._combined(part, -1.0)
        varies = (rest.squares > ROUNDING * self.squares) & (rest.counts > 1)[:, None]
        anywhere = varies.any(axis=0)
        return replace(
            rest,
            squares=rest.squares * varies,
            within=rest.within * np.outer(anywhere, anywhere) if rest.has_products else NO_PRODUCTS,
            group_within=None
            if rest.group_within is None
            else rest.group_within * (varies[:, :, None] & varies[:, None, :]),
        )

    def _combined(self, other: Moments, sign: float) -> Moments:
        counts = self.counts + sign * other.counts
        weights = np.where(counts > 0, self.weights + sign * other.weights, 0)
        share = np.divide(sign * other.weights, weights, np.zeros(len(counts)), where=counts > 0)
        gaps = other.shifted_means - self.shifted_means
        weighted_gaps = (self.weights * share)[:, None] * gaps
        within, group_within = NO_PRODUCTS, None
        if self.has_products:
            within = self.within + sign * other.within + weighted_gaps.T @ gaps
        if self.group_within is not None and other.group_within is not None:
            group_within = self.group_within + sign * other.group_within
            group_within += weighted_gaps[:, :, None] * gaps[:, None, :]
        return Moments(
            self.origin,
            counts,
            weights,
            self.shifted_means + share[:, None] * gaps,
            self.squares + sign * other.squares + weighted_gaps * gaps,
            within,
            group_within,
        )

    def regrouped(self, places: Indices, group_count: int) -> Moments:
        """Move group j to `places[j]`, among `group_count` groups; the others are empty."""

        def moved(values: Matrix) -> Matrix:
            result = np.zeros((group_count, *values.shape[1:]))
            result[places] = values
            return result

        return Moments(
            self.origin,
            moved(self.counts),
            moved(self.weights),
            moved(self.shifted_means),
            moved(self.squares),
            self.within,
            None if self.group_within is None else moved(self.group_within),
        )

    def of_variables(self, variables: Indices) -> Moments:
        rows = variables[:, None]
        return Moments(
            self.origin[variables],
            self.counts,
            self.weights,
            self.shifted_means[:, variables],
            self.squares[:, variables],
            self.within[rows, variables] if self.has_products else NO_PRODUCTS,
            None if self.group_within is None else self.group_within[:, rows, variables],
        )

    def projected(self, weights: Matrix) -> Moments:
        """Those of (x − grand mean) @ `weights`, without each group's sums of squares."""
        return Moments(
            np.zeros(weights.shape[1]),
            self.counts,
            self.weights,
            self.deviations @ weights,
            np.full((self.group_count, weights.shape[1]), np.nan),
            weights.T @ self.within @ weights,
            None if self.group_within is None else weights.T @ self.group_within @ weights,
        )

    @property
    def has_products(self) -> bool:
        return len(self.within) == len(self.origin)

    @cached_property
    def within_squares(self) -> Vector:
        return np.diag(self.within) if self.has_products else self.squares.sum(axis=0)

    @property
    def group_count(self) -> int:
        return len(self.weights)

    @cached_property
    def total_weight(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def error_df(self) -> float:
        return self.total_weight - int(np.count_nonzero(self.counts))

    @cached_property
    def shifted_grand_mean(self) -> Vector:
        return self.weights @ self.shifted_means / self.total_weight

    @property
    def means(self) -> Matrix:
        return self.origin + self.shifted_means

    @property
    def grand_mean(self) -> Vector:
        return self.origin + self.shifted_grand_mean

    @cached_property
    def deviations(self) -> Matrix:
        """Each group's mean less the grand mean."""
        return self.shifted_means - self.shifted_grand_mean

    @cached_property
    def between_squares(self) -> Vector:
        return self.weights @ self.deviations**2

    @property
    def between(self) -> Matrix:
        return (self.deviations.T * self.weights) @ self.deviations

    @property
    def total(self) -> Matrix:
        return self.within + self.between

    @cached_property
    def varies(self) -> Mask:
        """Which variables vary within groups."""
        return self.within_squares > NO_VARIANCE * self.between_squares

    @property
    def separates_alone(self) -> Mask:
        return ~self.varies & (self.between_squares > 0)

    @cached_property
    def scale(self) -> Vector:
        """√wᵢᵢ, and infinite where that is zero: dividing by it clears a constant variable."""
        return np.sqrt(np.where(self.varies, self.within_squares, np.inf))

    @cached_property
    def scaled_within(self) -> Matrix:
        """W on the correlation scale, where no threshold depends on units."""
        return self.within / self.scale / self.scale[:, None]

    @property
    def pooled_covariance(self) -> Matrix:
        return self.within / self.error_df

    @property
    def pooled_correlation(self) -> Matrix:
        return np.where(np.outer(self.varies, self.varies), self.scaled_within, np.nan)

    @property
    def total_covariance(self) -> Matrix:
        return self.total / (self.total_weight - 1)

    @property
    def group_covariances(self) -> Matrix:
        if self.group_within is None:
            raise ValueError("these moments were not kept by group")
        covariances: Matrix = ratio(self.group_within, (self.weights - 1)[:, None, None])
        return covariances

    @property
    def group_deviations(self) -> Matrix:
        """Standard deviations, groups × variables."""
        deviations: Matrix = np.sqrt(ratio(self.squares, (self.weights - 1)[:, None]))
        return deviations

    @property
    def total_deviations(self) -> Vector:
        squares = self.within_squares + self.between_squares
        deviations: Vector = np.sqrt(squares / (self.total_weight - 1))
        return deviations

    @property
    def univariate_lambdas(self) -> Vector:
        within = self.within_squares
        lambdas: Vector = ratio(within, within + self.between_squares)
        return lambdas

    @property
    def univariate_tests(self) -> FTest:
        df1 = self.group_count - 1
        odds = ratio(self.between_squares, self.within_squares)
        return FTest(odds * self.error_df / df1, df1, self.error_df)
