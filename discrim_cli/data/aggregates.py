"""The functions of AGGREGATE, each for all the groups at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column, blank
from discrim_cli.data.dictionary import Value
from discrim_cli.data.expressions.terms import finite
from discrim_cli.data.ordering import distinct

COUNTS = ("N", "NU", "NMISS", "NUMISS")
CHOICES = ("FIRST", "LAST", "MIN", "MAX")  # these give one of the variable's own values


class BreakGroups(NamedTuple):
    codes: NDArray[np.intp]  # each case's group, from 0
    weights: Column
    size: int  # how many groups there are

    def where(self, keep: NDArray[np.bool_]) -> BreakGroups:
        return BreakGroups(self.codes[keep], self.weights[keep], self.size)

    def total(self, values: Column | float = 1.0) -> Column:
        return np.bincount(self.codes, self.weights * values, self.size).astype(np.float64)


def aggregated(
    function: str,
    column: Column,
    is_valid: NDArray[np.bool_],
    groups: BreakGroups,
    values: Sequence[Value],
) -> Column:
    """A group without a valid value has counts, and is otherwise missing."""
    groups, x = groups.where(~is_valid if "MISS" in function else is_valid), column[is_valid]
    if function in ("NU", "NUMISS"):
        return np.bincount(groups.codes, minlength=groups.size).astype(np.float64)
    if function in COUNTS:
        return finite(groups.total)
    if function in CHOICES:
        return _chosen(function, x, groups)
    return finite(
        lambda: np.where(groups.total() > 0, _number(function, x, groups, values), np.nan)
    )


def _chosen(function: str, x: Column, groups: BreakGroups) -> Column:
    order = np.arange(len(x)) if function in ("FIRST", "LAST") else np.argsort(distinct(x)[1])
    order = order[::-1] if function in ("LAST", "MAX") else order
    present, firsts = np.unique(groups.codes[order], return_index=True)
    result = blank(x.dtype == object, groups.size)
    result[present] = x[order[firsts]]
    return result


def _number(function: str, x: Column, groups: BreakGroups, values: Sequence[Value]) -> Column:
    count = groups.total()
    if values:
        ends = np.sort(np.array(values, x.dtype))
        above, below = x > ends[-1], x < ends[0]
        tests = {"GT": above, "LT": below, "OUT": above | below, "IN": ~(above | below)}
        hits = groups.total(tests[function[1:]])
        return np.asarray({"C": hits, "F": hits / count, "P": 100 * hits / count}[function[0]])
    if function == "SUM":
        return groups.total(x)
    if function == "MEDIAN":
        return _median(x, groups)
    mean: Column = groups.total(x) / count
    mean += groups.total(x - mean[groups.codes]) / count  # so that a constant is its own mean
    if function == "MEAN":
        return mean
    variance = groups.total((x - mean[groups.codes]) ** 2) / (count - 1)
    return np.where(count > 1, np.sqrt(variance), np.nan)


def _median(x: Column, groups: BreakGroups) -> Column:
    """Where half of a group's weight is passed, or midway if that falls between two cases."""
    order = np.lexsort((x, groups.codes))
    codes, x = groups.codes[order], x[order]
    shares = groups.weights[order] / groups.total()[codes]
    passed = np.cumsum(shares)
    passed -= (passed - shares)[np.searchsorted(codes, codes)]
    ranked = BreakGroups(codes, shares, groups.size)
    halves = (passed > 0.5 - 1e-9, passed > 0.5 + 1e-9)
    low, high = (_chosen("FIRST", x[half], ranked.where(half)) for half in halves)
    return np.asarray(low / 2 + high / 2)
