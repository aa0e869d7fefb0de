"""A table of counts, shaded."""

from __future__ import annotations

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from discrim_cli.render.figures.sheet import FigureSheet
from discrim_cli.render.figures.theme import TYPE_SIZE, height_of, label
from discrim_cli.render.numbers import cell_text
from discrim_cli.report.chart import HeatMap
from discrim_cli.report.model import Cell, Format

_SHADES = LinearSegmentedColormap.from_list("shades", ["#f3f7fb", "#56b4e9", "#004a7c"], 50)
_SIDE, _LARGEST_CELL = 3.9, 1.1
_DARK = 0.68  # of the scale: from here on, the count is in white


def draw_heat_map(chart: HeatMap) -> FigureSheet:
    sheet = FigureSheet()
    rows, columns = ([label(text) for text in texts] for texts in (chart.rows, chart.columns))
    counts = {
        place: cell_text(Cell(float(count), Format.COUNT))
        for place, count in np.ndenumerate(chart.counts)
        if count or len(rows) <= 10
    }
    side = min(_SIDE / len(columns), _LARGEST_CELL)
    height = max(side * 0.75, max(map(height_of, rows)) + 0.05)
    width = max(side, sheet.width_of(max(counts.values(), key=len)) + 0.08)
    level = [label(text, max(int(width / 0.075), 12)) for text in chart.columns]
    upright = max(map(sheet.width_of, level)) > width - 0.06
    if upright:
        width = max(width, max(map(height_of, columns)) + 0.05)

    axes = sheet.axes(0, 0, width * len(columns), height * len(rows))
    scale_label, low, high = chart.scale
    mesh = axes.pcolormesh(
        chart.shades, cmap=_SHADES, vmin=low, vmax=high, edgecolors="white", linewidth=0.6
    )
    axes.set_ylim(len(rows), 0)
    axes.set_xticks(
        np.arange(len(columns)) + 0.5, columns if upright else level, rotation=90 * upright
    )
    axes.set_yticks(np.arange(len(rows)) + 0.5, rows)
    axes.tick_params(length=0, pad=5)
    axes.spines[:].set_visible(False)
    for (row, column), text in counts.items():
        ink = "white" if chart.shades[row, column] > low + _DARK * (high - low) else "black"
        size = TYPE_SIZE + (len(rows) <= 5)
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=ink, size=size)
    sheet.name_scales(chart.column_title, chart.row_title)

    key = sheet.axes(width * len(columns) + 0.18, 0, 0.13, min(height * len(rows), 3))
    bar = sheet.figure.colorbar(mesh, key, label=label(scale_label))
    bar.outline.set_visible(False)
    assert bar.solids
    bar.solids.set(rasterized=False, edgecolor="face")
    return sheet
