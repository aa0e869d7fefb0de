"""Checks of the assumptions: outliers and normality."""

from __future__ import annotations

from collections.abc import Iterator

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.engine.normality import mardia
from discrim_cli.engine.outliers import find_outliers
from discrim_cli.report import screening
from discrim_cli.report.model import Heading, Item


def print_screening(fitted: FittedAnalysis) -> None:
    if items := list(_screening(fitted)):
        fitted.document.add(Heading("Checks of the Assumptions", 3), *items)


def _screening(fitted: FittedAnalysis) -> Iterator[Item]:
    moments, asks = fitted.model.selected_moments, fitted.command.statistics.has
    variables = fitted.model.selection.variables
    if asks("OUTLIERS"):
        found = find_outliers(moments, fitted.grouped.numbered_samples(variables))
        yield screening.multivariate_outliers(found, fitted.names)
    if asks("NORMALITY"):
        samples = (sample for _, sample in fitted.grouped.numbered_samples(variables))
        yield screening.multivariate_normality(mardia(moments, samples), fitted.names)
