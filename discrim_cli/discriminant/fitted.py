"""What is known about one analysis. Each section of its report reads from this."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from discrim_cli.catalogue.rules import LINEAR
from discrim_cli.discriminant.classifying import Classification, Classified
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine.box import BoxTest, box_test
from discrim_cli.engine.cloud import Cloud, Scored
from discrim_cli.engine.criteria import Method
from discrim_cli.engine.history import History
from discrim_cli.engine.model import Model, learn
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import RuleMaker
from discrim_cli.engine.selection import Limit
from discrim_cli.report.functions import SIG_AFTER_REDUCTION, SIG_AFTER_SELECTION
from discrim_cli.report.model import Document
from discrim_cli.report.names import Names
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant


@dataclass(frozen=True)
class FittedAnalysis:
    session: Session
    grouped: GroupedSample
    analysis: Analysis
    model: Model
    history: History
    cautions: tuple[str, ...] = ()  # on every test, if the variables are learned components

    @property
    def command(self) -> Discriminant:
        return self.grouped.roles.command

    @property
    def document(self) -> Document:
        return self.session.document

    @property
    def names(self) -> Names:
        return self.grouped.names

    @property
    def is_stepwise(self) -> bool:
        """Under REDUCE the search is among the components, and so belongs to `on_components`."""
        recipe = self.model.recipe
        return recipe.search.method is not Method.DIRECT and recipe.reduction is None

    @cached_property
    def on_components(self) -> FittedAnalysis:
        """With the components of REDUCE as its variables; without REDUCE, this analysis."""
        if not (reduction := self.model.recipe.reduction):
            return self
        from discrim_cli.discriminant.sample.projected import projected
        from discrim_cli.engine.wide.reduced import ReducedModel

        assert isinstance(self.model, ReducedModel)
        inner = self.model.inner
        return replace(
            self,
            grouped=projected(self.grouped, self.model),
            model=inner,
            history=History(inner.recipe.search, self.history.steps),
            cautions=(SIG_AFTER_REDUCTION,) * reduction.uses_groups,
        )

    @cached_property
    def ordinary(self) -> FittedAnalysis | None:
        """What the statistics of the pooled covariance matrix describe: the components, if there
        are any, and unshrunken. None if that matrix has too few degrees of freedom."""
        fitted = self.on_components
        model, moments = fitted.model, fitted.model.moments
        if not model.recipe.make_rule.kind.shrinks:
            return fitted
        if model.recipe.is_wide and len(moments.origin) > moments.error_df:
            return None
        if not moments.has_products:
            x, groups, weights = fitted.grouped.sample
            moments = Moments.of(x, groups, moments.group_count, weights, by_group=True)
        plain = learn(moments, replace(model.recipe, make_rule=RuleMaker(LINEAR)))
        return replace(fitted, grouped=replace(fitted.grouped, moments=moments), model=plain)

    @property
    def data_chose_variables(self) -> bool:
        """Whether a search was free to leave out a candidate, which flatters what follows."""
        search = self.model.recipe.search
        could_refuse = search.to_enter != Limit(0) and any(level % 2 for _, level in search.entries)
        did_refuse = len(self.model.selection.entered) < len(search.candidates)
        return self.is_stepwise and (could_refuse or did_refuse)

    @property
    def sig_cautions(self) -> list[str]:
        """The footnotes for a table that tests the selected variables."""
        return [*self.cautions, *[SIG_AFTER_SELECTION] * self.data_chose_variables]

    @property
    def cross_validates(self) -> bool:
        classify = self.command.classify
        return self.command.statistics.has("CROSSVALID") and not classify.has(
            "SEPARATE", "UNSELECTED", "UNCLASSIFIED"
        )

    @cached_property
    def box(self) -> BoxTest:
        return box_test(self.model.selected_moments)

    @cached_property
    def classification(self) -> Classification:
        """The first use makes a pass over the cases."""
        return Classification(self.grouped, self.model, self.cross_validates)

    @cached_property
    def cross_validated(self) -> Classification:
        """The same with leave-one-out, whether or not CROSSVALID asks for it."""
        if self.cross_validates:
            return self.classification
        return Classification(self.grouped, self.model, True)

    @cached_property
    def cloud(self) -> Cloud:
        """What every plot of the scores draws from. The first use makes a pass."""
        return Cloud(self.model.functions.centroids[:, :2], self.scored())

    def scored(self) -> Iterator[Scored]:
        """A pass over the cases that are classified."""
        for cases in self.grouped.cases():
            batch = Classified(self.grouped, self.model, cases)
            wanted, scores = batch.wanted, self.model.scores(batch.x)[:, :2]
            yield Scored(cases.numbers[wanted], batch.groups[wanted], scores, cases.weights[wanted])
