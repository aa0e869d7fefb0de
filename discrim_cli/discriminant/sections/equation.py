"""EQUATION: the linear rule, for a reader to apply by hand."""

from __future__ import annotations

from collections.abc import Iterator

from discrim_cli.discriminant.classifying import Classified
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.indicators import Indicator, codings_of
from discrim_cli.discriminant.sample.positive import positive_group
from discrim_cli.engine import equation
from discrim_cli.engine.cutting import cutting_score, is_linear, score_at_odds
from discrim_cli.engine.decision import TIED
from discrim_cli.engine.model import Model
from discrim_cli.report import equation as tables
from discrim_cli.report.equation import Cut
from discrim_cli.report.names import counted
from discrim_cli.report.rounding import rounded
from discrim_cli.report.rules import rule_title

_POSTERIORS = (0.95, 0.9, 0.8)


def print_equation(fitted: FittedAnalysis) -> None:
    model, document, grouped = fitted.model, fitted.document, fitted.grouped
    asked = fitted.command.statistics.find("EQUATION")
    assert asked
    if not is_linear(model):
        text = f"EQUATION is left out: it is for a linear rule, and here it is {rule_title(model)}"
        document.warn(text, asked.span, "To score new cases by this rule, use /OUTFILE=MODEL.")
        return
    groups, cuts = fitted.names.groups, _cuts(fitted)
    if len(groups) == 2 and not cuts:
        text = "EQUATION is left out: the priors or costs leave no score that parts the groups"
        document.warn(text, asked.span, "Give each group a prior, and a cost of missing it.")
        return
    if cuts:
        doubt = sorted(cut.score for cut in _at_threshold(model, groups))
        exact = equation.canonical_equation(model, [cuts[0].score, *doubt])
    else:
        exact = equation.classification_equations(model)
    batches = (Classified(grouped, model, cases).x for cases in grouped.cases())
    digits, ties = equation.needed_precision(model, exact, batches, rounded)
    variables = model.selection.variables
    rows, notes = fitted.names.of(variables), list(_notes(fitted, ties))
    predictors = [grouped.roles.predictors[place] for place in variables]
    names = [f"({v.name})" if isinstance(v, Indicator) else v.name for v in predictors]
    document.add(
        tables.discriminant_equation(exact, digits, rows, groups, notes),
        *tables.equation_lines(exact, digits, names, groups),
    )
    if cuts:
        document.add(tables.cutting_scores(cuts, exact, digits, groups))


def _cuts(fitted: FittedAnalysis) -> list[Cut]:
    model, groups = fitted.model, fitted.names.groups
    if (score := cutting_score(model)) is None:
        return []
    sure = (cut for p in _POSTERIORS for cut in _at_posterior(model, groups, p, "Posterior"))
    return [
        Cut("Cutting score", score, positive_group(fitted.grouped)),
        *sorted(sure, key=lambda cut: cut.group),
        *_at_threshold(model, groups),
    ]


def _at_posterior(model: Model, groups: tuple[str, ...], p: float, word: str) -> Iterator[Cut]:
    for group, odds in enumerate([(1 - p) / p, p / (1 - p)]):
        if (score := score_at_odds(model, odds)) is not None:
            yield Cut(f"{word} {f'{p:g}'.lstrip('0')} for {groups[group]}", score, group)


def _at_threshold(model: Model, groups: tuple[str, ...]) -> list[Cut]:
    """One of two groups always reaches a half."""
    threshold = model.recipe.policy.threshold - TIED
    return list(_at_posterior(model, groups, threshold, "Threshold")) if threshold > 0.5 else []


def _notes(fitted: FittedAnalysis, ties: int) -> Iterator[str]:
    model, policy = fitted.model, fitted.model.recipe.policy
    if model.moments.group_count == 2:
        yield "The score is that of the canonical function."
    else:
        yield "Fisher's functions: a case goes to the group with the highest score."
        if policy.costs is not None or policy.threshold:
            yield (
                "Here COSTS or THRESHOLD also decide, from the posteriors: each is exp(score) as"
                " a share of the sum over the groups."
            )
    if codings_of(fitted.grouped.roles.predictors[place] for place in model.selection.variables):
        yield "A term with = counts 1 for a case of that category, and otherwise 0."
    if fitted.command.classify.has("MEANSUB"):
        yield "For a missing value, take the mean of the cases analysed."
    if ties:
        yield (
            f"Too near a border for any digits to settle: {counted(ties, 'case')}."
            " A tie goes to the earlier group."
        )
