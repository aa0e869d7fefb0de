"""Scatterplots, with or without regions and arrows, and strips."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch

from discrim_cli.render.figures.arrows import draw_arrows
from discrim_cli.render.figures.borders import Borders, borders_of
from discrim_cli.render.figures.colouring import colors_apart
from discrim_cli.render.figures.naming import (
    MOST_NAMED,
    STRAY,
    label_centres,
    labeller_among,
    mark_strays,
    name_points,
    worth_naming,
)
from discrim_cli.render.figures.plot import Plot, broken, panels
from discrim_cli.render.figures.sheet import WIDTH, Entry, FigureSheet, swatch
from discrim_cli.render.figures.theme import (
    INK,
    NEUTRAL,
    SMALL_TYPE,
    centre_handle,
    centre_style,
    color,
    line_style,
    point_style,
)
from discrim_cli.report.chart import MOST_IN_A_LEGEND, Numbers, Scale, Scatter, Series

Colors = dict[int | None, str]
_FLATTEST, _TALLEST = 0.45, 0.9
_FEW = 30
_NO_REGION: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": NEUTRAL,
    "hatch": "////",
    "linewidth": 0.6,
}
_BACKDROP: dict[str, Any] = {"color": NEUTRAL, "linewidth": 0.7, "linestyle": ":", "zorder": 1}


def draw_scatter(chart: Scatter) -> FigureSheet:
    return _draw_panels(chart) if chart.panels else _draw_together(chart)


def shows_points(chart: Scatter) -> bool:
    """Many regions, or many centres among arrows, are a picture full enough."""
    return not (_is_crowded(chart) and (chart.regions or chart.arrows))


def _is_crowded(chart: Scatter) -> bool:
    """Then the centres are labelled where they stand, and there are no outlines."""
    return len(chart.centres) > MOST_IN_A_LEGEND and not chart.panels


def _draw_panels(chart: Scatter) -> FigureSheet:
    (x, y), shape = _frame(chart, chart.scales)
    count = len(chart.series)
    across = 2 if count <= 4 else 3 if count <= 12 else 4 if count <= 16 else 5
    plots = panels([one.label for one in chart.series], across, shape, x[1:], [y[1:]] * count)
    colors, zoom = _colors(chart, ()), 0.5 if count > 12 else 0.75
    outlines = [one.outline for one in chart.series if one.outline is not None]
    marks = _marks(chart, bool(outlines))
    if has_backdrop := 1 < len(outlines) <= MOST_IN_A_LEGEND:
        marks.append((Line2D([], [], **_BACKDROP), "From the other panels"))
    for plot, one in zip(plots, chart.series):
        plot.frame()
        if has_backdrop:
            plot.line(*broken(outlines).T, **_BACKDROP)
        if one.outline is not None:
            plot.line(*one.outline.T, color=colors[one.key], linewidth=1.1, zorder=3)
        _draw_points(plot, [one], colors, zoom)
        _draw_centres(plot, [one], colors, zoom)
        if chart.named_points:
            places = set(map(tuple, one.points))
            own = [spot for spot in chart.named_points if tuple(spot.point) in places]
            name_points(
                plot, own[: MOST_NAMED // (3 * across) + 1], [one], labeller_among(plot, [one])
            )
    plots[0].sheet.name_scales(x.label, y.label)
    plots[0].sheet.legend(marks)
    return plots[0].sheet


def _draw_together(chart: Scatter) -> FigureSheet:
    crowded, regions = _is_crowded(chart), chart.regions
    is_strip = len(chart.scales) == 1
    if crowded and is_strip:
        chart = _staggered(chart)
    (x, y), shape = _frame(
        chart, _crowded_scales(chart) if crowded and not is_strip else chart.scales
    )
    plot = Plot.alone(x[1:], y[1:], WIDTH * shape)
    plot.frame()
    plot.x_axis()
    if not is_strip:
        plot.y_axis()
    plot.sheet.name_scales(x.label, y.label)
    borders = Borders({}, set())
    if regions:
        borders = borders_of(lambda points: regions(points[:, : len(chart.scales)]), (x, y))
    colors = _colors(chart, borders.touching)
    outlined = [] if crowded else [one for one in chart.series if one.outline is not None]
    marks = _marks(chart, bool(outlined))
    if _draw_regions(plot, borders, colors, 0.3 if crowded else 0.16):
        marks.append((swatch(**_NO_REGION), chart.no_region_label))
    if shows_points(chart):
        faded = crowded or bool(chart.arrows)
        _draw_points(plot, chart.series, colors, 0.75 if faded else 1, 0.55 if faded else 1)
    handles: list[Entry] = []
    for one in (one for one in chart.series if one.centre is not None or shows_points(chart)):
        style: dict[str, Any] = point_style(one.key, 6.5) | {"color": colors[one.key]}
        if one.outline is not None and one.key is not None and not crowded:
            plot.line(*one.outline.T, **line_style(one.key), zorder=3)
            style |= line_style(one.key)
        handles.append((Line2D([], [], **style), one.label))
    _draw_centres(plot, chart.series, colors, 0.68 if crowded else 1)

    labeller = labeller_among(plot, chart.series)
    arrow_key = draw_arrows(plot, chart.arrows, labeller) if chart.arrows else []
    if crowded:
        if strays := mark_strays(plot, chart):
            marks.append((Line2D([], [], **STRAY), "Territory without its centroid"))
        handles = label_centres(plot, chart, strays, labeller, handles)
    if shows_points(chart):
        name_points(plot, worth_naming(chart), chart.series, labeller)
    if crowded:
        plot.sheet.legend(handles, chart.legend_title * (len(handles) > 1), SMALL_TYPE)
    else:
        plot.sheet.legend(handles, chart.legend_title)
    plot.sheet.legend(marks + arrow_key[:1])
    plot.sheet.legend(arrow_key[1:], size=SMALL_TYPE)
    return plot.sheet


def _staggered(chart: Scatter) -> Scatter:
    """A strip with each centre at a height of its own, so that none hides another."""
    centres = chart.centres
    order = sorted(centres, key=lambda key: centres[key][0])
    heights: dict[int | None, float] = dict(zip(order, np.linspace(-0.88, 0.88, len(order))))
    series = [
        one._replace(centre=np.append(one.centre, heights[one.key]))
        for one in chart.series
        if one.centre is not None
    ]
    return replace(chart, series=series)


def _crowded_scales(chart: Scatter) -> list[Scale]:
    """Close about what is drawn, to leave the labels all the room that there is."""
    centres = np.array(list(chart.centres.values()))
    margin = np.maximum(0.1 * np.ptp(centres, axis=0), 0.5)
    points = [one.points for one in chart.series if shows_points(chart)]
    extent = np.vstack([centres - margin, centres + margin, *points])
    return [
        Scale(scale.label, float(values.min()), float(values.max()))
        for scale, values in zip(chart.scales, extent.T)
    ]


def _frame(chart: Scatter, scales: Sequence[Scale]) -> tuple[list[Scale], float]:
    """The limits and the plot's height over its width. A unit is as long on both scales, so that
    distances are true, unless that would leave most of the plot empty."""
    if len(scales) == 1:
        return [scales[0], Scale("", -1, 1)], 0.7 if _is_crowded(chart) else 0.12
    width, height = (1.06 * (scale.high - scale.low) for scale in scales)
    shape = min(max(height / width, 0.7 if _is_crowded(chart) else _FLATTEST), _TALLEST)
    if 1 / 3 < height / width / shape < 3:
        width, height = max(width, height / shape), max(height, width * shape)
    details = [f" ({detail})" for detail in chart.scale_details]
    return [
        Scale(name + (detail or ""), (low + high - size) / 2, (low + high + size) / 2)
        for (name, low, high), size, detail in zip_longest(scales, (width, height), details)
    ], shape


def _colors(chart: Scatter, touching: Collection[tuple[int, int]]) -> Colors:
    colors = {one.key: color(one.key) for one in chart.series}
    if len(centres := chart.centres) > MOST_IN_A_LEGEND:
        colors |= {key: color(own) for key, own in colors_apart(centres, touching).items()}
    return colors


def _draw_points(
    plot: Plot, series: Sequence[Series], colors: Colors, zoom: float, strength: float = 1
) -> None:
    count = sum(len(one.points) for one in series)
    size = (4.2 if count <= 600 else 3.2 if count <= 1500 else 2.6) * zoom
    alpha = (0.75 if count < 1500 else 0.55) * strength
    # The largest series first, so that it does not bury the others.
    for one in sorted(series, key=lambda one: -len(one.points)):
        style = point_style(one.key, size, alpha) | {"color": colors[one.key]}
        if one.key is None and len(one.points) <= _FEW:  # then they are what the reader looks for
            style |= {"color": INK, "alpha": 1, "markersize": 5, "zorder": 4}
        plot.line(*_planar(one.points), **style)


def _draw_centres(plot: Plot, series: Sequence[Series], colors: Colors, zoom: float) -> None:
    for one in series:
        if one.centre is not None:
            style = centre_style(one.key, 9.5 * zoom) | {"color": colors[one.key]}
            plot.line(*_planar(one.centre[None]), **style)


def _planar(points: Numbers) -> Numbers:
    """The x and the y of each point. Those of a strip lie along its middle."""
    return np.pad(points, [(0, 0), (0, 2 - points.shape[1])]).T


def _draw_regions(plot: Plot, borders: Borders, colors: Colors, alpha: float) -> bool:
    """Whether any part belongs to no series."""
    for key, path in borders.paths.items():
        style = _NO_REGION
        if key in colors:
            style = {"facecolor": to_rgba(colors[key], alpha), "edgecolor": NEUTRAL, "lw": 0.8}
        plot.add(PathPatch(path, zorder=0, **style))
    return any(key not in colors for key in borders.paths)


def _marks(chart: Scatter, has_outlines: bool) -> list[Entry]:
    marks: list[Entry] = []
    if any(one.centre is not None for one in chart.series):
        marks.append((centre_handle(), chart.centre_label))
    if has_outlines:
        marks.append((Line2D([], [], color=NEUTRAL, linewidth=1.1), chart.outline_label))
    return marks
