"""VALIDATE: run each method asked for, and print its tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.validation import draws, rates
from discrim_cli.engine.validation.bootstrap import bootstrap
from discrim_cli.engine.validation.intervals import Intervals
from discrim_cli.engine.validation.permutation import PermutationTest, permutation_test
from discrim_cli.engine.validation.trial import Trial
from discrim_cli.errors import AnalysisError
from discrim_cli.progress import tracked
from discrim_cli.report import summary_charts
from discrim_cli.report import validation as tables
from discrim_cli.report.model import Heading
from discrim_cli.report.rules import fixed_cautions
from discrim_cli.report.validation import BOOTSTRAP
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant, KeywordCall, Numbers


@dataclass(frozen=True)
class Validation:
    permutation: PermutationTest | None
    rates: Mapping[str, rates.Rate]  # by the label of the row


def print_validation(fitted: FittedAnalysis) -> Validation:
    """A method that the data cannot support is reported as an error, and the others go on."""
    fitted.document.add(Heading("Validation", 3))
    results = _Results(fitted)
    for call in fitted.command.validate:
        try:
            results.run(call)
        except Unsupported as failure:
            fitted.session.fail(_explained(fitted, failure, call))
    _print_tables(fitted, results)
    return Validation(results.permutation, results.rates)


class _Results:
    def __init__(self, fitted: FittedAnalysis) -> None:
        calls = fitted.command.validate
        self.seed = seed_of(fitted.command)
        self.trial = trial_of(fitted, "Validation")
        self.rates = {tables.RESUBSTITUTION: rates.resubstitution(self.trial)}
        self.intervals: Intervals | None = None
        self.permutation: PermutationTest | None = None
        if not fitted.command.classify.has("SEPARATE"):
            try:
                self.rates[tables.FIXED] = rates.fixed_leave_one_out(self.trial)
            except Unsupported as failure:
                error = fitted.grouped.explained(failure, calls[0].span)
                text = f"there is no {tables.FIXED.lower()}: {error.cause}"
                fitted.document.warn(text, error.span, error.remedy)

    @property
    def permuted_rate(self) -> str:
        if tables.FIXED not in self.rates:
            return tables.RESUBSTITUTION
        # A permutation deals out the cases of a weight singly, so they cannot leave together.
        return tables.FIXED if self.trial.one_by_one() is self.trial else tables.FIXED_BY_COPY

    def run(self, call: KeywordCall) -> None:
        trial = replace(self.trial, track=partial(tracked, description=f"VALIDATE={call.word}"))
        random = draws.stream(self.seed, call.word)
        if call.word != "BOOTSTRAP":  # its intervals are of the variables themselves
            trial = replace(self.trial.compact, track=trial.track)
        trial = trial.identified()
        match call.word, call.arguments:
            case "LOO", _:
                self.rates["Leave-one-out"] = rates.leave_one_out(trial)
            case "KFOLD", (folds, repeats):
                label = f"{folds:.0f}-fold" + (f", {repeats:.0f} repeats" if repeats > 1 else "")
                self.rates[label] = rates.k_fold(trial, int(folds), int(repeats), random)
            case "HOLDOUT", (share,):
                self.rates[f"Holdout of {100 * share:g}%"] = rates.holdout(trial, share, random)
            case "BOOTSTRAP", (count,):
                self.rates[BOOTSTRAP], self.intervals = bootstrap(trial, int(count), random)
            case "PERMUTATION", (count,):
                fixed = tables.FIXED in self.rates
                rate_of = rates.fixed_leave_one_out if fixed else rates.resubstitution
                self.permutation = permutation_test(trial, int(count), random, rate_of)


def seed_of(command: Discriminant) -> int:
    seeds = (int(call.arguments[0]) for call in command.validate if call.word == "SEED")
    return next(seeds, draws.DEFAULT_SEED)


def trial_of(fitted: FittedAnalysis, description: str) -> Trial:
    """`description` is for the progress bar."""
    grouped, subjects = fitted.grouped, None
    if grouped.roles.subjects:
        substitutes = fitted.command.classify.has("MEANSUB")
        subjects = grouped.subjects(
            lambda cases: (
                cases.active
                & cases.selected
                & (cases.complete | substitutes)
                & ~cases.has_unknown_category
                & (grouped.groups_of(cases) < len(grouped.groups))
            )
        )[1]
    track = partial(tracked, description=description)
    return Trial(fitted.model, _cases(grouped), track, subjects, grouped.is_sampled)


def _cases(grouped: GroupedSample) -> Sample:
    """The cases analysed, and under MEANSUB those that lack only a predictor."""
    if not grouped.roles.command.classify.has("MEANSUB"):
        return grouped.sample
    parts = []
    for cases in grouped.cases():
        keep = cases.active & cases.selected & cases.has_group & ~cases.has_unknown_category
        parts.append((cases.x[keep], grouped.groups_of(cases)[keep], cases.weights[keep]))
    sample = Sample(*(np.concatenate(arrays) for arrays in zip(*parts)))
    # A group whose cases are all incomplete is not in the analysis.
    return sample.where(sample.groups < len(grouped.groups))


def _explained(fitted: FittedAnalysis, failure: Unsupported, call: KeywordCall) -> AnalysisError:
    error = fitted.grouped.explained(failure, call.span)
    cause = f"{call.word} cannot be done: {error.cause}"
    return fitted.grouped.subfile.locating(AnalysisError(cause, call.span, error.remedy))


def _print_tables(fitted: FittedAnalysis, results: _Results) -> None:
    document = fitted.document
    stated = fitted.model.recipe.policy if states_policy(fitted.analysis) else None
    document.add(tables.error_rate_estimates(results.rates, list(_notes(fitted, results)), stated))
    if resampled := {label: rate for label, rate in results.rates.items() if rate.choices}:
        document.add(*tables.validated_classification(resampled, fitted.names))
    _print_stability(fitted, results)
    if results.intervals:
        notes = ["The functions are not rotated."] if fitted.model.rotation else []
        if fitted.is_stepwise:
            notes.append("A resample that does not select a variable gives it a coefficient of 0.")
        document.add(tables.bootstrap_intervals(results.intervals, fitted.names, notes))
    if results.permutation:
        notes = list(_permutation_notes(fitted))
        document.add(tables.permutation_test(results.permutation, results.permuted_rate, notes))


def _permutation_notes(fitted: FittedAnalysis) -> Iterator[str]:
    hazards = fitted.hazards
    if hazards.subjects:
        yield (
            f"Subjects ({hazards.subjects}) that are in one group change group whole. The cases of"
            " one that is in several trade groups among themselves."
        )
    else:
        yield from hazards.dependence
    if hazards.is_unequal:
        yield "The groups differ in both size and spread, which alone can make Sig. small."
    if hazards.is_wide:
        yield "With more predictors than degrees of freedom, Wilks' Lambda tells little."


def states_policy(analysis: Analysis) -> bool:
    """Priors by size would only repeat the plain rate."""
    priors = analysis.priors
    is_stated = isinstance(priors, Numbers) or (priors is not None and priors.word == "EQUAL")
    return is_stated or analysis.costs is not None


def _notes(fitted: FittedAnalysis, results: _Results) -> Iterator[str]:
    trial, maker = results.trial, fitted.model.recipe.make_rule
    if any(rate.choices for rate in results.rates.values()):
        yield "Each resample repeats the whole analysis" + (
            ", and selects its own variables. The rows without resamples are optimistic."
            if fitted.is_stepwise
            else "."
        )
    if subjects := fitted.hazards.subjects:
        yield (
            f"Resamples draw whole subjects ({subjects}), and the intervals count subjects. The"
            " rows without resamples test a case on its own subject, and are optimistic."
        )
    else:
        yield from fitted.hazards.dependence
    if trial.is_sampled:
        yield "A case is drawn with its sampling weight, and the intervals count effective cases."
    is_refitted = maker.kind.shrinks or fitted.analysis.reduce
    if (
        fitted.model.selection.entered
        and fitted.model.rule.parameters != maker.given
        and not is_refitted
    ):
        yield "The rule's parameters come from the data. Only resamples choose them afresh."
    if (trial.cases.weights != 1).any() and tables.FIXED in results.rates:
        yield "With fixed variables, a case leaves with all its weight." + (
            " In resamples a weight counts separate cases, which can both train and test."
            " Unless the weights are true frequencies, those rates are far too high."
            if trial.has_whole_weights and not trial.keeps_weights
            else ""
        )
    if tables.FIXED in results.rates:
        yield from fixed_cautions([fitted.model])
    if not trial.complete.all():
        yield "A missing value is replaced by the mean of the cases that train the rule."


def _print_stability(fitted: FittedAnalysis, results: _Results) -> None:
    choices = {
        label: rate.choices
        for label, rate in results.rates.items()
        if rate.choices and rate.choices.resamples > 1
    }
    if not (choices and fitted.is_stepwise):
        return
    model, names = fitted.model, fitted.names
    candidates = model.recipe.search.candidates
    # Bootstrap samples differ most from each other, so they test a selection hardest.
    label = BOOTSTRAP if BOOTSTRAP in choices else next(iter(choices))
    kind = "bootstrap" if label == BOOTSTRAP else "cross-validation"
    fitted.document.add(
        tables.selection_stability(choices, candidates, model.selection.variables, names),
        summary_charts.selection_stability(
            names.of(candidates),
            choices[label].shares[candidates],
            f"{choices[label].resamples:,} {kind} samples",
        ),
    )
