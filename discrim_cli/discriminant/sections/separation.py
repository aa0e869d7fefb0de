"""Separation of the groups: multivariate tests, effect sizes, distances and importance."""

from __future__ import annotations

from collections.abc import Iterator

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.engine import dispersion, effects
from discrim_cli.engine.history import PairTests
from discrim_cli.engine.importance import importance
from discrim_cli.engine.multivariate import multivariate_tests
from discrim_cli.engine.sweep import Sweep
from discrim_cli.report import dispersion as dispersion_tables
from discrim_cli.report import separation
from discrim_cli.report.model import Heading, Table


def print_separation(fitted: FittedAnalysis) -> None:
    if tables := list(_separation(fitted)):
        fitted.document.add(Heading("Separation of the Groups", 3), *tables)


def _separation(fitted: FittedAnalysis) -> Iterator[Table]:
    model, names, asks = fitted.model, fitted.names, fitted.command.statistics.has
    cautions = fitted.sig_cautions
    if asks("MANOVA"):
        yield separation.multivariate_table(multivariate_tests(model.unrotated.roots), cautions)
    if asks("EFFECT"):
        yield _effect_sizes(fitted)
    if asks("DISTANCE"):
        pairs = PairTests.of(Sweep.empty(model.moments).with_all(model.selection.entered))
        yield separation.distances_between_groups(pairs, names, cautions)
    if asks("STRUCTURE"):
        yield from _structures(fitted)
    if asks("IMPORTANCE"):
        # A search picks the order of entry even when it takes every variable.
        if fitted.is_stepwise and not cautions:
            cautions = ["Where the search chose the order, the stepdown Sig. is too small."]
        yield separation.predictor_importance(importance(model), names, cautions)


def _effect_sizes(fitted: FittedAnalysis) -> Table:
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
    return separation.effect_sizes(
        effects.overall_effects(roots),
        effects.predictor_effects(model.moments),
        effects.canonical_effects(roots),
        model.recipe.search.variables,
        fitted.names,
        cautions,
    )


def _structures(fitted: FittedAnalysis) -> Iterator[Table]:
    model, names = fitted.model, fitted.names
    moments, functions = model.moments, model.functions
    prefix = "Rotated " if model.rotation else ""
    total, between = dispersion.total(moments), dispersion.between(moments)
    named = model.recipe.search.variables
    varying = named[total.varies[named]]
    yield dispersion_tables.total_structure(total.structure(functions), varying, names, prefix)
    yield dispersion_tables.between_structure(between.structure(functions), varying, names, prefix)
    coefficients = dispersion.total_standardized(moments, functions)
    yield dispersion_tables.total_coefficients(coefficients, functions.variables, names, prefix)
