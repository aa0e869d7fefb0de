"""The paragraph on classification."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from discrim_cli.engine.chance import Chance, hit_rates
from discrim_cli.report.rules import fixed_cautions, rule_title
from discrim_cli.report.writeup import apa
from discrim_cli.report.writeup.apa import Phrase, say, series
from discrim_cli.report.writeup.findings import DraftFindings
from discrim_cli.report.writeup.sample import group_names


def classification(findings: DraftFindings) -> Iterator[str | Phrase]:
    if findings.original or findings.unselected:
        yield from _rule(findings)
    if findings.original:
        yield say(
            "The rule was right for {} of the cases from which it was built, a rate that is"
            " optimistic.",
            apa.percent(findings.original.confusion.percent_correct),
        )
    if findings.left_out:
        yield _against_chance("Under leave-one-out cross-validation", findings.left_out)
        if findings.data_chose_variables:
            yield "This too is optimistic, as the predictors were chosen with all the cases."
        yield from fixed_cautions([findings.model])
    if findings.unselected:
        yield _against_chance("Among the cases held out by the selection", findings.unselected)
    if honest := findings.unselected or findings.left_out:
        rates = zip(group_names(findings), hit_rates(honest.confusion).percent)
        parts = [f"{apa.percent(rate)} for {group}" for group, rate in rates if not np.isnan(rate)]
        yield say("By group, the hit rate there was {}.", series(parts))
    for estimate in findings.resampled:
        yield say(
            "With the whole analysis repeated in each resample ({}), {} were correct,"
            " 95% CI [{}, {}], against {} by chance.",
            estimate.method.lower(),
            *map(apa.percent, (estimate.percent_correct, *estimate.interval)),
            apa.whole_percent(estimate.chance),
        )


def _rule(findings: DraftFindings) -> Iterator[str | Phrase]:
    model, policy = findings.model, findings.model.recipe.policy
    if np.allclose(policy.priors, policy.priors[0]):
        priors = say("equal prior probabilities")
    elif np.allclose(policy.priors, model.moments.weights / model.moments.total_weight):
        priors = say("prior probabilities in proportion to the groups' sizes")
    else:
        pairs = zip(policy.priors, group_names(findings))
        shares = series(f"{apa.share(prior)} for {group}" for prior, group in pairs)
        priors = say("prior probabilities of {}", shares)
    kind = model.recipe.make_rule.kind
    rule = kind.phrase or f"the {rule_title(model).lower()} rule"
    if not kind.uses_priors:
        priors = say("no use of prior probabilities")
    yield say("Cases were classified by {}, with {}.", rule, priors)
    if len(model.rule_variables) > len(model.selection.entered):
        yield "The rule also used the predictors that the functions left out."
    if policy.costs is not None:
        yield "Each went to the group with the least expected cost."
    if policy.threshold:
        yield say(
            "A case with no posterior probability of {} or more stayed unclassified, and counts as"
            " a miss.",
            apa.share(policy.threshold),
        )


def _against_chance(setting: str, chance: Chance) -> Phrase:
    confusion = chance.confusion
    value, z = kappa = chance.kappa
    figures = apa.bounded(value), apa.number(z), apa.probability(kappa.sig)
    test = say(" Agreement beyond chance was κ = {}, *z* = {}, one-tailed {}.", *figures)
    return say(
        "{}, {} of {} cases ({}) were classified correctly, against {} by chance; always naming"
        " the largest group would give {}.{}",
        setting,
        apa.count(confusion.hits),
        apa.count(confusion.grouped),
        apa.percent(confusion.percent_correct),
        apa.whole_percent(chance.expected_percent),
        apa.whole_percent(chance.largest_group_percent),
        "" if np.isnan(value) else test,
    )
