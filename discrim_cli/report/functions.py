"""The tables of the canonical discriminant functions."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.arrays import Indices
from discrim_cli.engine.canonical import Functions, Roots
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rotation import Basis, Rotation
from discrim_cli.report.descriptives import stacked_matrices
from discrim_cli.report.model import Cell, Column, Footnote, Format, Table
from discrim_cli.report.names import Names, function_columns, numbered
from discrim_cli.report.verdict import Hazards


def eigenvalues(functions: Functions) -> Table:
    roots, kept = functions.roots, functions.count
    used = "function is" if kept == 1 else f"{kept} functions are"
    footnotes = [f"Only the first {used} used from here on."] if kept < len(roots.values) else []
    if not roots.values.any():
        footnotes.append("The groups have the same means, so there is no variance to share out.")
    return Table(
        "Eigenvalues",
        numbered(len(roots.values)),
        [
            Column("Eigenvalue", roots.values),
            Column("% of Variance", roots.percent, Format.PERCENT),
            Column("Cumulative %", roots.cumulative_percent, Format.PERCENT),
            Column("Canonical Correlation", roots.correlations),
        ],
        row_titles=("Function",),
        footnotes=footnotes,
    )


def wilks_lambda(roots: Roots, hazards: Hazards) -> Table:
    *earlier, last = numbered(len(roots.values))
    tests = roots.tests
    footnotes = []
    if not roots.is_testable:
        footnotes.append(
            "Chi-square does not hold for a shrunken matrix, or for components that the groups"
            " helped to choose. /SUMMARY gives a test that does."
        )
    else:
        footnotes += hazards.sig_cautions
    if roots.is_testable and hazards.is_crowded:
        footnotes.append(
            "With so few cases for each variable, chi-square is a poor guide. /SUMMARY has a sound"
            " test."
        )
    if roots.is_testable and np.isnan(tests.statistic).any():
        footnotes.append("The weights sum to too few cases for a test of this many variables.")
    return Table(
        "Wilks' Lambda",
        [*(f"{first} through {last}" for first in earlier), last],
        [
            Column("Wilks' Lambda", roots.lambdas),
            Column("Chi-square", tests.statistic),
            Column("df", np.where(roots.is_testable, tests.df, np.nan), Format.COUNT),
            Column("Sig.", tests.sig, Format.SIGNIFICANCE),
        ],
        row_titles=("Test of Function(s)",),
        footnotes=footnotes,
    )


def standardized_coefficients(functions: Functions, names: Names, prefix: str = "") -> Table:
    title = f"{prefix}Standardized Canonical Discriminant Function Coefficients"
    return Table(title, names.of(functions.variables), function_columns(functions.standardized))


def structure_matrix(
    functions: Functions, variables: Indices, names: Names, prefix: str = ""
) -> Table:
    """Sorted by the function on which a variable loads most, then by that loading."""
    variables = variables[~np.isnan(functions.structure[variables, 0])]
    sizes = np.abs(functions.structure[variables])
    order = np.lexsort((-sizes.max(axis=1).round(12), sizes.argmax(axis=1)))
    variables, largest = variables[order], sizes.argmax(axis=1)[order]
    starred = functions.count > 1
    unused = np.flatnonzero(~np.isin(variables, functions.variables))
    footnotes = [Footnote("Correlations within groups between each variable and each function.")]
    if starred:
        footnotes.append(Footnote("The function with which the variable correlates most.", "*"))
    if len(unused):
        footnotes.append(Footnote("This variable is not used in the functions.", "a"))
    return Table(
        f"{prefix}Structure Matrix",
        names.of(variables),
        [
            Column(
                ("Function", str(k + 1)),
                [
                    Cell(loading, mark="*" if starred and own == k else "")
                    for loading, own in zip(functions.structure[variables, k], largest)
                ],
            )
            for k in range(functions.count)
        ],
        row_marks=dict.fromkeys(unused.tolist(), "a"),
        footnotes=footnotes,
    )


def transformation_matrix(rotation: Rotation, basis: Basis) -> Table:
    simplified = "standardized coefficients" if basis == "COEFF" else "structure matrix"
    return Table(
        "Varimax Transformation Matrix",
        ["% of Variance", *numbered(len(rotation.matrix))],
        [
            Column(("Rotated Function", str(k + 1)), [Cell(percent, Format.PERCENT), *column])
            for k, (percent, column) in enumerate(zip(rotation.percent, rotation.matrix.T))
        ],
        row_titles=("Function",),
        footnotes=[
            f"The rotation simplifies the {simplified}, with Kaiser's weights. Coefficients,"
            " centroids, scores and plots from here on are rotated. No case changes its group."
        ],
    )


def raw_coefficients(functions: Functions, names: Names) -> Table:
    return Table(
        "Canonical Discriminant Function Coefficients",
        [*names.of(functions.variables), "(Constant)"],
        function_columns(np.vstack([functions.coefficients, functions.constants])),
        footnotes=["Unstandardized: they apply to the variables in their own units."],
    )


def centroids(functions: Functions, names: Names) -> Table:
    return Table(
        "Functions at Group Centroids",
        names.groups,
        function_columns(functions.centroids),
        row_titles=(names.grouping,),
        footnotes=["Each group's mean score on each function."],
    )


def score_covariances(scores: Moments, names: Names) -> Table:
    return stacked_matrices(
        "Group covariances of canonical discriminant functions",
        list(zip(names.groups, scores.group_covariances)),
        numbered(len(scores.origin)),
        block_title=names.grouping,
        footnotes=["Pooled over the groups, these make an identity matrix."],
    )
