"""RULE, COSTS and THRESHOLD: checked against the job, then fitted to the groups that have cases."""

from __future__ import annotations

import math

import numpy as np

from discrim_cli.catalogue.rules import LINEAR, RULES, SEPARATE
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import Model
from discrim_cli.engine.rules.interface import RuleMaker
from discrim_cli.errors import AnalysisError, JobError
from discrim_cli.report.model import Document
from discrim_cli.report.names import counted
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant, KeywordCall, code_range


def makers_of(analysis: Analysis, command: Discriminant) -> list[RuleMaker]:
    default = SEPARATE if command.classify.has("SEPARATE") else LINEAR
    return [_maker(call) for call in analysis.rule] or [RuleMaker(default)]


def _maker(call: KeywordCall) -> RuleMaker:
    return RuleMaker(RULES[call.word], call.arguments)


def check_rules(analysis: Analysis, command: Discriminant) -> None:
    if analysis.rule and (separate := command.classify.find("SEPARATE")):
        raise JobError(
            "RULE and CLASSIFY=SEPARATE each name the rule that classifies",
            separate.span,
            "Keep one. RULE=QUADRATIC gives each group its own covariance matrix of the variables.",
        )
    if not command.matrix_in:
        return
    for call in analysis.rule:
        if (maker := _maker(call)).needs_cases:
            alternative = f", or give {maker.kind.symbols}" if maker.tunes else ""
            raise JobError(
                f"{call.word} learns from the cases, which a matrix does not hold",
                call.span,
                f"Run the analysis on the cases{alternative}.",
            )
    if len(analysis.rule) > 1:
        raise JobError(
            "rules are compared on the cases, which a matrix does not hold",
            analysis.rule[1].span,
            "Name one rule, or run the analysis on the cases.",
        )


def check_costs(analysis: Analysis, command: Discriminant) -> None:
    costs, codes = analysis.costs, code_range(command.groups)
    if costs is None:
        return
    count = len(costs.values)
    side = codes[1] - codes[0] + 1 if codes else math.isqrt(count)
    if count != side**2:
        wanted = f"{side**2:,} for {side:,} group codes" if codes else "a square number of them"
        raise JobError(
            f"COSTS has {counted(count, 'value')}, and needs {wanted}",
            costs.span,
            "Give a row for each actual group, with the cost of each predicted group.",
        )
    if not np.ptp(np.reshape(costs.values, (side, side)), axis=1).any():
        raise JobError(
            "with these COSTS every prediction costs the same",
            costs.span,
            "Make an error cost more than a correct prediction, as in COSTS=0 1 5 0.",
        )


def resolve_costs(analysis: Analysis, grouped: GroupedSample) -> Matrix | None:
    costs, g = analysis.costs, grouped.list_length
    if costs is None:
        return None
    side = math.isqrt(len(costs.values))
    if side != g:
        raise AnalysisError(
            f"COSTS has {counted(len(costs.values), 'value')}, and needs {g * g:,} for the"
            f" {g} groups found",
            costs.span,
            "Give a row for each, in the order of their values.",
        )
    places = grouped.list_places
    return np.reshape(costs.values, (side, side))[np.ix_(places, places)]


def require_group_matrices(analysis: Analysis, grouped: GroupedSample) -> None:
    for call in analysis.rule:
        if _maker(call).needs_group_matrices and grouped.moments.group_within is None:
            raise AnalysisError(
                f"{call.word} needs each group's covariances, which the matrix does not have",
                call.span,
                "Add STDDEV and CORR rows for each group.",
            )


def under_rule(model: Model, maker: RuleMaker, grouped: GroupedSample) -> Model:
    return model.with_rule(maker, grouped.sample if maker.needs_cases else None)


def supported_rules(
    model: Model, analysis: Analysis, grouped: GroupedSample, document: Document
) -> list[RuleMaker]:
    """Of several rules, those that the data supports. With none, the first, to fail in its turn."""
    supported = []
    for call in analysis.rule:
        maker = _maker(call)
        try:
            _ = under_rule(model, maker, grouped).rule
        except Unsupported as failure:
            error = grouped.explained(failure, call.span)
            document.warn(f"{call.word} is left out: {error.cause}", call.span, error.remedy)
        else:
            supported.append(maker)
    return supported or [model.recipe.make_rule]
