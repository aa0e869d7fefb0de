"""The paragraph on classification."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from discrim_cli.engine.chance import Chance, hit_rates
from discrim_cli.engine.confusion import Confusion
from discrim_cli.report.rules import rule_title
from discrim_cli.report.verdict import SoundRate
from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, series
from discrim_cli.report.writeup.findings import DraftFindings


def classification(findings: DraftFindings) -> Iterator[str | Phrase]:
    rate, original = findings.verdict.rate, findings.original
    if not findings.model.selection.entered or not (rate or original or findings.unselected):
        return
    yield from _rule(findings)
    if original:
        yield _original(findings, original)
    if rate:
        yield from _validated(findings, rate)
    if findings.other_rates:
        others = (f"{apa.percent(v)} ({k.lower()})" for k, v in findings.other_rates.items())
        yield say("Other resampling gave {}.", series(others))
    if findings.unselected:
        yield _hits("Among the cases held out by the selection", findings, findings.unselected)
    if findings.doubt and (rate or findings.unselected):
        yield f"No rate here can be trusted, as {findings.doubt}."


def _rule(findings: DraftFindings) -> Iterator[str | Phrase]:
    model, policy = findings.model, findings.model.recipe.policy
    kind = model.recipe.make_rule.kind
    rule = kind.phrase or f"the {rule_title(model).lower()} rule"
    if kind.shrinks:
        rule = rule_title(model).replace(kind.name, "the linear rule on a shrunken matrix")
    yield say("Cases were classified by {}, with {}.", rule, _priors(findings))
    if model.recipe.make_rule.tunes:
        yield f"{kind.symbols} were chosen on the cases, for the fewest errors."
    if kind.uses_functions and model.functions.count < len(model.functions.roots.values):
        count = model.functions.count
        first = apa.spelled(count, "function") if count > 1 else "function"
        yield f"The rule used only the first {first}."
    if len(findings.searched.rule_variables) > len(findings.searched.selection.entered):
        yield "The rule also used the predictors that the functions left out."
    if policy.costs is not None:
        yield "Each case went to the group with the least expected cost."
    if policy.threshold:
        yield say(
            "A case with no posterior probability of {} or more stayed unclassified, and counts as"
            " a miss.",
            apa.share(policy.threshold),
        )
    if findings.substitutes_means:
        yield "For classification only, each missing value was replaced by its predictor's mean."


def _priors(findings: DraftFindings) -> str | Phrase:
    model, priors = findings.model, findings.model.recipe.policy.priors
    if not model.recipe.make_rule.kind.uses_priors:
        return "no use of prior probabilities"
    if np.allclose(priors, priors[0]):
        return "equal prior probabilities"
    if np.allclose(priors, model.moments.weights / model.moments.total_weight):
        return "prior probabilities in proportion to the groups' sizes"
    if findings.has_many_groups:
        ends = apa.share(priors.min()), apa.share(priors.max())
        return say("stated prior probabilities, from {} to {}", *ends)
    shares = (f"{apa.share(prior)} for {group}" for prior, group in zip(priors, findings.groups))
    return say("prior probabilities of {}", series(shares))


def _original(findings: DraftFindings, original: Confusion) -> Phrase:
    cases = "cases from which it was built"
    if original.grouped > findings.model.moments.total_weight * (1 + 1e-9):
        cases = "complete and incomplete cases together"
    return say(
        "The rule was right for {} of the {}, a rate that is optimistic.",
        apa.percent(original.percent_correct),
        cases,
    )


def _validated(findings: DraftFindings, rate: SoundRate) -> Iterator[str | Phrase]:
    confusion, policy = rate.confusion, findings.model.recipe.policy
    yield _hits(f"Under {rate.name}", findings, confusion, 100 * rate.correct)
    yield say(
        "The rate's 95% CI was [{}, {}], and the same predictions dealt out at random would score"
        " {}{}.",
        *(apa.percent(100 * share) for share in (*rate.interval, rate.chance)),
        _kappa(findings, confusion),
    )
    yield _by_group(findings, confusion)
    mixed = confusion.under_priors(policy.priors)
    if findings.states_policy and not np.isnan(mixed.percent_correct):
        cost = None if policy.costs is None else mixed.mean_cost(policy.costs)
        yield say(
            "With the groups weighted by the priors it was {}, against {} for always naming the"
            " likeliest{}.",
            apa.percent(mixed.percent_correct),
            apa.whole_percent(mixed.largest_group_percent),
            "" if cost is None else f", at a mean cost of {apa.measure(cost)}",
        )


def _hits(
    setting: str, findings: DraftFindings, confusion: Confusion, percent: float | None = None
) -> Phrase:
    hazards, rate = findings.verdict.hazards, apa.percent(percent or confusion.percent_correct)
    if hazards.is_sampled or hazards.has_doubtful_weights:
        hits = f"{rate} of the weighted cases"
    elif (confusion.counts % 1).any():  # the mean of several resamples
        hits = f"{rate} of {apa.count(confusion.grouped)} cases"
    else:
        hits = f"{apa.count(confusion.hits)} of {apa.count(confusion.grouped)} cases ({rate})"
    return say(
        "{}, {} were classified correctly, against {} for guessing by the priors and {} for always"
        " naming the largest group.",
        setting,
        hits,
        apa.whole_percent(Chance(confusion, findings.model.recipe.policy.priors).expected_percent),
        apa.whole_percent(confusion.largest_group_percent),
    )


def _kappa(findings: DraftFindings, confusion: Confusion) -> str:
    """Without its test, which could contradict the verdict's."""
    value = Chance(confusion, findings.model.recipe.policy.priors).kappa.value
    return "" if np.isnan(value) else f" (Cohen's κ = {apa.bounded(value)})"


def _by_group(findings: DraftFindings, confusion: Confusion) -> Phrase:
    rates = zip(hit_rates(confusion).percent, findings.groups)
    known = [(rate, group) for rate, group in rates if not np.isnan(rate)]
    if findings.has_many_groups:
        ends = (apa.percent(rate) for rate, _ in (min(known), max(known)))
        return say("By group, the rate ran from {} to {}.", *ends)
    parts = (f"{apa.percent(rate)} for {group}" for rate, group in known)
    return say("By group, the rate was {}.", series(parts))
