"""Lines through points: together in a square, or each in a wide panel."""

from __future__ import annotations

from matplotlib.lines import Line2D

from discrim_cli.render.figures.plot import Plot, broken, panels
from discrim_cli.render.figures.sheet import FigureSheet
from discrim_cli.render.figures.theme import (
    GUIDE,
    centre_handle,
    centre_style,
    line_style,
    point_style,
)
from discrim_cli.report.chart import Curves, Numbers

_SIDE = 3.8


def draw_curves(chart: Curves) -> FigureSheet:
    x, y = (scale[1:] for scale in chart.scales)
    if chart.panels:
        shape = 0.42 if len(chart.curves) == 1 else 0.24
        ys = [_span(curve.points[:, 1]) for curve in chart.curves]
        plots = panels([curve.label for curve in chart.curves], 1, shape, x, ys)
    else:
        plots = [Plot.alone(x, y, _SIDE, _SIDE)]
        plots[0].x_axis()
        plots[0].y_axis()
    for plot in plots:
        plot.frame()
        if chart.guides:
            plot.line(*broken(chart.guides).T, **GUIDE)
    for place, curve in enumerate(chart.curves):
        plot, key = (plots[place], 0) if chart.panels else (plots[0], place)
        style = line_style(key, 1 if chart.panels else 1.5)
        plot.line(*curve.points.T, **style, clip_on=False, zorder=3)
        if curve.marks is not None:
            plot.line(*curve.marks.T, **centre_style(key, 4.5 if chart.panels else 7))
    sheet = plots[0].sheet
    sheet.name_scales(*(scale.label for scale in chart.scales))
    if not chart.panels:
        styles = (point_style(key) | line_style(key, 1.5) for key in range(len(chart.curves)))
        lines = [Line2D([], [], **style) for style in styles]
        sheet.legend([(line, curve.label) for line, curve in zip(lines, chart.curves)])
    if any(curve.marks is not None for curve in chart.curves):
        sheet.legend([(centre_handle(), chart.mark_label)])
    return sheet


def _span(values: Numbers) -> tuple[float, float]:
    """With zero, and a margin."""
    low, high = float(values.min(initial=0)), float(values.max(initial=0))
    margin = 0.1 * (high - low) or 1
    return low - margin, high + margin
