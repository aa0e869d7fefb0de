"""The canonical discriminant functions: their roots, tests and coefficients."""

from __future__ import annotations

from dataclasses import replace

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.engine.box import box_test
from discrim_cli.engine.canonical import Functions, score_moments
from discrim_cli.report import box, functions
from discrim_cli.report.model import Heading


def print_functions(fitted: FittedAnalysis) -> None:
    document, names, model = fitted.document, fitted.names, fitted.model
    found = model.functions
    roots = replace(fitted.for_tests.model.unrotated.roots, is_testable=found.roots.is_testable)
    document.add(
        Heading("Summary of Canonical Discriminant Functions", 3),
        functions.eigenvalues(found),
        functions.wilks_lambda(roots, fitted.hazards),
    )
    significance = model.recipe.limits.significance
    if roots.tests.sig[0] > significance:
        document.warn(
            f"no function is significant at {significance:g}; the first is kept all the same",
            fitted.analysis.span,
        )
    _print_loadings(fitted, model.unrotated)
    if model.rotation and model.recipe.rotate:
        document.add(
            Heading("Rotation Statistics", 3),
            functions.transformation_matrix(model.rotation, model.recipe.rotate),
        )
        _print_loadings(fitted, found, "Rotated ")
    elif model.recipe.rotate:
        document.note("There is only one function, so there is nothing to rotate.")
    if fitted.command.statistics.has("RAW"):
        document.add(functions.raw_coefficients(found, names))
    document.add(functions.centroids(found, names))
    if fitted.command.classify.has("SEPARATE"):
        inner = fitted.on_components.model
        turned = (
            inner.unrotated.transformed(model.rotation.matrix)
            if model.rotation
            else inner.unrotated
        )
        scores = score_moments(inner.selected_moments, turned)
        test = box_test(
            score_moments(fitted.on_components.for_tests.model.selected_moments, turned)
        )
        document.add(
            functions.score_covariances(scores, names),
            Heading("Box's Test of Equality of Covariance Matrices of the Functions", 3),
            box.log_determinants(test, names, of_scores=True),
            box.box_results(test, of_scores=True),
        )


def _print_loadings(fitted: FittedAnalysis, found: Functions, prefix: str = "") -> None:
    variables = fitted.model.recipe.search.variables
    fitted.document.add(
        functions.standardized_coefficients(found, fitted.names, prefix),
        functions.structure_matrix(found, variables, fitted.names, prefix),
    )
