"""An analysis's subcommands, as the recipe that the engine learns a model by."""

from __future__ import annotations

from dataclasses import replace
from typing import get_args

from discrim_cli.discriminant.recipe import rules
from discrim_cli.discriminant.recipe.priors import check_priors, resolve_priors
from discrim_cli.discriminant.recipe.wide import check_wide, reduction_of
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.discriminant.sample.indicators import indicator_sets
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.engine.canonical import FunctionLimits
from discrim_cli.engine.decision import Policy
from discrim_cli.engine.model import Recipe, learn
from discrim_cli.engine.rotation import Basis
from discrim_cli.engine.selection import Search
from discrim_cli.report.model import Document
from discrim_cli.syntax.discriminant.plan import Analysis


def check_recipes(roles: Roles, document: Document) -> None:
    """What can be checked before any case is read."""
    for analysis in roles.command.analyses:
        check_priors(analysis, roles.command.groups, document)
        rules.check_rules(analysis, roles.command)
        check_wide(analysis, roles.command)
        rules.check_costs(analysis, roles.command)
    if any(analysis.outfile for analysis in roles.command.analyses):
        from discrim_cli.discriminant.products.outfile import check_outfiles

        check_outfiles(roles)


def recipe_of(
    grouped: GroupedSample, analysis: Analysis, search: Search, document: Document
) -> Recipe:
    command = grouped.roles.command
    limits = FunctionLimits()
    if analysis.functions:
        most, *others = analysis.functions.values
        limits = FunctionLimits(int(most), *others)
    priors = resolve_priors(analysis, grouped, document)
    threshold = analysis.threshold.value if analysis.threshold else 0.0
    policy = Policy(priors, rules.resolve_costs(analysis, grouped), threshold)
    if command.matrix_in:
        rules.require_group_matrices(analysis, grouped)
    rotate = next((basis for basis in get_args(Basis) if command.rotate.has(basis)), None)
    recipe = Recipe(search, limits, rules.makers_of(analysis, command)[0], policy, rotate)
    sets = indicator_sets(grouped.roles.predictors)
    recipe = replace(recipe, indicator_sets=sets, reduction=reduction_of(analysis))
    # Whether the data supports a rule depends on the variables selected.
    if len(analysis.rule) < 2:
        return recipe
    trial = learn(grouped.moments, recipe, sample=grouped.sample if recipe.needs_cases else None)
    if trial.selection.entered:
        first, *rivals = rules.supported_rules(trial, analysis, grouped, document)
        return replace(recipe, make_rule=first, rivals=tuple(rivals))
    return recipe
