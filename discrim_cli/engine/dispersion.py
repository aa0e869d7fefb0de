"""Spread and correlation within groups, between them and in all, of variables and functions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Mask, Matrix, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.moments import NO_VARIANCE, ROUNDING, Moments
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.significance import ratio


class Dispersion(NamedTuple):
    """Sums of squares and cross-products, with their degrees of freedom."""

    products: Matrix
    df: float
    varies: Mask

    @property
    def covariance(self) -> Matrix:
        covariance: Matrix = ratio(self.products, self.df)
        return covariance

    @property
    def lengths(self) -> Vector:
        """The root of each sum of squares, and NaN where that is nothing."""
        return np.sqrt(np.where(self.varies, np.diag(self.products), np.nan))

    @property
    def deviations(self) -> Vector:
        deviations: Vector = self.lengths / np.sqrt(self.df)
        return deviations

    @property
    def correlation(self) -> Matrix:
        return self.products / self.lengths / self.lengths[:, None]

    def structure(self, functions: Functions) -> Matrix:
        """Every variable's correlation with each function."""
        products = self.products[:, functions.variables] @ functions.coefficients
        squares = (functions.coefficients * products[functions.variables]).sum(axis=0)
        # Scores have a variance of 1 within groups, which makes that the measure of "none".
        lengths = np.sqrt(np.where(squares > NO_VARIANCE * self.df, squares, np.nan))
        structure: Matrix = products / lengths / self.lengths[:, None]
        return structure


def within(moments: Moments) -> Dispersion:
    return Dispersion(moments.within, moments.error_df, moments.varies)


def between(moments: Moments) -> Dispersion:
    varies = moments.between_squares > NO_VARIANCE**2 * np.diag(moments.within)
    return Dispersion(moments.between, moments.group_count - 1, varies)


def total(moments: Moments) -> Dispersion:
    return Dispersion(moments.total, moments.total_weight - 1, np.diag(moments.total) > 0)


def by_group(moments: Moments) -> list[Dispersion]:
    """None, unless the moments were kept by group."""
    if moments.group_within is None:
        return []
    return [
        Dispersion(products, weight - 1, np.diag(products) > 0)
        for products, weight in zip(moments.group_within, moments.weights)
    ]


def structures_of_cases(
    moments: Moments, functions: Functions, sample: Sample
) -> tuple[Matrix, Matrix]:
    """The total and the between-groups structure, without the variables' cross-products."""

    def correlations(gaps: Matrix, weights: Vector) -> Matrix:
        scores = gaps[:, functions.variables] @ functions.coefficients
        lengths = np.sqrt(np.outer(weights @ gaps**2, weights @ scores**2))
        structure: Matrix = ratio(gaps.T @ (scores * weights[:, None]), lengths)
        return structure

    total = correlations(sample.x - moments.grand_mean, sample.weights)
    return total, correlations(moments.deviations, moments.weights)


def standardized_means(moments: Moments, unit: Dispersion) -> Matrix:
    """Groups × variables: the distance from the grand mean, in standard deviations of `unit`."""
    return moments.deviations / unit.deviations


def total_standardized(moments: Moments, functions: Functions) -> Matrix:
    """The coefficients for variables that have a variance of 1 in the whole sample."""
    return functions.coefficients * moments.total_deviations[functions.variables, None]


def variation(moments: Moments) -> Matrix:
    """Coefficients of variation: a row for each group, and a last one for all the cases."""
    deviations = np.vstack([moments.group_deviations, moments.total_deviations])
    sizes = np.abs(np.vstack([moments.means, moments.grand_mean]))
    shares: Matrix = deviations / np.where(sizes > ROUNDING * deviations, sizes, np.nan)
    return shares
