"""Charts that show a table at a glance: distances, classification, stability of selection."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.clustering import average_linkage
from discrim_cli.engine.confusion import Confusion
from discrim_cli.report.chart import Bars, HeatMap, Scale, Tree
from discrim_cli.report.names import Names, counted
from discrim_cli.report.rounding import percent_text
from discrim_cli.report.score_charts import CENTROID_TABLE

_MOST_BARS = 30  # so that the chart fits a page
RESULTS_TABLE = "Classification Results"


def distance_tree(centroids: Matrix, is_whole: bool, names: Names) -> Tree:
    """`is_whole` says that the centroids are on all the functions that there are."""
    joins = average_linkage(centroids)
    notes = ["Two branches join at the mean distance between their groups (average linkage)."]
    if not is_whole:
        notes.append(f"Distances are on the {counted(centroids.shape[1], 'function')} kept.")
    return Tree(
        title="Tree of Distances Between Groups",
        stem="distance-tree",
        description=f"A tree that joins the groups of {names.grouping}, the nearest first.",
        notes=tuple(notes),
        beside=("Distances Between Groups", CENTROID_TABLE),
        scale=Scale("Mahalanobis distance D between centroids", 0, 1.03 * joins[-1][2] or 1),
        leaves=names.groups,
        joins=joins,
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
        beside=(RESULTS_TABLE,),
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
