"""The DISCRIMINANT command from start to end."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import chain

from discrim_cli.discriminant.analysis import run_analysis
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.products.matrix_out import matrix_of, put_matrix
from discrim_cli.discriminant.products.save import declare_saved, save
from discrim_cli.discriminant.recipe.assembly import check_recipes
from discrim_cli.discriminant.sample.grouped import GroupedSample, remark_on_groups
from discrim_cli.discriminant.sample.independence import remark_on_independence
from discrim_cli.discriminant.sample.positive import positive_group
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.discriminant.sample.sources import FromCases, FromMatrix
from discrim_cli.discriminant.sample.suspects.review import warn_of_suspects
from discrim_cli.discriminant.sections.contrasts import check_contrasts
from discrim_cli.discriminant.sections.descriptives import print_descriptives
from discrim_cli.errors import AnalysisError
from discrim_cli.report.leading import MOST_IN_FULL, abridge
from discrim_cli.report.model import Heading, Table
from discrim_cli.report.names import listed
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.plan import (
    SAVED_KINDS,
    ActiveData,
    Discriminant,
    Numbers,
    Saved,
    code_range,
)

Source = FromCases | FromMatrix
Fits = dict[int, list[FittedAnalysis]]  # by the number of the analysis: one for each subfile


@handles(Discriminant)
def run_discriminant(session: Session, command: Discriminant) -> None:
    source: Source
    if command.matrix_in:
        source = FromMatrix(session, command, command.matrix_in)
    else:
        source = FromCases(session, command)
    session.document.add(Heading("Discriminant"))
    top = len(session.document.entries)
    if command.old_numbers:
        session.document.note(f"The old numbers are read so: {listed(command.old_numbers)}.")
    check_contrasts(command)
    check_recipes(source.roles, session.document)
    fits: Fits = defaultdict(list)
    samples = [] if session.checking else _analyse_subfiles(session, source, fits)
    if command.summary:
        from discrim_cli.discriminant.sections.summary import print_summary

        print_summary(chain.from_iterable(fits.values()), session.document, top)
    if command.is_brief:
        from discrim_cli.discriminant.sections.brief import abridge

        abridge(session.document, top - 1, command, list(chain.from_iterable(fits.values())))
    roles = source.roles
    if is_unasked := session.saves_by_default is command and bool(source.cases):
        roles = _saving_everything(roles)
    for number in range(1, len(command.analyses) + 1):
        if session.checking:
            declare_saved(session, roles, number)
        else:
            save(session, roles, number, fits[number], held_back=is_unasked)
    if isinstance(command.matrix_out, ActiveData) and any(each.save for each in command.analyses):
        text = "the saved variables are lost, as the matrix replaces the active data"
        session.document.warn(text, command.matrix_out.span, "Write the matrix to a file.")
    if command.matrix_out:
        put_matrix(session, command.matrix_out, matrix_of(roles, source.split, samples))


def _saving_everything(roles: Roles) -> Roles:
    everything = tuple(map(Saved, SAVED_KINDS))
    analyses = tuple(replace(analysis, save=everything) for analysis in roles.command.analyses)
    return replace(roles, command=replace(roles.command, analyses=analyses))


def _analyse_subfiles(session: Session, source: Source, fits: Fits) -> list[GroupedSample]:
    document, samples = session.document, []
    whole = document.origin
    groups = source.groups() if source.split and _lists_groups_found(source.roles.command) else ()
    for subfile, data in source.subfiles():
        document.origin = whole._replace(split=subfile.label or None)
        if subfile.label:
            document.add(Heading(subfile.label, 2))
        try:
            samples.append(replace(source.grouped(subfile, data), file_groups=groups))
        except AnalysisError as error:
            session.fail(subfile.locating(error))
        else:
            _analyse(session, samples[-1], fits)
    document.origin = whole
    return samples


def _lists_groups_found(command: Discriminant) -> bool:
    lists = (each for a in command.analyses for each in (a.priors, a.costs, *a.contrasts))
    return not code_range(command.groups) and any(isinstance(each, Numbers) for each in lists)


def _analyse(session: Session, grouped: GroupedSample, fits: Fits) -> None:
    document, roles = session.document, grouped.roles
    start = len(document.entries)
    positive_group(grouped)  # a wrong one is an error even where nothing prints it
    remark_on_groups(grouped, document)
    warn_of_suspects(grouped, document)
    remark_on_independence(grouped, document)
    print_descriptives(grouped, document)
    if roles.command.statistics.has("MATRICES"):
        from discrim_cli.discriminant.sections.matrices import print_matrices

        print_matrices(grouped, document)
    for number, (analysis, search) in enumerate(zip(roles.command.analyses, roles.searches), 1):
        document.origin = document.origin._replace(analysis=number)
        within = f" ({grouped.subfile.label})" if grouped.subfile.label else ""
        document.add(Heading(f"Analysis {number}{within}", 2))
        try:
            fits[number].append(run_analysis(session, grouped, analysis, search))
        except AnalysisError as error:
            session.fail(grouped.subfile.locating(error))
    if len(roles.predictors) > MOST_IN_FULL:
        f_ratios = dict(zip(grouped.names.variables, grouped.moments.univariate_tests.statistic))
        for item in document.items[start:]:
            if isinstance(item, Table):
                abridge(item, f_ratios)
