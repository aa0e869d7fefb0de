"""A table of counts, shaded."""

from __future__ import annotations

import numpy as np
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.transforms import Bbox

from discrim_cli.render.figures.plot import Plot
from discrim_cli.render.figures.sheet import FigureSheet, width_of
from discrim_cli.render.figures.theme import SMALL_TYPE, TYPE_SIZE, height_of, label
from discrim_cli.render.numbers import cell_text
from discrim_cli.report.chart import HeatMap, Numbers, Scale
from discrim_cli.report.model import Cell, Format

_STEPS = 20
_SHADES = LinearSegmentedColormap.from_list("shades", ["#f3f7fb", "#56b4e9", "#004a7c"], _STEPS)
_SIDE, _LARGEST_CELL = 3.9, 1.1
_DARK = 0.7  # of the scale: from here on, the count is in white
_MOST_IN_FULL_TYPE = 15  # of rows


def draw_heat_map(chart: HeatMap) -> FigureSheet:
    is_large = len(chart.rows) > _MOST_IN_FULL_TYPE
    size, room = (SMALL_TYPE, 44) if is_large else (TYPE_SIZE, 30)
    zoom = size / TYPE_SIZE
    rows, columns = ([label(text, room) for text in texts] for texts in (chart.rows, chart.columns))
    counts = {
        place: cell_text(Cell(float(count), Format.COUNT), decimals=1)
        for place, count in np.ndenumerate(chart.counts)
        if count or len(rows) <= 10
    }
    side, pad = min(_SIDE / len(columns), _LARGEST_CELL), 0.015 if is_large else 0.07
    height = max(side * 0.75, zoom * max(map(height_of, rows)) + pad)
    width = max(side, zoom * width_of(max(counts.values(), key=len)) + pad)
    level = [label(text, max(int(width / 0.075), 12)) for text in chart.columns]
    upright = zoom * max(map(width_of, level)) > width - 0.06
    if upright:
        width = max(width, zoom * max(map(height_of, columns)) + pad)

    plot = Plot.alone((0, len(columns)), (len(rows), 0), height * len(rows), width * len(columns))
    _, low, high = chart.scale
    shares = (chart.shades[:, : len(columns)] - low) / (high - low)
    _shade(plot, np.arange(len(columns) + 1.0), np.arange(len(rows) + 1.0), shares, "white")
    middles = np.arange(len(columns)) + 0.5
    plot.name_columns(middles, columns if upright else level, rotation=90 * upright, size=size)
    plot.name_rows(np.arange(len(rows)) + 0.5, rows, size=size)
    for (row, column), text in counts.items():
        ink = "white" if shares[row, column] >= _DARK else "black"
        x, y = plot.inches((column + 0.5, row + 0.5))
        plot.sheet.write(
            x, y, text, ha="center", va="center", color=ink, size=size + (len(rows) <= 5)
        )
    plot.sheet.name_scales(chart.column_title, chart.row_title)
    _draw_key(plot, chart.scale)
    return plot.sheet


def _shade(plot: Plot, x: Numbers, y: Numbers, shares: Numbers, edges: str) -> None:
    corners = np.stack(np.meshgrid(x, y), axis=-1)
    plot.add(QuadMesh(corners, facecolors=_SHADES(shares.ravel()), edgecolors=edges, linewidth=0.6))


def _draw_key(plot: Plot, scale: Scale) -> None:
    sheet, height = plot.sheet, min(plot.box.height, 3)
    box = Bbox.from_bounds(plot.box.x1 + 0.18, -height, 0.13, height)
    key, steps = Plot(sheet, box, (0, 1), (0, 1)), np.linspace(0, 1, _STEPS + 1)
    _shade(key, np.array([0.0, 1.0]), steps, (steps[1:] + steps[:-1]) / 2, "face")
    for share in (0, 0.25, 0.5, 0.75, 1):
        text = f"{scale.low + share * (scale.high - scale.low):g}"
        sheet.write(box.x1 + 0.05, box.y0 + share * height, text, va="center")
    sheet.write(box.x1 + 0.36, -height / 2, label(scale.label), va="center", rotation=90)
