"""Of a table of very many variables, the leading ones: all that a page can usefully show."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy

import numpy as np

from discrim_cli.engine.arrays import Vector
from discrim_cli.report.model import Footnote, Label, Table

MOST_IN_FULL = 300
LEADING = 20


def abridge(table: Table, f_ratios: Mapping[str, float]) -> None:
    """Give the table an excerpt, if it has too many of the variables that `f_ratios` names."""
    variables = list(dict.fromkeys(row[-1] for row in table.rows if row and row[-1] in f_ratios))
    if len(variables) <= MOST_IN_FULL:
        return
    ranks, which = _ranks(table, variables, f_ratios)
    leading = {variables[place] for place in np.argsort(ranks, kind="stable")[:LEADING]}

    def kept(labels: Sequence[Label]) -> list[int]:
        names = (label[-1] if label else "" for label in labels)
        return [at for at, name in enumerate(names) if name in leading or name not in f_ratios]

    rows = kept(table.rows)
    is_square = len(table.columns) > MOST_IN_FULL
    columns = kept(table.columns) if is_square else range(len(table.columns))
    excerpt = table.excerpt = copy(table)
    excerpt.excerpt = None
    excerpt.rows = [table.rows[row] for row in rows]
    excerpt.columns = [table.columns[column] for column in columns]
    excerpt.cells = [[table.cells[column][row] for row in rows] for column in columns]
    marks = enumerate(map(table.row_marks.get, rows))
    excerpt.row_marks = {place: mark for place, mark in marks if mark}
    shown = f"Of {len(variables):,} variables, the {LEADING} {which} are shown."
    excerpt.footnotes = [Footnote(f"{shown} JSON and Excel reports hold all."), *table.footnotes]


def _ranks(table: Table, variables: list[str], f_ratios: Mapping[str, float]) -> tuple[Vector, str]:
    """By the table's own figures where they are free of units, and otherwise by F."""
    heads = [column[0] for column in table.columns]
    own = [at for at, row in enumerate(table.rows) if row and row[-1] in f_ratios]
    if len(own) == len(variables):
        if set(heads) == {"Function"} and "(Constant)" not in table.rows[-1]:
            return _best_rank(table, own, len(heads)), "that lead on the functions"
        if heads[0] in ("VIP", "Weighted Coefficient"):
            return _best_rank(table, own, 1), f"with the largest {heads[0]}"
    ranks: Vector = -np.array([f_ratios[name] for name in variables])
    return ranks, "that differ most between the groups (by F)"


def _best_rank(table: Table, rows: Sequence[int], columns: int) -> Vector:
    values = [[cells[row].value for row in rows] for cells in table.cells[:columns]]
    sizes = np.abs(np.array(values, dtype=float))
    ranks: Vector = (-sizes).argsort(kind="stable").argsort().min(axis=0).astype(float)
    return ranks
