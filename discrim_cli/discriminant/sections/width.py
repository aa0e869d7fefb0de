"""Warnings for an analysis that has more predictors than degrees of freedom."""

from __future__ import annotations

from discrim_cli.catalogue.statistics import Need, keywords_needing
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.recipe.wide import WIDE_REMEDY
from discrim_cli.report.names import counted, listed


def warn_of_width(fitted: FittedAnalysis) -> None:
    if fitted.ordinary is None:
        _warn_of_omissions(fitted)
    elif fitted.ordinary is fitted and fitted.model.recipe.make_rule.kind.needs_tolerance:
        _warn_of_exhaustion(fitted)


def _warn_of_omissions(fitted: FittedAnalysis) -> None:
    omitted = list(filter(fitted.command.statistics.has, keywords_needing(Need.POOLED_INVERSE)))
    if omitted := omitted + ["CONTRAST"] * bool(fitted.analysis.contrasts):
        fitted.document.warn(
            f"left out, as the predictors outnumber the degrees of freedom: {listed(omitted)}",
            fitted.analysis.span,
            "With /REDUCE=PCA(k), these describe the components.",
        )


def _warn_of_exhaustion(fitted: FittedAnalysis) -> None:
    model, moments = fitted.model, fitted.model.moments
    df = min(moments.error_df, moments.counts.sum() - moments.group_count)
    candidates = int(moments.varies[model.recipe.search.candidates].sum())
    entered = len(model.selection.entered)
    # A search may well stop in time; direct entry is cut off by the order of the list.
    if candidates <= df or (fitted.is_stepwise and entered < 0.9 * df):
        return
    which = "" if fitted.is_stepwise else ", the first that pass the tolerance test"
    fitted.document.warn(
        f"{candidates:,} predictors outnumber the {counted(df, 'degree')} of freedom within"
        f" groups: the analysis keeps {entered:,}{which}, and may fit these cases alone",
        fitted.analysis.span,
        f"To use them all, add {WIDE_REMEDY}.",
    )
