"""Colours for more series than there are colours."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import numpy as np

from discrim_cli.render.figures.theme import ALIKE, COLOR_COUNT
from discrim_cli.report.chart import Numbers


def colors_apart(
    centres: Mapping[int, Numbers], touching: Collection[tuple[int, int]] = ()
) -> dict[int, int]:
    """For each key a colour: none that a neighbour has, and the one whose other uses are farthest.

    Keys with the fewest neighbours choose last, so six colours do for any map whose regions are
    each in one piece (Matula and Beck, 1983).
    """
    neighbours = {
        key: {b if a == key else a for a, b in touching if key in (a, b)} for key in centres
    }
    left, order = set(centres), []
    while left:
        order.append(min(left, key=lambda key: (len(neighbours[key] & left), -key)))
        left.remove(order[-1])
    colors: dict[int, int] = {}
    for key in reversed(order):
        merits = np.full(COLOR_COUNT, np.inf)
        for other, color in colors.items():
            merits[color] = min(merits[color], math.dist(centres[key], centres[other]))
        taken = {colors[other] for other in neighbours[key] & colors.keys()}
        merits[[ALIKE[color] for color in taken if color in ALIKE]] = -1
        merits[list(taken)] = -2
        colors[key] = int(merits.argmax())
    return colors
