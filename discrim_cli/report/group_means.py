"""The table that papers print: each group's means and standard deviations, side by side."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.arrays import Indices, Vector
from discrim_cli.engine.moments import Moments
from discrim_cli.report.model import Cell, Column, Format, Table
from discrim_cli.report.names import Names
from discrim_cli.report.rounding import rounded
from discrim_cli.report.verdict import Hazards

TITLE = "Group Means and Standard Deviations"
MOST_ROWS, LEADING_ROWS = 40, 20


def group_means(
    moments: Moments,
    tested: Moments,
    variables: Indices,
    names: Names,
    hazards: Hazards,
    subfile: str,
) -> Table:
    """`tested` are the moments as the tests have them, which sampling weights change."""
    tests, notes = tested.univariate_tests, [f"The cases with {subfile}."] if subfile else []
    statistics, sigs = np.asarray(tests.statistic), np.asarray(tests.sig)
    if len(variables) > MOST_ROWS:
        notes.append(
            f"Of {len(variables):,} predictors, these {LEADING_ROWS} differ most between the"
            " groups, as some would by chance. /STATISTICS=MEAN STDDEV UNIVF lists them all."
        )
        variables = variables[np.argsort(-statistics[variables], kind="stable")[:LEADING_ROWS]]
    places = [_places(moments.group_deviations[:, i]) for i in variables]

    def column(group: str, head: str, values: Vector) -> Column:
        cells = (Cell(value, Format.MEASURE, own) for value, own in zip(values[variables], places))
        return Column((group, head), list(cells))

    columns = [
        column(group, head, values)
        for group, *figures in zip(names.groups, moments.means, moments.group_deviations)
        for head, values in zip(("M", "SD"), figures)
    ]
    if hazards.dependence:
        statistics = sigs = np.full(len(sigs), np.nan)
        notes.append("F would count the cases as independent ones, so it is left out.")
    else:
        df2 = rounded(float(tests.df2), 0 if tests.df2 % 1 == 0 else 2)
        notes.append(
            f"F({tests.df1}, {df2}) tests each predictor alone. Sig. does not allow for their"
            " number" + (", nor for unequal spread." if hazards.is_unequal else ".")
        )
    if hazards.is_sampled:
        notes.append("The figures are weighted, and F is on the groups' effective sizes.")
    columns += [
        Column("F", [Cell(value, Format.MEASURE, 2) for value in statistics[variables]]),
        Column("Sig.", sigs[variables], Format.SIGNIFICANCE),
    ]
    return Table(TITLE, names.of(variables), columns, footnotes=notes)


def _places(deviations: Vector) -> int:
    """Two decimals, or enough to show two digits of the largest standard deviation."""
    largest = np.nan_to_num(deviations).max()
    return int(np.clip(1 - np.floor(np.log10(largest)), 2, 15)) if largest else 2
