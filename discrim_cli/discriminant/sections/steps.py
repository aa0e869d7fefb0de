"""How the variables were chosen: the tolerance test, and the steps of a search."""

from __future__ import annotations

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.recipe.search import uses_textbook_limits
from discrim_cli.engine.history import PairTests, tolerance_failures
from discrim_cli.engine.sweep import Sweep
from discrim_cli.errors import AnalysisError
from discrim_cli.report import steps, subsets
from discrim_cli.report.model import Heading


def print_steps(fitted: FittedAnalysis) -> None:
    document, selection, search = fitted.document, fitted.model.selection, fitted.history.search
    if failures := tolerance_failures(selection, search):
        document.add(steps.failing_tolerance(failures, fitted.names, search.tolerance))
    if not selection.entered:
        _explain_empty_selection(fitted, len(failures.variables) if failures else 0)
    if selection.subsets:
        document.add(subsets.best_subsets(selection.subsets, fitted.names))
    if fitted.history.steps:
        _print_history(fitted)
    if selection.entered and fitted.command.statistics.has("FPAIR") and fitted.ordinary:
        by_step = [(str(step.number), step.pairs) for step in fitted.history.steps if step.entered]
        if not by_step or fitted.command.history.has("NOSTEP"):
            model = fitted.ordinary.model
            by_step = [
                ("", PairTests.of(Sweep.empty(model.moments).with_all(model.selection.entered)))
            ]
        document.add(steps.pairwise_comparisons(by_step, fitted.names))


def _explain_empty_selection(fitted: FittedAnalysis, failure_count: int) -> None:
    if failure_count == len(fitted.history.search.candidates):
        raise AnalysisError(
            f"none of the {failure_count} variables passes the tolerance test"
            if failure_count > 1
            else "the only variable fails the tolerance test",
            fitted.analysis.span,
            "A predictor must vary within groups, and TOLERANCE must be below 1.",
        )
    fitted.document.warn(
        "no variable qualifies for the analysis, so there are no functions",
        fitted.analysis.span,
        "Lower FIN or raise PIN to let weaker variables in.",
    )


def _print_history(fitted: FittedAnalysis) -> None:
    document, history, names = fitted.document, fitted.history, fitted.names
    omits, moved = fitted.command.history.has, len(history.steps) > 1
    tables = []
    ever_in = moved or history.steps[0].entered
    if ever_in and not omits("NOSTEP"):
        tables.append(steps.variables_in(history, names))
    if not omits("NOSTEP"):
        tables.append(steps.variables_out(history, names))
    if ever_in and not omits("NOEND"):
        tables.append(steps.wilks_by_step(history))
    tables = [table for table in tables if table.rows]
    summarizes = moved and not omits("NOEND")
    if summarizes or tables:
        document.add(Heading("Stepwise Statistics", 3))
    if summarizes:
        cautions = ["The contrasts direct the search: its F, lambda and V are theirs together."]
        cautions *= bool(fitted.analysis.contrasts)
        ending = fitted.model.selection.ending
        document.add(steps.entered_removed(history, ending, names, cautions))
    if uses_textbook_limits(fitted.analysis, fitted.session):
        document.note(
            "The job names no limit, so FIN and FOUT are 1.0, as in the SPSS of the textbooks."
            " Today's SPSS uses 3.84 and 2.71: for those, run with --defaults current."
        )
    document.add(*tables)
