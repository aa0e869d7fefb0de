"""SPSS's default generator: one sequence, from which each case takes its draws in turn."""

from __future__ import annotations

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.expressions.draws import RANDOM_FUNCTIONS
from discrim_cli.data.expressions.terms import numeric
from discrim_cli.errors import JobError, Span

_MULTIPLIER = 397_204_094
_MODULUS = 2**31 - 1

# The functions of which it is known what SPSS makes of a uniform number.
SPSS_FUNCTIONS = {
    "UNIFORM": RANDOM_FUNCTIONS["UNIFORM"],
    "RV.UNIFORM": RANDOM_FUNCTIONS["RV.UNIFORM"],
    "RV.BERNOULLI": numeric(lambda u, p: np.where((p >= 0) & (p <= 1), u <= p, np.nan), "p"),
}


def spss_uniform(seed: int, places: Column) -> Column:
    """The numbers at these places of the sequence, from 1: seed × multiplier^place, by squaring."""
    exponents = places.astype(np.int64)
    states, power = np.full(len(places), seed, np.int64), _MULTIPLIER
    while exponents.any():
        states = np.where(exponents & 1, states * power % _MODULUS, states)
        exponents, power = exponents >> 1, power * power % _MODULUS
    return states / _MODULUS


def unknown_rule(what: str, span: Span) -> JobError:
    remedy = (
        f"It knows {', '.join(SPSS_FUNCTIONS)}, with numbers as arguments, after SET SEED."
        " Without the flag, the job runs on other random numbers."
    )
    return JobError(f"--spss-draws does not know what SPSS draws for {what}", span, remedy)
