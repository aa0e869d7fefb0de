"""Charts of the structure matrix: bars, a curve along a spectrum, and the arrows of a biplot."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.report.chart import Bars, Chart, Curve, Curves, Scale, Scatter, Spot, round_step
from discrim_cli.report.names import Names, listed
from discrim_cli.report.score_charts import Plane

STRUCTURE_TABLES = ("Rotated Structure Matrix", "Structure Matrix")
_MOST_BARS = 30  # so that the chart fits a page
_MOST_FUNCTIONS = 3
_MOST_ARROWS = 8
_SHORTEST = 0.25  # of an arrow, to the longest
_NOTABLE = 0.33  # a loading that explains a tenth of a variable's variance
_FAINT = 0.2
_CORRELATION = Scale("Correlation within groups", -1, 1)
_NUMBERED = re.compile(r"(\D*)(\d+(?:\.\d+)?)(\D*|\D*-1)")  # the last as in cm-1
_SMOOTH = 0.8  # the correlation of each loading with the next


def loadings(functions: Functions, variables: Indices, names: Names, plane: Plane) -> Chart:
    """Of the functions that are plotted, and the first others."""
    others = [place for place in range(functions.count) if place not in plane.functions]
    shown = sorted([*plane.functions, *others][:_MOST_FUNCTIONS])
    notes = []
    if functions.count > len(shown):
        notes.append(f"Of {functions.count} functions, {len(shown)} are shown.")
    variables = variables[~np.isnan(functions.structure[variables, 0])]
    structure = functions.structure[variables][:, shown]
    used = np.isin(variables, functions.variables)
    titles, labels = [f"Function {place + 1}" for place in shown], names.of(variables)
    if (positions := _positions(labels, structure)) is not None:
        return _curves(positions, structure, used, titles, notes)
    return _bars(labels, structure, used, titles, notes)


def _bars(
    labels: Sequence[str], structure: Matrix, used: Mask, titles: list[str], notes: list[str]
) -> Bars:
    """Those in the functions first; then by the function that each loads most on, and by size."""
    sizes = np.abs(structure)
    largest = np.lexsort((-sizes.max(axis=1).round(12), ~used))[:_MOST_BARS]
    shown = largest[np.lexsort((sizes[largest].argmax(axis=1), ~used[largest]))]
    # Among hundreds of variables all may load little, and a scale to 1 would show nothing.
    is_faint = sizes.max() < _FAINT
    reach = round_step(max(float(sizes.max()), 1e-3)) if is_faint else 1
    own = [] if is_faint else ["The dashed lines are at ±.33."]
    if not used[shown].all():
        own.append("† Not used in the functions.")
    if len(shown) < len(labels):
        first = "" if used.all() else ", after any that are in the functions"
        own.append(f"Of {len(labels):,} variables, {len(shown)} are shown: the strongest{first}.")
    return Bars(
        title="Loadings",
        stem="loadings",
        description="Bars for each variable's correlation with each discriminant function.",
        notes=(*own, *notes),
        beside=STRUCTURE_TABLES,
        scale=_CORRELATION._replace(low=-reach, high=reach),
        rows=[labels[row] + " †" * (not used[row]) for row in shown],
        columns=titles,
        values=structure[shown],
        decimals=3 if is_faint else 2,
        guides=() if is_faint else (-_NOTABLE, _NOTABLE),
    )


def _curves(
    positions: Vector, structure: Matrix, used: Mask, titles: list[str], notes: list[str]
) -> Curves:
    lines = [np.column_stack([positions, values]) for values in structure.T]
    ends = positions[[0, -1]]
    return Curves(
        title="Loadings",
        stem="loadings",
        description=f"A curve of each discriminant function's correlation with {len(positions):,}"
        f" variables, from {ends[0]:g} to {ends[1]:g}.",
        notes=tuple(notes),
        beside=STRUCTURE_TABLES,
        # In the file's direction: wavenumbers are drawn falling.
        scales=(
            Scale("Variable, by the number in its name", *ends.tolist()),
            _CORRELATION,
        ),
        curves=[
            Curve(title, line, None if used.all() else line[used])
            for title, line in zip(titles, lines)
        ],
        mark_label="Used in the functions",
        guides=[np.column_stack([ends, [0, 0]])],
        panels=True,
    )


def _positions(labels: Sequence[str], structure: Matrix) -> Vector | None:
    """The numbers in the names, if they place the variables along a scale.

    Names such as gene1, gene2 only count them, unless neighbours also load alike.
    """
    matches = [_NUMBERED.fullmatch(label) for label in labels]
    parts = [match.groups() for match in matches if match]
    if len(labels) <= _MOST_BARS or len(parts) < len(labels):
        return None
    words = {(before, after) for before, _, after in parts}
    positions = np.array([float(number) for _, number, _ in parts])
    steps = np.diff(positions)
    if len(words) > 1 or not ((steps > 0).all() or (steps < 0).all()):
        return None
    first = structure[:, 0] - structure[:, 0].mean()
    is_smooth = first[1:] @ first[:-1] > _SMOOTH * (first @ first)
    return positions if parts[0][0] in ("", "@") or is_smooth else None


def biplot(
    plot: Scatter, functions: Functions, variables: Indices, names: Names, plane: Plane
) -> Scatter:
    """`plot` of the cases, with arrows for the variables that load most in its plane."""
    variables = variables[~np.isnan(functions.structure[variables, 0])]
    structure = functions.structure[variables][:, plane.functions]
    lengths, used = np.hypot(*structure.T), np.isin(variables, functions.variables)
    eligible, which = used, "those that load most"
    if used.sum() > _MOST_BARS and _positions(names.of(variables), structure) is not None:
        # The neighbours of a peak would only repeat its arrow.
        reach = len(lengths) // (4 * _MOST_ARROWS) + 1
        around = sliding_window_view(np.pad(lengths * used, reach), 2 * reach + 1)
        eligible, which = used & (lengths == around.max(axis=1)), "the highest peaks"
    shown = np.flatnonzero(eligible)[np.argsort(-lengths[eligible], kind="stable")[:_MOST_ARROWS]]
    shown = shown[lengths[shown] >= _SHORTEST * lengths[shown[0]]]
    notes = ["An arrow shows a variable's correlations with the two functions, within groups."]
    if len(shown) < used.sum():
        notes.append(f"Of {used.sum():,} variables in the functions, {which} are shown.")
    return replace(
        plot,
        title="Biplot",
        stem="biplot",
        description=f"The groups of {names.grouping} on {plane.words}, with an"
        f" arrow for each of {listed(names.of(variables[shown]))}.",
        notes=tuple(notes),
        beside=STRUCTURE_TABLES,
        series=[one._replace(outline=None) for one in plot.series],
        arrows=[Spot(*arrow) for arrow in zip(names.of(variables[shown]), structure[shown])],
        named_points=(),
    )
