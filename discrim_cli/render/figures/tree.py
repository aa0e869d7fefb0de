"""A dendrogram, with its leaves down the left side."""

from __future__ import annotations

import numpy as np

from discrim_cli.render.figures.plot import Plot, broken
from discrim_cli.render.figures.sheet import WIDTH, FigureSheet, width_of
from discrim_cli.render.figures.theme import INK, height_of, label
from discrim_cli.report.chart import Tree


def draw_tree(chart: Tree) -> FigureSheet:
    labels = [label(leaf, 44) for leaf in chart.leaves]
    under = [[leaf] for leaf in range(len(labels))]
    for first, second, _ in chart.joins:
        under.append(under[first] + under[second])
    order = under[-1]
    heights = np.array([height_of(labels[leaf]) + 0.025 for leaf in order])
    middles, total = np.zeros(len(labels)), float(heights.sum()) + 0.05
    middles[order] = heights.cumsum() - heights / 2

    nodes, forks = [(chart.scale.low, middle) for middle in middles.tolist()], []
    for first, second, x in chart.joins:
        one, other = nodes[first], nodes[second]
        forks.append([one, (x, one[1]), (x, other[1]), other])
        nodes.append((x, (one[1] + other[1]) / 2))
    width = max(WIDTH + 0.4 - max(map(width_of, labels)), 2.5)
    plot = Plot.alone(chart.scale[1:], (total, 0), total, width)
    plot.line(*broken(forks).T, color=INK, linewidth=0.9, clip_on=False)
    plot.name_rows(middles, labels)
    plot.x_axis()
    plot.sheet.name_scales(chart.scale.label)
    return plot.sheet
