"""How strongly groups and predictors are related, and the same less the bias of the sample."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Vector
from discrim_cli.engine.canonical import Roots
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.significance import Numbers


class OverallEffects(NamedTuple):
    """U is the Hotelling-Lawley trace."""

    one_less_wilks: float
    trace_share: float  # U / (1 + U)
    shrunken_trace_share: float  # the same with U′ = (N - p - 1) U / N
    omega_squared: float
    corrected_omega_squared: float
    partial_eta_squared: float
    mean_squared_correlation: float


def overall_effects(roots: Roots) -> OverallEffects:
    n, p, g = roots.total_weight, roots.variable_count, roots.group_count
    wilks, trace = float(roots.lambdas[0]), float(roots.values.sum())
    shrunken = max(n - p - 1, 0) * trace / n
    omega = _omega_squared(wilks, n, g)
    return OverallEffects(
        1 - wilks,
        trace / (1 + trace),
        shrunken / (1 + shrunken),
        omega,
        omega - (p**2 + (g - 1) ** 2) / (3 * n) * (1 - omega),
        1 - float(np.exp(-np.log1p(roots.values).mean())),
        float((roots.correlations**2).mean()),
    )


def correction_was_studied(roots: Roots) -> bool:
    """Whether the design is among those for which Tatsuoka found his correction adequate."""
    return roots.variable_count * (roots.group_count - 1) <= 49 and 75 <= roots.total_weight <= 2000


def _omega_squared(wilks: Numbers, n: float, g: int) -> Numbers:
    """For one variable this is Hays's ω²."""
    return 1 - n * wilks / (n - g + wilks)


class PredictorEffects(NamedTuple):
    """NaN for a constant."""

    r_squared: Vector
    omega_squared: Vector


def predictor_effects(moments: Moments) -> PredictorEffects:
    lambdas = moments.univariate_lambdas
    omega = _omega_squared(lambdas, moments.total_weight, moments.group_count)
    return PredictorEffects(1 - lambdas, omega)


class CanonicalEffects(NamedTuple):
    correlations: Vector
    adjusted: Vector  # NaN where the expansion fails
    standard_errors: Vector


def canonical_effects(roots: Roots) -> CanonicalEffects:
    """The adjustment takes off the first term of Lawley's expansion of the bias."""
    r, df = roots.correlations, roots.total_weight - 1
    squares, rest = r**2, 1 / (1 + roots.values)
    gaps = squares[:, None] - squares
    np.fill_diagonal(gaps, np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        neighbours = 2 * rest * (squares / gaps).sum(axis=1)
        dimensions = roots.variable_count + roots.group_count - 3
        adjusted = r - rest / (2 * df * r) * (dimensions - squares + neighbours)
    # The expansion has poles at zero and where two correlations meet. Near one, it leaves the
    # range of a correlation or throws the later past the earlier. As in SAS, the earlier stands.
    holds = (adjusted >= 0) & (adjusted <= 1) & (adjusted <= np.fmin.accumulate(adjusted))
    return CanonicalEffects(r, np.where(holds, adjusted, np.nan), rest / np.sqrt(df))
