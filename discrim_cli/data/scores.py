"""Ranks and z scores of weighted cases within groups, which are numbered from 0."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column
from discrim_cli.data.expressions.arithmetic import special

Groups = NDArray[np.intp]

# A rank r among W cases estimates the proportion (r - a) / (W + 1 - 2a).
_OFFSETS = {"BLOM": 3 / 8, "RANKIT": 1 / 2, "TUKEY": 1 / 3, "VW": 0.0}


def z_scores(x: Column, weights: Column, groups: Groups) -> Column:
    def total(values: Column) -> Column:
        return np.asarray(np.bincount(groups, weights * values)[groups])

    # In units of a power of two near each group's largest value, no square overflows or vanishes.
    largest = np.zeros(groups.max(initial=0) + 1)
    np.maximum.at(largest, groups, np.abs(x))
    x = np.ldexp(x, -np.frexp(largest)[1][groups])
    count = total(np.ones(len(x)))
    centred = x - total(x) / count
    centred -= total(centred) / count  # so that a constant leaves zeros, not rounding errors
    return np.asarray(centred / np.sqrt(total(centred**2) / (count - 1)))


def mean_and_deviation(x: Column, weights: Column) -> tuple[float, float]:
    """The constants behind the z scores of one group. NaN where there are none."""
    power = np.frexp(np.abs(x).max(initial=0))[1]
    x, count = np.ldexp(x, -power), weights.sum()
    with np.errstate(all="ignore"):
        mean = weights @ x / count
        mean += weights @ (x - mean) / count
        deviation = np.sqrt(weights @ (x - mean) ** 2 / (count - 1))
        return float(np.ldexp(mean, power)), float(np.ldexp(deviation, power))


class Ranking:
    """Works on runs of tied cases, and spreads a result over the cases at the end."""

    def __init__(self, x: Column, weights: Column, groups: Groups) -> None:
        order = np.lexsort((x, groups))
        x, groups = x[order], groups[order]
        opens_group = np.r_[True, groups[1:] != groups[:-1]]
        opens_run = opens_group | np.r_[True, x[1:] != x[:-1]]
        self._run = np.empty(len(x), np.intp)
        self._run[order] = np.cumsum(opens_run) - 1
        self._tied = np.bincount(self._run, weights)
        first_runs = np.flatnonzero(opens_group[opens_run])
        group = np.cumsum(opens_group[opens_run]) - 1
        below = np.cumsum(self._tied) - self._tied
        self._below = below - below[first_runs][group]
        self._condensed = np.arange(1.0, len(group) + 1) - first_runs[group]
        self._total = np.bincount(group, self._tied)[group]

    def scores(self, function: str, ties: str, fraction: str, tiles: int) -> Column:
        rank, total = self._ranks(ties), self._total
        match function:
            case "RANK":
                scores = rank
            case "RFRACTION":
                scores = rank / total
            case "PERCENT":
                scores = 100 * rank / total
            case "N":
                scores = total
            case "NTILES":
                scores = np.floor(rank * tiles / (total + 1)) + 1
            case "SAVAGE":
                scores = self._savage()
            case _:
                offset = _OFFSETS[fraction]
                scores = np.where(rank > offset, (rank - offset) / (total + 1 - 2 * offset), np.nan)
                if function == "NORMAL":
                    scores = special("ndtri")(scores)
        return np.asarray(scores[self._run])

    def _ranks(self, ties: str) -> Column:
        # A run that weighs less than one case begins where the last one ended.
        low, high = self._below + (self._tied >= 1), self._below + self._tied
        ranks = {"LOW": low, "HIGH": high, "MEAN": (low + high) / 2, "CONDENSE": self._condensed}
        return np.asarray(ranks[ties])

    def _savage(self) -> Column:
        """The mean over each run of the expected exponential order statistics, less 1."""
        count, digamma = np.ceil(self._total), special("digamma")

        def expected(place: Column) -> Column:
            return digamma(count + 1) - digamma(count + 1 - np.minimum(place, count))

        def summed(weight: Column) -> Column:
            whole = np.floor(weight)
            return np.asarray(
                whole - (count - whole) * expected(whole) + (weight - whole) * expected(whole + 1)
            )

        in_run = summed(self._below + self._tied) - summed(self._below)
        return np.asarray(in_run / self._tied - 1)
