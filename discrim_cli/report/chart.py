"""What a chart holds: its data and its words. How it looks is left to the renderers."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
Regions = Callable[[Numbers], NDArray[np.intp]]
"""For each row of coordinates, the key of the series whose region holds it, or another number."""

MOST_IN_A_LEGEND = 8  # of series: more cannot be told apart by their colours


class Scale(NamedTuple):
    label: str
    low: float
    high: float


class Series(NamedTuple):
    """Points and centres have a coordinate for each scale of their chart."""

    label: str
    key: int | None  # picks the colour and the symbol; None picks neutral ones
    points: Numbers
    centre: Numbers | None = None
    outline: Numbers | None = None  # a closed curve, such as an ellipse


class Spot(NamedTuple):
    """A place on a chart's scales, with the words that stand beside it."""

    label: str
    point: Numbers


class Stack(NamedTuple):
    """One series of a histogram."""

    label: str
    key: int | None
    counts: Numbers
    centre: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Chart:
    title: str
    stem: str  # of a file's name; the same for charts of one kind
    description: str  # a sentence for those who cannot see it
    notes: tuple[str, ...] = ()
    graphic_only: bool = False  # text and JSON leave it out
    # Titles of tables that show the same. Among pictures it follows the first that the report has.
    beside: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Scatter(Chart):
    """Points on two scales, or a strip along one. Text shows the regions in place of the points."""

    scales: Sequence[Scale]
    series: Sequence[Series]
    legend_title: str = ""
    centre_label: str = ""
    outline_label: str = ""
    point_notes: tuple[str, ...] = ()  # shown only where the points are
    regions: Regions | None = None
    no_region_label: str = ""
    panels: bool = False  # a plot for each series
    # Only a picture shows the rest.
    scale_details: Sequence[str] = ()  # for each scale, words to follow its label
    arrows: Sequence[Spot] = ()  # from the origin, all stretched alike to fill the plot
    named_points: Sequence[Spot] = ()  # the first are written, and JSON has all

    @property
    def centres(self) -> dict[int, Numbers]:
        return {s.key: s.centre for s in self.series if s.key is not None and s.centre is not None}


@dataclass(frozen=True, kw_only=True, eq=False)
class Histogram(Chart):
    """The series are stacked, the first lowest. Bins are of one width, and hold their left edge."""

    x_label: str
    y_label: str
    edges: Numbers
    series: Sequence[Stack]
    legend_title: str = ""
    centre_label: str = ""
    panels: bool = False
    # Only a picture follows the rest.
    overlaid: bool = False  # the series all stand on the axis
    cut: Spot | None = None


class Curve(NamedTuple):
    label: str
    points: Numbers
    marks: Numbers | None = None  # points that stand out


@dataclass(frozen=True, kw_only=True, eq=False)
class Curves(Chart):
    scales: tuple[Scale, Scale]
    curves: Sequence[Curve]
    mark_label: str = ""
    guides: Sequence[Numbers] = ()  # the ends of straight lines to compare with
    panels: bool = False  # in place of one square, a wide plot for each curve, fitted to it
    graphic_only: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Tree(Chart):
    """Nodes are numbered from the leaves, in their order, and then by the joins that make them."""

    scale: Scale
    leaves: Sequence[str]
    joins: Sequence[tuple[int, int, float]]  # two nodes, and their place on the scale
    graphic_only: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Bars(Chart):
    """A panel of horizontal bars for each column. In text, a table says the same."""

    scale: Scale
    rows: Sequence[str]
    columns: Sequence[str]
    values: Numbers
    decimals: int
    guides: tuple[float, ...] = ()  # values marked by a line
    graphic_only: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class HeatMap(Chart):
    """Cells that show a count and are shaded on a scale. In text, a table says the same."""

    scale: Scale
    row_title: str
    column_title: str
    rows: Sequence[str]
    columns: Sequence[str]
    counts: Numbers
    shades: Numbers
    graphic_only: bool = True


def round_step(least: float) -> float:
    """The smallest of ..., .5, 1, 2, 5, 10, ... that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least * (1 - 1e-9))


def region_grid(regions: Regions, *coordinates: Numbers) -> NDArray[np.intp]:
    """The region at each x, or at each x and y: a row for each y, and a single row without."""
    points = np.column_stack([axis.ravel() for axis in np.meshgrid(*coordinates)])
    return regions(points).reshape(-1, len(coordinates[0]))
