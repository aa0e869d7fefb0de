"""A model whose canonical functions come from the shrunken covariance matrix."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.canonical import Functions, Roots, orientation
from discrim_cli.engine.decision import Decision
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import Model, Recipe
from discrim_cli.engine.moments import ROUNDING, Moments
from discrim_cli.engine.rules.interface import Rule, Sample
from discrim_cli.engine.rules.linear import FisherFunctions, among_functions
from discrim_cli.engine.rules.shrinkage import ShrinkageRule
from discrim_cli.engine.selection import Selection, select
from discrim_cli.engine.sweep import Sweep
from discrim_cli.engine.wide.shrunken_matrix import ShrunkenMatrix


@dataclass(frozen=True)
class ShrunkenModel(Model):
    @cached_property
    def matrix(self) -> ShrunkenMatrix:
        return ShrunkenMatrix(self.selected_moments, self.cases_of(self.selection.variables))

    @cached_property
    def unrotated(self) -> Functions:
        """B v = λ ν Σ v has its solutions among Σ⁻¹ times the groups' means."""
        moments, variables = self.selected_moments, self.selection.variables
        spread = np.sqrt(moments.weights / moments.error_df)[:, None] * moments.deviations
        solved = self.matrix.solve(spread.T)
        values, vectors = np.linalg.eigh(spread @ solved)
        groups = int(np.count_nonzero(moments.counts))
        values = values[::-1][: min(groups - 1, len(variables))]
        values = np.where(values > ROUNDING * abs(values[0]), values, 0)
        roots = Roots(values, len(variables), groups, moments.total_weight, is_testable=False)
        kept = roots.count_within(self.recipe.limits)
        mixture = vectors[:, ::-1][:, :kept] / np.sqrt(np.where(values, values, np.inf)[:kept])
        deviations = self.matrix.deviations[:, None]
        mixture *= orientation(solved @ mixture * deviations)
        coefficients = solved @ mixture
        structure = np.full((len(self.moments.origin), kept), np.nan)
        structure[variables] = spread.T @ mixture / deviations
        return Functions(
            roots,
            variables,
            coefficients * deviations,
            coefficients,
            structure,
            moments.deviations @ coefficients,
            moments.origin,
            -moments.shifted_grand_mean @ coefficients,
        )

    @cached_property
    def rule(self) -> Rule:
        return ShrinkageRule(self.training, self.matrix.intensities)

    @property
    def fisher(self) -> FisherFunctions:
        means = self.selected_moments.means.T
        slopes = self.matrix.solve(means)
        return FisherFunctions(slopes, self.recipe.policy.log_priors - (means * slopes).sum(0) / 2)

    def classify_plane(self, points: Matrix) -> Decision:
        scores = np.pad(points, ((0, 0), (0, self.functions.count - points.shape[1])))
        return Decision(among_functions(scores, self.functions), self.recipe.policy)


def learn_shrunken(
    moments: Moments, recipe: Recipe, observe: Callable[[Sweep], None] | None, sample: Sample | None
) -> ShrunkenModel:
    """Direct entry has no tolerance test: it takes every candidate that varies within groups."""
    if not recipe.is_wide:
        return ShrunkenModel(recipe, moments, select(moments, recipe.search, observe), sample)
    candidates = np.array(recipe.search.candidates)
    if not (entered := tuple(candidates[moments.varies[candidates]].tolist())):
        raise Unsupported("no predictor varies within groups", "Name predictors that do.")
    return ShrunkenModel(recipe, moments, Selection(entered), sample)
