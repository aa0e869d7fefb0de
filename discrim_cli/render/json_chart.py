"""A chart's data, as the fields of a JSON item."""

from __future__ import annotations

from typing import Any

import numpy as np

from discrim_cli.report.chart import Chart, Histogram, Numbers, Scatter, region_grid

_GRID = 41  # points along each scale at which the regions are given


def chart_fields(chart: Chart) -> dict[str, Any]:
    shared = {"kind": "chart", "title": chart.title, "description": chart.description}
    if isinstance(chart, Scatter):
        return shared | _scatter(chart)
    assert isinstance(chart, Histogram)
    return shared | _histogram(chart)


def _scatter(chart: Scatter) -> dict[str, Any]:
    named = [{"label": label, "point": point.tolist()} for label, point in chart.named_points]
    return {
        "type": "scatter",
        "panels": chart.panels,
        "scales": [scale._asdict() for scale in chart.scales],
        "series": [
            {
                "label": one.label,
                "centre": _listed(one.centre),
                "points": one.points.tolist(),
                "outline": _listed(one.outline),
            }
            for one in chart.series
        ],
        **({"cases": named} if named else {}),
        "regions": _regions(chart),
        "notes": [*chart.notes, *chart.point_notes],
    }


def _regions(chart: Scatter) -> dict[str, Any] | None:
    if not chart.regions:
        return None
    coordinates = [np.linspace(scale.low, scale.high, _GRID) for scale in chart.scales]
    places = {one.key: place for place, one in enumerate(chart.series)}
    keys = region_grid(chart.regions, *coordinates).tolist()
    return {
        **{name: values.tolist() for name, values in zip("xy", coordinates)},
        "series": [[places.get(key) for key in row] for row in keys],
    }


def _histogram(chart: Histogram) -> dict[str, Any]:
    return {
        "type": "histogram",
        "panels": chart.panels,
        "x_label": chart.x_label,
        "y_label": chart.y_label,
        "edges": chart.edges.tolist(),
        "series": [
            {"label": stack.label, "centre": stack.centre, "counts": stack.counts.tolist()}
            for stack in chart.series
        ],
        "notes": chart.notes,
    }


def _listed(values: Numbers | None) -> Any:
    return None if values is None else values.tolist()
