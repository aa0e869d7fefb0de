"""Words beside points of a plot, each clear of the others and of the marks. All is in inches."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from discrim_cli.render.figures.plot import Plot, broken
from discrim_cli.render.figures.sheet import text_box
from discrim_cli.render.figures.theme import INK, SMALL_TYPE, label
from discrim_cli.report.chart import Numbers

_GAPS = (0.075, 0.13, 0.2, 0.3, 0.42, 0.56, 0.75)  # from a point to its label
_TURNS = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_DIRECTIONS = np.tile(np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]), (len(_GAPS), 1))
_LENGTHS = np.repeat(_GAPS, len(_TURNS))
_ALONG = np.linspace(0.2, 0.95, 12)[:, None]  # where a leader is tested
_MARK, _PAD = 0.055, 0.02  # the radius of a mark, and the margin of a label
_MOST_SPARED = 600
_MOST_COVER = 0.18  # of the plot: labels that need more would hide it
# Black on white whatever the page's colours, as the words lie over points.
_GROUND = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


class Labeller:
    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._taken = np.zeros((0, 4))  # boxes, each a middle and half a size
        self._spared = np.zeros((0, 4))

    def spare(self, points: Numbers) -> None:
        """A label goes a little out of its way not to hide these."""
        self._spared = _around(points[:: len(points) // _MOST_SPARED + 1], 0.01)

    def avoid(self, points: Numbers, radius: float = _MARK) -> None:
        self._taken = np.vstack([self._taken, _around(points, radius)])

    def avoid_line(self, start: Numbers, end: Numbers) -> None:
        self.avoid(np.linspace(start, end, int(np.hypot(*(end - start)) / 0.04) + 2), 0.004)

    def write_all(self, names: Sequence[str], points: Numbers, away: Numbers) -> bool:
        """Write nothing, and return False, unless there is room for every name."""
        texts = [label(name, 22) for name in names]
        box = self._plot.box
        if 4 * _halves(texts).prod(axis=1).sum() > _MOST_COVER * box.width * box.height:
            return False
        places, taken = self._places(texts, points, away)
        if len(places) == len(texts):
            self._write(texts, points, places, taken)
        return len(places) == len(texts)

    def write_most(self, names: Sequence[str], points: Numbers, away: Numbers) -> None:
        texts = [label(name, 22) for name in names]
        self._write(texts, points, *self._places(texts, points, away))

    def _places(
        self, texts: Sequence[str], points: Numbers, away: Numbers
    ) -> tuple[dict[int, tuple[Numbers, Numbers]], Numbers]:
        """For each text that fits, its middle and the end of its leader; and what is then taken.

        The most crowded points choose first. Each takes the nearest free place, and prefers the
        side that faces from `away`.
        """
        low, high = self._plot.box.get_points()
        crowding = np.exp(-(np.linalg.norm(points[:, None] - points, axis=2) ** 2) / 0.1).sum(1)
        places, taken, halves = {}, self._taken, _halves(texts)
        for index in np.argsort(-crowding.round(9), kind="stable").tolist():
            point, half = points[index], halves[index]
            ends = point + _LENGTHS[:, None] * _DIRECTIONS
            middles = ends + half * _DIRECTIONS / np.abs(_DIRECTIONS).max(axis=1, keepdims=True)
            near = taken[(np.abs(taken[:, :2] - point) < taken[:, 2:] + 2 * half + 0.8).all(axis=1)]
            free = ((middles - half > low) & (middles + half < high)).all(axis=1)
            free &= ~_meets(middles, half, near)
            leaders = point + _ALONG * (ends - point)[:, None]
            others = near[~_meets(near[:, :2], near[:, 2:], _around(point[None], 0.03))]
            crosses = _meets(leaders, 0, others).any(axis=1)
            free &= ~_meets(leaders, 0, others[others[:, 3] > _MARK]).any(axis=1)
            if free.any():
                outward = (point - away) / max(float(np.hypot(*(point - away))), 1e-9)
                costs = _LENGTHS + 0.35 * crosses - 0.03 * _DIRECTIONS @ outward
                costs += 0.08 * np.minimum(_overlaps(middles, half, self._spared).sum(axis=1), 6)
                best = int(np.where(free, costs, np.inf).argmin())
                places[index] = middles[best], ends[best]
                taken = np.vstack([taken, [*middles[best], *half], _around(leaders[best], 0.004)])
        return places, taken

    def _write(
        self,
        texts: Sequence[str],
        points: Numbers,
        places: dict[int, tuple[Numbers, Numbers]],
        taken: Numbers,
    ) -> None:
        sheet, self._taken = self._plot.sheet, taken
        for index, (middle, _) in places.items():
            x, y = middle
            words = sheet.write(x, y, texts[index], ha="center", va="center", size=SMALL_TYPE)
            words.set(color="black", bbox=_GROUND, zorder=6)
        if leaders := [(points[index], end) for index, (_, end) in places.items()]:
            x, y = broken(leaders).T
            sheet.figure.add_artist(Line2D(x, y, color=INK, linewidth=0.5, zorder=4))


def _halves(texts: Sequence[str]) -> Numbers:
    sizes: Numbers = np.array([text_box(text, size=SMALL_TYPE).size for text in texts])
    return sizes / 2 + _PAD


def _around(points: Numbers, radius: float) -> Numbers:
    return np.column_stack([points, np.full(points.shape, radius)])


def _meets(middles: Numbers, half: Numbers | float, boxes: Numbers) -> NDArray[np.bool_]:
    return np.asarray(_overlaps(middles, half, boxes).any(axis=-1))


def _overlaps(middles: Numbers, half: Numbers | float, boxes: Numbers) -> NDArray[np.bool_]:
    """For a box about each middle, whether it overlaps each of `boxes`."""
    halves = np.broadcast_to(half, middles.shape)
    across, up = (
        np.abs(middles[..., k, None] - boxes[:, k]) < halves[..., k, None] + boxes[:, k + 2]
        for k in (0, 1)
    )
    return np.asarray(across & up)
