"""The tables of VALIDATE."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from discrim_cli.engine.arrays import Indices
from discrim_cli.engine.chance import hit_rates
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.decision import Policy
from discrim_cli.engine.validation.intervals import Intervals
from discrim_cli.engine.validation.permutation import PermutationTest
from discrim_cli.engine.validation.rates import Choices, Rate
from discrim_cli.report.chance import hit_rates_by_group
from discrim_cli.report.classification import ResultsBlock, classification_results
from discrim_cli.report.model import Cell, Column, Footnote, Format, Label, Table
from discrim_cli.report.names import Names, counted, numbered
from discrim_cli.report.rounding import percent_text

RESUBSTITUTION = "Resubstitution"
FIXED = "Leave-one-out with fixed variables"
FIXED_BY_COPY = "Leaving out one at a time of the cases that a weight stands for"
BOOTSTRAP = "Bootstrap .632+"
_INTERVAL = "95% Interval"


def error_rate_estimates(
    rates: Mapping[str, Rate], notes: Sequence[str], stated: Policy | None = None
) -> Table:
    """`stated` is the policy, if the job gives its priors or costs."""

    def percent(label: str | Label, shares: Sequence[float]) -> Column:
        return Column(label, [100 * share for share in shares], Format.PERCENT)

    found = list(rates.values())
    lower, upper = zip(*(rate.interval for rate in found))
    footnotes = [
        *notes,
        "The intervals are Wilson's. They treat the cases tested as independent, which cases that"
        " also train are not.",
        "Chance is guessing by the priors. Always naming the largest group gives"
        f" {percent_text(found[0].confusion.largest_group_percent)}.",
    ]
    if stated:
        footnotes.append(
            "Weighted by the priors, a figure is that of a population with the groups in those"
            " shares."
        )
    if any(rate.given[-1] for rate in found):
        footnotes.append("A case left unclassified is not correct.")
    footnotes += [
        f"{label}: no variable was selected in {rate.choices.empty:,} of"
        f" {counted(rate.choices.resamples, 'resample')}, and the priors decided."
        for label, rate in rates.items()
        if rate.choices and rate.choices.empty
    ]
    return Table(
        "Error Rate Estimates",
        rates,
        [
            percent("Percent Correct", [rate.correct for rate in found]),
            percent((_INTERVAL, "Lower"), lower),
            percent((_INTERVAL, "Upper"), upper),
            percent("Chance Percent", [rate.chance for rate in found]),
            Column("Cases Tested", [rate.cases for rate in found], Format.COUNT),
            Column(
                "Resamples",
                [rate.choices.resamples if rate.choices else None for rate in found],
                Format.COUNT,
            ),
            Column(
                "Largest Group",
                [rate.confusion.largest_group_percent for rate in found],
                Format.PERCENT,
            ),
            *(_under_policy([rate.confusion for rate in found], stated) if stated else ()),
        ],
        footnotes=footnotes,
    )


def _under_policy(confusions: Sequence[Confusion], policy: Policy) -> Iterator[Column]:
    above, costs = "Weighted by Priors", policy.costs
    mixed = [confusion.under_priors(policy.priors) for confusion in confusions]
    if costs is not None:
        yield Column("Mean Cost", [each.mean_cost(costs) for each in confusions])
    yield Column((above, "Correct"), [each.percent_correct for each in mixed], Format.PERCENT)
    yield Column((above, "Likeliest"), [m.largest_group_percent for m in mixed], Format.PERCENT)
    if costs is not None:
        yield Column((above, "Cost"), [each.mean_cost(costs) for each in mixed])


def validated_classification(rates: Mapping[str, Rate], names: Names) -> list[Table]:
    """Each method's classification table, and its rate by group."""
    blocks = [
        ResultsBlock((label,), rate.confusion, f"the cases tested ({label})")
        for label, rate in rates.items()
    ]
    notes = []
    if any((rate.confusion.counts % 1).any() for rate in rates.values()):
        notes.append("A case that is tested many times is shared among the groups it is given.")
    if BOOTSTRAP in rates:
        notes.append("The bootstrap's table mixes in resubstitution as its rate does.")
    by_group = {
        label: hit_rates(rate.confusion, rate.independent / rate.cases)
        for label, rate in rates.items()
    }
    return [
        classification_results(blocks, names, notes, title="Validated Classification Results"),
        hit_rates_by_group(by_group, names, "Validated Hit Rates by Group"),
    ]


def selection_stability(
    choices: Mapping[str, Choices], candidates: Sequence[int], selected: Indices, names: Names
) -> Table:
    return Table(
        "Selection Stability",
        names.of(candidates),
        [
            Column(("% of Resamples", label), 100 * each.shares[list(candidates)], Format.PERCENT)
            for label, each in choices.items()
        ],
        row_marks={int(row): "*" for row in np.flatnonzero(np.isin(candidates, selected))},
        footnotes=[
            "How often each variable is in the analysis after the last step.",
            *([Footnote("Selected with all the cases.", "*")] if len(selected) else []),
        ],
    )


def bootstrap_intervals(intervals: Intervals, names: Names, notes: Sequence[str]) -> Table:
    blocks = [
        ("Standardized Coefficient", names.of(intervals.selected), intervals.coefficients),
        ("Loading", names.of(intervals.varying), intervals.loadings),
        ("Canonical Correlation", [], intervals.correlations),
    ]
    rows: list[Label] = []
    figures = []
    for function, number in enumerate(numbered(len(intervals.absent))):
        for kind, variables, bounded in blocks:
            rows += [(number, kind, name) for name in variables] or [(number, kind)]
            figures.append(np.array(bounded)[:, :, function])
    labels: list[str | Label] = ["Estimate", (_INTERVAL, "Lower"), (_INTERVAL, "Upper")]
    return Table(
        "Bootstrap Intervals",
        rows,
        [Column(label, values) for label, values in zip(labels, np.hstack(figures))],
        row_titles=("Function", "", ""),
        footnotes=[
            f"From {intervals.resamples:,} resamples, whose functions are matched to these in order"
            " and sign.",
            "Coefficients and loadings have percentile intervals. A canonical correlation's allows"
            " for its upward bias, and may lie wholly below the estimate.",
            *notes,
            *(
                f"Function {number} is absent from {counted(absent, 'resample')}, where its figures"
                " count as zero."
                for number, absent in enumerate(intervals.absent.tolist(), 1)
                if absent
            ),
        ],
    )


def permutation_test(test: PermutationTest, rate_label: str, notes: Sequence[str]) -> Table:
    return Table(
        "Permutation Test",
        ["Wilks' Lambda", "Percent Correct"],
        [
            Column("Observed", [test.wilks, Cell(100 * test.correct, Format.PERCENT)]),
            Column("Sig.", [test.wilks_sig, test.correct_sig], Format.SIGNIFICANCE),
        ],
        footnotes=[
            f"The whole analysis is repeated for {test.permutations:,} random orders of the group"
            f" codes. Sig. cannot fall below 1/{test.permutations + 1:,}.",
            f"Percent Correct is by {rate_label.lower()}, in the data and in each permutation.",
            *notes,
        ],
    )
