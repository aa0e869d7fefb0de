"""Casewise Statistics: a row for each case."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrim_cli.engine.arrays import Indices, Mask, Matrix
from discrim_cli.engine.decision import Decision
from discrim_cli.report.model import Cell, Column, Footnote, Format, Table
from discrim_cli.report.names import CaseNames, Names, matrix_columns

POSTERIOR = "P(G=g | D=d)"
DISTANCE = "Squared Mahalanobis Distance to Centroid"


class CaseRows(NamedTuple):
    """Some cases and their classification. Group g stands for no group."""

    numbers: Indices
    actual: Indices
    selected: Mask
    decision: Decision
    scores: Matrix  # NaN for cross-validated cases: each has functions of its own

    def figures(self) -> dict[str, NDArray[Any]]:
        decision, cases = self.decision, np.arange(len(self.numbers))
        highest, second = decision.best, decision.runner_up
        typicality, distances = decision.typicality, decision.evidence.distances
        distances = np.where(np.isinf(distances), np.nan, distances)
        return {
            "number": self.numbers,
            "actual": self.actual,
            "selected": self.selected,
            "predicted": decision.predicted,
            "best": highest,
            "p": typicality.sig,
            "df": np.full(len(cases), typicality.df),
            "posterior": decision.posteriors[cases, highest],
            "distance": distances[cases, highest],
            "second": second,
            "second posterior": decision.posteriors[cases, second],
            "second distance": distances[cases, second],
            "scores": self.scores,
        }


def casewise_statistics(
    original: Sequence[CaseRows], left_out: Sequence[CaseRows], naming: CaseNames, names: Names
) -> Table:
    parts = [part.figures() for part in (*original, *left_out)]
    figures = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    first_left_out = sum(len(part.numbers) for part in original)
    actual, predicted = figures["actual"], figures["predicted"]
    undecided = predicted == len(names.groups)
    wrong = (actual != predicted) & (actual < len(names.groups)) & ~undecided
    unselected = np.flatnonzero(~figures["selected"])

    footnotes = [Footnote("Misclassified.", "**")] if wrong.any() else []
    if undecided.any():
        footnotes.append(
            Footnote("The figures of an unclassified case are for the group named in brackets.")
        )
    if original[0].decision.policy.costs is not None:
        footnotes.append(Footnote("The groups are ranked by expected cost, not by probability."))
    if len(unselected):
        footnotes.append(Footnote("Not selected: the case took no part in the analysis.", "u"))
    if left_out:
        footnotes.append(
            Footnote(
                "A cross-validated case is classified by the rule that the other cases give."
                " Its distances are taken among the variables, not among the functions."
            )
        )
    groups = np.array(names.groups, dtype=object)
    given = groups[figures["best"]]
    given[undecided] = "unclassified (" + given[undecided] + ")"
    scores = figures["scores"]
    return Table(
        "Casewise Statistics",
        [
            ("Original" if row < first_left_out else "Cross-validated", label)
            for row, label in enumerate(naming.of(figures["number"]))
        ],
        [
            Column("Actual Group", np.array([*names.groups, "ungrouped"], dtype=object)[actual]),
            Column(
                ("Highest Group", "Predicted Group"),
                [Cell(name, mark="**" if miss else "") for name, miss in zip(given, wrong)],
            ),
            Column(("Highest Group", "P(D>d | G=g)", "p"), figures["p"], Format.SIGNIFICANCE),
            Column(("Highest Group", "P(D>d | G=g)", "df"), figures["df"], Format.COUNT),
            Column(("Highest Group", POSTERIOR), figures["posterior"], Format.SIGNIFICANCE),
            Column(("Highest Group", DISTANCE), figures["distance"]),
            Column(("Second Highest Group", "Group"), groups[figures["second"]]),
            Column(
                ("Second Highest Group", POSTERIOR),
                figures["second posterior"],
                Format.SIGNIFICANCE,
            ),
            Column(("Second Highest Group", DISTANCE), figures["second distance"]),
            *matrix_columns(
                scores, [f"Function {k + 1}" for k in range(scores.shape[1])], "Discriminant Scores"
            ),
        ],
        row_titles=("", naming.title),
        row_marks=dict.fromkeys(unselected.tolist(), "u"),
        footnotes=footnotes,
    )
