"""All that is needed to classify new cases as an analysis did."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.discriminant.sample.indicators import sources_of
from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.decision import Decision, Policy
from discrim_cli.engine.model import columns
from discrim_cli.engine.rules.interface import Rule, RuleMaker, Training
from discrim_cli.engine.typicality import Spread

FORMAT = "discrim-model"
VERSION = 1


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

    @cached_property
    def sources(self) -> list[Variable]:
        """The variables that new data must have."""
        return sources_of(self.predictors)

    @cached_property
    def rule(self) -> Rule:
        return self.maker.make(self.training)

    @cached_property
    def functions(self) -> Functions:
        unrotated = self.training.functions
        return unrotated if self.rotation is None else unrotated.transformed(self.rotation)

    def classify(self, x: Matrix) -> Decision:
        return Decision(self.rule.assess(x), self.policy)

    def scores(self, x: Matrix) -> Matrix:
        return self.functions.scores(columns(x, self.functions.variables))
