"""The pooled covariance matrix, shrunken as by Ahdesmäki and Strimmer (2010).

The correlations are drawn towards zero by λ, and the variances towards their median by λᵥ.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.moments import ROUNDING, Moments
from discrim_cli.engine.rules.interface import Sample

LEAST_INTENSITY = 1e-9  # keeps the matrix regular where the cases show no sampling error


class ResidualSums(NamedTuple):
    """Of z, the residuals with unit variance. Leading axes, if any, are for several samples."""

    weight: Vector  # n, with a last axis of one, like every figure that is not by variable
    df: Vector
    variances: Matrix  # of the residuals, by n − 1
    fourth_powers: Matrix  # Σₖ zₖᵢ⁴
    squared_products: Vector  # ΣᵢΣⱼΣₖ zₖᵢ² zₖⱼ²
    squared_correlations: Vector  # ΣᵢΣⱼ rᵢⱼ²

    def shrunk(self) -> tuple[Vector, Vector, Matrix]:
        """λ, λᵥ and the standard deviations."""
        n, p = self.weight, self.variances.shape[-1]
        median = np.median(self.variances, axis=-1, keepdims=True)
        relative, factor, of_mean = self.variances / median, n / (n - 1) ** 3, (n - 1) ** 2 / n
        noise = _summed(relative**2 * (self.fourth_powers - of_mean))
        of_variances = _share(factor * noise, _summed((relative - 1) ** 2))
        signal = self.squared_correlations - p
        noise = self.squared_products - _summed(self.fourth_powers) - of_mean * signal
        variances = median * (of_variances + (1 - of_variances) * relative) * (n - 1) / self.df
        of_correlations = np.maximum(_share(factor * noise, signal), LEAST_INTENSITY)
        return of_correlations, of_variances, np.sqrt(variances)


def _summed(values: Matrix) -> Vector:
    total: Vector = values.sum(axis=-1, keepdims=True)
    return total


def _share(noise: Vector, signal: Vector) -> Vector:
    """All of it, where there is nothing to shrink."""
    return np.where(signal > ROUNDING, np.clip(noise / np.maximum(signal, ROUNDING), 0, 1), 1)


def unit_residuals(moments: Moments, sample: Sample) -> Matrix:
    """Zero for a variable that does not vary within groups."""
    z = sample.x - moments.origin
    z -= moments.shifted_means[sample.groups]
    z *= np.sqrt(moments.total_weight - 1) / moments.scale
    return z


class ShrunkenMatrix:
    """A variable that does not vary within groups takes no part: its deviation is infinite."""

    def __init__(self, moments: Moments, sample: Sample) -> None:
        n, varies, weights = moments.total_weight, moments.varies, sample.weights
        z = unit_residuals(moments, sample)
        squares = z * z
        products = weights @ squares.sum(axis=1) ** 2
        squares *= squares
        z *= np.sqrt(weights / (n - 1))[:, None]
        self._root = z  # of the correlations
        self._is_wide = z.shape[1] > len(z)
        # Z′Z and ZZ′ have the same sum of squares, so the smaller serves.
        self._gram = z @ z.T if self._is_wide else z.T @ z
        lam, of_variances, deviations = ResidualSums(
            np.array([n]),
            np.array([moments.error_df]),
            moments.within_squares[varies] / (n - 1),
            (weights @ squares)[varies],
            np.array([products]),
            np.array([(self._gram**2).sum()]),
        ).shrunk()
        self.intensities = float(lam[0]), float(of_variances[0])
        self.deviations = np.full(len(varies), np.inf)
        self.deviations[varies] = deviations

    def solve(self, right: Matrix) -> Matrix:
        """Σ⁻¹ times `right`: by Woodbury's identity, if the variables outnumber the cases."""
        lam, z, deviations = self.intensities[0], self._root, self.deviations[:, None]
        scaled = right / deviations
        blended = (1 - lam) * self._gram + lam * np.eye(len(self._gram))
        solved: Matrix
        if self._is_wide:
            solved = (scaled - (1 - lam) * (z.T @ np.linalg.solve(blended, z @ scaled))) / lam
        else:
            solved = np.linalg.solve(blended, scaled).astype(float)
        unscaled: Matrix = solved / deviations
        return unscaled
