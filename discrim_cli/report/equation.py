"""The rule to be applied by hand: its equation, as a table and as text, and the cutting scores."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from discrim_cli.engine.arrays import Vector
from discrim_cli.engine.equation import Equations, decimals
from discrim_cli.report.model import Cell, Column, Paragraph, Table
from discrim_cli.report.rounding import rounded


class Cut(NamedTuple):
    """A score beyond which, on its own centroid's side, a group has what the label says."""

    label: str
    score: float
    group: int


def _cell(value: float, digits: int) -> Cell:
    return Cell(value, decimals=decimals(value, digits))


def _number(value: float, digits: int) -> str:
    return rounded(value, decimals(value, digits))


def _side(equations: Equations, group: int) -> str:
    return "above" if equations.rises == bool(group) else "below"


def discriminant_equation(
    equations: Equations, digits: int, rows: Sequence[str], groups: Sequence[str], notes: list[str]
) -> Table:
    heads = ["Coefficient"] if equations.terms.shape[1] == 1 else groups
    return Table(
        "Discriminant Equation",
        [*rows, "(Constant)"],
        [
            Column(head, [_cell(value, digits) for value in terms])
            for head, terms in zip(heads, equations.terms.T)
        ],
        footnotes=notes,
    )


def equation_lines(
    equations: Equations, digits: int, variables: Sequence[str], groups: Sequence[str]
) -> list[Paragraph]:
    """A group whose prior is zero has none."""

    def line(name: str, terms: Vector) -> Paragraph:
        factors = [*(f" * {variable}" for variable in variables), ""]
        parts = [f"{_number(value, digits)}{factor}" for value, factor in zip(terms, factors)]
        later = (f"- {part[1:]}" if part[0] == "-" else f"+ {part}" for part in parts[1:])
        return Paragraph(" ".join([name, "=", parts[0], *later]))

    names = ["Score"] if equations.terms.shape[1] == 1 else [f"Score({each})" for each in groups]
    pairs = zip(names, equations.terms.T)
    return [line(name, terms) for name, terms in pairs if math.isfinite(terms[-1])]


def cutting_scores(
    cuts: Sequence[Cut], equations: Equations, digits: int, groups: Sequence[str]
) -> Table:
    """The first of `cuts` is where the decision changes."""
    positive, (cut, *doubt) = cuts[0].group, (_number(each, digits) for each in equations.cuts)
    rule = (
        f"A score {_side(equations, positive)} {cut} means {groups[positive]}, and one"
        f" {_side(equations, 1 - positive)} it {groups[1 - positive]}."
    )
    if doubt:
        rule += f" THRESHOLD leaves a score between {doubt[0]} and {doubt[1]} unclassified."
    return Table(
        "Cutting Scores",
        [each.label for each in cuts],
        [
            Column("Score", [_cell(each.score, digits) for each in cuts]),
            Column("Group", [groups[each.group] for each in cuts]),
            Column("Lies", [_side(equations, each.group) for each in cuts]),
        ],
        footnotes=[rule],
    )
