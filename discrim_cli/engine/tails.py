"""Upper tails of F and χ². A few are quicker to work out here than scipy.special is to import.

The continued fractions are those of the incomplete beta function (DiDonato and Morris, 1992) and
the incomplete gamma function (DLMF 8.9.2), evaluated by Lentz's method.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np

_MOST_VALUES = 1_000
_MOST_DF = 5_000  # beyond it, the log-gammas lose too many digits
_MOST_ERROR_DF = 1e10
_LEAST_DF = 1
_STIRLING = 100  # from here on, three terms of his series are exact
_PRECISION = 1e-15
_TINY = 1e-300


def f_tail(statistic: Any, df1: Any, df2: Any) -> Any:
    return _tail(_f_tail, "fdtrc", statistic, df1, df2)


def chi_square_tail(statistic: Any, df: Any) -> Any:
    return _tail(_chi_square_tail, "chdtrc", statistic, df)


def binomial_lower_tail(successes: int, trials: int, chance: float) -> float:
    """The probability of so many successes or fewer, which is a tail of F."""
    df1, df2 = 2 * (successes + 1), 2 * (trials - successes)
    return float(f_tail(df2 * chance / (df1 * (1 - chance)), df1, df2))


def _tail(own: Callable[..., float], scipy_name: str, statistic: Any, *dfs: Any) -> Any:
    arrays = np.broadcast_arrays(np.maximum(statistic, 0.0), *dfs)
    limits = zip(arrays[1:], (_MOST_DF, _MOST_ERROR_DF))
    is_extreme = any(((df > most) | (df < _LEAST_DF)).any() for df, most in limits)
    if arrays[0].size > _MOST_VALUES or is_extreme:
        import scipy.special

        return getattr(scipy.special, scipy_name)(*arrays[1:], arrays[0])
    cases = zip(*(array.ravel().tolist() for array in arrays))
    tails = [math.nan if math.isnan(sum(case)) else own(*case) for case in cases]
    return np.reshape(tails, arrays[0].shape)[()]


def _f_tail(statistic: float, df1: float, df2: float) -> float:
    odds = statistic * (df1 / df2)
    if odds in (0, math.inf):
        return float(odds == 0)
    a, b, x, y = df2 / 2, df1 / 2, 1 / (1 + odds), odds / (1 + odds)
    log_beta = math.lgamma(b) - _log_gamma_ratio(a, b)
    front = math.exp(b * math.log(odds) - (a + b) * math.log1p(odds) - log_beta)
    # The fraction converges quickly on one side of the mean, and the symmetry gives the other.
    if statistic > 1:
        return front / _beta_fraction(a, b, x, y)
    return 1 - front / _beta_fraction(b, a, y, x)


def _log_gamma_ratio(a: float, b: float) -> float:
    """ln Γ(a + b) less ln Γ(a), without the loss of subtracting two large numbers."""
    if a < _STIRLING:
        return math.lgamma(a + b) - math.lgamma(a)
    above, below = (1 / (12 * z) - 1 / (360 * z**3) + 1 / (1260 * z**5) for z in (a + b, a))
    return (a - 0.5) * math.log1p(b / a) + b * math.log(a + b) - b + above - below


def _beta_fraction(a: float, b: float, x: float, y: float) -> float:
    """`y` is 1 - x, which could not be had from an x close to 1."""

    def terms(m: int) -> tuple[float, float]:
        share = m * (b - m) * x / (a + 2 * m - 1)
        return (
            (a + m - 1) * (a + b + m - 1) * x * share / (a + 2 * m - 1),
            m + share + (a + m) * (gap + m * (1 + y)) / (a + 2 * m + 1),
        )

    gap = a * y - b * x + 1
    return _fraction(a * gap / (a + 1), map(terms, count(1)))


def _chi_square_tail(statistic: float, df: float) -> float:
    a, x = df / 2, statistic / 2
    if x in (0, math.inf):
        return float(x == 0)
    front = math.exp(a * math.log(x) - x - math.lgamma(a))
    if x >= a + 1:
        return front / _fraction(x + 1 - a, ((m * (a - m), x + 2 * m + 1 - a) for m in count(1)))
    term = total = 1 / a  # the lower tail's series
    while term > _PRECISION * total:
        a += 1
        term *= x / a
        total += term
    return 1 - front * total


def _fraction(start: float, terms: Iterator[tuple[float, float]]) -> float:
    """start + a₁/(b₁ + a₂/(b₂ + …)), from endless pairs (a, b)."""
    value, above, below, change = start, start, 0.0, 0.0
    while abs(change - 1) > _PRECISION:
        a, b = next(terms)
        above, below = (b + a / above) or _TINY, 1 / ((b + a * below) or _TINY)
        change = above * below
        value *= change
    return value
