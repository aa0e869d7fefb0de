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
from discrim_cli.engine.selection import Search, Selection, select
from discrim_cli.engine.sweep import Sweep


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

    @cached_property
    def training(self) -> Training:
        variables = self.rule_variables
        sample = self.sample and self.sample._replace(x=columns(self.sample.x, variables))
        moments = self.moments.of_variables(variables)
        recipe = self.recipe
        return Training(moments, self.unrotated, recipe.policy.priors, sample, recipe.full_sizes)

    @cached_property
    def rule(self) -> Rule:
        return self.recipe.make_rule.make(self.training)

    def with_rule(self, maker: RuleMaker, sample: Sample | None) -> Model:
        return replace(self, recipe=replace(self.recipe, make_rule=maker), sample=sample)

    def scores(self, x: Matrix) -> Matrix:
        return self.functions.scores(columns(x, self.selection.variables))

    def classify(self, x: Matrix) -> Decision:
        """With no variable selected, the priors decide."""
        if self.selection.entered:
            return self._decided(self.rule.assess(columns(x, self.rule_variables)), x)
        nothing = np.zeros((len(x), self.moments.group_count))
        return Decision(Evidence(nothing, nothing, 0), self.recipe.policy)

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
    return Model(recipe, moments, select(moments, recipe.search, observe), sample)
