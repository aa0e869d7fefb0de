"""Charts that show a table at a glance: loadings, classification, stability of selection."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from discrim_cli.engine.arrays import Indices, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.confusion import Confusion
from discrim_cli.report.chart import Bars, HeatMap, Scale
from discrim_cli.report.names import Names, numbered
from discrim_cli.report.rounding import percent_text

_MOST_BARS = 30  # so that the chart fits a page
_MOST_FUNCTIONS = 3
_NOTABLE = 0.33  # a loading that explains a tenth of a variable's variance


def loadings(functions: Functions, variables: Indices, names: Names) -> Bars:
    """In order of the function on which a variable loads most, then of that loading."""
    structure = functions.structure[:, :_MOST_FUNCTIONS]
    variables = variables[~np.isnan(structure[variables, 0])]
    sizes = np.abs(structure[variables])
    largest = np.argsort(-sizes.max(axis=1).round(12), kind="stable")[:_MOST_BARS]
    shown = variables[largest[np.argsort(sizes[largest].argmax(axis=1), kind="stable")]]
    unused = ~np.isin(shown, functions.variables)
    notes = ["The dashed lines are at ±.33."]
    if unused.any():
        notes.append("† Not used in the functions.")
    if len(shown) < len(variables):
        notes.append(f"Of {len(variables)} variables, the {len(shown)} that load most are shown.")
    if functions.count > _MOST_FUNCTIONS:
        notes.append(f"Of {functions.count} functions, the first {_MOST_FUNCTIONS} are shown.")
    return Bars(
        title="Loadings",
        stem="loadings",
        description="Bars for each variable's correlation with each discriminant function.",
        notes=tuple(notes),
        scale=Scale("Correlation within groups", -1, 1),
        rows=[name + " †" * mark for name, mark in zip(names.of(shown), unused.tolist())],
        columns=[f"Function {number}" for number in numbered(structure.shape[1])],
        values=structure[shown],
        decimals=2,
        guides=(-_NOTABLE, _NOTABLE),
    )


def classification_heat_map(
    confusion: Confusion, subject: str, names: Names, cautions: Sequence[str] = ()
) -> HeatMap:
    """`subject` says which cases these are. Ungrouped ones are left out."""
    columns = [*names.groups, "Unclassified"] if confusion.counts[:-1, -1].any() else names.groups
    rate = f"{percent_text(confusion.percent_correct)} of {subject} are classified correctly"
    return HeatMap(
        title="Classification Results",
        stem="classification",
        description=f"Actual against predicted {names.grouping}: {rate}.",
        notes=(f"{rate}.", *cautions),
        scale=Scale("% of the actual group", 0, 100),
        row_title=f"Actual: {names.grouping}",
        column_title="Predicted Group Membership",
        rows=names.groups,
        columns=columns,
        counts=confusion.counts[:-1, : len(columns)],
        shades=confusion.row_percent[:-1, : len(columns)],
    )


def selection_stability(variables: Sequence[str], shares: Vector, resamples: str) -> Bars:
    """`shares` are from 0 to 1. `resamples` says of what, such as "200 bootstrap samples"."""
    shown = np.argsort(-shares, kind="stable")[:_MOST_BARS]
    note = f"Of {len(shares)} variables, the {len(shown)} selected most often are shown."
    return Bars(
        title="Selection Stability",
        stem="selection-stability",
        description=f"Bars for how often each variable is selected in {resamples}.",
        notes=(note,) if len(shown) < len(shares) else (),
        scale=Scale(f"Selected in % of {resamples}", 0, 100),
        rows=[variables[place] for place in shown],
        columns=[""],
        values=100 * shares[shown, None],
        decimals=0,
    )
