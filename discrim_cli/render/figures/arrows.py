"""Labelled arrows from the origin of a scatterplot."""

from __future__ import annotations

from collections.abc import Sequence
from string import ascii_lowercase

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrow

from discrim_cli.render.figures.labels import Labeller
from discrim_cli.render.figures.plot import Plot
from discrim_cli.render.figures.sheet import Entry
from discrim_cli.render.figures.theme import INK, NEUTRAL
from discrim_cli.report.chart import Spot

_REACH = 0.72  # of the way to the plot's edge, which leaves room for the labels
_SHAFT, _HEAD = 0.012, 0.085  # inches


def draw_arrows(plot: Plot, arrows: Sequence[Spot], labeller: Labeller) -> list[Entry]:
    """Returns the legend's entries: the scale of the arrows, then names that found no room."""
    values = np.array([arrow.point for arrow in arrows])
    edges = np.where(values < 0, [plot.x[0], plot.y[0]], [plot.x[1], plot.y[1]])
    stretch = float(f"{_REACH / max((values / edges).max(), 1e-9):.2g}")
    origin, tips = plot.inches((0, 0)), plot.inches(stretch * values)
    plot.rules(x=0, y=0, color=NEUTRAL, linewidth=0.5, alpha=0.6, zorder=0)
    for tip in tips:
        (x, y), (across, up) = origin, tip - origin
        head = min(_HEAD, float(np.hypot(across, up)))
        arrow = FancyArrow(x, y, across, up, width=_SHAFT, length_includes_head=True)
        arrow.set_data(head_width=0.65 * head, head_length=head)
        arrow.set(color=INK, linewidth=0, zorder=4)
        plot.sheet.figure.add_artist(arrow)
        labeller.avoid_line(origin, tip)
    shaft = Line2D([], [], color=INK, linewidth=0.9, marker=">", markersize=4, markevery=[2])
    entries: list[Entry] = [(shaft, f"Loading × {stretch:g}")]
    names = [arrow.label for arrow in arrows]
    if not labeller.write_all(names, tips, origin):
        labeller.write_most(ascii_lowercase[: len(names)], tips, origin)
        key = (f"{letter}  {name}" for letter, name in zip(ascii_lowercase, names))
        entries += [(Line2D([], [], visible=False), text) for text in key]
    return entries
