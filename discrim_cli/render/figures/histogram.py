"""Histograms: stacked, overlaid, in rows or in panels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import StepPatch

from discrim_cli.render.figures.plot import Plot, panels
from discrim_cli.render.figures.sheet import WIDTH, Entry, FigureSheet, swatch, width_of
from discrim_cli.render.figures.theme import (
    INK,
    NEUTRAL,
    centre_handle,
    centre_style,
    color,
    hatch,
    height_of,
    label,
)
from discrim_cli.report.chart import MOST_IN_A_LEGEND, Histogram, Stack

_CUT: dict[str, Any] = {"color": INK, "linewidth": 1.3, "linestyle": "--", "zorder": 4}


def draw_histogram(chart: Histogram) -> FigureSheet:
    if sum(stack.key is not None for stack in chart.series) > MOST_IN_A_LEGEND and not chart.panels:
        return _draw_rows(chart)
    counts = np.array([stack.counts for stack in chart.series])
    whole = bool((counts == counts.round()).all())
    tallest = float(counts.max() if chart.panels or chart.overlaid else counts.sum(axis=0).max())
    x, y = chart.edges[[0, -1]].tolist(), (0, tallest * (1.27 if chart.panels else 1.12))
    if chart.panels:
        across = 1 if len(chart.series) <= 5 else 3
        titles = [stack.label for stack in chart.series]
        plots = panels(titles, across, 0.21 if across == 1 else 0.5, x, [y] * len(titles), whole)
        parts = [[stack] for stack in chart.series]
    else:
        plots, parts = [Plot.alone(x, y, WIDTH * 0.5)], [list(chart.series)]
        plots[0].x_axis()
        plots[0].y_axis(whole=whole)
    cut = chart.cut if chart.cut and x[0] <= chart.cut.point[0] <= x[1] else None
    for plot, stacks in zip(plots, parts):
        _draw_stacks(plot, chart, stacks, tallest * (1.14 if chart.panels else 1.07))
        if cut:
            plot.rules(x=cut.point, **_CUT)
    sheet = plots[0].sheet
    sheet.name_scales(chart.x_label, chart.y_label)
    if not chart.panels:
        handles = [(swatch(**_fill(chart, stack)), stack.label) for stack in chart.series]
        sheet.legend(handles, chart.legend_title)
    marks: list[Entry] = []
    if any(stack.centre is not None for stack in chart.series):
        marks.append((centre_handle(), chart.centre_label))
    if chart.cut:
        marks.append((Line2D([], [], **_CUT), chart.cut.label + ", off the scale" * (not cut)))
    sheet.legend(marks)
    return sheet


def _draw_rows(chart: Histogram) -> FigureSheet:
    """Too many to stack: each on a line of its own, in the order of their centres."""
    stacks = sorted(chart.series, key=lambda stack: (stack.centre is None, stack.centre))
    labels = [label(stack.label, 44) for stack in stacks]
    row, edges = max(map(height_of, labels)) + 0.05, chart.edges
    width = max(WIDTH + 0.4 - max(map(width_of, labels)), 2.5)
    plot = Plot.alone(edges[[0, -1]].tolist(), (len(stacks), 0), row * len(stacks), width)
    tallest, bases = max(stack.counts.max() for stack in stacks), np.arange(len(stacks)) + 0.9
    for stack, base in zip(stacks, bases):
        filled = stack.counts > 0
        tops = base - 0.85 * stack.counts[filled] / tallest
        plot.rectangles(edges[:-1][filled], base, edges[1:][filled], tops, facecolor=color(4))
        if stack.centre is not None:
            plot.line(stack.centre, base - 0.2, **(centre_style(0, 4) | {"color": "white"}))
    plot.rules(y=bases, color=NEUTRAL, linewidth=0.4, zorder=0)
    plot.name_rows(bases - 0.3, labels)
    plot.x_axis()
    plot.sheet.name_scales(chart.x_label)
    tallest_bar = swatch(facecolor=color(4)), f"{chart.y_label}: at most {tallest:,.6g} to a bar"
    plot.sheet.legend([(centre_handle(), chart.centre_label), tallest_bar])
    return plot.sheet


def _fill(chart: Histogram, stack: Stack) -> dict[str, Any]:
    shade = color(stack.key)
    if chart.panels:
        return {"facecolor": shade, "edgecolor": "white", "linewidth": 0.5}
    if chart.overlaid:
        tint = to_rgba(shade, 0.12 if hatch(stack.key) else 0.4)
        return {"facecolor": tint, "edgecolor": shade, "hatch": hatch(stack.key), "linewidth": 1.3}
    return {"facecolor": shade, "edgecolor": "white", "hatch": hatch(stack.key), "linewidth": 0.5}


def _draw_stacks(plot: Plot, chart: Histogram, stacks: Sequence[Stack], top: float) -> None:
    edges, bottoms = chart.edges, np.zeros(len(chart.edges) - 1)
    for stack in stacks:
        filled, tops = stack.counts > 0, bottoms + stack.counts
        if chart.overlaid:
            plot.add(StepPatch(np.where(filled, tops, np.nan), edges, **_fill(chart, stack)))
        else:
            sides = (side[filled] for side in (edges[:-1], bottoms, edges[1:], tops))
            plot.rectangles(*sides, **_fill(chart, stack))
            bottoms = tops
        if stack.centre is not None:
            plot.line([stack.centre] * 2, [0, top], linestyle=":", color=INK, linewidth=0.8)
            plot.line(stack.centre, top, **centre_style(stack.key, 8))
