"""One ANALYSIS: learn its model, and print each section in turn.

A section that few jobs ask for is imported when one does.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.recipe.assembly import recipe_of
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.discriminant.sections.box import print_box
from discrim_cli.discriminant.sections.classification import print_classification
from discrim_cli.discriminant.sections.contrasts import directed, print_contrasts
from discrim_cli.discriminant.sections.functions import print_functions
from discrim_cli.discriminant.sections.plots import print_figures
from discrim_cli.discriminant.sections.statistics import print_statistics
from discrim_cli.discriminant.sections.steps import print_steps
from discrim_cli.discriminant.sections.width import warn_of_width
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.history import History
from discrim_cli.engine.model import learn
from discrim_cli.engine.sampling import learn_sampled, selects_by_tests
from discrim_cli.engine.selection import Search
from discrim_cli.errors import AnalysisError
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.plan import Analysis

if TYPE_CHECKING:
    from discrim_cli.engine.validation.rates import Rate


def run_analysis(
    session: Session, grouped: GroupedSample, analysis: Analysis, search: Search
) -> FittedAnalysis:
    command = grouped.roles.command
    search = directed(search, grouped, analysis)
    history = History(search)
    with _explained(grouped, analysis):
        recipe = recipe_of(grouped, analysis, search, session.document)
        observe = None if command.history.has("NONE") else history.record
        sample = grouped.sample if recipe.needs_cases else None
        if grouped.is_sampled and selects_by_tests(recipe):
            factors = grouped.effective_factors
            model = learn_sampled(grouped.moments, factors, recipe, observe, sample)
        else:
            model = learn(grouped.moments, recipe, observe, sample)
        fitted = FittedAnalysis(session, grouped, analysis, model, history)
        _require_degrees_of_freedom(fitted)
        if analysis.reduce:
            from discrim_cli.discriminant.sections.components import print_components

            print_components(fitted)
        if fitted.model.selection.entered:
            _print_model(fitted)
        else:
            print_steps(fitted.on_components)
        if analysis.outfile:
            from discrim_cli.discriminant.products.outfile import write_model

            write_model(fitted, analysis.outfile)
        _print_conclusions(fitted)
    return fitted


def _require_degrees_of_freedom(fitted: FittedAnalysis) -> None:
    """Only weights below 1 can leave fewer than the tolerance test does."""
    model = fitted.on_components.model
    moments, count = model.moments, len(model.selection.entered)
    if count >= moments.error_df + 1 and not model.recipe.is_wide:
        raise AnalysisError(
            f"the weights sum to {moments.total_weight:g} cases, too few for {count} variables in"
            f" {moments.group_count} groups",
            fitted.analysis.span,
            "Weights count cases: rescale them to sum to the size of the sample.",
        )


def _print_model(fitted: FittedAnalysis) -> None:
    warn_of_width(fitted)
    if ordinary := fitted.ordinary:
        print_box(ordinary.for_tests)
    print_steps(fitted.on_components.for_tests)
    print_functions(fitted)
    print_statistics(fitted, after="functions")
    if ordinary:
        print_contrasts(ordinary.for_tests)
    print_classification(fitted)
    print_statistics(fitted, after="classification")


def _print_conclusions(fitted: FittedAnalysis) -> None:
    validation = None
    if fitted.command.validate:
        from discrim_cli.discriminant.sections.validation import print_validation

        validation = print_validation(fitted)
    rates = validation.rates if validation else {}
    if fitted.model.selection.entered and fitted.command.statistics.has("ROC"):
        from discrim_cli.discriminant.sections.diagnostic import print_diagnostic_accuracy

        print_diagnostic_accuracy(fitted, rates)
    if fitted.command.wants_verdict:
        from discrim_cli.discriminant.judging import reach_verdict

        fitted.verdict = reach_verdict(fitted, validation)
    if fitted.session.options.draws_figures and fitted.model.selection.entered:
        _print_figures(fitted, rates)
    if fitted.command.writeup and fitted.verdict:
        from discrim_cli.discriminant.sections.writeup import print_writeup

        print_writeup(fitted, fitted.verdict, validation)


def _print_figures(fitted: FittedAnalysis, rates: Mapping[str, Rate]) -> None:
    print_figures(fitted, rates)
    if len(fitted.grouped.groups) == 2 and not fitted.command.statistics.has("ROC"):
        from discrim_cli.discriminant.sections.diagnostic import print_roc_curve

        print_roc_curve(fitted, rates)


@contextmanager
def _explained(grouped: GroupedSample, analysis: Analysis) -> Iterator[None]:
    try:
        yield
    except Unsupported as failure:
        raise grouped.explained(failure, analysis.span) from None
