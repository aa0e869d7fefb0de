"""A chart as an SVG, PNG or PDF picture. Importing this package imports matplotlib."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.style

from discrim_cli.render.figures.bars import draw_bars
from discrim_cli.render.figures.curves import draw_curves
from discrim_cli.render.figures.heat_map import draw_heat_map
from discrim_cli.render.figures.histogram import draw_histogram
from discrim_cli.render.figures.scatter import draw_scatter, shows_points
from discrim_cli.render.figures.sheet import FigureSheet
from discrim_cli.render.figures.svg import inlinable
from discrim_cli.render.figures.theme import settings
from discrim_cli.render.figures.tree import draw_tree
from discrim_cli.report.chart import Bars, Chart, Curves, HeatMap, Histogram, Scatter, Tree

PNG_DPI = 300
_MOST_PIXELS = 25e6
_DRAWERS: dict[type[Chart], Callable[[Any], FigureSheet]] = {
    Bars: draw_bars,
    Curves: draw_curves,
    HeatMap: draw_heat_map,
    Histogram: draw_histogram,
    Scatter: draw_scatter,
    Tree: draw_tree,
}


def figure_bytes(
    chart: Chart,
    format: str,
    *,
    titled: bool = True,
    noted: bool = True,
    id_prefix: str = "",
) -> bytes:
    """The same chart gives the same bytes.

    A PNG or a PDF is on white. An SVG is transparent, takes the colour of the text around it, and
    can be put into a page as it is. Its ids come from its content, unless `id_prefix` is given: a
    page that may hold the same picture twice gives each its own.
    """
    with matplotlib.style.context(["default", settings()]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        sheet = drawn(chart, titled, noted)
        box, content = sheet.extent().padded(0.08), io.BytesIO()
        if format == "svg":
            sheet.figure.savefig(content, format="svg", bbox_inches=box)
            return inlinable(content.getvalue(), chart.description, id_prefix)
        sheet.figure.set_frameon(True)
        if format == "pdf":
            undated = {"CreationDate": None, "Creator": None}
            sheet.figure.savefig(content, format="pdf", bbox_inches=box, metadata=undated)
            return content.getvalue()
        dpi = min(PNG_DPI, int((_MOST_PIXELS / (box.width * box.height)) ** 0.5))
        sheet.figure.savefig(content, format="png", bbox_inches=box, dpi=dpi)
        return content.getvalue()


def notes_of(chart: Chart) -> tuple[str, ...]:
    """What stands under the picture. A document that sets it in its own type is not `noted`."""
    if isinstance(chart, Scatter) and shows_points(chart):
        return (*chart.notes, *chart.point_notes)
    return chart.notes


def drawn(chart: Chart, titled: bool, noted: bool = True) -> FigureSheet:
    sheet = _DRAWERS[type(chart)](chart)
    sheet.caption(chart.title if titled else "", notes_of(chart) if noted else ())
    return sheet
