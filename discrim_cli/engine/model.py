"""Everything that is learned from the data, in one call, so that a resample can repeat it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.canonical import FunctionLimits, Functions, canonical_functions
from discrim_cli.engine.categories import is_unmet, ruled_out
from discrim_cli.engine.criteria import Method
from discrim_cli.engine.decision import Decision, Policy
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rotation import Basis, Rotation, rotation
from discrim_cli.engine.rules.interface import Evidence, Rule, RuleMaker, Sample, Training
from discrim_cli.engine.rules.linear import FisherFunctions, fisher_functions
from discrim_cli.engine.selection import Search, Selection, select
from discrim_cli.engine.sweep import Sweep
from discrim_cli.engine.wide.components import Reduction


@dataclass(frozen=True)
class Recipe:
    search: Search
    limits: FunctionLimits
    make_rule: RuleMaker
    policy: Policy
    rotate: Basis | None = None
    rivals: tuple[RuleMaker, ...] = ()  # rules to compare with the one that classifies
    full_sizes: Vector | None = None  # see `Training`
    indicator_sets: tuple[Indices, ...] = ()  # the places of each categorical variable's
    reduction: Reduction | None = None

    @property
    def needs_cases(self) -> bool:
        return self.make_rule.needs_cases or self.reduction is not None

    @property
    def is_wide(self) -> bool:
        """Whether it learns from the cases, and can do without the variables' cross-products."""
        shrinks_all = self.make_rule.kind.shrinks and self.search.method is Method.DIRECT
        return shrinks_all or self.reduction is not None

    def moments_of(self, sample: Sample, like: Moments | None = None) -> Moments:
        """What it needs of them; or moments that can be taken from those `like` them."""
        (x, groups, weights), count = sample, len(self.policy.priors)
        is_narrow = not self.is_wide or (self.reduction is not None and x.shape[1] <= 2 * len(x))
        return Moments.of(
            x,
            groups,
            count,
            weights,
            origin=like.origin if like else None,
            by_group=self.make_rule.needs_group_matrices,
            products=like.has_products if like else is_narrow,
        )


@dataclass(frozen=True)
class Model:
    """Its methods take cases with a column for every variable of `moments`."""

    recipe: Recipe
    moments: Moments
    selection: Selection
    sample: Sample | None = None  # the cases behind the moments, if the rule needs them

    @cached_property
    def selected_moments(self) -> Moments:
        return self.moments.of_variables(self.selection.variables)

    @cached_property
    def unrotated(self) -> Functions:
        """There are none unless a variable was selected."""
        return canonical_functions(self.moments, self.selection.variables, self.recipe.limits)

    @cached_property
    def rotation(self) -> Rotation | None:
        if self.recipe.rotate is None or self.unrotated.count < 2:
            return None
        return rotation(self.unrotated, self.selected_moments, self.recipe.rotate)

    @cached_property
    def functions(self) -> Functions:
        return self.unrotated.transformed(self.rotation.matrix) if self.rotation else self.unrotated

    @cached_property
    def rule_variables(self) -> Indices:
        """Those selected; but direct entry keeps no candidate from a rule that can take all."""
        search = self.recipe.search
        if self.recipe.make_rule.kind.needs_tolerance or search.method is not Method.DIRECT:
            return self.selection.variables
        return np.array(sorted(search.candidates), dtype=np.intp)

    def cases_of(self, variables: Indices) -> Sample:
        if self.sample is None:
            raise ValueError("this model learns from the cases, and was given none")
        return self.sample._replace(x=columns(self.sample.x, variables))

    @cached_property
    def training(self) -> Training:
        variables = self.rule_variables
        sample = self.sample and self.cases_of(variables)
        moments = self.moments.of_variables(variables)
        recipe = self.recipe
        return Training(moments, self.unrotated, recipe.policy.priors, sample, recipe.full_sizes)

    @cached_property
    def rule(self) -> Rule:
        return self.recipe.make_rule.make(self.training)

    def with_rule(self, maker: RuleMaker, sample: Sample | None) -> Model:
        recipe = replace(self.recipe, make_rule=maker)
        if maker.kind.shrinks or self.recipe.make_rule.kind.shrinks:  # the functions differ
            return learn(self.moments, recipe, sample=sample)
        return replace(self, recipe=recipe, sample=sample)

    @property
    def fisher(self) -> FisherFunctions:
        return fisher_functions(self.selected_moments, self.recipe.policy.priors)

    def scores(self, x: Matrix) -> Matrix:
        return self.functions.scores(columns(x, self.selection.variables))

    def classify(self, x: Matrix) -> Decision:
        """With no variable selected, the priors decide."""
        if self.selection.entered:
            return self._decided(self.rule.assess(columns(x, self.rule_variables)), x)
        nothing = np.zeros((len(x), self.moments.group_count))
        return Decision(Evidence(nothing, nothing, 0), self.recipe.policy)

    def classify_plane(self, points: Matrix) -> Decision:
        """`points` holds scores on the first functions. Every later function is held at zero.

        The scores have unit pooled covariance, so the case ΣVs away from the grand mean has scores
        s, and is at the mean in every direction that is uncorrelated with them within groups.
        """
        functions, moments = self.functions, self.moments
        weights = functions.coefficients[:, : points.shape[1]]
        directions = (moments.pooled_covariance[:, functions.variables] @ weights).T
        return self.classify(moments.grand_mean + points @ directions)

    def classify_left_out(self, sample: Sample) -> Decision:
        """Leave-one-out with the selected variables and the rule's parameters held fixed."""
        evidence = self.rule.assess_left_out(
            sample._replace(x=columns(sample.x, self.rule_variables))
        )
        return self._decided(evidence, sample.x, sample.weights)

    def _decided(self, evidence: Evidence, x: Matrix, withheld: Vector | float = 0.0) -> Decision:
        """A case is given to no group if no case that made the rule has its category."""
        search = self.recipe.search
        if sets := self.recipe.indicator_sets:
            used = search.candidates if search.method is Method.DIRECT else self.selection.entered
            sets = tuple(places for places in sets if np.isin(places, used).any())
            evidence = ruled_out(evidence, is_unmet(self.moments, sets, x, withheld))
        return Decision(evidence, self.recipe.policy)


def columns(x: Matrix, variables: Indices) -> Matrix:
    """`variables` are in ascending order."""
    return x if len(variables) == x.shape[1] else x[:, variables]


def learn(
    moments: Moments,
    recipe: Recipe,
    observe: Callable[[Sweep], None] | None = None,
    sample: Sample | None = None,
) -> Model:
    if recipe.reduction:
        from discrim_cli.engine.wide.reduced import learn_reduced

        return learn_reduced(moments, recipe, recipe.reduction, observe, sample)
    if recipe.make_rule.kind.shrinks:
        from discrim_cli.engine.wide.shrunken import learn_shrunken

        return learn_shrunken(moments, recipe, observe, sample)
    return Model(recipe, moments, select(moments, recipe.search, observe), sample)
