"""The tables that RULE, COSTS and THRESHOLD add, and what a reader must be told beside them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.recipe.rules import under_rule
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.model import Model
from discrim_cli.engine.rules.comparison import Agreement
from discrim_cli.report import rules as tables
from discrim_cli.report.names import counted


def print_rule(fitted: FittedAnalysis) -> None:
    model, cautions = fitted.model, []
    if fitted.analysis.functions and not model.recipe.make_rule.kind.uses_functions:
        cautions.append("This rule works on the variables, so FUNCTIONS does not limit it.")
    if surplus := len(model.rule_variables) - len(model.selection.entered):
        cautions.append(
            f"The rule includes {counted(surplus, 'variable')} that failed the tolerance test."
            " The canonical functions and their tests do not."
        )
    fitted.document.add(tables.classification_rule(model, cautions))
    if (costs := model.recipe.policy.costs) is not None:
        fitted.document.add(tables.misclassification_costs(costs, fitted.names))


def print_comparison(fitted: FittedAnalysis) -> None:
    grouped, first = fitted.grouped, fitted.model
    models = [first, *(under_rule(first, maker, grouped) for maker in first.recipe.rivals)]
    empty = Confusion.empty(len(grouped.groups))
    contenders = [tables.Contender(model, empty, empty) for model in models]
    agreement, singular = Agreement.empty(len(models)), [0] * len(models)
    for sample in grouped.samples():
        x, groups, weights = sample
        hits = []
        for place, (model, original, left_out) in enumerate(contenders):
            decision = model.classify_left_out(sample)
            contenders[place] = tables.Contender(
                model,
                original.counting(groups, model.classify(x).predicted, weights),
                left_out.counting(groups, decision.predicted, weights),
            )
            hits.append(decision.predicted == groups)
            singular[place] += decision.evidence.singular
        agreement = agreement.counting(np.array(hits), weights)
    cautions = [
        f"{tables.rule_title(model)}: {singular_caution(model, count)}"
        for model, count in zip(models, singular)
        if count
    ]
    cautions += left_out_cautions(fitted, models)
    if first.recipe.policy.threshold:
        cautions.append("An unclassified case counts as a miss.")
    fitted.document.add(tables.comparison_of_rules(contenders, agreement, cautions))


def left_out_cautions(fitted: FittedAnalysis, models: Sequence[Model]) -> list[str]:
    """Why these models' leave-one-out rates may flatter them."""
    chosen = (
        "The variables were chosen with all the cases, so even the cross-validated rate is"
        " optimistic. /VALIDATE chooses them again without the cases that it tests."
    )
    cautions = [chosen] * fitted.data_chose_variables + tables.fixed_cautions(models)
    return cautions + fitted.hazards.dependence


def singular_caution(model: Model, count: int) -> str:
    return (
        f"For {counted(count, 'case')} the other cases have a singular covariance matrix."
        f" {model.recipe.make_rule.kind.if_singular}"
    )
