"""Our tails against scipy's, to ten significant digits, over all that they are used for."""

import itertools

import numpy as np
import pytest
from scipy import special

from discrim_cli.engine.tails import chi_square_tail, f_tail

DFS = [1, 1.3, 2, 3, 4.5, 17, 148, 999.5, 3_333, 5_000]
SCALES = np.array([0, 1e-300, *np.geomspace(1e-12, 1e12, 97), *np.linspace(0.5, 2, 61), np.inf])


def close_to(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-250, nan_ok=True)


@pytest.mark.parametrize("df", DFS)
def test_chi_square(df):
    assert chi_square_tail(df * SCALES, df) == close_to(special.chdtrc(df, df * SCALES))


@pytest.mark.parametrize("df1", DFS)
def test_f(df1):
    # scipy's fdtrc rounds 1 - x away at some versions, so each side is taken where it is exact.
    for df2 in [*DFS, 199, 201, 1e6, 1e8, 1e10]:
        odds = SCALES[:-1] * df1 / df2
        upper = special.betainc(df2 / 2, df1 / 2, 1 / (1 + odds))
        lower = special.betaincc(df1 / 2, df2 / 2, odds / (1 + odds))
        assert f_tail(SCALES[:-1], df1, df2) == close_to(np.where(odds > 1, upper, lower)), df2


def test_odd_arguments_give_what_scipy_gives():
    odd = [-1.0, 0.0, 2.0, 1e11]
    for statistic, df1, df2 in itertools.product([*odd, np.nan, np.inf], odd, odd):
        least = np.maximum(statistic, 0)
        assert f_tail(statistic, df1, df2) == close_to(special.fdtrc(df1, df2, least))
        assert chi_square_tail(statistic, df1) == close_to(special.chdtrc(df1, least))


@pytest.mark.parametrize("statistic", [0.0, 2.0, np.inf])
def test_unknown_degrees_of_freedom_give_no_tail(statistic):
    """Older releases of scipy give 0 or 1 for some of these."""
    tails = f_tail(statistic, np.nan, 2), f_tail(statistic, 2, np.nan)
    assert np.isnan([*tails, chi_square_tail(statistic, np.nan)]).all()


def test_f_on_two_and_very_many_degrees_of_freedom_has_its_closed_form():
    assert f_tail(2.0, 2, 1e7) == close_to(np.exp(-5e6 * np.log1p(4e-7)))
