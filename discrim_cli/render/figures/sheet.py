"""A figure laid out in inches. The plots keep their size, and the words grow around them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from discrim_cli.render.figures.theme import LINE_HEIGHT, TYPE_SIZE, height_of, label

Entry = tuple[Line2D | Rectangle, str]  # of a legend: a sample of a mark, and what it stands for
WIDTH = 5.8  # of the plots: with a scale's labels, the width of a page's text
_SAMPLE = 0.28  # the width of a legend's sample
_CHARACTER = 0.075  # a generous width of one


def swatch(**style: Any) -> Rectangle:
    return Rectangle((0, 0), 1, 1, **style)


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

    def legend(self, entries: Sequence[Entry], title: str = "", size: float = TYPE_SIZE) -> None:
        """Under what there is, in as many columns as fit."""
        if not entries:
            return
        plots, top = Bbox.union(self.plots), self.extent().y0 - 0.08
        middle = (plots.x0 + plots.x1) / 2
        if title:
            title = label(title, 70)
            self.write(middle, top - 0.03, title, ha="center", va="top", weight="bold")
            top -= height_of(title) + 0.05
        zoom, sample = size / TYPE_SIZE, _SAMPLE if size == TYPE_SIZE else _SAMPLE / 2
        texts = [label(text, 34 if size == TYPE_SIZE else 48) for _, text in entries]
        widths = [sample + zoom * (width_of(text) + 0.25) for text in texts]
        for rows in range(1, len(texts) + 1):
            columns = [range(len(texts))[at : at + rows] for at in range(0, len(texts), rows)]
            rooms = [max(widths[place] for place in column) for column in columns]
            if sum(rooms) <= max(plots.width, 4.5) + 0.5:
                break
        left = middle - sum(rooms) / 2 + 0.1
        for column, room in zip(columns, rooms):
            y = top
            for place in column:
                self._sample(entries[place][0], left, y - zoom * LINE_HEIGHT / 2, sample)
                height = zoom * height_of(texts[place])
                x = left + sample + 0.06
                self.write(x, y - height / 2, texts[place], va="center", size=size)
                y -= height + 0.025
            left += room

    def _sample(self, handle: Line2D | Rectangle, left: float, y: float, width: float) -> None:
        if isinstance(handle, Rectangle):
            handle.set_bounds(left, y - 0.05, width, 0.1)
        else:
            handle.set_data([left, left + width / 2, left + width], [y] * 3)
            handle.set_markevery(handle.get_markevery() or [1])
        self.figure.add_artist(handle)
        self._words.append(Bbox.from_bounds(left, y - 0.06, width, 0.12))

    def caption(self, title: str, notes: Sequence[str]) -> None:
        box = self.extent()
        room = max(box.width, 4.0) / _CHARACTER
        if title:
            text = label(title, int(room * 0.75))
            self.write(box.x0, box.y1 + 0.1, text, va="bottom", size=TYPE_SIZE + 2, weight="bold")
        if notes:
            text = label(" ".join(notes), int(room * 1.33))
            self.write(box.x0, box.y0 - 0.1, text, va="top", size=TYPE_SIZE - 1.5, linespacing=1.35)
