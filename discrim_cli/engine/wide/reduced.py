"""A model that learns components of the variables, and then an ordinary model of those."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.criteria import Method
from discrim_cli.engine.decision import Decision
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import Model, Recipe, columns, learn
from discrim_cli.engine.moments import CANCELLATION, Moments
from discrim_cli.engine.rules.interface import Evidence, Rule, RuleMaker, Sample
from discrim_cli.engine.rules.linear import FisherFunctions
from discrim_cli.engine.selection import Search, Selection
from discrim_cli.engine.sweep import Sweep
from discrim_cli.engine.wide.components import CaseSpace, Components, Projection, Reduction, extract
from discrim_cli.engine.wide.inner_folds import hit_rates
from discrim_cli.engine.wide.left_out import Refits, others, require_freedom


@dataclass(frozen=True)
class ReducedModel(Model):
    """Its selection and its functions are in the original variables; its rule is `inner`'s."""

    reduction: Reduction = field(kw_only=True)
    components: Components = field(kw_only=True)
    inner: Model = field(kw_only=True)
    candidates: Vector | None = field(kw_only=True)  # hit rates, if inner folds chose the number

    @property
    def rule(self) -> Rule:
        return self.inner.rule

    @cached_property
    def rule_variables(self) -> Indices:
        return np.sort(self.recipe.search.candidates)

    @property
    def projection(self) -> Projection:
        return self.components.projection

    def component_scores(self, x: Matrix) -> Matrix:
        return self.projection.scores(columns(x, self.rule_variables))

    @cached_property
    def unrotated(self) -> Functions:
        moments, variables, inner = self.moments, self.rule_variables, self.inner.unrotated
        coefficients = self.projection.weights[:, inner.variables] @ inner.coefficients
        deviations = np.sqrt(moments.within_squares / moments.error_df)[:, None]
        products = self._within_times(coefficients) / moments.scale[:, None]
        is_blind = self.recipe.search.method is Method.DIRECT and not self.reduction.uses_groups
        return Functions(
            replace(inner.roots, is_testable=inner.roots.is_testable and is_blind),
            variables,
            coefficients * deviations[variables],
            coefficients,
            np.where(moments.varies[:, None], products / np.sqrt(moments.error_df), np.nan),
            inner.centroids,
            moments.origin[variables],
            -moments.shifted_grand_mean[variables] @ coefficients,
        )

    def _within_times(self, coefficients: Matrix) -> Matrix:
        """W times coefficients of the rule's variables, with a row for every variable."""
        x, groups, weights = self.cases_of(np.arange(len(self.moments.origin)))
        residuals = x - self.moments.origin
        residuals -= self.moments.shifted_means[groups]
        scores = columns(residuals, self.rule_variables) @ coefficients
        return residuals.T @ (scores * weights[:, None])

    @property
    def fisher(self) -> FisherFunctions:
        inner = self.inner.fisher
        slopes = self.projection.weights[:, self.inner.selection.variables] @ inner.coefficients
        return FisherFunctions(slopes, inner.constants - self.projection.origin @ slopes)

    def with_rule(self, maker: RuleMaker, sample: Sample | None) -> Model:
        cases = self.cases_of(self.rule_variables)
        scores = cases._replace(x=self.projection.scores(cases.x))
        recipe = replace(self.recipe, make_rule=maker)
        return replace(self, recipe=recipe, inner=self.inner.with_rule(maker, scores))

    def classify(self, x: Matrix) -> Decision:
        return self._decided(self.inner.classify(self.component_scores(x)).evidence, x)

    def classify_plane(self, points: Matrix) -> Decision:
        if self.rotation:
            points = points @ self.rotation.matrix.T[: points.shape[1]]
        return self.inner.classify_plane(points)

    def classify_left_out(self, sample: Sample) -> Decision:
        """The components, and all that follows them, are learned without the case."""
        df = self.classify(sample.x[:1]).evidence.df
        return Decision(self._refits.evidence(sample, df), self.recipe.policy)

    def compacted(self, cases: Sample) -> tuple[Recipe, Sample]:
        """Components do not depend on the axes, so any part of the cases gives the same
        classification in as few columns as there are cases. Standard scores do depend on them."""
        x = columns(cases.x, self.rule_variables)
        reads_columns = self.reduction.standardizes or self.recipe.indicator_sets
        if x.shape[1] <= len(x) or reads_columns or np.isnan(x).any():
            return self.recipe, cases
        x = CaseSpace(x - x.mean(axis=0)).coordinates
        search = _among_first(x.shape[1], self.recipe.search)
        return replace(self.recipe, search=search), cases._replace(x=x)

    @cached_property
    def _refits(self) -> Refits:
        everything = self.cases_of(np.arange(len(self.moments.origin)))
        recipe, cases = self.compacted(everything)
        recipe = replace(recipe, full_sizes=self.moments.weights)
        whole = recipe.moments_of(cases)
        subtracts = whole.has_products and self.reduction.size and not recipe.make_rule.needs_cases

        def assess(row: int, amount: float) -> Evidence:
            case, rest = cases.where(slice(row, row + 1))._replace(weights=np.array([amount])), None
            moments = whole - recipe.moments_of(case, like=whole) if subtracts else whole
            if not subtracts or (moments.squares < CANCELLATION * whole.squares).any():
                rest = others(cases, row, amount)
                moments = recipe.moments_of(rest)
            require_freedom(moments)
            return learn(moments, recipe, sample=rest).classify(case.x).evidence

        return Refits(everything, self.moments, assess)


def _among_first(count: int, search: Search) -> Search:
    return replace(search, entries=tuple((place, 1) for place in range(count)))


def learn_reduced(
    moments: Moments,
    recipe: Recipe,
    reduction: Reduction,
    observe: Callable[[Sweep], None] | None,
    sample: Sample | None,
) -> ReducedModel:
    """Given the number of components and the cross-products, it can classify without `sample`."""
    variables = np.sort(recipe.search.candidates)
    own = moments.of_variables(variables)
    if not own.varies.any():
        raise Unsupported("no predictor varies within groups", "Name predictors that do.")
    cases = sample and sample._replace(x=columns(sample.x, variables))
    count, rates = reduction.size, None
    if count is None:
        assert cases
        rates = hit_rates(cases, reduction, recipe.policy)
        count = int(rates.argmax()) + 1
    components = extract(own, cases, reduction, count)
    if not (count := len(components.shares)):
        raise Unsupported("the groups have the same means, so PLS finds nothing", "Use REDUCE=PCA.")
    search = _among_first(count, recipe.search)
    plain = replace(recipe, search=search, reduction=None, rotate=None, indicator_sets=())
    if cases:
        cases = cases._replace(x=components.projection.scores(cases.x))
        x, groups, weights = cases
        reduced = Moments.of(x, groups, own.group_count, weights, by_group=True)
    else:
        reduced = own.projected(components.projection.weights)
    inner = learn(reduced, plain, observe, cases)
    return ReducedModel(
        recipe,
        moments,
        Selection(tuple(recipe.search.candidates) if inner.selection.entered else ()),
        sample,
        reduction=reduction,
        components=components,
        inner=inner,
        candidates=rates,
    )
