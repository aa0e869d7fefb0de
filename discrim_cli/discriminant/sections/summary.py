"""SUMMARY: the verdict on each analysis, ahead of the command's other output."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.report.group_means import group_means
from discrim_cli.report.model import Document, Table
from discrim_cli.report.summary import SummaryRow, summary_of_results


def print_summary(fits: Iterable[FittedAnalysis], document: Document, place: int) -> None:
    """`place` is where the table is to stand among the document's entries."""
    fits = list(fits)
    rows = [
        SummaryRow(fitted.grouped.subfile.label, fitted.number, fitted.model, fitted.verdict)
        for fitted in fits
        if fitted.verdict
    ]
    if rows:
        subfiles: dict[str, list[FittedAnalysis]] = {}
        for fitted in fits:
            subfiles.setdefault(fitted.grouped.subfile.label, []).append(fitted)
        means = (
            (means_table(own), document.origin._replace(split=label or None))
            for label, own in subfiles.items()
        )
        document.entries[place:place] = [(summary_of_results(rows), document.origin), *means]


def means_table(fits: Sequence[FittedAnalysis]) -> Table:
    """Of the predictors that these analyses of one subfile use."""
    grouped = fits[0].grouped
    used = {place for each in fits for place in each.model.recipe.search.variables}
    variables = np.array(sorted(used), np.intp)
    moments, label = (grouped.moments, grouped.for_tests.moments), grouped.subfile.label
    return group_means(*moments, variables, grouped.names, fits[0].hazards, label)
