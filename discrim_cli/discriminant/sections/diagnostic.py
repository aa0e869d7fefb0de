"""ROC: how well each way of classifying the cases detects a group."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.positive import positive_group
from discrim_cli.discriminant.sections.adequacy import classified_samples, tallies_by_block
from discrim_cli.engine.arrays import Indices, Matrix, Vector
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.roc import Accuracy, accuracy, area_under_curve, log_odds, logits
from discrim_cli.engine.validation.rates import Rate
from discrim_cli.report.chance import CROSS_VALIDATED, ORIGINAL
from discrim_cli.report.diagnostic import diagnostic_accuracy
from discrim_cli.report.model import Heading
from discrim_cli.report.rules import fixed_cautions
from discrim_cli.report.validation import BOOTSTRAP


class RankedCases(NamedTuple):
    """The cases behind one classification table."""

    confusion: Confusion
    evidence: Matrix  # cases × groups: the log odds of each group against the rest
    groups: Indices
    weights: Vector

    def accuracy(self, group: int) -> Accuracy:
        is_positive = np.equal(self.groups, group)
        area = area_under_curve(self.evidence[:, group], is_positive, self.weights)
        return accuracy(self.confusion, group, area)


def print_diagnostic_accuracy(fitted: FittedAnalysis, rates: Mapping[str, Rate]) -> None:
    """`rates` are those of VALIDATE, by label."""
    document, titles = fitted.document, fitted.names.groups
    blocks = {
        block: _ranked(fitted, block, tally) for block, tally in tallies_by_block(fitted).items()
    }
    for label, rate in rates.items():
        if cases := rate.tested:
            evidence = logits(cases.posteriors)
            blocks[label] = RankedCases(rate.confusion, evidence, cases.groups, cases.weights)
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


def _ranked(fitted: FittedAnalysis, block: str, confusion: Confusion) -> RankedCases:
    model, is_left_out = fitted.model, block == CROSS_VALIDATED
    parts = []
    for sample in (
        fitted.grouped.samples() if is_left_out else classified_samples(fitted, block == ORIGINAL)
    ):
        decision = model.classify_left_out(sample) if is_left_out else model.classify(sample.x)
        odds = [log_odds(decision, group) for group in range(model.moments.group_count)]
        parts.append((np.column_stack(odds), sample.groups, sample.weights))
    return RankedCases(confusion, *(np.concatenate(arrays) for arrays in zip(*parts)))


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
    if any(label == BOOTSTRAP or "repeats" in label for label in blocks):
        yield "A case that is tested many times counts once, ranked by the mean of its posteriors."
    if BOOTSTRAP in blocks:
        yield "The bootstrap's area is that of the cases left out, without the .632+ correction."
    if any(cases.confusion.counts[:-1, -1].any() for cases in blocks.values()):
        yield "An unclassified case counts against sensitivity or specificity."
