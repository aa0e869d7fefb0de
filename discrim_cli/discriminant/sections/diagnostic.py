"""ROC: how well each way of classifying the cases detects a group."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.cases import CaseArrays
from discrim_cli.discriminant.sample.positive import positive_group
from discrim_cli.discriminant.sections.adequacy import (
    blocks_of,
    classified_samples,
    tallies_by_block,
)
from discrim_cli.engine.arrays import Mask, Vector
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.roc import RankedCases, log_odds, logits
from discrim_cli.engine.significance import ratio
from discrim_cli.engine.validation.rates import Rate
from discrim_cli.report.chance import CROSS_VALIDATED, ORIGINAL, UNSELECTED
from discrim_cli.report.chart import MOST_IN_A_LEGEND, Chart
from discrim_cli.report.diagnostic import diagnostic_accuracy, roc_chart
from discrim_cli.report.model import Heading
from discrim_cli.report.rules import fixed_cautions
from discrim_cli.report.validation import BOOTSTRAP


def print_diagnostic_accuracy(fitted: FittedAnalysis, rates: Mapping[str, Rate]) -> None:
    """`rates` are those of VALIDATE, by label."""
    document, titles = fitted.document, fitted.names.groups
    blocks = _ranked_blocks(fitted, tallies_by_block(fitted)) | _validated_blocks(fitted, rates)
    if not blocks:
        document.warn(
            "ROC has nothing to measure: no case of a known group is classified",
            fitted.analysis.span,
            "Leave UNSELECTED and UNCLASSIFIED out of CLASSIFY.",
        )
        return
    is_one = len(titles) == 2 or fitted.command.positive is not None
    groups = [positive_group(fitted.grouped)] if is_one else range(len(titles))
    found = {
        titles[group]: {block: cases.accuracy(group) for block, cases in blocks.items()}
        for group in groups
    }
    notes = list(_notes(fitted, blocks))
    areas = [each.area for blocks in found.values() for each in blocks.values()]
    if any(np.isnan(area.lower) and not np.isnan(area.estimate) for area in areas):
        notes.append("An area has no interval where no scores overlap, or a side has one case.")
    document.add(Heading("Detection of a Group", 3), diagnostic_accuracy(found, notes))
    if fitted.session.options.draws_figures:
        document.add(*_chart(fitted, blocks, groups))


def print_roc_curve(fitted: FittedAnalysis, rates: Mapping[str, Rate]) -> None:
    """For two groups, of the cases that the job classifies anyway."""
    blocks = _ranked_blocks(fitted, blocks_of(fitted.classification))
    validated = _validated_blocks(fitted, rates)
    sound = fitted.verdict and fitted.verdict.rate
    if sound and not validated and sound.confusion is not fitted.classification.left_out:
        posteriors, (_, groups, weights) = sound.probabilities(), fitted.grouped.sample
        if len(posteriors) == len(groups):  # else a row stood for several cases
            ranking = logits(posteriors), groups, weights, _units(fitted, selected=True)
            validated["Validated"] = RankedCases(sound.confusion, *ranking)
    blocks |= validated
    fitted.document.add(*_chart(fitted, blocks, [positive_group(fitted.grouped)]))


def _chart(
    fitted: FittedAnalysis, blocks: Mapping[str, RankedCases], groups: Sequence[int]
) -> list[Chart]:
    """A curve for each block; or for each group, of the last block, which flatters least."""
    titles = fitted.names.groups
    if len(groups) == 1:
        subject = f"{titles[groups[0]]} against the rest"
        curves = {block: (cases, groups[0]) for block, cases in blocks.items()}
    else:
        block, cases = list(blocks.items())[-1]
        subject = f"each group against the rest ({block})"
        curves = {titles[group]: (cases, group) for group in groups}
    drawn = {
        label: (cases.curve(group), found)
        for label, (cases, group) in curves.items()
        if not np.isnan((found := cases.accuracy(group)).area.estimate)
    }
    cautions = ["The original cases made the rule, so their curve is optimistic."] * (
        ORIGINAL in drawn
    )
    if CROSS_VALIDATED in drawn and fitted.data_chose_variables:
        cautions.append("All the cases chose the variables, which flatters cross-validation too.")
    if CROSS_VALIDATED in drawn and fitted.hazards.subjects:
        cautions.append("The cross-validated curve leaves out single cases, not whole subjects.")
    return [roc_chart(drawn, subject, cautions)] if 0 < len(drawn) <= MOST_IN_A_LEGEND else []


def _validated_blocks(fitted: FittedAnalysis, rates: Mapping[str, Rate]) -> dict[str, RankedCases]:
    blocks = {}
    for label, rate in rates.items():
        if cases := rate.tested:
            ranking = logits(cases.posteriors), cases.groups, cases.weights
            blocks[label] = RankedCases(rate.confusion, *ranking, _units(fitted, selected=True))
    return blocks


def _ranked_blocks(
    fitted: FittedAnalysis, tallies: Mapping[str, Confusion]
) -> dict[str, RankedCases]:
    return {block: _ranked(fitted, block, tally) for block, tally in tallies.items()}


def _ranked(fitted: FittedAnalysis, block: str, confusion: Confusion) -> RankedCases:
    model, is_left_out = fitted.model, block == CROSS_VALIDATED
    parts = []
    for sample in (
        fitted.grouped.samples() if is_left_out else classified_samples(fitted, block == ORIGINAL)
    ):
        decision = model.classify_left_out(sample) if is_left_out else model.classify(sample.x)
        odds = [log_odds(decision, group) for group in range(model.moments.group_count)]
        parts.append((np.column_stack(odds), sample.groups, sample.weights))
    evidence, groups, weights = (np.concatenate(arrays) for arrays in zip(*parts))
    return RankedCases(confusion, evidence, groups, weights, _units(fitted, block != UNSELECTED))


def _units(fitted: FittedAnalysis, selected: bool) -> Vector:
    """For each group, the weight that is worth one independent case: a subject's, or Kish's."""
    grouped, count = fitted.grouped, len(fitted.grouped.groups)
    if not (grouped.is_sampled or grouped.roles.subjects):
        return np.ones(count)

    def keep(cases: CaseArrays) -> Mask:
        return cases.active & cases.complete & (cases.selected if selected else ~cases.selected)

    sums = np.zeros((2, count + 1))
    for cases in grouped.cases():
        groups, weights = grouped.groups_of(cases)[keep(cases)], cases.weights[keep(cases)]
        sums += [np.bincount(groups, weights**power, count + 1) for power in (1, 2)]
    units = ratio(sums[1], sums[0]) if grouped.is_sampled else np.ones(count + 1)
    if grouped.roles.subjects:
        groups, owners = grouped.subjects(keep)
        owners = np.where(owners < 0, -1 - np.arange(len(owners)), owners)  # each its own
        members = np.bincount(np.unique([groups, owners], axis=1)[0], minlength=count + 1)
        units = np.maximum(units, ratio(sums[0], members))
    return np.nan_to_num(units[:count], nan=1)


def _notes(fitted: FittedAnalysis, blocks: Mapping[str, RankedCases]) -> Iterator[str]:
    if ORIGINAL in blocks:
        yield "The original cases made the rule, so their figures are optimistic."
    if CROSS_VALIDATED in blocks:
        if fitted.data_chose_variables:
            yield (
                "So are the cross-validated ones, as all the cases chose the variables. /VALIDATE"
                " repeats the choice."
            )
        yield from fixed_cautions([fitted.model])
    if subjects := fitted.hazards.subjects:
        yield (
            f"The intervals count subjects ({subjects}). Only /VALIDATE leaves out whole subjects,"
            " so the cross-validated figures are optimistic."
        )
    else:
        yield from fitted.hazards.dependence
    if fitted.grouped.is_sampled:
        yield "The intervals count effective cases."
    if any(label == BOOTSTRAP or "repeats" in label for label in blocks):
        yield "A case that is tested many times counts once, ranked by the mean of its posteriors."
    if BOOTSTRAP in blocks:
        yield "The bootstrap's area is that of the cases left out, without the .632+ correction."
    if any(cases.confusion.counts[:-1, -1].any() for cases in blocks.values()):
        yield "An unclassified case counts against sensitivity or specificity."
