"""The tables of REDUCE, and the importance of each of many predictors."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.arrays import Vector
from discrim_cli.engine.model import Model
from discrim_cli.engine.wide.components import Components, Reduction
from discrim_cli.engine.wide.inner_folds import FOLDS
from discrim_cli.report.model import Column, Footnote, Format, Table
from discrim_cli.report.names import Names, numbered

_KINDS = {"PCA": "Principal components", "PLS": "Partial least squares components"}


def component_shares(components: Components, reduction: Reduction) -> Table:
    def percents(subject: str, shares: Vector) -> list[Column]:
        return [
            Column((subject, "% of Variance"), 100 * shares, Format.PERCENT),
            Column((subject, "Cumulative %"), 100 * np.cumsum(shares), Format.PERCENT),
        ]

    treated = "standardized" if reduction.standardizes else "centred"
    units = "" if reduction.standardizes else " If their units differ, add STANDARDIZE."
    return Table(
        "Components",
        numbered(len(components.shares)),
        [*percents("Predictors", components.shares), *percents("Groups", components.group_shares)],
        row_titles=("Component",),
        footnotes=[
            f"{_KINDS[reduction.method]} of the {treated} predictors.{units}",
            "The analysis runs on these. Coefficients and loadings are those of the predictors.",
        ],
    )


def choice_of_components(hit_rates: Vector) -> Table:
    return Table(
        "Number of Components",
        numbered(len(hit_rates)),
        [Column("Percent Correct", 100 * hit_rates, Format.PERCENT)],
        row_titles=("Components",),
        row_marks={int(hit_rates.argmax()): "a"},
        footnotes=[
            f"By the linear rule in {FOLDS} folds, with the groups weighed by their priors. The"
            " best of many rates is optimistic: CROSSVALID and /VALIDATE repeat the choice.",
            Footnote("Chosen: the fewest that do best.", "a"),
        ],
    )


def wide_importance(model: Model, vip: Vector | None, names: Names) -> Table:
    functions, variables = model.unrotated, model.selection.variables
    weighted = functions.standardized @ functions.roots.values[: functions.count]
    columns = [
        Column("Weighted Coefficient", weighted),
        Column("Communality", (functions.structure[variables] ** 2).sum(axis=1)),
    ]
    footnotes = [
        "Huberty's indices sum over the unrotated functions kept: standardized coefficients"
        " times eigenvalues (Weighted Coefficient), and squared loadings (Communality)."
    ]
    if vip is not None:
        columns.insert(0, Column("VIP", vip))
        footnotes.append("VIP is a variable's importance in the projection. Its mean square is 1.")
    return Table("Predictor Importance", names.of(variables), columns, footnotes=footnotes)
