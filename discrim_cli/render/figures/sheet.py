"""A figure laid out in inches. The plots keep their size, and the words grow around them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from discrim_cli.render.figures.theme import TYPE_SIZE, label

WIDTH = 5.8  # of the plots: with a scale's labels, the width of a page's text
_CHARACTER = 0.075  # a generous width of one


def _inch_square() -> Figure:
    """Its own coordinates are inches. What lies outside it is saved by `FigureSheet.extent`."""
    figure = Figure(figsize=(1, 1), frameon=False)
    FigureCanvasAgg(figure)
    return figure


_scratch = cache(_inch_square)


@lru_cache(maxsize=4096)
def text_box(text: str, **style: Any) -> Bbox:
    """The room that a text takes when it is set at the origin."""
    artist = Text(0, 0, text, figure=_scratch(), **style)
    return Bbox(artist.get_window_extent().get_points() / _scratch().dpi)


def width_of(text: str) -> float:
    return float(text_box(text).width)


def fitted(text: str, width: float, size: float = TYPE_SIZE) -> str:
    """Text in lines no wider than `width`, however wide its letters."""
    width *= TYPE_SIZE / size
    room = int(1.15 * width / _CHARACTER)
    while room > 2 and width_of(label(text, room)) > width:
        room = int(room * 0.9)
    return label(text, room)


class FigureSheet:
    def __init__(self) -> None:
        self.figure = _inch_square()
        self.plots: list[Bbox] = []
        self._words: list[Bbox] = []

    def extent(self) -> Bbox:
        corners = [box.extents for box in (*self.plots, *self._words)]
        left, bottom, right, top = zip(*corners)
        return Bbox.from_extents(min(left), min(bottom), max(right), max(top))

    def write(self, x: float, y: float, text: str, **style: Any) -> Text:
        self._words.append(text_box(text, **style).translated(x, y))
        return self.figure.text(x, y, text, **style)

    def name_scales(self, x_label: str, y_label: str = "") -> None:
        """Once for all the plots so far."""
        box, plots = self.extent(), Bbox.union(self.plots)
        x, y = (plots.x0 + plots.x1) / 2, (plots.y0 + plots.y1) / 2
        self.write(x, box.y0 - 0.06, label(x_label, 60), ha="center", va="top")
        if y_label:
            y_label = fitted(y_label, max(plots.height, 1.5))
            self.write(box.x0 - 0.06, y, y_label, ha="right", va="center", ma="center", rotation=90)

    def legend(
        self, entries: Sequence[tuple[Artist, str]], title: str = "", size: float = TYPE_SIZE
    ) -> None:
        """Under what there is, in as many columns as fit."""
        if not entries:
            return
        texts = [label(text, 34 if size == TYPE_SIZE else 48) for _, text in entries]
        plots = Bbox.union(self.plots)
        column = (max(map(width_of, texts)) + 0.5) * size / TYPE_SIZE
        across = max(int((max(plots.width, 4.5) + 0.6) / column), 1)
        legend = self.figure.legend(
            [handle for handle, _ in entries],
            ["x"] * len(entries),  # matplotlib hides a label that begins with an underscore
            title=label(title, 70),
            title_fontproperties={"weight": "bold"},
            fontsize=size,
            ncols=math.ceil(len(texts) / math.ceil(len(texts) / across)),
            loc="upper center",
            bbox_to_anchor=(
                (plots.x0 + plots.x1) / 2,
                self.extent().y0 - (0.08 if title else 0.03),
            ),
            borderaxespad=0,
            borderpad=0.3,
            handlelength=2 if size == TYPE_SIZE else 1,
            handletextpad=0.5,
            columnspacing=1.2,
        )
        for artist, text in zip(legend.get_texts(), texts):
            artist.set_text(text)
        self._words.append(Bbox(legend.get_window_extent().get_points() / self.figure.dpi))

    def caption(self, title: str, notes: Sequence[str]) -> None:
        box = self.extent()
        room = max(box.width, 4.0) / _CHARACTER
        if title:
            text = label(title, int(room * 0.75))
            self.write(box.x0, box.y1 + 0.1, text, va="bottom", size=TYPE_SIZE + 2, weight="bold")
        if notes:
            text = label(" ".join(notes), int(room * 1.33))
            self.write(box.x0, box.y0 - 0.1, text, va="top", size=TYPE_SIZE - 1.5, linespacing=1.35)
