"""Where each file's cases go when files are matched or added."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]


class Placement(NamedTuple):
    places: Sequence[tuple[Indices, Indices]]  # for each file: the cases taken, and where they go
    codes: Indices  # of each new case's keys


def turns(codes: Indices) -> Indices:
    """How many earlier cases have each case's code."""
    order = np.argsort(codes, kind="stable")
    ranked, earlier = codes[order], np.empty_like(codes)
    earlier[order] = np.arange(len(codes)) - np.searchsorted(ranked, ranked)
    return earlier


def added(files: Sequence[Indices]) -> Placement:
    """`files` has the code of each case's keys, which rise in the order that is wanted."""
    codes = np.concatenate(files)
    order = np.argsort(codes, kind="stable")
    places = np.split(np.argsort(order), np.cumsum([len(own) for own in files])[:-1])
    return Placement([(np.arange(len(own)), own) for own in places], codes[order])


def matched(files: Sequence[Indices], are_tables: Sequence[bool]) -> Placement:
    """Cases with equal keys pair off in their order. A table's case serves any number."""
    kinds = 1 + max(int(own.max(initial=0)) for own in files)
    counts = [np.bincount(own, minlength=kinds) for own in files]
    most = np.max([own for own, is_table in zip(counts, are_tables) if not is_table], axis=0)
    codes, starts = np.repeat(np.arange(kinds), most), np.cumsum(most) - most
    places = []
    for own, is_table in zip(files, are_tables):
        if is_table:
            row = np.full(kinds, -1)
            row[own] = np.arange(len(own))
            served = np.flatnonzero(row[codes] >= 0)
            places.append((row[codes[served]], served))
        else:
            places.append((np.arange(len(own)), starts[own] + turns(own)))
    return Placement(places, codes)
