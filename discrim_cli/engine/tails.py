"""Upper tails of F and χ². A few are quicker to work out here than scipy.special is to import.

The continued fractions are those of the incomplete beta and gamma functions (DLMF 8.17.22 and
8.9.2), evaluated by Lentz's method.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np

_MOST_VALUES = 1_000
_MOST_DF = 5_000  # beyond it, the difference of log-gammas loses too many digits
_LEAST_DF = 1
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
    is_extreme = any(((df > _MOST_DF) | (df < _LEAST_DF)).any() for df in arrays[1:])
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
    a, b, x = df2 / 2, df1 / 2, 1 / (1 + odds)
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    front = math.exp(b * math.log(odds) - (a + b) * math.log1p(odds) - log_beta)
    # The fraction converges quickly below the mean, and the symmetry gives the rest.
    if x < (a + 1) / (a + b + 2):
        return front / (a * _fraction(1, _beta_terms(a, b, x)))
    return 1 - front / (b * _fraction(1, _beta_terms(b, a, odds * x)))


def _beta_terms(a: float, b: float, x: float) -> Iterator[tuple[float, float]]:
    for m in count():
        if m:
            yield m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)), 1
        yield -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), 1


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
