"""Horizontal bars, a panel for each column."""

from __future__ import annotations

import numpy as np

from discrim_cli.render.figures.sheet import FigureSheet, set_scales
from discrim_cli.render.figures.theme import INK, NEUTRAL, TYPE_SIZE, color, height_of, label
from discrim_cli.render.numbers import cell_text
from discrim_cli.report.chart import Bars
from discrim_cli.report.model import Cell

_WIDTH, _NARROWEST, _GAP = 4.8, 1.0, 0.25
_THICKNESS = 0.16
_VALUE_ROOM = 0.38  # for the numbers beside a panel


def draw_bars(chart: Bars) -> FigureSheet:
    sheet = FigureSheet()
    labels = [label(row) for row in chart.rows]
    heights = np.array([height_of(text) + 0.11 for text in labels])
    middles, total = heights.cumsum() - heights / 2, float(heights.sum())
    count = len(chart.columns)
    width = max((_WIDTH + _GAP) / count - _GAP - _VALUE_ROOM, _NARROWEST)
    _, low, high = chart.scale
    for place, (title, values) in enumerate(zip(chart.columns, chart.values.T)):
        axes = sheet.axes(place * (width + _GAP + _VALUE_ROOM), 0, width, total)
        axes.barh(middles, values, _THICKNESS, color=np.where(values < 0, color(1), color(0)))
        set_scales(axes, (low, high), (total, 0))
        axes.set_title(label(title))
        axes.hlines(middles, low, high, NEUTRAL, linewidth=0.5, alpha=0.35, zorder=0)
        axes.set_yticks(middles, labels if place == 0 else [""] * len(labels))
        axes.tick_params(axis="y", length=0, pad=6)
        axes.spines["left"].set_visible(False)
        axes.axvline(0, color=INK, linewidth=0.6, clip_on=False)
        for guide in chart.guides:
            axes.axvline(guide, color=NEUTRAL, linewidth=0.7, linestyle="--", zorder=0)
        for middle, value in zip(middles, values.round(chart.decimals).tolist()):
            axes.annotate(
                cell_text(Cell(value, decimals=chart.decimals)).replace("-", "−"),
                (high, middle),
                (72 * _VALUE_ROOM - 3, 0),
                textcoords="offset points",
                ha="right",
                va="center",
                size=TYPE_SIZE - 1,
            )
    sheet.name_scales(chart.scale.label)
    return sheet
