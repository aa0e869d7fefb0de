"""CONTRAST and GROUPS=a BY b: from the job's coefficients and factors to their tables."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from discrim_cli.data.dictionary import Value
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.discriminant.sample.presentation import ordered_values, variable_titles
from discrim_cli.engine import contrasts as engine
from discrim_cli.engine.arrays import Vector
from discrim_cli.engine.selection import Search
from discrim_cli.errors import AnalysisError, JobError
from discrim_cli.report import contrasts as tables
from discrim_cli.report.model import Heading
from discrim_cli.report.names import counted
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant, Numbers, code_range


def check_contrasts(command: Discriminant) -> None:
    codes = code_range(command.groups)
    for contrast in (each for analysis in command.analyses for each in analysis.contrasts):
        if not isinstance(contrast, Numbers):
            continue
        values, span = contrast
        if codes and len(values) != codes[1] - codes[0] + 1:
            raise JobError(
                f"this contrast has {counted(len(values), 'coefficient')}",
                span,
                f"Give one for each code from {codes[0]} to {codes[1]}.",
            )
        largest = max(map(abs, values))
        if largest == 0:
            raise JobError("this contrast compares nothing", span, "Try one such as (1,-1,0).")
        if abs(sum(value / largest for value in values)) > 1e-9:
            raise JobError(
                f"the coefficients of a contrast must sum to 0, and these sum to {sum(values):g}",
                span,
                "Whole numbers avoid rounding: (3,-1,-1,-1) in place of (1,-.33,-.33,-.33).",
            )


def directed(search: Search, grouped: GroupedSample, analysis: Analysis) -> Search:
    """The search, judged by the contrasts together in place of all differences."""
    if not analysis.contrasts:
        return search
    contrasts = np.array(list(_contrasts(grouped, analysis).values()))
    return replace(search, hypothesis=partial(engine.contrast_hypothesis, contrasts))


def _contrasts(grouped: GroupedSample, analysis: Analysis) -> dict[str, Vector]:
    """By label, each with a coefficient for every group that has cases."""
    found: dict[str, Vector] = {}
    for contrast in analysis.contrasts:
        if isinstance(contrast, Numbers):
            label = ", ".join(f"{value:.10g}" for value in contrast.values)
            found[f"({label})"] = _fitted(contrast, grouped)
        else:
            rows = engine.each_against_the_rest(len(grouped.groups))
            found |= {f"{name} vs. the rest": row for name, row in zip(grouped.names.groups, rows)}
    return found


def _fitted(contrast: Numbers, grouped: GroupedSample) -> Vector:
    values, span = contrast
    if len(values) != grouped.list_length:
        raise AnalysisError(
            f"this contrast has {counted(len(values), 'coefficient')}"
            f" for the {grouped.list_length} groups found",
            span,
            "Give one for each group, in the order of their values.",
        )
    fitted: Vector = np.array(values)[grouped.list_places]
    if np.count_nonzero(fitted) < np.count_nonzero(values):
        cause = "this contrast involves a group that has no cases"
        raise AnalysisError(cause, span, "Give each empty group the coefficient 0.")
    return fitted / float(np.abs(fitted).max())


def contrast_results(fitted: FittedAnalysis) -> dict[str, engine.ContrastTests]:
    return {
        label: engine.contrast_tests(contrast, fitted.model.selected_moments)
        for label, contrast in _contrasts(fitted.grouped, fitted.analysis).items()
    }


def factorial_results(fitted: FittedAnalysis) -> dict[str, engine.Effect]:
    """By the effect's name; none unless factors are crossed and every cell has cases."""
    factors, counts = fitted.grouped.roles.factors, list(map(len, _levels(fitted.grouped)))
    if len(factors) < 2 or min(counts) < 2 or math.prod(counts) > len(fitted.grouped.groups):
        return {}
    effects = engine.factorial_effects(counts, fitted.model.selected_moments)
    titles = variable_titles(factors)
    return {" * ".join(titles[i] for i in each.factors): each for each in effects}


def _levels(grouped: GroupedSample) -> list[list[Value]]:
    return list(map(ordered_values, zip(*grouped.groups), grouped.roles.factors))


def print_contrasts(fitted: FittedAnalysis) -> None:
    document, variables = fitted.document, fitted.model.selection.variables
    cautions = fitted.sig_cautions
    if effects := factorial_results(fitted):
        document.add(
            Heading("Main Effects and Interactions", 3), tables.factorial_tests(effects, cautions)
        )
    elif len(fitted.command.groups) > 1:
        _explain_missing_effects(fitted)
    if tests := contrast_results(fitted):
        document.add(
            Heading("Contrasts", 3),
            tables.contrast_tests(tests, variables, fitted.names, cautions),
            tables.contrast_summary(tests),
        )


def _explain_missing_effects(fitted: FittedAnalysis) -> None:
    factors, levels = fitted.grouped.roles.factors, _levels(fitted.grouped)
    if constant := [factor for factor, values in zip(factors, levels) if len(values) < 2]:
        cause, remedy = f"{constant[0].name} has only one value", "Leave it out of GROUPS."
    else:
        empty = next(cell for cell in product(*levels) if cell not in fitted.grouped.groups)
        cell = ", ".join(factor.value_title(value) for factor, value in zip(factors, empty))
        cause = f"the cell {cell} has no cases"
        remedy = "Merge or drop levels until every cell has some, or test with /CONTRAST."
    span = fitted.command.groups[0].name.span
    fitted.document.warn(f"there are no factorial tests: {cause}", span, remedy)
