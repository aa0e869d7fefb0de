"""Which charts an analysis adds to the report."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.case_names import case_names
from discrim_cli.engine.arrays import Indices, Matrix
from discrim_cli.engine.cutting import cutting_score
from discrim_cli.engine.territory import territories
from discrim_cli.report import loading_charts, score_charts, summary_charts
from discrim_cli.report.chart import MOST_IN_A_LEGEND, Chart, Scatter, Spot

if TYPE_CHECKING:
    from discrim_cli.engine.validation.rates import Rate

_CASE_PLOTS = ("SEPARATE", "COMBINED")
_PILED = (
    "With so many variables, the cases that made the functions lie closer to their centroids than"
    " new cases will."
)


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


def print_figures(fitted: FittedAnalysis, rates: Mapping[str, Rate]) -> None:
    """For a report with pictures: every chart that PLOT has not asked for.

    `rates` are those of VALIDATE, by label.
    """
    model, asked, names = fitted.model, fitted.command.plot, fitted.names
    functions, variables, plane = model.functions, model.recipe.search.variables, _plane(fitted)
    charts = _case_plots(fitted, [word for word in _CASE_PLOTS[::-1] if not asked.has(word)])
    charts.append(loading_charts.loadings(functions, variables, names, plane))
    if functions.count > 1:
        cases = score_charts.scatterplot(fitted.cloud, plane, names, separate=False)
        charts.append(loading_charts.biplot(cases, functions, variables, names, plane))
    charts += [] if asked.has("MAP") else [_map(fitted)]
    if len(names.groups) > MOST_IN_A_LEGEND:
        is_whole = functions.count == len(functions.roots.values)
        charts.append(summary_charts.distance_tree(functions.centroids, is_whole, names))
    charts += _heat_map(fitted, rates)
    fitted.document.add(*(replace(chart, graphic_only=True) for chart in charts))


def _heat_map(fitted: FittedAnalysis, rates: Mapping[str, Rate]) -> list[Chart]:
    """Of the ways in which the job classifies its cases, the one that flatters the rule least."""
    result, hazards = fitted.classification, fitted.hazards
    draw = partial(summary_charts.classification_heat_map, names=fitted.names)
    if result.unselected.grouped:
        return [draw(result.unselected, "the unselected cases")]
    resampled = [
        (f"{label} validation", rate.confusion) for label, rate in rates.items() if rate.tested
    ]
    if sound := fitted.verdict and fitted.verdict.rate:
        resampled = [(sound.name, sound.confusion)]
    if resampled and resampled[0][1] is not result.left_out:
        method, confusion = resampled[0]
        chart = draw(confusion, "the validated cases", cautions=[f"The method is {method}."])
        return [replace(chart, beside=("Validated Classification Results",))]
    if result.left_out.grouped:
        chosen = ["The variables were chosen with these cases, so the rate is optimistic."]
        cautions = [*chosen * fitted.data_chose_variables, *hazards.dependence]
        return [draw(result.left_out, "the cross-validated cases", cautions=cautions)]
    made = ["These cases made the rule, so the rate is optimistic."]
    return [draw(result.selected, "the cases", cautions=made)] if result.selected.grouped else []


def _plane(fitted: FittedAnalysis) -> score_charts.Plane:
    model = fitted.model
    percents = model.rotation.percent if model.rotation else model.functions.roots.percent
    return score_charts.Plane(fitted.plotted_functions, percents[: model.functions.count])


def _map(fitted: FittedAnalysis) -> Chart:
    model, plane = fitted.model, _plane(fitted)

    def regions(points: Matrix) -> Indices:
        scores = np.zeros((len(points), max(plane.functions) + 1))
        scores[:, plane.functions] = points
        return territories(model, scores)

    return _named(fitted, score_charts.territorial_map(fitted.cloud, regions, plane, fitted.names))


def _named(fitted: FittedAnalysis, chart: Scatter) -> Scatter:
    """With ID, the cases without a group come first, then those farthest from their centroids."""
    if not fitted.grouped.roles.case_id or len(chart.scales) < 2:
        return chart
    cases, centroids = fitted.cloud.sample, fitted.cloud.centroids
    own = np.vstack([centroids, np.full(2, np.inf)])[cases.groups]
    cases = cases.where(np.argsort(-((cases.scores - own) ** 2).sum(axis=1), kind="stable"))
    labels = case_names(fitted.grouped).of(cases.numbers)
    return replace(chart, named_points=list(map(Spot, labels, cases.scores)))


def _case_plots(fitted: FittedAnalysis, words: list[str]) -> list[Chart]:
    cloud = fitted.cloud
    if not words or cloud.total == cloud.far:
        return []
    names, plane = fitted.names, _plane(fitted)
    layouts = [word == "SEPARATE" for word in words]
    charts: list[Chart]
    if fitted.model.functions.count > 1:
        plots = (score_charts.scatterplot(cloud, plane, names, separate=each) for each in layouts)
        charts = [_named(fitted, plot) for plot in plots]
    else:
        edges = score_charts.bin_edges(cloud)
        counts, cut = cloud.histogram(fitted.scored(), edges), cutting_score(fitted.model)
        charts = [
            score_charts.histogram(cloud, edges, counts, cut, names, separate=each)
            for each in layouts
        ]
    cautions = (_PILED,) * fitted.hazards.is_wide
    return [replace(chart, notes=(*chart.notes, *cautions)) for chart in charts]
