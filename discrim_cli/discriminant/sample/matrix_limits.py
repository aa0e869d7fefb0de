"""Takes out of a command what a matrix cannot give, and says so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from discrim_cli.catalogue.statistics import Need, keywords_needing
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.errors import AnalysisError
from discrim_cli.report.model import Document
from discrim_cli.report.names import listed
from discrim_cli.syntax.discriminant.plan import Keywords

PLOTS_OF_CASES = ("CASES", "COMBINED", "SEPARATE")


def without_case_requests(roles: Roles, document: Document, has_cases: bool) -> Roles:
    """`has_cases` tells whether there are active cases to classify, beside the matrix."""
    command = roles.command
    unmet = keywords_needing(Need.TRAINING_CASES)
    unmet += [] if has_cases else keywords_needing(Need.CASES_TO_CLASSIFY)
    dropped = _among(command.statistics, unmet)
    dropped += ["VALIDATE"] if command.validate else []
    dropped += ["SUBJECTS"] if command.subjects else []
    dropped += ["WEIGHTS=SAMPLING"] if command.is_sampled else []
    command = replace(command, statistics=command.statistics.without(*unmet), validate=())
    if not has_cases:
        dropped += [f"PLOT={word}" for word in _among(command.plot, PLOTS_OF_CASES)]
        dropped += ["SAVE"] if any(analysis.save for analysis in command.analyses) else []
        dropped += ["SELECT"] if command.select else []
        analyses = tuple(replace(analysis, save=()) for analysis in command.analyses)
        command = replace(command, plot=command.plot.without(*PLOTS_OF_CASES), analyses=analyses)
    if dropped:
        document.warn(
            f"left out, as a matrix does not hold the cases that it came from: {listed(dropped)}",
            command.matrix_in.span if command.matrix_in else command.span,
            "For these, run the analysis on the cases.",
        )
    return replace(roles, command=command)


def without_group_requests(roles: Roles, document: Document) -> Roles:
    """For a matrix that has pooled covariances only."""
    command = roles.command
    remedy = "Add STDDEV and CORR rows for each group."
    if separate := command.classify.find("SEPARATE"):
        cause = "CLASSIFY=SEPARATE needs each group's covariances, which the matrix does not have"
        raise AnalysisError(cause, separate.span, remedy)
    unmet = keywords_needing(Need.GROUP_MATRICES)
    if asked := command.statistics.find(*unmet):
        dropped = listed(_among(command.statistics, unmet))
        text = f"left out, as the matrix does not have each group's covariances: {dropped}"
        document.warn(text, asked.span, remedy)
    command = replace(command, statistics=command.statistics.without(*unmet))
    return replace(roles, command=command)


def _among(keywords: Keywords, words: Sequence[str]) -> list[str]:
    return [word for word in words if keywords.has(word)]
