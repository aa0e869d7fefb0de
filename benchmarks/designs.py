"""Simulated studies of the kinds that people bring. `shift` parts the groups' means."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Study(NamedTuple):
    groups: np.ndarray
    x: np.ndarray
    others: dict[str, np.ndarray]  # further columns


class Design(NamedTuple):
    draw: Callable[[np.random.Generator], Study]
    shift: float  # between neighbouring groups, on each of three predictors, when they differ
    subcommands: str = ""
    before: str = ""
    are_alike: bool = True  # with equal means, the groups do not differ at all

    def study(self, seed, differ):
        study = self.draw(np.random.default_rng(seed))
        study.x[:, :3] += differ * self.shift * study.groups[:, None]
        return study


def independent(sizes, predictors, first_spread=1):
    def draw(random):
        groups = np.repeat(np.arange(len(sizes)), sizes)
        spreads = np.where(groups == 0, first_spread, 1)[:, None]
        return Study(groups, spreads * random.normal(size=(len(groups), predictors)), {})

    return draw


def repeated(is_crossed):
    """18 subjects with six cases each, and as much variance between subjects as within them."""

    def draw(random):
        subjects = np.repeat(np.arange(18), 6)
        x = random.normal(size=(18, 5))[subjects] + random.normal(size=(108, 5))
        return Study((np.arange(108) if is_crossed else subjects) % 2, x, {"subject": subjects})

    return draw


def surveyed(random):
    study = independent([40, 40, 40], 4)(random)
    return study._replace(others={"w": np.round(random.lognormal(7, 0.7, 120))})


WIDE = independent([30, 30], 2_000)
DESIGNS = {
    "Plain: 3 × 30 cases, 5 predictors": Design(independent([30, 30, 30], 5), 0.3),
    "Stepwise: 2 × 22 cases, 18 predictors": Design(independent([22, 22], 18), 1, "/METHOD=WILKS"),
    "4 × 8 cases, 25 predictors": Design(independent([8, 8, 8, 8], 25), 1.5),
    "18 subjects × 6, nested": Design(repeated(False), 1.2, "/SUBJECTS=subject"),
    "18 subjects × 6, crossed": Design(repeated(True), 0.45, "/SUBJECTS=subject"),
    "Survey weights: 3 × 40 cases": Design(surveyed, 0.35, "/WEIGHTS=SAMPLING", "WEIGHT BY w."),
    "28 and 110 cases, the 28 twice as spread": Design(
        independent([28, 110], 6, 2), 0.9, are_alike=False
    ),
    "10 and 190 cases": Design(independent([10, 190], 5), 0.7),
    "PLS(3): 2 × 30 cases, 2,000 predictors": Design(WIDE, 2.5, "/REDUCE=PLS(3)"),
    "Shrinkage: 2 × 30 cases, 2,000 predictors": Design(WIDE, 2.5, "/RULE=SHRINKAGE"),
}
