"""WRITEUP: gather what a Results section reports, whether or not its tables were asked for."""

from __future__ import annotations

from functools import partial

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.indicators import Indicator
from discrim_cli.discriminant.sections.contrasts import contrast_results, factorial_results
from discrim_cli.discriminant.sections.summary import means_table
from discrim_cli.discriminant.sections.validation import Validation, states_policy
from discrim_cli.engine.normality import mardia
from discrim_cli.engine.outliers import find_outliers
from discrim_cli.engine.whitening import whitening
from discrim_cli.report.verdict import Verdict
from discrim_cli.report.writeup.draft import results_section
from discrim_cli.report.writeup.findings import DraftFindings
from discrim_cli.version import __version__


def print_writeup(fitted: FittedAnalysis, verdict: Verdict, validation: Validation | None) -> None:
    grouped = fitted.grouped
    candidates = (grouped.roles.predictors[i] for i in fitted.model.recipe.search.candidates)
    categorical = (each.coding.variable.title for each in candidates if isinstance(each, Indicator))
    findings = DraftFindings(
        fitted.model,
        verdict,
        fitted.names,
        fitted.on_components.model,
        fitted.on_components.names,
        f"discrim {__version__}",
        grouped.counts,
        grouped.subfile.label,
        list(dict.fromkeys(categorical)),
        has_contrasts=bool(fitted.analysis.contrasts),
        states_policy=states_policy(fitted.analysis),
    )
    if fitted.model.selection.entered:
        findings.roots = fitted.model.unrotated.roots
        if ordinary := fitted.ordinary:
            _add_tests(findings, ordinary.for_tests)
            _add_assumptions(findings, ordinary)
        _add_hit_rates(findings, fitted)
    if validation and verdict.rate:
        findings.other_rates = {
            label: 100 * rate.correct
            for label, rate in validation.rates.items()
            if rate.choices and rate.confusion is not verdict.rate.confusion
        }
    heading, *prose = results_section(findings)
    fitted.document.add(
        heading, *([] if fitted.command.summary else [means_table([fitted])]), *prose
    )


def _add_tests(findings: DraftFindings, tested: FittedAnalysis) -> None:
    findings.roots = tested.model.unrotated.roots
    findings.contrasts = contrast_results(tested)
    findings.effects = {label: each.wilks for label, each in factorial_results(tested).items()}


def _add_assumptions(findings: DraftFindings, fitted: FittedAnalysis) -> None:
    moments = fitted.model.selected_moments
    if len(moments.origin) > 1:
        findings.least_tolerance = whitening(moments.scaled_within).tolerances.min()
    if fitted.hazards.has_doubtful_weights:
        return
    if moments.group_within is not None:
        findings.box = fitted.for_tests.box
    samples = partial(fitted.grouped.numbered_samples, fitted.model.selection.variables)
    if fitted.command.matrix_in is None:
        findings.outliers = find_outliers(moments, samples())
    if fitted.command.statistics.has("NORMALITY") and not fitted.hazards.is_sampled:
        findings.normality = mardia(moments, (sample for _, sample in samples()))


def _add_hit_rates(findings: DraftFindings, fitted: FittedAnalysis) -> None:
    if fitted.command.matrix_in:
        return
    result = fitted.classification
    findings.original, findings.unselected = (
        confusion if confusion.grouped else None
        for confusion in (result.selected, result.unselected)
    )
    findings.substitutes_means = fitted.command.classify.has("MEANSUB") and any(
        (cases.active & ~cases.complete).any() for cases in fitted.grouped.cases()
    )
