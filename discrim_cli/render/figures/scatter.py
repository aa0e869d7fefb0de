"""Scatterplots, with or without regions, and strips."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch

from discrim_cli.render.figures.borders import region_paths
from discrim_cli.render.figures.sheet import WIDTH, FigureSheet, set_scales
from discrim_cli.render.figures.theme import (
    NEUTRAL,
    centre_handle,
    centre_style,
    color,
    point_style,
)
from discrim_cli.report.chart import Numbers, Regions, Scale, Scatter, Series

_FLATTEST, _TALLEST = 0.45, 0.9
_NO_REGION: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": NEUTRAL,
    "hatch": "////",
    "linewidth": 0.6,
}
_BACKDROP: dict[str, Any] = {"color": NEUTRAL, "linewidth": 0.7, "linestyle": ":", "zorder": 1}


def draw_scatter(chart: Scatter) -> FigureSheet:
    sheet = FigureSheet()
    is_strip = len(chart.scales) == 1
    scales, shape = _frame(chart.scales)
    if chart.panels:
        count = len(chart.series)
        across = 2 if count <= 4 else 3 if count <= 12 else 4
        panels = sheet.panels([one.label for one in chart.series], across, shape)
        parts = [[one] for one in chart.series]
    else:
        panels, parts = [sheet.axes(0, 0, WIDTH, WIDTH * shape)], [list(chart.series)]
    marks = _marks(chart)
    outlines = [one.outline for one in chart.series if one.outline is not None]
    has_backdrop = chart.panels and 1 < len(outlines) <= 12
    if has_backdrop:
        marks.append((Line2D([], [], **_BACKDROP), "From the other panels"))
    zoom = 0.55 if len(panels) > 12 else 0.75 if chart.panels or len(chart.series) > 12 else 1
    for axes, series in zip(panels, parts):
        set_scales(axes, scales[0][1:], scales[1][1:])
        axes.spines[:].set_visible(True)
        if is_strip:
            axes.set_yticks([])
        if has_backdrop:
            for outline in outlines:
                axes.plot(*outline.T, **_BACKDROP)
        _draw_series(axes, series, zoom)
    if chart.regions and _draw_regions(panels[0], chart.regions, chart, scales):
        marks.append((Patch(**_NO_REGION), chart.no_region_label))
    sheet.name_scales(scales[0].label, scales[1].label)
    if not chart.panels:
        handles = [(Line2D([], [], **point_style(s.key, 6.5)), s.label) for s in chart.series]
        sheet.legend(handles, chart.legend_title)
    sheet.legend(marks)
    return sheet


def _frame(scales: Sequence[Scale]) -> tuple[list[Scale], float]:
    """The limits and the plot's height over its width. A unit is as long on both scales, so that
    distances are true, unless that would leave most of the plot empty."""
    if len(scales) == 1:
        return [scales[0], Scale("", -1, 1)], 0.12
    width, height = (1.06 * (scale.high - scale.low) for scale in scales)
    shape = min(max(height / width, _FLATTEST), _TALLEST)
    if 1 / 3 < height / width / shape < 3:
        width, height = max(width, height / shape), max(height, width * shape)
    return [
        Scale(name, (low + high - size) / 2, (low + high + size) / 2)
        for (name, low, high), size in zip(scales, (width, height))
    ], shape


def _draw_series(axes: Axes, series: Sequence[Series], zoom: float) -> None:
    count = sum(len(one.points) for one in series)
    size = (4.2 if count <= 600 else 3.2 if count <= 1500 else 2.6) * zoom
    # The largest series first, so that it does not bury the others.
    for one in sorted(series, key=lambda one: -len(one.points)):
        axes.plot(
            *_planar(one.points), **point_style(one.key, size, 0.75 if count < 1500 else 0.55)
        )
        if one.outline is not None:
            axes.plot(*one.outline.T, color=color(one.key), linewidth=1.1, zorder=3)
        if one.centre is not None:
            axes.plot(*_planar(one.centre[None]), **centre_style(one.key, 9.5 * zoom))


def _planar(points: Numbers) -> Numbers:
    """The x and the y of each point. Those of a strip lie along its middle."""
    return np.pad(points, [(0, 0), (0, 2 - points.shape[1])]).T


def _draw_regions(axes: Axes, regions: Regions, chart: Scatter, scales: Sequence[Scale]) -> bool:
    """Whether any part belongs to no series."""
    paths = region_paths(lambda points: regions(points[:, : len(chart.scales)]), scales)
    keys = {one.key for one in chart.series}
    for key, path in paths.items():
        fill = {"facecolor": to_rgba(color(key), 0.16), "edgecolor": NEUTRAL, "linewidth": 0.8}
        axes.add_artist(PathPatch(path, zorder=0, **(fill if key in keys else _NO_REGION)))
    return not keys.issuperset(paths)


def _marks(chart: Scatter) -> list[tuple[Artist, str]]:
    marks: list[tuple[Artist, str]] = []
    if any(one.centre is not None for one in chart.series):
        marks.append((centre_handle(), chart.centre_label))
    if any(one.outline is not None for one in chart.series):
        marks.append((Line2D([], [], color=NEUTRAL, linewidth=1.1), chart.outline_label))
    return marks
