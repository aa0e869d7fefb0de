"""Separation of the groups: multivariate tests, effect sizes, distances and importance."""

from __future__ import annotations

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.indicators import codings_of, indicator_sets
from discrim_cli.engine import dispersion, effects
from discrim_cli.engine.categories import partial_lambda
from discrim_cli.engine.history import PairTests
from discrim_cli.engine.importance import importance
from discrim_cli.engine.multivariate import multivariate_tests
from discrim_cli.engine.significance import WilksTest
from discrim_cli.engine.sweep import Sweep
from discrim_cli.report import dispersion as dispersion_tables
from discrim_cli.report import separation


def print_manova(fitted: FittedAnalysis) -> None:
    tests = multivariate_tests(fitted.model.unrotated.roots)
    fitted.document.add(separation.multivariate_table(tests, fitted.sig_cautions))


def print_distances(fitted: FittedAnalysis) -> None:
    model, cautions = fitted.model, fitted.sig_cautions
    pairs = PairTests.of(Sweep.empty(model.moments).with_all(model.selection.entered))
    fitted.document.add(separation.distances_between_groups(pairs, fitted.names, cautions))


def print_importance(fitted: FittedAnalysis) -> None:
    if fitted.ordinary is not fitted:
        from discrim_cli.discriminant.sections.components import print_wide_importance

        print_wide_importance(fitted)
        return
    cautions = fitted.sig_cautions
    # A search picks the order of entry even when it takes every variable.
    if fitted.is_stepwise and not cautions:
        cautions = ["Where the search chose the order, the stepdown Sig. is too small."]
    measures = importance(fitted.model)
    wholes = _whole_variables(fitted)
    fitted.document.add(separation.predictor_importance(measures, wholes, fitted.names, cautions))


def _whole_variables(fitted: FittedAnalysis) -> dict[str, WilksTest]:
    """The test of each categorical variable that is in the functions, by its name."""
    model, predictors = fitted.model, fitted.grouped.roles.predictors
    entered, codings = model.selection.entered, codings_of(predictors).values()
    return {
        coding.variable.name: partial_lambda(model.moments, entered, places)
        for coding, places in zip(codings, indicator_sets(predictors))
        if any(place in entered for place in places)
    }


def print_effects(fitted: FittedAnalysis) -> None:
    model, roots = fitted.model, fitted.model.unrotated.roots
    cautions = []
    if not effects.correction_was_studied(roots):
        cautions.append(
            "Tatsuoka's correction is a rule of thumb, found adequate for 75 to 2,000 cases with"
            " p (g - 1) up to 49. This analysis is outside that range."
        )
    if fitted.data_chose_variables:
        cautions.append(
            "The variables were chosen on these cases, so even the adjusted values are too large."
        )
    table = separation.effect_sizes(
        effects.overall_effects(roots),
        effects.predictor_effects(model.moments),
        effects.canonical_effects(roots),
        model.recipe.search.variables,
        fitted.names,
        cautions,
    )
    fitted.document.add(table)


def print_structures(fitted: FittedAnalysis) -> None:
    model, names = fitted.model, fitted.names
    moments, functions = model.moments, model.functions
    prefix = "Rotated " if model.rotation else ""
    named = model.recipe.search.variables
    if fitted.ordinary is fitted:
        sources = dispersion.total(moments), dispersion.between(moments)
        total, between = (source.structure(functions) for source in sources)
    else:
        total, between = dispersion.structures_of_cases(moments, functions, fitted.grouped.sample)
    varying = named[(moments.within_squares + moments.between_squares)[named] > 0]
    coefficients = dispersion.total_standardized(moments, functions)
    fitted.document.add(
        dispersion_tables.total_structure(total, varying, names, prefix),
        dispersion_tables.between_structure(between, varying, names, prefix),
        dispersion_tables.total_coefficients(coefficients, functions.variables, names, prefix),
    )
