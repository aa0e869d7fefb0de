"""All that is needed to classify new cases as an analysis did."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.discriminant.products.preparation.steps import Preparation
from discrim_cli.discriminant.sample.indicators import codings_of, sources_of
from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.decision import Decision, Policy
from discrim_cli.engine.model import columns
from discrim_cli.engine.rules.interface import Rule, RuleMaker, Training
from discrim_cli.engine.typicality import Spread
from discrim_cli.engine.wide.components import Projection

FORMAT = "discrim-model"
NEWEST_VERSION = 2
NEVER = -1e300  # the logarithm of a prior of zero


class StoredComponents(NamedTuple):
    """Under REDUCE, the variables that the rule has."""

    projection: Projection
    training: Training


@dataclass(frozen=True)
class StoredModel:
    """Its methods take cases with a column for each of the `predictors`."""

    factors: Sequence[Variable]
    groups: Sequence[tuple[Value, ...]]
    labels: Sequence[str]  # of the groups
    predictors: Sequence[Variable]  # the rule's; the functions may use only some
    includes_user_missing: bool
    substitutes_means: bool
    maker: RuleMaker  # with nothing left to tune
    training: Training
    rotation: Matrix | None
    policy: Policy
    spread: Spread | None = None  # none for a model from a matrix, or from an older file
    preparation: Preparation = field(default_factory=Preparation)
    components: StoredComponents | None = None

    @property
    def version(self) -> int:
        """The lowest whose readers do not misread it. They ignore fields that they do not know.

        To a reader of version 1, an indicator such as q=1 is a column, which q1 would pass for,
        and a model without cross-products is a damaged one.
        """
        return 2 if codings_of(self.predictors) or not self.training.moments.has_products else 1

    @cached_property
    def sources(self) -> list[Variable]:
        """The variables that new data must have."""
        return sources_of(self.predictors)

    @property
    def rule_training(self) -> Training:
        return self.components.training if self.components else self.training

    @cached_property
    def rule(self) -> Rule:
        return self.maker.make(self.rule_training)

    @cached_property
    def functions(self) -> Functions:
        unrotated = self.training.functions
        return unrotated if self.rotation is None else unrotated.transformed(self.rotation)

    @cached_property
    def linear_terms(self) -> tuple[Matrix, Vector]:
        """For a linear rule, each group's slopes, and its log odds at the grand mean.

        They are Fisher's functions, less a part that all groups share and that could overflow a
        softmax. They come from the canonical functions, of which FUNCTIONS may have kept only some.
        """
        functions, centroids = self.functions, self.functions.centroids
        centre = self.scores(self.training.moments.grand_mean[None])[0]
        constants = centroids @ centre - (centroids**2).sum(axis=1) / 2
        constants += np.maximum(self.policy.log_priors, NEVER)
        return centroids @ functions.coefficients.T, constants

    def classify(self, x: Matrix) -> Decision:
        return Decision(self.rule.assess(self.rule_values(x)), self.policy)

    def rule_values(self, x: Matrix) -> Matrix:
        return self.components.projection.scores(x) if self.components else x

    def scores(self, x: Matrix) -> Matrix:
        return self.functions.scores(columns(x, self.functions.variables))
