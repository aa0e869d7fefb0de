"""Horizontal bars, a panel for each column."""

from __future__ import annotations

import numpy as np
from matplotlib.transforms import Bbox

from discrim_cli.render.figures.plot import Plot
from discrim_cli.render.figures.sheet import FigureSheet, fitted
from discrim_cli.render.figures.theme import GUIDE, NEUTRAL, TYPE_SIZE, color, height_of, label
from discrim_cli.report.chart import Bars
from discrim_cli.report.rounding import rounded

_WIDTH, _NARROWEST, _GAP = 4.8, 1.0, 0.25
_THICKNESS = 0.14
_VALUE_ROOM = 0.38  # for the numbers beside a panel


def draw_bars(chart: Bars) -> FigureSheet:
    sheet = FigureSheet()
    labels = [label(row) for row in chart.rows]
    heights = np.array([height_of(text) + (0.11 if len(labels) <= 15 else 0.05) for text in labels])
    middles, total = heights.cumsum() - heights / 2, float(heights.sum())
    count = len(chart.columns)
    width = max((_WIDTH + _GAP) / count - _GAP - _VALUE_ROOM, _NARROWEST)
    _, low, high = chart.scale
    for place, (title, values) in enumerate(zip(chart.columns, chart.values.T)):
        box = Bbox.from_bounds(place * (width + _GAP + _VALUE_ROOM), -total, width, total)
        plot = Plot(sheet, box, (low, high), (total, 0))
        for key, side in enumerate((values >= 0, values < 0)):
            bottoms = middles[side] - _THICKNESS / 2
            plot.rectangles(0, bottoms, values[side], bottoms + _THICKNESS, facecolor=color(key))
        plot.title(fitted(title, width + _VALUE_ROOM))
        plot.x_axis()
        if place == 0:
            plot.name_rows(middles, labels)
        plot.rules(y=middles, color=NEUTRAL, linewidth=0.5, alpha=0.35, zorder=0)
        plot.rules(x=0)
        plot.rules(x=chart.guides, **GUIDE)
        for middle, value in zip(middles, values.tolist()):
            x, text = box.x1 + _VALUE_ROOM - 0.04, rounded(value, chart.decimals).replace("-", "−")
            sheet.write(x, -middle, text, ha="right", va="center", size=TYPE_SIZE - 1)
    sheet.name_scales(chart.scale.label)
    return sheet
