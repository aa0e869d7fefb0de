"""A rectangle of a sheet with two scales.

It stands in for matplotlib's `Axes`, which lays out every tick again whenever it is measured or
drawn, and so took three quarters of a figure's time.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, BboxTransform, TransformedBbox
from numpy.typing import ArrayLike

from discrim_cli.render.figures.sheet import WIDTH, FigureSheet, fitted
from discrim_cli.render.figures.theme import INK, TYPE_SIZE, height_of
from discrim_cli.report.chart import Numbers

Limits = Sequence[float]
_GAP = 0.22  # between panels
_TICK, _TICK_PAD = 0.045, 0.09
_RULE: dict[str, Any] = {"color": INK, "linewidth": 0.6, "zorder": 2.5}


class Plot:
    def __init__(self, sheet: FigureSheet, box: Bbox, x: Limits, y: Limits) -> None:
        self.sheet, self.box, self.x, self.y = sheet, box, x, y
        self._to_inches = BboxTransform(Bbox.from_extents(x[0], y[0], x[1], y[1]), box).frozen()
        self._transform = self._to_inches + sheet.figure.transFigure
        self._clip = TransformedBbox(box, sheet.figure.transFigure)
        sheet.plots.append(box)

    @classmethod
    def alone(cls, x: Limits, y: Limits, height: float, width: float = WIDTH) -> Plot:
        """On a sheet of its own."""
        return cls(FigureSheet(), Bbox.from_bounds(0, -height, width, height), x, y)

    def inches(self, points: ArrayLike) -> Numbers:
        return np.asarray(self._to_inches.transform(points))

    def add(self, artist: Artist) -> None:
        """One whose coordinates are on the scales."""
        artist.set_transform(self._transform)
        artist.set_clip_box(self._clip)
        self.sheet.figure.add_artist(artist)

    def line(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        self.add(Line2D(np.atleast_1d(x), np.atleast_1d(y), **style))

    def rules(self, *, x: ArrayLike = (), y: ArrayLike = (), **style: Any) -> None:
        """Lines from edge to edge: upright ones at each `x`, and level ones at each `y`."""
        ends = [[(at, end) for end in self.y] for at in np.atleast_1d(x)]
        ends += [[(end, at) for end in self.x] for at in np.atleast_1d(y)]
        if ends:
            self.line(*broken(ends).T, clip_on=False, **(_RULE | style))

    def rectangles(
        self, left: ArrayLike, bottom: ArrayLike, right: ArrayLike, top: ArrayLike, **style: Any
    ) -> None:
        x0, y0, x1, y1 = np.broadcast_arrays(*map(np.atleast_1d, (left, bottom, right, top)))
        corners = np.array([[x0, x1, x1, x0], [y0, y0, y1, y1]], dtype=float).T
        if len(corners):
            path = Path.make_compound_path_from_polys(corners)
            self.add(PathPatch(path, **({"linewidth": 0} | style)))

    def frame(self) -> None:
        self.rules(x=self.x, y=self.y)

    def title(self, text: str, size: float = TYPE_SIZE) -> None:
        x, y = (self.box.x0 + self.box.x1) / 2, self.box.y1 + 0.04
        self.sheet.write(x, y, text, ha="center", va="bottom", size=size)

    def x_axis(self, numbered: bool = True) -> None:
        """As many round ticks as have room for their numbers."""
        digits = len(f"{max(map(abs, self.x)):.0f}")
        room = max(0.14 + 0.09 * digits, 0.36 if abs(self.x[1] - self.x[0]) > 3 else 0.42)
        ticks = _ticks(self.x, min(self.box.width / room, 12))
        left, base, right, _ = self.box.extents
        places = self._places(ticks, 0)
        marks = [[(x, base), (x, base - _TICK)] for x in places]
        self._stroke([[(left, base), (right, base)], *marks])
        if numbered:
            self.name_columns(ticks, _numerals(ticks))

    def y_axis(self, numbered: bool = True, whole: bool = False) -> None:
        ticks = _ticks(self.y, min(self.box.height / 0.2, 9), whole)
        side, bottom, _, top = self.box.extents
        marks = [[(side, y), (side - _TICK, y)] for y in self._places(ticks, 1)]
        self._stroke([[(side, bottom), (side, top)], *marks])
        if numbered:
            self.name_rows(ticks, _numerals(ticks))

    def name_columns(self, at: ArrayLike, texts: Sequence[str], **style: Any) -> None:
        for x, text in zip(self._places(at, 0), texts):
            self.sheet.write(x, self.box.y0 - _TICK_PAD, text, ha="center", va="top", **style)

    def name_rows(self, at: ArrayLike, texts: Sequence[str], **style: Any) -> None:
        for y, text in zip(self._places(at, 1), texts):
            self.sheet.write(self.box.x0 - _TICK_PAD, y, text, ha="right", va="center", **style)

    def _places(self, values: ArrayLike, scale: int) -> list[float]:
        return list(self.inches(np.column_stack([values, values]))[:, scale])

    def _stroke(self, ends: ArrayLike) -> None:
        x, y = broken(ends).T
        self.sheet.figure.add_artist(Line2D(x, y, **_RULE))


def panels(
    titles: Sequence[str],
    across: int,
    shape: float,
    x: Limits,
    ys: Sequence[Limits],
    whole: bool = False,
) -> list[Plot]:
    """Plots in rows, each `shape` times as high as wide. Inner ones have no numbers."""
    sheet, gap = FigureSheet(), _GAP if across <= 4 else _GAP / 2
    width, size = (WIDTH - gap * (across - 1)) / across, TYPE_SIZE - 2 * (across > 4)
    titles = [fitted(title, width, size) for title in titles]
    plots, top = [], 0.0
    for start in range(0, len(titles), across):
        row = titles[start : start + across]
        top -= max(map(height_of, row)) * size / TYPE_SIZE + width * shape
        for column, title in enumerate(row):
            box = Bbox.from_bounds(column * (width + gap), top, width, width * shape)
            plot = Plot(sheet, box, x, ys[start + column])
            plot.title(title, size)
            plot.x_axis(start + column + across >= len(titles))
            plot.y_axis(column == 0, whole)
            plots.append(plot)
        top -= 0.16
    return plots


def broken(lines: ArrayLike) -> Numbers:
    """Lines of equally many points as one, with gaps: matplotlib's cost is by the artist."""
    points = np.asarray(lines, dtype=float)
    gaps = np.full((len(points), 1, 2), np.nan)
    return np.concatenate([points, gaps], axis=1).reshape(-1, 2)


def _ticks(limits: Limits, most: float, whole: bool = False) -> Numbers:
    low, high = sorted(limits)
    locator = MaxNLocator(max(int(most), 2), steps=[1, 2, 5, 10], integer=whole)
    ticks, slack = np.asarray(locator.tick_values(low, high)), 1e-9 * (high - low)
    inside: Numbers = ticks[(ticks >= low - slack) & (ticks <= high + slack)]
    return inside


def _numerals(ticks: Numbers) -> list[str]:
    """With the decimals that the step needs. Four digits take no comma, as in a wavelength."""
    step = ticks[1] - ticks[0] if len(ticks) > 1 else 1
    decimals = max(int(np.ceil(-np.log10(step) - 1e-6)), 0)
    comma = "," * bool(np.abs(ticks).max(initial=0) >= 10_000)
    values = ticks.round(decimals) + 0.0  # no negative zero
    return [f"{value:{comma}.{decimals}f}".replace("-", "−") for value in values]
