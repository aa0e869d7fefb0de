"""The tables of whether cases belong to any of the groups."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask, Matrix
from discrim_cli.report.model import Column, Footnote, Format, Table
from discrim_cli.report.names import CaseNames, Names, counted

_METHOD = (
    "D Squared is by the pooled covariance matrix of the variables in the analysis. Sig. is the"
    " share of a normal group's new cases that lie farther out."
)
_ATYPICAL = "Every Sig. is below .01"


class TypicalityRows(NamedTuple):
    """Each matrix is cases × groups."""

    numbers: Indices
    groups: Indices
    is_atypical: Mask
    distances: Matrix
    posteriors: Matrix
    f: Matrix
    sig: Matrix
    df2: Matrix


def typicality(
    cases: TypicalityRows, naming: CaseNames, df1: int, names: Names, notes: Sequence[str]
) -> Table:
    marked = np.flatnonzero(np.repeat(cases.is_atypical, len(names.groups))).tolist()
    warning = f"{_ATYPICAL}: the case may belong to none of the groups, or have a wrong value."
    return Table(
        "Typicality",
        [(label, group) for label in naming.of(cases.numbers) for group in names.groups],
        [
            Column("D Squared", cases.distances.ravel()),
            Column("Posterior", cases.posteriors.ravel(), Format.SIGNIFICANCE),
            Column("F", cases.f.ravel()),
            Column("Sig.", cases.sig.ravel(), Format.SIGNIFICANCE),
        ],
        row_titles=(naming.title, names.grouping),
        row_marks=dict.fromkeys(marked, "a"),
        footnotes=[
            f"{_METHOD} F has {df1:,} and {cases.df2[0, 0]:,.10g} df.",
            *notes,
            *([Footnote(warning, "a")] if marked else []),
        ],
    )


def atypical_cases(
    cases: TypicalityRows,
    naming: CaseNames,
    tally: tuple[int, int],
    names: Names,
    notes: Sequence[str],
) -> Table:
    """`tally` has how many are atypical, of how many grouped cases."""
    (found, tested), labels = tally, naming.of(cases.numbers)
    nearest = cases.sig.argmax(axis=1)
    at, groups = (np.arange(len(nearest)), nearest), np.array(names.groups, dtype=object)
    shown = f" These are the {len(labels):,} farthest." if found > len(labels) else ""
    return Table(
        "Atypical Grouped Cases",
        labels,
        [
            Column("Actual Group", groups[cases.groups]),
            Column(("Nearest Group", "Group"), groups[nearest]),
            Column(("Nearest Group", "D Squared"), cases.distances[at]),
            Column(("Nearest Group", "F"), cases.f[at]),
            Column(("Nearest Group", "Sig."), cases.sig[at], Format.SIGNIFICANCE),
        ],
        row_titles=(naming.title,),
        footnotes=[
            f"{_ATYPICAL} for {found:,} of {counted(tested, 'grouped case')}; in normal groups,"
            f" up to 1% would be so.{shown} A case that was analysed is left out first.",
            _METHOD,
            *notes,
        ],
    )
