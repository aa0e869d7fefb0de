"""A figure laid out in inches. The plots keep their size, and the words grow around them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from discrim_cli.render.figures.theme import TYPE_SIZE, height_of, label

WIDTH = 5.8  # of the plots: with a scale's labels, the width of a page's text
_GAP = 0.22
_CHARACTER = 0.075  # a generous width of one


def set_scales(axes: Axes, x: Sequence[float], y: Sequence[float]) -> None:
    """Set the limits, and as many round ticks as have room for their numbers."""
    axes.set(xlim=x, ylim=y)
    box, digits = axes.get_position(), len(f"{max(map(abs, x)):.0f}")
    across = box.width / max(0.14 + 0.09 * digits, 0.36 if x[1] - x[0] > 3 else 0.42)
    for axis, count in ((axes.xaxis, min(across, 12)), (axes.yaxis, min(box.height / 0.2, 9))):
        axis.set_major_locator(MaxNLocator(max(int(count), 2), steps=[1, 2, 5, 10]))


class FigureSheet:
    def __init__(self) -> None:
        # One inch square, so that the figure's own coordinates are inches. It is saved by `extent`.
        self.figure = Figure(figsize=(1, 1))
        FigureCanvasAgg(self.figure)

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        return self.figure.add_axes((left, top - height, width, height))

    def panels(self, titles: Sequence[str], across: int, shape: float) -> list[Axes]:
        """Plots in rows, each `shape` times as high as wide. Inner ones have no tick labels."""
        width = (WIDTH - _GAP * (across - 1)) / across
        titles = [self.fitted(title, width) for title in titles]
        panels, top = [], 0.0
        for start in range(0, len(titles), across):
            row = titles[start : start + across]
            top -= max(map(height_of, row))
            for column, title in enumerate(row):
                axes = self.axes(column * (width + _GAP), top, width, width * shape)
                axes.set_title(title, pad=4)
                is_lowest = start + column + across >= len(titles)
                axes.tick_params(labelleft=column == 0, labelbottom=is_lowest)
                panels.append(axes)
            top -= width * shape + _GAP
        return panels

    def extent(self) -> Bbox:
        return self.figure.get_tightbbox().frozen()

    def width_of(self, text: str) -> float:
        artist = self.figure.text(0, 0, text)
        width = artist.get_window_extent().width / self.figure.dpi
        artist.remove()
        return float(width)

    def fitted(self, text: str, width: float) -> str:
        """Text in lines no wider than `width`, however wide its letters."""
        room = int(width / _CHARACTER)
        while room > 2 and self.width_of(label(text, room)) > width:
            room = int(room * 0.85)
        return label(text, room)

    def name_scales(self, x_label: str, y_label: str = "") -> None:
        """Once for all the plots so far."""
        box, plots = self.extent(), Bbox.union([axes.get_position() for axes in self.figure.axes])
        x, y = (plots.x0 + plots.x1) / 2, (plots.y0 + plots.y1) / 2
        self.figure.text(x, box.y0 - 0.06, label(x_label, 60), ha="center", va="top")
        if y_label:
            y_label = self.fitted(y_label, max(plots.height, 1.5))
            self.figure.text(
                box.x0 - 0.06, y, y_label, ha="right", va="center", ma="center", rotation=90
            )

    def legend(self, entries: Sequence[tuple[Artist, str]], title: str = "") -> None:
        """Under what there is, in as many columns as fit."""
        if not entries:
            return
        texts = [label(text, 34) for _, text in entries]
        across = max(int((WIDTH + 0.4) / (max(map(self.width_of, texts)) + 0.45)), 1)
        legend = self.figure.legend(
            [handle for handle, _ in entries],
            ["x"] * len(entries),  # matplotlib hides a label that begins with an underscore
            title=label(title, 70),
            title_fontproperties={"weight": "bold"},
            ncols=math.ceil(len(texts) / math.ceil(len(texts) / across)),
            loc="upper center",
            bbox_to_anchor=(WIDTH / 2, self.extent().y0 - (0.08 if title else 0.03)),
            borderaxespad=0,
            borderpad=0.3,
            handlelength=1.4,
            handletextpad=0.5,
            columnspacing=1.5,
        )
        for artist, text in zip(legend.get_texts(), texts):
            artist.set_text(text)

    def caption(self, title: str, notes: Sequence[str]) -> None:
        box = self.extent()
        room = max(box.width, 4.0) / _CHARACTER
        if title:
            text = label(title, int(room * 0.75))
            self.figure.text(
                box.x0, box.y1 + 0.1, text, va="bottom", size=TYPE_SIZE + 2, weight="bold"
            )
        if notes:
            text = label(" ".join(notes), int(room * 1.33))
            self.figure.text(
                box.x0, box.y0 - 0.1, text, va="top", size=TYPE_SIZE - 1.5, linespacing=1.35
            )
