"""Diagnostic Accuracy: how well a group is detected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from discrim_cli.engine.roc import Accuracy
from discrim_cli.report.model import Column, Table

_MEASURES = (
    "Sensitivity",
    "Specificity",
    "Positive predictive value",
    "Negative predictive value",
    "Area under the curve",
)


def diagnostic_accuracy(found: Mapping[str, Mapping[str, Accuracy]], notes: Sequence[str]) -> Table:
    """`found` is by the group to be detected, and then by the cases that were classified."""
    is_one = len(found) == 1
    rows, figures = [], []
    for group, blocks in found.items():
        for block, accuracy in blocks.items():
            rows += [(block, name) if is_one else (group, block, name) for name in _MEASURES]
            figures += accuracy
    positive = (
        f"The positive group is {next(iter(found))}."
        if is_one
        else "Each group in turn is the positive one, and the rest are negative."
    )
    return Table(
        "Diagnostic Accuracy",
        rows,
        [Column(*column) for column in zip(("Estimate", "Lower", "Upper"), zip(*figures))],
        footnotes=[
            f"{positive} The 95% intervals are Wilson's for the rates, and DeLong's for the area.",
            "Predictive values hold only where the groups are as common as among these cases.",
            *notes,
        ],
    )
