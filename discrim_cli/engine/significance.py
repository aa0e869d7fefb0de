"""Test statistics and their upper tails. Each field is a number or an array of them."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from discrim_cli.engine.tails import chi_square_tail, f_tail

Numbers = Any  # float or ndarray: the formulas are the same for both


class FTest(NamedTuple):
    statistic: Numbers
    df1: Numbers
    df2: Numbers

    @property
    def sig(self) -> Numbers:
        return f_tail(*self)


class ChiSquareTest(NamedTuple):
    statistic: Numbers
    df: Numbers

    @property
    def sig(self) -> Numbers:
        return chi_square_tail(*self)


class WilksTest(NamedTuple):
    """Λ with its three degrees of freedom: variables, hypothesis and error."""

    value: float
    variables: int
    hypothesis_df: int
    error_df: float

    @property
    def is_exact(self) -> bool:
        return min(self.variables, self.hypothesis_df) <= 2

    @property
    def f(self) -> FTest:
        """Rao's approximation."""
        q, h = self.variables, self.hypothesis_df
        if q == 0:
            return FTest(math.nan, math.nan, math.nan)
        s = math.sqrt((q * q * h * h - 4) / (q * q + h * h - 5)) if q * h > 2 else 1.0
        df2 = (self.error_df + h - (q + h + 1) / 2) * s + 1 - q * h / 2
        odds = math.expm1(-math.log(self.value) / s) if self.value > 0 else math.inf
        return FTest(odds * df2 / (q * h) if df2 > 0 else math.nan, q * h, df2)


def ratio(numerator: Numbers, denominator: Numbers) -> Numbers:
    """The quotient, or NaN (an empty cell) where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)
