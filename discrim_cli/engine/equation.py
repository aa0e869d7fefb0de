"""A linear rule as sums that a reader can work by hand, with the digits that they need."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.decision import Decision, Policy
from discrim_cli.engine.model import Model, columns

DIGITS = range(6, 18)
_SLACK = 1e-4  # the most that rounding may change a score by, so that new cases are safe too


class Equations(NamedTuple):
    """One for two groups, which is the canonical function; otherwise one for each group."""

    terms: Matrix  # a row for each selected variable, and last the constant
    cuts: Vector  # none; the cutting score; or that, and the lowest and highest of no decision
    rises: bool = True  # whether the second group has the higher scores

    def scores(self, x: Matrix) -> Matrix:
        scores: Matrix = x @ self.terms[:-1] + self.terms[-1]
        return scores

    def groups(self, x: Matrix) -> Indices:
        """A tie goes to the first group."""
        scores = self.scores(x)
        if not len(self.cuts):
            highest: Indices = scores.argmax(axis=1)
            return highest
        score, (cut, *doubt) = scores[:, 0], self.cuts
        groups = (score > cut if self.rises else score < cut).astype(np.intp)
        return np.where((score > doubt[0]) & (score < doubt[1]), 2, groups) if doubt else groups

    def changed(self, change: Callable[[float], float]) -> Equations:
        each = np.vectorize(change, otypes=[float])
        return self._replace(terms=each(self.terms), cuts=each(self.cuts))


def decimals(value: float, digits: int) -> int:
    """The places that show so many significant digits."""
    if value == 0 or not math.isfinite(value):
        return 0
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0)


def canonical_equation(model: Model, cuts: Iterable[float]) -> Equations:
    functions = model.functions
    first, second = functions.centroids[:, 0]
    terms = np.vstack([functions.coefficients, functions.constants])
    return Equations(terms, np.array(list(cuts)), bool(second > first))


def classification_equations(model: Model) -> Equations:
    """Fisher's functions, of only the canonical functions that are kept."""
    functions, policy = model.functions, model.recipe.policy
    if functions.count == len(functions.roots.values):
        coefficients, constants = model.fisher
    else:
        centres = functions.centroids - functions.constants
        coefficients = functions.coefficients @ centres.T
        constants = policy.log_priors - (centres**2).sum(axis=1) / 2
    return Equations(np.vstack([coefficients, constants]), np.empty(0))


class Precision(NamedTuple):
    digits: int
    ties: int  # cases so near a border that the printed numbers put them on its other side


def needed_precision(
    model: Model, exact: Equations, batches: Iterable[Matrix], printed: Callable[[float, int], str]
) -> Precision:
    """The fewest digits with which the equations treat these cases as the model does."""

    def rounded(digits: int) -> Equations:
        return exact.changed(
            lambda v: float(printed(v, decimals(v, digits))) if math.isfinite(v) else v
        )

    candidates, variables = list(map(rounded, DIGITS)), model.selection.variables
    possible = np.isfinite(exact.terms[-1])

    def error(equations: Equations, x: Matrix) -> float:
        change = equations.terms[:, possible] - exact.terms[:, possible]
        return float(np.abs(x @ change[:-1] + change[-1]).max(initial=0))

    # The means, and not the cases, so that one wild value asks for no digits.
    means = columns(model.moments.means, variables)
    is_rough = [error(each, means) > _SLACK for each in candidates]
    misses, plain = np.zeros(len(DIGITS), dtype=int), Policy(model.recipe.policy.priors)
    for batch in batches:
        decision, x = model.classify(batch), columns(batch, variables)
        meant = decision.predicted if len(exact.cuts) else Decision(decision.evidence, plain).best
        misses += [np.count_nonzero(each.groups(x) != meant) for each in candidates]
    _, ties, digits = min(zip(is_rough, misses.tolist(), DIGITS))
    return Precision(digits, ties)
