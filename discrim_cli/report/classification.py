"""The tables of the classification rule and of its results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.linear import FisherFunctions
from discrim_cli.report.model import Cell, Column, Format, Label, Table
from discrim_cli.report.names import Names, matrix_columns
from discrim_cli.report.rounding import percent_text


def prior_probabilities(priors: Vector, moments: Moments, names: Names) -> Table:
    def with_total(values: Vector) -> list[float]:
        return [*values, values.sum()]

    return Table(
        "Prior Probabilities for Groups",
        [*names.groups, "Total"],
        [
            Column("Prior", with_total(priors)),
            Column(
                ("Cases Used in Analysis", "Unweighted"), with_total(moments.counts), Format.COUNT
            ),
            Column(("Cases Used in Analysis", "Weighted"), with_total(moments.weights)),
        ],
        row_titles=(names.grouping,),
    )


def classification_functions(
    fisher: FisherFunctions, variables: Indices, names: Names, cautions: Sequence[str]
) -> Table:
    possible = np.isfinite(fisher.constants)
    footnotes = ["Fisher's linear functions: a case goes to the group whose function is highest."]
    if not possible.all():
        footnotes.append("A group whose prior is zero has no constant, and is never predicted.")
    constants = np.where(possible, fisher.constants, np.nan)
    return Table(
        "Classification Function Coefficients",
        [*names.of(variables), "(Constant)"],
        matrix_columns(np.vstack([fisher.coefficients, constants]), names.groups, names.grouping),
        footnotes=[*footnotes, *cautions],
    )


class ResultsBlock(NamedTuple):
    """One part of the classification table."""

    label: Label
    confusion: Confusion
    subject: str  # what its hit rate is of


def classification_results(
    blocks: Sequence[ResultsBlock],
    names: Names,
    cautions: Sequence[str] = (),
    costs: Matrix | None = None,
    title: str = "Classification Results",
) -> Table:
    heads = [*names.groups, "Unclassified"]
    if not any(block.confusion.counts[:, -1].any() for block in blocks):
        heads.pop()
    rows: list[Label] = []
    cells: list[list[Cell]] = []
    for label, confusion, _ in blocks:
        totals = confusion.row_totals
        actual = [*names.groups, "Ungrouped cases"] if totals[-1] else names.groups
        for kind, figures, sums, format in (
            ("Count", confusion.counts, totals, Format.COUNT),
            ("%", confusion.row_percent, np.where(totals > 0, 100, np.nan), Format.PERCENT),
        ):
            for group, row, total in zip(actual, figures, sums):
                rows.append((*label, kind, group))
                cells.append([Cell(value, format) for value in (*row[: len(heads)], total)])
    labels = [*(("Predicted Group Membership", head) for head in heads), ("Total",)]
    rates = [
        f"{percent_text(block.confusion.percent_correct)} of {block.subject}"
        " are classified correctly."
        for block in blocks
        if block.confusion.grouped
    ]
    if costs is not None:
        rates += [
            f"The mean cost of {block.subject} is {block.confusion.mean_cost(costs):.4g}."
            for block in blocks
            if block.confusion.counts[:-1, :-1].any()
        ]
    if any(block.confusion.counts[:-1, -1].any() for block in blocks):
        no_cost = "" if costs is None else ", and is left out of the mean cost"
        rates.append(f"An unclassified case counts as a miss{no_cost}.")
    return Table(
        title,
        rows,
        [Column(label, column) for label, column in zip(labels, zip(*cells))],
        row_titles=(*[""] * (len(rows[0]) - 1), names.grouping),
        footnotes=[*rates, *cautions],
    )


def row_for_each_group(table: Table, confusion: Confusion, names: Names) -> Table:
    """What a page shows of the classification table of many groups."""
    counts, totals = confusion.counts[:-1, :-1], confusion.row_totals[:-1]
    misses = counts - np.diag(np.diag(counts))
    rivals = [names.groups[row.argmax()] if row.any() else None for row in misses]
    percents = confusion.row_percent[:-1, :-1]
    theirs = percents[np.arange(len(misses)), misses.argmax(axis=1)]
    return Table(
        table.title,
        names.groups,
        [
            Column("Cases", totals, Format.COUNT),
            Column("Percent Correct", np.diag(percents), Format.PERCENT),
            Column(("Most Often Mistaken For", "Group"), rivals),
            Column(
                ("Most Often Mistaken For", "Percent"),
                np.where(misses.any(axis=1), theirs, np.nan),
                Format.PERCENT,
            ),
        ],
        row_titles=(names.grouping,),
        footnotes=[*table.footnotes, "JSON and Excel reports hold each group against every other."],
    )


def rates_under_priors(
    blocks: Sequence[ResultsBlock], priors: Vector, costs: Matrix | None
) -> Iterator[str]:
    for block in blocks:
        mixed = block.confusion.under_priors(priors)
        if not np.isnan(mixed.percent_correct):
            cost = "" if costs is None else f", at a mean cost of {mixed.mean_cost(costs):.4g}"
            yield (
                f"With the groups weighted by the priors, {percent_text(mixed.percent_correct)} of"
                f" {block.subject} are correct{cost}. Always naming the likeliest group gives"
                f" {percent_text(mixed.largest_group_percent)}."
            )
