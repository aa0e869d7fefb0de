"""Random draws of cases, each within strata, so that every resample has the sample's make-up."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from discrim_cli.engine.arrays import Indices, Vector

DEFAULT_SEED = 1936


def stream(seed: int, method: str) -> np.random.Generator:
    """Each method has its own, so that asking for another does not change its result."""
    return np.random.default_rng([*method.encode(), seed])


def _shuffled(strata: Indices, random: np.random.Generator) -> Indices:
    """The cases by stratum, and in random order within each."""
    order = random.permutation(len(strata))
    return order[np.argsort(strata[order], kind="stable")]


def folds(
    strata: Indices, count: int, repeats: int, random: np.random.Generator
) -> Iterator[Indices]:
    """Deal the cases like cards: folds differ by at most one case, in all and in each stratum."""
    for _ in range(repeats):
        order = _shuffled(strata, random)
        yield from (order[fold::count] for fold in range(count))


def held_out(strata: Indices, share: float, random: np.random.Generator) -> Indices:
    """That share of each stratum, to the nearest case."""
    order, sizes = _shuffled(strata, random), np.bincount(strata)
    ranks = np.arange(len(order)) - (np.cumsum(sizes) - sizes)[strata[order]]
    held: Indices = order[ranks < np.floor(share * sizes + 0.5)[strata[order]]]
    return held


def bootstrap_counts(strata: Indices, count: int, random: np.random.Generator) -> Iterator[Vector]:
    """How often each case is drawn, when each stratum is drawn afresh with replacement."""
    order, sizes = np.argsort(strata, kind="stable"), np.bincount(strata)
    ends = np.cumsum(sizes)[strata]
    starts = ends - sizes[strata]
    for _ in range(count):
        yield np.bincount(order[random.integers(starts, ends)], minlength=len(order)).astype(float)


def permutations(strata: Indices, count: int, random: np.random.Generator) -> Iterator[Indices]:
    """For each case, the case of its stratum whose group it takes."""
    places = np.argsort(np.argsort(strata, kind="stable"))
    for _ in range(count):
        yield _shuffled(strata, random)[places]
