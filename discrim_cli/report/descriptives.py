"""Tables of the variables themselves, before any analysis."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.moments import Moments
from discrim_cli.report.model import Cell, Column, Format, Table
from discrim_cli.report.names import Names, counted, matrix_columns


def group_statistics(moments: Moments, names: Names, means: bool, deviations: bool) -> Table:
    def figures(by_group: Matrix, total: Vector, more_decimals: int) -> list[Cell]:
        return [
            Cell(value, decimals=decimals + more_decimals)
            for row in (*by_group, total)
            for value, decimals in zip(row, names.decimals)
        ]

    def sizes(by_group: Vector) -> Vector:
        return np.repeat([*by_group, by_group.sum()], len(names.variables))

    columns = []
    if means:
        columns.append(Column("Mean", figures(moments.means, moments.grand_mean, 2)))
    if deviations:
        cells = figures(moments.group_deviations, moments.total_deviations, 3)
        columns.append(Column("Std. Deviation", cells))
    return Table(
        "Group Statistics",
        [(group, variable) for group in (*names.groups, "Total") for variable in names.variables],
        [
            *columns,
            Column(("Valid N (listwise)", "Unweighted"), sizes(moments.counts), Format.COUNT),
            Column(("Valid N (listwise)", "Weighted"), sizes(moments.weights)),
        ],
        row_titles=(names.grouping, ""),
        footnotes=["A standard deviation needs more than one case."]
        if deviations and (moments.weights <= 1).any()
        else [],
    )


def equality_of_means(moments: Moments, names: Names, cautions: Sequence[str]) -> Table:
    tests, p = moments.univariate_tests, len(names.variables)
    has_gaps = bool(np.isnan(tests.statistic).any())
    constant = ["A variable that does not vary within groups has no F."] * has_gaps
    return Table(
        "Tests of Equality of Group Means",
        names.variables,
        [
            Column("Wilks' Lambda", moments.univariate_lambdas),
            Column("F", tests.statistic),
            Column("df1", [tests.df1] * p, Format.COUNT),
            Column("df2", [tests.df2] * p, Format.COUNT),
            Column("Sig.", tests.sig, Format.SIGNIFICANCE),
        ],
        footnotes=[*constant, *cautions],
    )


def stacked_matrices(
    title: str,
    blocks: Sequence[tuple[str, Matrix]],
    variables: Sequence[str],
    *,
    block_title: str = "",
    footnotes: Sequence[str] = (),
) -> Table:
    """Square matrices of the same variables, one under another."""
    return Table(
        title,
        [(label, variable) for label, _ in blocks for variable in variables],
        matrix_columns(np.vstack([matrix for _, matrix in blocks]), variables),
        row_titles=(block_title, ""),
        footnotes=footnotes,
    )


def pooled_matrices(moments: Moments, names: Names, covariance: bool, correlation: bool) -> Table:
    blocks, footnotes = [], []
    if covariance:
        blocks.append(("Covariance", moments.pooled_covariance))
        footnotes.append(f"The covariances rest on {_freedom(moments.error_df)}.")
    if correlation:
        blocks.append(("Correlation", moments.pooled_correlation))
    title = "Pooled Within-Groups Matrices"
    return stacked_matrices(title, blocks, names.variables, footnotes=footnotes)


def covariance_matrices(moments: Moments, names: Names, groups: bool, total: bool) -> Table:
    blocks: list[tuple[str, Matrix]] = []
    footnotes = []
    if groups:
        blocks += zip(names.groups, moments.group_covariances)
    if total:
        blocks.append(("Total", moments.total_covariance))
        footnotes.append(f"The total matrix rests on {_freedom(moments.total_weight - 1)}.")
    return stacked_matrices(
        "Covariance Matrices",
        blocks,
        names.variables,
        block_title=names.grouping,
        footnotes=footnotes,
    )


def _freedom(df: float) -> str:
    return f"{counted(df, 'degree')} of freedom"
