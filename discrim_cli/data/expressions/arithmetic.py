"""Functions of a few numbers: rounding, logarithms, angles and distributions."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.expressions.terms import Function, Term, applied, numeric
from discrim_cli.syntax.expression import Call


def special(name: str) -> Callable[..., Column]:
    """A function of scipy.special, imported only if a job calls it."""

    def call(*columns: Column | float) -> Column:
        import scipy.special

        return np.asarray(getattr(scipy.special, name)(*columns))

    return call


def _rounding(shift: float) -> Function:
    """Away from zero from `1 - shift` on, forgiving an error in the last `fuzz` bits."""

    def rounded(x: Column, multiple: Column, fuzz: Column) -> Column:
        units = np.abs(x / multiple)
        slack = np.where(fuzz == 0, 0.0, np.exp2(fuzz - 53))
        whole = np.floor(units)
        whole += units - whole >= 1 - shift - slack
        return np.asarray(np.sign(x) * whole * np.abs(multiple) + 0 * slack + 0.0)

    def compile(call: Call, arguments: list[Term]) -> Term:
        defaults = [
            Term(lambda cases: np.ones(1), call.span),
            Term(lambda cases: np.full(1, cases.settings.fuzz_bits), call.span),
        ]
        return applied(rounded, [*arguments, *defaults[len(arguments) - 1 :]], call.span)

    return numeric(rounded, "number[, multiple[, fuzz bits]]", 2)._replace(compile=compile)


def _remainder(dividend: Column, divisor: Column) -> Column:
    return np.where((dividend == 0) & (divisor != 0), 0.0, np.fmod(dividend, divisor))


def _positive(x: Column) -> Column:
    return np.where(x > 0, x, np.nan)


_ndtr, _ndtri = special("ndtr"), special("ndtri")

FUNCTIONS = {
    "ABS": numeric(np.abs),
    "ARCOS": numeric(np.arccos),
    "ARSIN": numeric(np.arcsin),
    "ARTAN": numeric(np.arctan),
    "COS": numeric(np.cos),
    "EXP": numeric(np.exp),
    "LG10": numeric(np.log10),
    "LN": numeric(np.log),
    "LNGAMMA": numeric(lambda x: special("gammaln")(_positive(x))),
    "MOD": numeric(_remainder, "dividend, divisor"),
    "RND": _rounding(0.5),
    "SIN": numeric(np.sin),
    "SQRT": numeric(np.sqrt),
    "TAN": numeric(np.tan),
    "TRUNC": _rounding(0.0),
    "CDFNORM": numeric(_ndtr),
    "PROBIT": numeric(_ndtri, "probability"),
    "CDF.NORMAL": numeric(lambda x, mean, sd: _ndtr((x - mean) / _positive(sd)), "x, mean, sd"),
    "IDF.NORMAL": numeric(lambda p, mean, sd: mean + _positive(sd) * _ndtri(p), "p, mean, sd"),
    "CDF.CHISQ": numeric(lambda x, df: special("chdtr")(_positive(df), x), "x, df"),
    "SIG.CHISQ": numeric(lambda x, df: special("chdtrc")(_positive(df), x), "x, df"),
    "IDF.CHISQ": numeric(lambda p, df: 2 * special("gammaincinv")(_positive(df) / 2, p), "p, df"),
    "CDF.T": numeric(lambda x, df: special("stdtr")(df, x), "x, df"),
    "IDF.T": numeric(lambda p, df: special("stdtrit")(df, _positive(p)), "p, df"),
    "CDF.F": numeric(lambda x, df1, df2: special("fdtr")(df1, df2, x), "x, df1, df2"),
    "SIG.F": numeric(lambda x, df1, df2: special("fdtrc")(df1, df2, x), "x, df1, df2"),
    "IDF.F": numeric(lambda p, df1, df2: special("fdtri")(df1, df2, p), "p, df1, df2"),
}
