"""The charts of the discriminant scores: the territorial map, scatterplots and histograms."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.cloud import COVERAGE, Cloud
from discrim_cli.report.chart import (
    Histogram,
    Regions,
    Scale,
    Scatter,
    Series,
    Spot,
    Stack,
    round_step,
)
from discrim_cli.report.names import Names, counted
from discrim_cli.report.rounding import percent_text, rounded

UNGROUPED = "Ungrouped cases"
CENTROID_TABLE = "Functions at Group Centroids"
_CENTROID = "Group centroid"
_MOST_BINS = 30


class Plane(NamedTuple):
    """The one or two functions that the charts show."""

    functions: list[int]  # from 0
    percents: Vector  # of the variance between groups, for every function kept

    @property
    def are_first(self) -> bool:
        return self.functions == [0, 1]

    @property
    def words(self) -> str:
        if len(self.functions) == 1:
            return "the discriminant function"
        if self.are_first:
            return "the first two discriminant functions"
        return f"discriminant functions {self.functions[0] + 1} and {self.functions[1] + 1}"

    @property
    def shares(self) -> list[str]:
        shares = [percent_text(self.percents[place]) for place in self.functions]
        return [f"{share} of variance" for share in shares] if len(shares) > 1 else []


def territorial_map(cloud: Cloud, regions: Regions, plane: Plane, names: Names) -> Scatter:
    is_strip = len(plane.functions) == 1
    series = [one._replace(outline=None) for one in _series(cloud, names)]
    notes = ["Each place shows the group given to a case with those scores, and otherwise average."]
    if is_strip:
        notes.append("With one function, the map is a strip.")
        series = [one._replace(points=one.points[:0]) for one in series if one.key is not None]
    elif len(plane.percents) > 2:
        others = "functions after the second" if plane.are_first else "other functions"
        notes.append(
            f"The {others} are held at zero. A case or a centroid that is not at"
            " zero on them may be assigned to another group than the map shows."
        )
    return Scatter(
        title="Territorial Map",
        stem="territorial-map",
        description=f"The territory and the centroid of each group of {names.grouping} on"
        f" {plane.words}.",
        notes=tuple(notes),
        beside=("Prior Probabilities for Groups", CENTROID_TABLE),
        point_notes=() if is_strip else _point_notes(cloud),
        scales=_scales(cloud, series, plane),
        scale_details=plane.shares,
        series=series,
        legend_title=names.grouping,
        centre_label=_CENTROID,
        regions=regions,
        no_region_label="Unclassified",
    )


def scatterplot(cloud: Cloud, plane: Plane, names: Names, *, separate: bool) -> Scatter:
    series = _series(cloud, names)
    scales = _scales(cloud, series, plane)
    return Scatter(
        title="Separate-Groups Plots" if separate else "Combined-Groups Plot",
        stem="separate-groups" if separate else "combined-groups",
        description=f"The scores of {counted(cloud.total, 'case')} on {plane.words},"
        f" {_arrangement(names, separate)}.",
        beside=_tables_of_scores(separate),
        point_notes=_point_notes(cloud),
        scales=scales,
        scale_details=plane.shares,
        series=[one for one in series if len(one.points) or not separate],
        legend_title=names.grouping,
        centre_label=_CENTROID,
        outline_label=f"{COVERAGE:.0%} normal ellipse",
        panels=separate,
    )


def bin_edges(cloud: Cloud) -> Vector:
    """Round edges, and the more bins the more cases there are."""
    low, high = float(cloud.low[0]), float(cloud.high[0])
    finest = 0.2 if cloud.total >= 500 else 0.5
    step = round_step(max((high - low) / (_MOST_BINS - 2), finest))
    return np.round(step * np.arange(math.floor(low / step), math.floor(high / step) + 2), 10)


def histogram(
    cloud: Cloud, edges: Vector, counts: Matrix, cut: float | None, names: Names, *, separate: bool
) -> Histogram:
    stacks = [
        Stack(name, group, counts[group], float(cloud.centroids[group, 0]))
        for group, name in enumerate(names.groups)
    ]
    if counts[-1].any():
        stacks.append(Stack(UNGROUPED, None, counts[-1]))
    return Histogram(
        title="Separate-Groups Histograms" if separate else "Combined-Groups Histogram",
        stem="separate-groups" if separate else "combined-groups",
        description=f"The distribution of {counted(cloud.total, 'case')} on the discriminant"
        f" function, {_arrangement(names, separate)}.",
        notes=_far_notes(cloud),
        beside=_tables_of_scores(separate),
        x_label="Function 1",
        y_label="Weighted cases" if cloud.weighted else "Cases",
        edges=edges,
        series=[stack for stack in stacks if stack.counts.any() or not separate],
        legend_title=names.grouping,
        centre_label=_CENTROID,
        panels=separate,
        overlaid=len(names.groups) == 2 and not separate,
        cut=None if cut is None else _cut(cut),
    )


def _cut(score: float) -> Spot:
    return Spot(f"Cutting score, {rounded(score, 3)}".replace("-", "−"), np.array([score]))


def _tables_of_scores(separate: bool) -> tuple[str, ...]:
    return (CENTROID_TABLE,) if separate else ("Cutting Scores", CENTROID_TABLE)


def _arrangement(names: Names, separate: bool) -> str:
    return f"{'in a panel for each group of' if separate else 'marked by'} {names.grouping}"


def _series(cloud: Cloud, names: Names) -> list[Series]:
    series = [
        Series(name, group, cloud.points(group), cloud.centroids[group], cloud.ellipse(group))
        for group, name in enumerate(names.groups)
    ]
    ungrouped = cloud.points(len(series))
    return [*series, Series(UNGROUPED, None, ungrouped)] if len(ungrouped) else series


def _scales(cloud: Cloud, series: list[Series], plane: Plane) -> list[Scale]:
    outlines = [one.outline for one in series if one.outline is not None]
    extent = np.vstack([cloud.low, cloud.high, *outlines])
    return [
        Scale(f"Function {place + 1}", float(values.min()), float(values.max()))
        for place, values in zip(plane.functions, extent.T)
    ]


def _point_notes(cloud: Cloud) -> tuple[str, ...]:
    notes = []
    if (drawn := len(cloud.sample.numbers)) < cloud.total - cloud.far:
        notes.append(
            f"Thinned: {drawn:,} of {cloud.total:,} cases are drawn, a fixed sample of at most"
            f" {cloud.quota:,} from each group."
        )
    if cloud.weighted:
        notes.append("A case is drawn once, whatever its weight.")
    return (*notes, *_far_notes(cloud))


def _far_notes(cloud: Cloud) -> tuple[str, ...]:
    note = f"Too far from every centroid to be drawn: {counted(cloud.far, 'case')}."
    return (note,) if cloud.far else ()
