"""The four tests of equal means, from the roots of W⁻¹B."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.canonical import Roots
from discrim_cli.engine.significance import FTest, WilksTest


class MultivariateTest(NamedTuple):
    value: float
    test: FTest  # NaN where the approximation leaves no degrees of freedom


class MultivariateTests(NamedTuple):
    wilks: MultivariateTest
    pillai: MultivariateTest
    hotelling_lawley: MultivariateTest
    roy: MultivariateTest
    wilks_is_exact: bool
    all_are_exact: bool


def multivariate_tests(roots: Roots) -> MultivariateTests:
    p, h = roots.variable_count, roots.group_count - 1
    error_df = roots.total_weight - roots.group_count
    s, larger = min(p, h), max(p, h)
    wilks = WilksTest(float(roots.lambdas[0]), p, h, error_df)
    pillai = float((roots.correlations**2).sum())
    # s less Pillai's trace, which as a difference would lose its digits when roots are large.
    shortfall = float(np.sum(1 / (1 + roots.values)))
    trace, largest = float(roots.values.sum()), float(roots.values[0])
    return MultivariateTests(
        MultivariateTest(wilks.value, wilks.f if wilks.f.df2 > 0 else _f(math.nan, p * h, 0)),
        MultivariateTest(pillai, _f(pillai / shortfall, p * h, s * (error_df - p + s))),
        MultivariateTest(trace, _f(trace / s, p * h, s * (error_df - p - 1) + 2)),
        MultivariateTest(largest, _f(largest, larger, error_df - larger + h)),
        wilks.is_exact,
        s == 1,
    )


def _f(odds: float, df1: int, df2: float) -> FTest:
    return FTest(odds * df2 / df1, df1, df2) if df2 > 0 else FTest(math.nan, df1, math.nan)
