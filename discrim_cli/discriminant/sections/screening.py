"""Checks of the assumptions: outliers and normality."""

from __future__ import annotations

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.case_names import case_names
from discrim_cli.engine.normality import mardia
from discrim_cli.engine.outliers import find_outliers
from discrim_cli.report import screening


def print_outliers(fitted: FittedAnalysis) -> None:
    samples = fitted.grouped.numbered_samples(fitted.model.selection.variables)
    found = find_outliers(fitted.model.selected_moments, samples)
    fitted.document.add(
        screening.multivariate_outliers(found, case_names(fitted.grouped), fitted.names)
    )


def print_normality(fitted: FittedAnalysis) -> None:
    samples = fitted.grouped.numbered_samples(fitted.model.selection.variables)
    tests = mardia(fitted.model.selected_moments, (sample for _, sample in samples))
    fitted.document.add(screening.multivariate_normality(tests, fitted.names))
