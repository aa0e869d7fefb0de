"""Reaches the verdict on an analysis: picks the test and the hit rate that its design allows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from discrim_cli.catalogue.rules import LINEAR
from discrim_cli.data.threads import in_order
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sections.validation import Validation, seed_of, trial_of
from discrim_cli.engine import unequal
from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.decision import Decision
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.model import Model, Recipe, learn
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.multivariate import multivariate_tests
from discrim_cli.engine.rules.interface import RuleMaker, Sample
from discrim_cli.engine.sampling import effective_size
from discrim_cli.engine.selection import Search
from discrim_cli.engine.validation import draws, permutation, rates
from discrim_cli.engine.validation.rates import Rate
from discrim_cli.engine.validation.trial import Trial
from discrim_cli.report.names import listed
from discrim_cli.report.rules import cross_validates_more
from discrim_cli.report.validation import BOOTSTRAP
from discrim_cli.report.verdict import SoundRate, SoundTest, Verdict

FOLDS = 10
SMALL = 100_000  # cases × predictors, up to which resamples are plentiful
PERMUTATIONS, FEW_PERMUTATIONS = 399, 199
MOST_PERMUTED = 20_000  # beyond so many cases, testing all the candidates loses little power
MOST_REFITS = 500  # analyses, when subjects or cases are left out one at a time
CASES_TESTED = 2_000  # by repeated folds: more repeats would no longer steady the rate

_MEANS = "the means"
_DOUBTFUL_WEIGHTS = (
    "There is no test and no hit rate, as the weights seem not to count cases. Add"
    " /WEIGHTS=SAMPLING if they come from a survey, or /WEIGHTS=FREQUENCY if they do count cases."
)


def reach_verdict(fitted: FittedAnalysis, validation: Validation | None) -> Verdict:
    verdict = Verdict(fitted.hazards, None, None)
    if fitted.hazards.has_doubtful_weights:
        return verdict._replace(no_test=_DOUBTFUL_WEIGHTS)
    try:
        verdict = verdict._replace(test=_sound_test(fitted, validation))
    except Unsupported as failure:
        verdict = verdict._replace(no_test=_lacking("sound test", fitted, failure))
    try:
        return verdict._replace(rate=_sound_rate(fitted, validation.rates if validation else {}))
    except Unsupported as failure:
        return verdict._replace(no_rate=_lacking("sound hit rate", fitted, failure))


def _lacking(what: str, fitted: FittedAnalysis, failure: Unsupported) -> str:
    error = fitted.grouped.explained(failure, fitted.analysis.span)
    return f"There is no {what}: {error.cause}. {error.remedy}"


def _require_cases(fitted: FittedAnalysis) -> None:
    if fitted.command.matrix_in:
        raise Unsupported("a matrix holds no cases to resample", "Run the analysis on the cases.")


def _sound_test(fitted: FittedAnalysis, validation: Validation | None) -> SoundTest:
    hazards, ordinary = fitted.hazards, fitted.ordinary
    done = validation and validation.permutation
    if done and not hazards.is_unequal and not (hazards.is_wide and fitted.data_chose_variables):
        statistic, sig = ("hits", done.correct_sig) if hazards.is_wide else ("Λ", done.wilks_sig)
        return SoundTest(_permutation_name(fitted, statistic), sig, None, done.permutations)
    asked = done.permutations if done else 0
    if hazards.subjects or hazards.is_wide or not ordinary:
        return _permuted(fitted, asked)
    tested, scope = ordinary.for_tests.model, ""
    if hazards.learned:
        weighting = fitted.grouped.weighting
        can_be_dealt = hazards.is_sampled or not (weighting and weighting.are_fractional)
        is_small = tested.moments.total_weight <= MOST_PERMUTED
        if (can_be_dealt and is_small) or fitted.command.matrix_in:
            return _permuted(fitted, asked)
        tested = _of_all_candidates(fitted)
        scope = " of all the candidates"
    scope += " on effective sizes" * hazards.is_sampled
    if hazards.is_unequal:
        sig, johansen = unequal.equal_means_test(tested.selected_moments)
        name = "Johansen's test" if johansen else "Welch's tests with Bonferroni's correction"
        return SoundTest(f"{name}{scope}, as the groups differ in size and spread", sig, johansen)
    f = multivariate_tests(tested.unrotated.roots).wilks.test
    if np.isnan(f.sig):
        raise Unsupported("the weights sum to too few cases", "Use fewer predictors.")
    return SoundTest(f"Rao's F for Λ{scope}", float(f.sig), f)


def _of_all_candidates(fitted: FittedAnalysis) -> Model:
    grouped, recipe = fitted.grouped.for_tests, fitted.model.recipe
    moments = grouped.moments
    if not moments.has_products:
        x, groups, weights = grouped.sample
        moments = Moments.of(x, groups, moments.group_count, weights, by_group=True)
    search = Search(recipe.search.entries)
    return learn(moments, Recipe(search, recipe.limits, RuleMaker(LINEAR), recipe.policy))


def _permuted(fitted: FittedAnalysis, asked: int) -> SoundTest:
    _require_cases(fitted)
    hazards, seed = fitted.hazards, seed_of(fitted.command)
    trial = trial_of(fitted, "Permutations").compact.identified()
    is_quick = trial.cases.x.size <= SMALL and not trial.model.recipe.needs_cases
    count = PERMUTATIONS if is_quick else FEW_PERMUTATIONS
    name, is_cheap = "Λ", False
    statistic: Callable[[Trial], float] = permutation.wilks
    if hazards.is_wide:
        name, statistic, count = "validated hits", permutation.missed, FEW_PERMUTATIONS
    elif hazards.is_unequal and not fitted.analysis.reduce:
        name, statistic = _MEANS, permutation.unequal_sig
    elif not (fitted.is_stepwise or trial.model.recipe.is_wide):
        statistic, is_cheap = permutation.wilks_of_same_variables(trial), is_quick

    def tested(count: int) -> SoundTest:
        random = draws.stream(seed, "PERMUTATION")
        sig, done = permutation.sequential_test(trial, count, random, statistic)
        return SoundTest(_permutation_name(fitted, name), sig, None, done)

    test = tested(asked or count)
    return tested(test.enough_to_settle) if test.is_too_close and is_cheap and not asked else test


def _permutation_name(fitted: FittedAnalysis, statistic: str) -> str:
    features = ["keeps to the subjects"] * bool(fitted.hazards.subjects)
    features += ["allows for unequal spread"] * (statistic == _MEANS)
    features.append("repeats the whole analysis")
    return f"a permutation test of {statistic} that {listed(features)}"


def _sound_rate(fitted: FittedAnalysis, done: Mapping[str, Rate]) -> SoundRate:
    if resampled := [label for label, rate in done.items() if rate.choices]:
        # Folds vary least; a single holdout most.
        label = min(resampled, key=lambda each: ("-fold" not in each, each.startswith("Holdout")))
        return _resampled(fitted, label, done[label])
    _require_cases(fitted)
    hazards, model = fitted.hazards, fitted.model
    relearns = bool(hazards.learned) or hazards.is_wide or model.recipe.make_rule.tunes
    relearns |= model.recipe.is_wide and model.moments.counts.sum() > MOST_REFITS
    if not (relearns or hazards.subjects) and _has_closed_form(fitted):
        return _left_out(fitted)
    trial = trial_of(fitted, "Validation").compact.identified()
    units = len(trial.units.strata)
    if hazards.subjects and not relearns and units <= MOST_REFITS:
        return _resampled(fitted, "Leave-one-out", rates.leave_one_out(trial))
    if not (trial.has_whole_weights or trial.keeps_weights):
        return _resampled(fitted, "Leave-one-out", rates.leave_one_out(trial))
    trial = trial.one_by_one()
    folds = min(FOLDS, len(trial.units.strata))
    repeats = min(FOLDS, -(-CASES_TESTED // units), -(-10 * SMALL // trial.cases.x.size))
    rate = rates.k_fold(trial, folds, repeats, draws.stream(seed_of(fitted.command), "KFOLD"))
    return _resampled(fitted, f"{folds}-fold" + f", {repeats} repeats" * (repeats > 1), rate)


def _resampled(fitted: FittedAnalysis, label: str, rate: Rate) -> SoundRate:
    assert rate.tested
    method, _, repeats = label.lower().partition(", ")
    if label == BOOTSTRAP or method.startswith("holdout"):
        name = "the .632+ bootstrap" if label == BOOTSTRAP else f"a {method}"
    else:
        name = f"{repeats} of " * bool(repeats) + f"{method} cross-validation"
    name += " by subject" if fitted.hazards.subjects else ""
    when = "on the rest" if method.startswith("holdout") else "each time"
    name += f", with the whole analysis repeated {when}"
    posteriors = rate.tested.posteriors
    return SoundRate(name, rate.correct, rate.confusion, rate.independent, lambda: posteriors)


def _has_closed_form(fitted: FittedAnalysis) -> bool:
    """It takes a group of one row for emptied, even if that row stands for many cases."""
    moments = fitted.model.moments
    lone_row = ((moments.counts == 1) & (moments.weights > 1)).any()
    is_separate = fitted.command.classify.has("SEPARATE")
    return not (is_separate or cross_validates_more(fitted.model) or lone_row)


def _left_out(fitted: FittedAnalysis) -> SoundRate:
    """One pass, which holds no cases in memory."""
    grouped, model = fitted.grouped, fitted.model
    weighting, is_sampled = grouped.weighting, fitted.hazards.is_sampled
    leaves_singly = bool(weighting and not (weighting.are_fractional or is_sampled))

    def decided(sample: Sample) -> Decision:
        one_each = sample._replace(weights=np.ones(len(sample.x)))
        return model.classify_left_out(one_each if leaves_singly else sample)

    def tallied(sample: Sample) -> Matrix:
        empty = Confusion.empty(len(grouped.groups))
        return empty.counting(sample.groups, decided(sample).predicted, sample.weights).counts

    if fitted.cross_validates and not leaves_singly:
        confusion = fitted.classification.left_out
    else:
        tasks = (partial(tallied, sample) for sample in grouped.samples())
        confusion = Confusion(np.sum(list(in_order(tasks)), axis=0))
    independent = confusion.grouped
    if is_sampled:
        independent = effective_size(np.concatenate([each.weights for each in grouped.samples()]))
    return SoundRate(
        "leave-one-out cross-validation" + ", each case with its weight" * is_sampled,
        confusion.hits / confusion.grouped,
        confusion,
        independent,
        lambda: np.vstack([decided(sample).posteriors for sample in grouped.samples()]),
    )
