"""Cases that seem to be repeated measurements of a few subjects, in a job that does not say so."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.sample.cases import CaseArrays
from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.significance import FTest

CASES_A_GROUP = 3_000  # the first of each, so that the search costs the same on any data
PREDICTORS = 50
WITHIN_ONE_GROUP = 0.95  # of the cases whose value recurs: a few may be mislabelled
MUCH = 0.15  # of the variance within groups
LEVEL = 0.001


class Repeats(NamedTuple):
    name: str
    share: float  # of the predictors' variance within groups


def find_repeats(
    candidates: Iterable[Variable], batches: Iterable[tuple[CaseArrays, Indices]], sizes: Vector
) -> Repeats | None:
    """`batches` come with their cases' groups, which have these `sizes`."""
    candidates, room = list(candidates), np.minimum(sizes, CASES_A_GROUP)
    parts = []
    for cases, groups in batches:
        rows = _first_of_each(np.flatnonzero(cases.analysed), groups, room)
        room = room - np.bincount(groups[rows], minlength=len(room))
        x = cases.x[rows, :: -(-cases.x.shape[1] // PREDICTORS)]
        parts.append((x, groups[rows], *(cases.batch.columns[v.key][rows] for v in candidates)))
        if not room.any():
            break
    x, groups, *columns = (np.concatenate(arrays) for arrays in zip(*parts))
    found = (_repeats(*each, x, groups) for each in zip(candidates, columns))
    return max(filter(None, found), key=lambda each: each.share, default=None)


def _first_of_each(rows: Indices, groups: Indices, room: Vector) -> Indices:
    rows = rows[room[groups[rows]] > 0]
    rows = rows[np.argsort(groups[rows], kind="stable")]
    ordered = groups[rows]
    ranks = np.arange(len(rows)) - np.searchsorted(ordered, ordered)
    kept: Indices = rows[ranks < room[ordered]]
    return kept


def _repeats(variable: Variable, column: Column, x: Matrix, groups: Indices) -> Repeats | None:
    known = ~variable.is_missing(column) & (column != "" if variable.is_text else True)
    column, x, groups = column[known], x[known], np.unique(groups[known], return_inverse=True)[1]
    if not len(column) or not (variable.is_text or (column == np.round(column)).all()):
        return None
    _, owners, sizes = np.unique(column, return_inverse=True, return_counts=True)
    group_count, recurs = int(groups.max()) + 1, sizes[owners] > 1
    if group_count < 2 or len(sizes) < 2 * group_count or recurs.sum() < 8:
        return None
    cells, cell_of, cell_sizes = np.unique(
        owners * group_count + groups, return_inverse=True, return_counts=True
    )
    largest = np.zeros(len(sizes))
    np.maximum.at(largest, cells // group_count, cell_sizes)
    if largest[sizes > 1].sum() < WITHIN_ONE_GROUP * recurs.sum():
        return None
    errors = _centred(x, groups)
    if not variable.is_text:
        # A measurement that is coarse enough to recur explains the others by its trend.
        trend = _centred(column[:, None], groups)
        errors = errors - trend @ np.linalg.lstsq(trend, errors, rcond=None)[0]
    share, sig = _intraclass(errors, cell_of, group_count)
    is_found = share >= MUCH and sig < LEVEL
    return Repeats(variable.name, share) if is_found else None


def _centred(x: Matrix, classes: Indices) -> Matrix:
    means = np.array([np.bincount(classes, column) for column in x.T]) / np.bincount(classes)
    centred: Matrix = x - means.T[classes]
    return centred


def _intraclass(errors: Matrix, subjects: Indices, group_count: int) -> tuple[float, float]:
    """The predictors' mean intraclass correlation, and the least Sig. among them by Bonferroni."""
    totals = (errors**2).sum(axis=0)
    varies, count, cases = totals > 0, int(subjects.max()) + 1, len(subjects)
    if not varies.any() or count == cases:
        return 0.0, 1.0
    within = (_centred(errors, subjects) ** 2).sum(axis=0)[varies] / totals[varies]
    df1, df2 = count - group_count, cases - count
    tests = FTest((1 - within) / np.maximum(within, 1e-12) * df2 / df1, df1, df2)
    return 1 - float(within.mean()) * (df1 + df2) / df2, float(tests.sig.min()) * len(within)
