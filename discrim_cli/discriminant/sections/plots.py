"""Which charts an analysis adds to the report."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.territory import territories
from discrim_cli.report import score_charts, summary_charts
from discrim_cli.report.chart import Chart

_CASE_PLOTS = ("SEPARATE", "COMBINED")


def print_map(fitted: FittedAnalysis) -> None:
    if fitted.command.plot.has("MAP"):
        fitted.document.add(_map(fitted))


def print_case_plots(fitted: FittedAnalysis) -> None:
    asked = [word for word in _CASE_PLOTS if fitted.command.plot.has(word)]
    if not asked:
        return
    charts = _case_plots(fitted, asked)
    fitted.document.add(*charts)
    if not charts:
        fitted.document.note(f"PLOT={' '.join(asked)} draws nothing: there are no cases to plot.")


def print_figures(fitted: FittedAnalysis) -> None:
    """For a report with pictures: every chart that PLOT has not asked for."""
    model, asked = fitted.model, fitted.command.plot
    if not model.selection.entered:
        return
    charts: list[Chart] = [
        summary_charts.loadings(model.functions, model.recipe.search.variables, fitted.names)
    ]
    charts += [] if asked.has("MAP") else [_map(fitted)]
    charts += _case_plots(fitted, [w for w in _CASE_PLOTS if not asked.has(w)])
    charts += _heat_map(fitted)
    fitted.document.add(*(replace(chart, graphic_only=True) for chart in charts))


def _heat_map(fitted: FittedAnalysis) -> list[Chart]:
    """Of the classification table's parts, the one that flatters the rule least."""
    result = fitted.classification
    chosen = ["The variables were chosen with these cases, so the rate is optimistic."]
    parts: tuple[tuple[Confusion, str, list[str]], ...] = (
        (result.unselected, "the unselected cases", []),
        (result.left_out, "the cross-validated cases", chosen * fitted.data_chose_variables),
        (result.selected, "the cases", ["These cases made the rule, so the rate is optimistic."]),
    )
    for confusion, subject, cautions in parts:
        if confusion.grouped:
            names = fitted.names
            return [summary_charts.classification_heat_map(confusion, subject, names, cautions)]
    return []


def _map(fitted: FittedAnalysis) -> Chart:
    model, cloud = fitted.model, fitted.cloud
    regions = partial(territories, model)
    return score_charts.territorial_map(cloud, regions, model.functions.count, fitted.names)


def _case_plots(fitted: FittedAnalysis, words: list[str]) -> list[Chart]:
    cloud = fitted.cloud
    if not words or cloud.total == cloud.far:
        return []
    names = fitted.names
    if fitted.model.functions.count > 1:
        return [score_charts.scatterplot(cloud, names, separate=w == "SEPARATE") for w in words]
    edges = score_charts.bin_edges(cloud)
    counts = cloud.histogram(fitted.scored(), edges)
    return [
        score_charts.histogram(cloud, edges, counts, names, separate=word == "SEPARATE")
        for word in words
    ]
