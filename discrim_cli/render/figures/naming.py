"""Which places of a scatterplot are labelled: centres, regions and single points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from discrim_cli.render.figures.borders import innermost
from discrim_cli.render.figures.labels import Labeller
from discrim_cli.render.figures.plot import Plot
from discrim_cli.render.figures.sheet import Entry
from discrim_cli.render.figures.theme import INK
from discrim_cli.report.chart import Numbers, Scale, Scatter, Series, Spot

MOST_NAMED, _NAMED_OF_MANY = 25, 6
STRAY: dict[str, Any] = {"color": INK, "linestyle": "none", "marker": ".", "markersize": 4}


def labeller_among(plot: Plot, series: Sequence[Series]) -> Labeller:
    labeller = Labeller(plot)
    if centres := [one.centre for one in series if one.centre is not None]:
        labeller.avoid(plot.inches([[*centre, 0][:2] for centre in centres]))
    return labeller


def worth_naming(chart: Scatter) -> Sequence[Spot]:
    """All of a few. Of many, only the first, or the names would hide the picture."""
    if len(chart.named_points) <= MOST_NAMED:
        return chart.named_points
    keyless = sum(len(one.points) for one in chart.series if one.key is None)
    return chart.named_points[: min(keyless + _NAMED_OF_MANY, MOST_NAMED)]


def name_points(
    plot: Plot, spots: Sequence[Spot], among: Sequence[Series], labeller: Labeller
) -> None:
    if spots:
        labeller.spare(plot.inches(np.vstack([one.points for one in among])))
        points = plot.inches([spot.point for spot in spots])
        labeller.avoid(points, 0.03)
        labeller.write_most([spot.label for spot in spots], points, plot.inches((0, 0)))


def mark_strays(plot: Plot, chart: Scatter) -> dict[int, Numbers]:
    """Mark each region that does not hold its own centre, as its colour alone would not name it."""
    centres, strays = chart.centres, {}
    if chart.regions and len(chart.scales) == 2:
        homes = chart.regions(np.array(list(centres.values())))
        away = [key for key, home in zip(centres, homes) if key != home]
        strays = innermost(chart.regions, [Scale("", *plot.x), Scale("", *plot.y)], away)
    for x, y in strays.values():
        plot.line(x, y, **STRAY)
    return strays


def label_centres(
    plot: Plot, chart: Scatter, strays: dict[int, Numbers], labeller: Labeller, handles: list[Entry]
) -> list[Entry]:
    """By their names, or by numbers if those find no room. Returns what a legend must still say."""
    centres = chart.centres
    names = [one.label for one in chart.series if one.key in centres]
    places = [list(centres).index(key) for key in (*centres, *strays)]
    points = plot.inches([*centres.values(), *strays.values()])
    labeller.avoid(points[len(centres) :], 0.02)
    middle, others = np.median(points, axis=0), handles[len(names) :]
    if max(map(len, names)) <= 3:
        labeller.write_most([names[place] for place in places], points, middle)
    elif not labeller.write_all([names[place] for place in places], points, middle):
        labeller.write_most([str(place + 1) for place in places], points, middle)
        key = zip(handles, range(1, len(names) + 1))
        return [(mark, f"{number} {name}") for (mark, name), number in key] + others
    return others
