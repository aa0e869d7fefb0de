"""Histograms, stacked or in panels."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from discrim_cli.render.figures.sheet import WIDTH, FigureSheet, set_scales
from discrim_cli.render.figures.theme import INK, centre_handle, centre_style, color, point_style
from discrim_cli.report.chart import Histogram, Numbers, Stack


def draw_histogram(chart: Histogram) -> FigureSheet:
    sheet = FigureSheet()
    counts = np.array([stack.counts for stack in chart.series])
    if chart.panels:
        across = 1 if len(chart.series) <= 5 else 3
        titles = [stack.label for stack in chart.series]
        panels = sheet.panels(titles, across, 0.21 if across == 1 else 0.5)
        parts, tallest = [[stack] for stack in chart.series], counts.max()
    else:
        panels = [sheet.axes(0, 0, WIDTH, WIDTH * 0.5)]
        parts, tallest = [list(chart.series)], counts.sum(axis=0).max()
    whole = bool((counts == counts.round()).all())
    for axes, stacks in zip(panels, parts):
        set_scales(
            axes, chart.edges[[0, -1]].tolist(), (0, tallest * (1.27 if chart.panels else 1.12))
        )
        ticks = MaxNLocator(4 if chart.panels else 7, steps=[1, 2, 5, 10], integer=whole)
        axes.yaxis.set_major_locator(ticks)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
        _draw_stacks(axes, chart.edges, stacks, tallest * (1.14 if chart.panels else 1.07))
    sheet.name_scales(chart.x_label, chart.y_label)
    if not chart.panels:
        handles = [(_handle(stack), stack.label) for stack in chart.series]
        sheet.legend(handles, chart.legend_title)
    if any(stack.centre is not None for stack in chart.series):
        sheet.legend([(centre_handle(), chart.centre_label)])
    return sheet


def _handle(stack: Stack) -> Line2D:
    handle = Line2D([], [], **point_style(stack.key, 8))
    if stack.key is None:
        handle.set_marker("s")
    return handle


def _draw_stacks(axes: Axes, edges: Numbers, stacks: Sequence[Stack], top: float) -> None:
    middles, width = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0]
    bottoms = np.zeros(len(middles))
    for stack in stacks:
        filled, shade = stack.counts > 0, color(stack.key)
        axes.bar(middles[filled], stack.counts[filled], 0.94 * width, bottoms[filled], color=shade)
        bottoms += stack.counts
        if stack.centre is not None:
            axes.plot([stack.centre] * 2, [0, top], ":", color=INK, linewidth=0.8)
            axes.plot(stack.centre, top, **centre_style(stack.key, 8))
