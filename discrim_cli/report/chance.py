"""The tables of STATISTICS=CHANCE."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from discrim_cli.engine.chance import Chance, HitRates
from discrim_cli.report.model import Column, Format, Table
from discrim_cli.report.names import Names

ORIGINAL, CROSS_VALIDATED, UNSELECTED = "Original", "Cross-validated", "Not selected"


def compared_with_chance(blocks: Mapping[str, Chance], cautions: Sequence[str]) -> Table:
    rows = list(blocks.values())
    footnotes = [
        "Chance is guessing by the priors. Sig. is one-sided. Improvement is the share of chance's"
        " errors that the rule avoids.",
        "Press's Q takes chance to be one in the number of groups. Largest Group is the percent"
        " that always guessing that group gets right.",
        "With unequal groups, a rule that favours the largest can pass both tests on noise. Cohen's"
        " kappa allows for how often each group is predicted. Its Sig. is one-sided.",
    ]
    if CROSS_VALIDATED in blocks:
        footnotes.append(
            "Cross-validated hits depend on each other, which makes z and Q too liberal. The test"
            " of kappa doubles its variance for that, and is approximate."
        )
    if ORIGINAL in blocks:
        footnotes.append("The original cases made the rule, so their tests flatter it.")
    if any(row.confusion.hits * len(row.priors) < row.confusion.grouped for row in rows):
        footnotes.append("Press's Q is two-sided: it is also large for too few hits.")
    if any(math.isnan(row.z) for row in rows):
        footnotes.append("There is no z where the priors make guessing always right or wrong.")
    return Table(
        "Classification Compared with Chance",
        blocks,
        [
            Column("Hits", [row.confusion.hits for row in rows], Format.COUNT),
            Column(
                "Percent Correct", [row.confusion.percent_correct for row in rows], Format.PERCENT
            ),
            Column("Chance Hits", [row.expected for row in rows]),
            Column("Chance Percent", [row.expected_percent for row in rows], Format.PERCENT),
            Column("z", [row.z for row in rows]),
            Column("Sig.", [row.sig for row in rows], Format.SIGNIFICANCE),
            Column("Press's Q", [row.press_q.statistic for row in rows]),
            Column("Improvement over Chance", [row.improvement for row in rows]),
            Column("Sig. of Q", [row.press_q.sig for row in rows], Format.SIGNIFICANCE),
            Column("Largest Group", [row.largest_group_percent for row in rows], Format.PERCENT),
            Column("Kappa", [row.kappa.value for row in rows]),
            Column("Sig. of Kappa", [row.kappa.sig for row in rows], Format.SIGNIFICANCE),
        ],
        footnotes=[*footnotes, *cautions],
    )


def hit_rates_by_group(
    blocks: Mapping[str, HitRates], names: Names, title: str = "Hit Rates by Group"
) -> Table:
    rates = HitRates(*(np.concatenate(arrays) for arrays in zip(*blocks.values())))
    rows = [(block, group) for block in blocks for group in names.groups]
    present = rates.sizes > 0
    return Table(
        title,
        [row for row, has_cases in zip(rows, present) if has_cases],
        [
            Column("Hits", rates.hits[present], Format.COUNT),
            Column("Cases", rates.sizes[present], Format.COUNT),
            Column("Percent Correct", rates.percent[present], Format.PERCENT),
            Column(("95% Interval", "Lower"), rates.lower[present], Format.PERCENT),
            Column(("95% Interval", "Upper"), rates.upper[present], Format.PERCENT),
        ],
        row_titles=("", names.grouping),
        footnotes=["Wilson's score intervals."],
    )


def two_group_measures(areas: Mapping[str, float], error_percent: float | None) -> Table:
    columns = [Column("Area under ROC Curve", areas.values())]
    footnotes = [
        "The area is the chance that the rule ranks two cases, one from each group, the right way"
        " round."
    ]
    if any(math.isnan(area) for area in areas.values()):
        footnotes.append("An area needs cases of both groups.")
    if error_percent is not None:
        errors = [error_percent if block == CROSS_VALIDATED else None for block in areas]
        columns.append(Column("Estimated Percent Error", errors, Format.PERCENT))
        footnotes.append(
            "The error estimate needs two priors above zero, and groups whose scores vary."
            if math.isnan(error_percent)
            else "The error is that of the linear rule, without costs or a threshold, averaged over"
            " the two groups. It takes their cross-validated scores to be normal."
        )
    return Table("Two-Group Measures", areas, columns, footnotes=footnotes)
