"""Diagnostic Accuracy and the ROC curve: how well a group is detected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.roc import Accuracy, Proportion
from discrim_cli.report.chart import Curve, Curves, Scale
from discrim_cli.report.model import Column, Label, Table
from discrim_cli.report.rounding import rounded

_TITLE = "Diagnostic Accuracy"
_STEPS = 1000  # across a side of the chart: a finer corner would not show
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
    rows: list[Label] = []
    figures: list[Proportion] = []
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
        _TITLE,
        rows,
        [Column(*column) for column in zip(("Estimate", "Lower", "Upper"), zip(*figures))],
        footnotes=[
            f"{positive} The 95% intervals are Wilson's for the rates, and DeLong's for the area.",
            "Predictive values hold only where the groups are as common as among these cases.",
            *notes,
        ],
    )


def roc_chart(
    found: Mapping[str, tuple[Matrix, Accuracy]], subject: str, cautions: Sequence[str]
) -> Curves:
    """`found` has each curve's corners and figures, by its label."""
    curves = [
        Curve(
            f"{label} (area {rounded(accuracy.area.estimate, 3)})",
            points[np.unique(np.floor(points.sum(axis=1) * _STEPS), return_index=True)[1]],
            np.array([[1 - accuracy.specificity.estimate, accuracy.sensitivity.estimate]]),
        )
        for label, (points, accuracy) in found.items()
    ]
    return Curves(
        title="ROC Curve",
        stem="roc-curve",
        description=f"Sensitivity and specificity at every cut, for {subject}.",
        notes=(f"The detection of {subject}. The diagonal is chance.", *cautions),
        beside=(_TITLE, "Classification Results"),
        scales=(Scale("1 - Specificity", 0, 1), Scale("Sensitivity", 0, 1)),
        curves=curves,
        mark_label="The rule's cut",
        guides=[np.array([[0.0, 0], [1, 1]])],
    )
