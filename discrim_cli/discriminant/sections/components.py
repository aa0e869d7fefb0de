"""REDUCE: how many components there are, and what they hold."""

from __future__ import annotations

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.engine.wide.reduced import ReducedModel
from discrim_cli.report import components as tables
from discrim_cli.report.names import counted


def print_components(fitted: FittedAnalysis) -> None:
    model, document, asked = fitted.model, fitted.document, fitted.analysis.reduce
    if not (asked and isinstance(model, ReducedModel)):
        return
    if model.candidates is not None:
        document.add(tables.choice_of_components(model.candidates))
    document.add(tables.component_shares(model.components, model.reduction))
    if asked.components and (found := len(model.components.shares)) < asked.components:
        document.warn(
            f"the data gives only {counted(found, 'component')}, not {asked.components:,}",
            asked.span,
            f"Ask for fewer, or write {asked.word} alone to have the number chosen.",
        )


def print_wide_importance(fitted: FittedAnalysis) -> None:
    model, vip = fitted.model, None
    if isinstance(model, ReducedModel) and model.reduction.method == "PLS":
        vip = model.components.vip
    fitted.document.add(tables.wide_importance(model, vip, fitted.names))
