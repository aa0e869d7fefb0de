"""Adequacy of classification: the hits beside chance, and what each step added."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from discrim_cli.discriminant.classifying import Classification, Classified
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.engine import two_groups
from discrim_cli.engine.chance import Chance, hit_rates
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.improvement import Variables, changes, stages_by_level, stages_by_step
from discrim_cli.engine.roc import area_under_curve
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.selection import select
from discrim_cli.report import chance
from discrim_cli.report.chance import CROSS_VALIDATED, ORIGINAL, UNSELECTED
from discrim_cli.report.improvement import improvement_in_classification
from discrim_cli.report.model import Table
from discrim_cli.report.rules import fixed_cautions
from discrim_cli.report.verdict import EFFECTIVE_SIZES


def tallies_by_block(fitted: FittedAnalysis) -> dict[str, Confusion]:
    """The parts of the classification table that have grouped cases, with leave-one-out."""
    separate = fitted.command.classify.has("SEPARATE")
    return blocks_of(fitted.classification if separate else fitted.cross_validated)


def blocks_of(result: Classification) -> dict[str, Confusion]:
    tallies = {
        ORIGINAL: result.selected,
        CROSS_VALIDATED: result.left_out,
        UNSELECTED: result.unselected,
    }
    return {block: confusion for block, confusion in tallies.items() if confusion.grouped}


def print_chance(fitted: FittedAnalysis) -> None:
    document, model, tallies = fitted.document, fitted.model, tallies_by_block(fitted)
    separate = fitted.command.classify.find("SEPARATE")
    if not tallies:
        document.warn(
            "CHANCE has nothing to compare: no case of a known group is classified",
            separate.span if separate else fitted.analysis.span,
            "Leave UNSELECTED and UNCLASSIFIED out of CLASSIFY.",
        )
        return
    cautions = []
    if separate:
        cautions.append("CLASSIFY=SEPARATE has no cross-validation. RULE=QUADRATIC has.")
    elif fitted.data_chose_variables:
        cautions.append(
            "The variables were chosen with all the analysed cases, so even their cross-validated"
            " tests are too liberal. VALIDATE=PERMUTATION allows for the choice."
        )
    cautions += fixed_cautions([model]) if CROSS_VALIDATED in tallies else []
    cautions += fitted.hazards.dependence + [EFFECTIVE_SIZES] * fitted.hazards.is_sampled
    if any(confusion.counts[:-1, -1].any() for confusion in tallies.values()):
        cautions.append("An unclassified case counts as a miss.")
    priors = model.recipe.policy.priors
    rows = {k: Chance(v, priors, k == CROSS_VALIDATED) for k, v in tallies.items()}
    document.add(
        chance.compared_with_chance(rows, cautions),
        chance.hit_rates_by_group({k: hit_rates(v) for k, v in tallies.items()}, fitted.names),
    )
    if model.moments.group_count == 2:
        document.add(_two_group_measures(fitted, list(tallies)))


def _two_group_measures(fitted: FittedAnalysis, blocks: list[str]) -> Table:
    model = fitted.model

    def area(block: str) -> float:
        left_out = block == CROSS_VALIDATED
        samples = (
            fitted.grouped.samples() if left_out else classified_samples(fitted, block == ORIGINAL)
        )
        log_ratios, groups, weights = two_groups.scored(model, samples, left_out)
        return area_under_curve(log_ratios, np.equal(groups, 0), weights).estimate

    error = None
    if CROSS_VALIDATED in blocks:
        error = two_groups.normal_error_percent(model, fitted.grouped.samples())
    return chance.two_group_measures({block: area(block) for block in blocks}, error)


def classified_samples(fitted: FittedAnalysis, selected: bool) -> Iterator[Sample]:
    """The grouped cases of one block of the classification table."""
    for cases in fitted.grouped.cases():
        batch = Classified(fitted.grouped, fitted.model, cases)
        wanted = batch.wanted
        keep = (cases.selected == selected) & (batch.groups < len(fitted.grouped.groups))
        yield Sample(batch.x, batch.groups[wanted], cases.weights[wanted]).where(keep[wanted])


def print_improvement(fitted: FittedAnalysis) -> None:
    try:
        fitted.document.add(_improvement(fitted))
    except Unsupported as failure:  # the final rule stands, so the analysis goes on
        error = fitted.grouped.explained(failure, fitted.analysis.span)
        text = f"IMPROVEMENT is left out: with the predictors of an earlier step, {error.cause}"
        fitted.document.warn(text, error.span, error.remedy)


def _improvement(fitted: FittedAnalysis) -> Table:
    model, search = fitted.model, fitted.model.recipe.search
    entered = model.selection.entered
    cautions = []
    if model.selection.subsets:
        stages = stages_by_step([(), *(subset.entered for subset in model.selection.subsets)])
        cautions.append("The steps are the best subsets, from the smallest to the largest.")
    elif fitted.is_stepwise:
        stages = stages_by_level(_states(fitted), search)
    else:
        stages = stages_by_step([entered[:count] for count in range(len(entered) + 1)])
        cautions.append("Direct entry has no steps, so the predictors are added as written.")
    # At an even level the predictors enter as written.
    if fitted.is_stepwise and any(level % 2 for _, level in search.entries):
        cautions.append("Where the search chose among predictors, Sig. is too small.")
    if len(model.rule_variables) > len(entered):
        cautions.append("Predictors that fail the tolerance test take no part in this table.")
    result = changes(model, stages, fitted.grouped.samples())
    return improvement_in_classification(result, fitted.names, cautions)


def _states(fitted: FittedAnalysis) -> list[Variables]:
    states = [step.entered for step in fitted.history.steps]
    if not states:  # HISTORY=NONE recorded nothing
        model = fitted.model
        select(model.moments, model.recipe.search, lambda sweep: states.append(sweep.entered))
    return states
