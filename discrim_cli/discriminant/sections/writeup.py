"""WRITEUP: gather what a Results section reports, whether or not its tables were asked for."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sections.contrasts import contrast_results, factorial_results
from discrim_cli.discriminant.sections.validation import Validation
from discrim_cli.engine.chance import Chance
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.normality import mardia
from discrim_cli.engine.outliers import find_outliers
from discrim_cli.engine.whitening import whitening
from discrim_cli.report.rules import cross_validates_more
from discrim_cli.report.writeup.draft import results_section
from discrim_cli.report.writeup.findings import DraftFindings, Resampled
from discrim_cli.version import __version__


def print_writeup(fitted: FittedAnalysis, validation: Validation | None) -> None:
    findings = DraftFindings(
        fitted.model,
        fitted.names,
        f"discrim {__version__}",
        fitted.data_chose_variables,
        fitted.grouped.counts,
    )
    if fitted.model.selection.entered:
        _add_assumptions(findings, fitted)
        _add_hit_rates(findings, fitted)
        findings.contrasts = contrast_results(fitted)
        findings.effects = {
            label: effect.wilks for label, effect in factorial_results(fitted).items()
        }
    if validation:
        findings.resampled = [
            Resampled(each.label, each.percent_correct, each.interval, each.chance)
            for each in validation.estimates
            if each.resamples
        ]
        findings.permutation_sig = validation.permutation and validation.permutation.wilks_sig
    fitted.document.add(*results_section(findings))


def _add_assumptions(findings: DraftFindings, fitted: FittedAnalysis) -> None:
    moments = fitted.model.selected_moments
    if len(moments.origin) > 1:
        findings.least_tolerance = whitening(moments.scaled_within).tolerances.min()
    if moments.group_within is not None:
        findings.box = fitted.box
    samples = partial(fitted.grouped.numbered_samples, fitted.model.selection.variables)
    if fitted.command.matrix_in is None:
        findings.outliers = find_outliers(moments, samples())
    if fitted.command.statistics.has("NORMALITY"):
        findings.normality = mardia(moments, (sample for _, sample in samples()))


def _add_hit_rates(findings: DraftFindings, fitted: FittedAnalysis) -> None:
    if fitted.command.matrix_in:
        return
    result = None
    tests_other_rule = cross_validates_more(fitted.model)
    if not (tests_other_rule or fitted.command.classify.has("SEPARATE")):
        # A rule without a leave-one-out form is still reported, by its optimistic rate.
        with suppress(Unsupported):
            result = fitted.cross_validated
    result = result or fitted.classification
    findings.original, findings.left_out, findings.unselected = (
        Chance(confusion, fitted.model.recipe.policy.priors, confusion is result.left_out)
        if confusion.grouped
        else None
        for confusion in (result.selected, result.left_out, result.unselected)
    )
    if tests_other_rule:
        findings.left_out = None
