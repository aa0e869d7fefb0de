"""What is known about one analysis. Each section of its report reads from this."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from discrim_cli.catalogue.rules import LINEAR
from discrim_cli.discriminant.classifying import Classification, Classified
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.discriminant.sample.suspects.leaks import leaked_names
from discrim_cli.engine.box import BoxTest, box_test
from discrim_cli.engine.cloud import Cloud, Scored
from discrim_cli.engine.criteria import Method
from discrim_cli.engine.history import History
from discrim_cli.engine.model import Model, learn
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import RuleMaker
from discrim_cli.engine.selection import Limit
from discrim_cli.engine.significance import WilksTest
from discrim_cli.engine.unequal import misleads_wilks
from discrim_cli.report.model import Document
from discrim_cli.report.names import Names, counted
from discrim_cli.report.verdict import ALPHA, Hazards, Verdict
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant


@dataclass
class FittedAnalysis:
    session: Session
    grouped: GroupedSample
    analysis: Analysis
    model: Model
    history: History
    whole: FittedAnalysis | None = None  # the analysis of which this is another view
    verdict: Verdict | None = None  # reached after the validation, if the job has a use for it

    @property
    def number(self) -> int:
        return [each is self.analysis for each in self.command.analyses].index(True) + 1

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
        if not self.model.recipe.reduction:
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
            whole=self,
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
        return replace(
            fitted, grouped=replace(fitted.grouped, moments=moments), model=plain, whole=self
        )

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
        return self.hazards.sig_cautions

    @cached_property
    def hazards(self) -> Hazards:
        if self.whole:
            return self.whole.hazards
        grouped, recipe, ordinary = self.grouped, self.model.recipe, self.ordinary
        learned = "the variables were chosen" if self.data_chose_variables else ""
        if (reduction := recipe.reduction) and (
            reduction.uses_groups or self.on_components.data_chose_variables
        ):
            learned = "the components were fitted to the groups"
        hazards = grouped.hazards._replace(
            learned=learned,
            is_wide=len(recipe.search.candidates) > grouped.for_tests.moments.error_df,
            leaked=leaked_names(grouped.roles, recipe.search.candidates),
        )
        if not (ordinary and ordinary.model.selection.entered):
            return hazards
        tested = ordinary.for_tests.model
        # Repeated cases, too, would pass for unequal spread.
        is_masked = hazards.is_wide or hazards.subjects or hazards.has_doubtful_weights
        checks_spread = self.command.wants_verdict and not is_masked
        return hazards._replace(
            is_crowded=_chi_square_misleads(tested),
            is_unequal=checks_spread and misleads_wilks(tested.selected_moments),
        )

    @cached_property
    def for_tests(self) -> FittedAnalysis:
        """Under sampling weights, `on_components` with the groups' effective sizes."""
        if not self.grouped.is_sampled:
            return self
        grouped, model = self.on_components.grouped.for_tests, self.on_components.model
        model = replace(model, moments=grouped.moments, sample=model.sample and grouped.sample)
        return replace(self.on_components, grouped=grouped, model=model, whole=self)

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
    def plotted_functions(self) -> list[int]:
        """From 0. The first use warns if those asked for are not there."""
        count, asked = self.model.functions.count, self.command.plotted_functions or ()
        if lacking := [number for number in asked if number.value > count]:
            self.document.warn(
                f"function {lacking[0].value:g} cannot be plotted, as the analysis has only"
                f" {counted(count, 'function')}",
                lacking[0].span,
                f"The plots show the first{' two' * (count > 1)}.",
            )
        return (
            [int(number.value) - 1 for number in asked] if asked and not lacking else [0, 1][:count]
        )

    @cached_property
    def cloud(self) -> Cloud:
        """What every plot of the scores draws from. The first use makes a pass."""
        return Cloud(self.model.functions.centroids[:, self.plotted_functions], self.scored())

    def scored(self) -> Iterator[Scored]:
        """A pass over the cases that are classified."""
        for cases in self.grouped.cases():
            batch = Classified(self.grouped, self.model, cases)
            wanted, scores = batch.wanted, self.model.scores(batch.x)[:, self.plotted_functions]
            yield Scored(cases.numbers[wanted], batch.groups[wanted], scores, cases.weights[wanted])


def _chi_square_misleads(model: Model) -> bool:
    roots = model.unrotated.roots
    count, error_df = roots.variable_count, roots.total_weight - roots.group_count
    rao = WilksTest(float(roots.lambdas[0]), count, roots.group_count - 1, error_df).f
    return bool(2 * count > error_df or roots.tests.sig[0] < ALPHA <= rao.sig)
