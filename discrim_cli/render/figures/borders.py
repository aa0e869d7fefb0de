"""The borders of a chart's regions, as smooth curves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.path import Path

from discrim_cli.report.chart import Numbers, Regions, Scale, region_grid

_GRID = 200
_HALVINGS = 6


class Borders(NamedTuple):
    paths: dict[int, Path]  # closed; they run beyond the scales, so the plot's edge cuts them off
    touching: set[tuple[int, int]]  # the keys of regions that share a border


def borders_of(regions: Regions, scales: Sequence[Scale]) -> Borders:
    places = (np.arange(_GRID) - 2) / (_GRID - 5)
    origin = np.array([scale.low for scale in scales])
    sizes = np.array([scale.high - scale.low for scale in scales])
    keys = region_grid(regions, *(origin + places[:, None] * sizes).T)

    def point(cells: Numbers) -> Numbers:
        position: Numbers = origin + (cells - 2) / (_GRID - 5) * sizes
        return position

    scratch, cells, paths = Figure().add_subplot(), np.arange(-1, _GRID + 1), {}
    for key in np.unique(keys).tolist():
        (path,) = scratch.contour(cells, cells, np.pad(keys == key, 1), [0.5]).get_paths()
        # Each vertex lies between a grid point inside the region and one outside: close in.
        vertices = np.round(np.asarray(path.vertices), 6)
        one, other = point(np.floor(vertices)), point(np.ceil(vertices))
        first_is_inside = regions(one) == key
        for _ in range(_HALVINGS):
            middle = (one + other) / 2
            like_first = ((regions(middle) == key) == first_is_inside)[:, None]
            one, other = np.where(like_first, middle, one), np.where(like_first, other, middle)
        paths[key] = Path((one + other) / 2, path.codes)
    touching: set[tuple[int, int]] = set()
    for these, those in (keys[1:], keys[:-1]), (keys[:, 1:], keys[:, :-1]):
        differ = these != those
        touching.update(zip(these[differ].tolist(), those[differ].tolist()))
    return Borders(paths, touching)


def innermost(regions: Regions, scales: Sequence[Scale], keys: Iterable[int]) -> dict[int, Numbers]:
    """For each of `keys` that has a region, the point of it that is farthest from its border."""
    from scipy.ndimage import distance_transform_edt

    x, y = (np.linspace(scale.low, scale.high, _GRID // 2) for scale in scales)
    grid, points = region_grid(regions, x, y), {}
    for key in keys:
        if (depths := distance_transform_edt(np.pad(grid == key, 1))[1:-1, 1:-1]).any():
            row, column = np.unravel_index(depths.argmax(), depths.shape)
            points[key] = np.array([x[column], y[row]])
    return points
