"""The tables that check the data against the assumptions: outliers and normality."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.normality import Mardia
from discrim_cli.engine.outliers import Outliers
from discrim_cli.report.model import Column, Footnote, Format, Message, Table
from discrim_cli.report.names import CaseNames, Names, counted

SMALL_GROUP = 50


def multivariate_outliers(found: Outliers, naming: CaseNames, names: Names) -> Table | Message:
    limit = f"{found.critical:.3f}, the .001 point of chi-square with {found.tests.df} df"
    if not found.reachable:
        text = (
            "The sample is too small to show multivariate outliers: no case's squared distance from"
            f" its centroid could pass {limit}. PLOT=CASES lists the cases."
        )
        return Message("note", text)
    if not len(found.numbers):
        text = (
            "There are no multivariate outliers: no case's squared distance from its centroid"
            f" passes {limit}."
        )
        return Message("note", text)
    footnotes = [f"Cases whose squared distance from their own group's centroid passes {limit}."]
    if found.expected >= 1:
        footnotes.append(f"In normal groups, about {counted(round(found.expected), 'case')} would.")
    return Table(
        "Multivariate Outliers",
        naming.of(found.numbers),
        [
            Column("D Squared", found.tests.statistic),
            Column("df", [found.tests.df] * len(found.numbers), Format.COUNT),
            Column("Sig.", found.tests.sig, Format.SIGNIFICANCE),
            Column(names.grouping, [names.groups[group] for group in found.groups]),
        ],
        row_titles=(naming.title,),
        footnotes=footnotes,
    )


def multivariate_normality(result: Mardia, names: Names) -> Table:
    skewness, untested = result.skewness_tests, np.isnan(result.skewness)
    footnotes = [
        Footnote(
            "Mardia's tests. A normal population has a skewness of 0 and a kurtosis of"
            f" {result.normal_kurtosis:,}."
        )
    ]
    if (result.sizes[~untested] < SMALL_GROUP).any():
        text = f"The tests are for large samples: in a group of under {SMALL_GROUP}, Sig. is rough."
        footnotes.append(Footnote(text))
    if untested.any():
        text = (
            f"Not tested. A group needs at least {result.variable_count + 2:,} cases, and no"
            " predictor that is constant in it or determined by the others. Try fewer predictors."
        )
        footnotes.append(Footnote(text, "a"))
    return Table(
        "Multivariate Normality",
        names.groups,
        [
            Column(("Skewness", "Value"), result.skewness),
            Column(("Skewness", "Chi-square"), skewness.statistic),
            Column(("Skewness", "df"), skewness.df, Format.COUNT),
            Column(("Skewness", "Sig."), skewness.sig, Format.SIGNIFICANCE),
            Column(("Kurtosis", "Value"), result.kurtosis),
            Column(("Kurtosis", "z"), result.kurtosis_z),
            Column(("Kurtosis", "Sig."), result.kurtosis_sig, Format.SIGNIFICANCE),
        ],
        row_titles=(names.grouping,),
        row_marks=dict.fromkeys(np.flatnonzero(untested).tolist(), "a"),
        footnotes=footnotes,
    )
