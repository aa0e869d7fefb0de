"""SUMMARY: the verdict on each analysis, ahead of the command's other output."""

from __future__ import annotations

from collections.abc import Iterable

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.report.model import Document
from discrim_cli.report.summary import SummaryRow, summary_of_results


def print_summary(fits: Iterable[FittedAnalysis], document: Document, place: int) -> None:
    """`place` is where the table is to stand among the document's entries."""
    rows = [
        SummaryRow(fitted.grouped.subfile.label, fitted.number, fitted.model, fitted.verdict)
        for fitted in fits
        if fitted.verdict
    ]
    if rows:
        document.entries.insert(place, (summary_of_results(rows), document.origin))
