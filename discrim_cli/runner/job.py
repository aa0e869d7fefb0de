"""Runs a plan: first without cases, to find every mistake that the names reveal, then with."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.errors import AnalysisError, DataError, DiscrimError, JobError, Span
from discrim_cli.report.model import Document, Origin
from discrim_cli.runner.final_cases import (
    cases_obstacle,
    in_input_order,
    with_held_back,
    without_unknown,
)
from discrim_cli.runner.handlers import run_command
from discrim_cli.runner.loading.table_reader import TableReader
from discrim_cli.runner.mistakes import (
    checkpoint,
    cut_short,
    ending_temporary,
    follows_from,
    opens_files,
    refusal,
    warn_of_skipped,
    with_functions_checked,
)
from discrim_cli.runner.options import Options
from discrim_cli.runner.outputs import check_outputs, keep_originals
from discrim_cli.runner.session import NoData, Session
from discrim_cli.syntax.discriminant.plan import Discriminant
from discrim_cli.syntax.faults import Faulty
from discrim_cli.syntax.nodes import Command, Footprint, Plan
from discrim_cli.syntax.skipping import is_result


class JobResult(NamedTuple):
    document: Document
    errors: Sequence[DiscrimError]  # each is an item of the document too
    # With `Options.keeps_cases`, if the job ran to its end: the cases, or why they are not known.
    cases: Dataset | JobError | None = None


class _Progress(NamedTuple):
    session: Session
    done: Sequence[Command]
    obstacle: DiscrimError | None = None
    unreached: Sequence[Command] = ()


def run_job(plan: Plan, options: Options) -> JobResult:
    """Raises `JobError` if the job is wrong, before anything has run."""
    rehearsal = _rehearse(plan, options)
    if isinstance(rehearsal.obstacle, JobError):
        raise rehearsal.obstacle
    session = Session(options, rehearsal.session.tables)
    plan = replace(plan, commands=tuple(rehearsal.done))
    keep_originals(plan, options, session.document)
    if options.keeps_cases:
        session.saves_by_default = _default_saver(plan)
    if obstacle := _run(plan, session).obstacle or rehearsal.obstacle:
        session.fail(obstacle)
        _report_unreached(rehearsal, session)
        return JobResult(session.document, session.errors)
    cases: Dataset | JobError | None = None
    if options.keeps_cases:
        cases = None if options.needs_cases else cases_obstacle(session)
        try:
            cases = cases or _final_cases(session, plan.commands[-1].span)
        except DiscrimError as error:
            session.fail(error)
    if unread := session.take_stand_in():
        session.document.warn(f"no command of the job reads {unread.name}")
    return JobResult(session.document, session.errors, cases)


def _report_unreached(rehearsal: _Progress, session: Session) -> None:
    for command in rehearsal.unreached:
        if isinstance(command, Faulty):
            session.fail(command.error)


def _default_saver(plan: Plan) -> Discriminant | None:
    """In a job without SAVE, the last command saves. No other command sees what it saved."""
    commands = [command for command in plan.commands if isinstance(command, Discriminant)]
    saves = any(analysis.save for command in commands for analysis in command.analyses)
    return commands[-1] if commands and not saves else None


def check_job(plan: Plan, options: Options) -> JobResult:
    """Raises `JobError` if the job is wrong. Without data, only its syntax is checked."""
    rehearsal = _rehearse(plan, options)
    session, obstacle = rehearsal.session, rehearsal.obstacle
    _report_unreached(rehearsal, session)
    if isinstance(obstacle, NoData):
        if not session.errors:
            text = "The syntax is correct. Name the data to check the variables too."
            session.document.note(text)
    elif isinstance(obstacle, DataError):
        session.fail(obstacle)
    elif obstacle:
        raise obstacle
    elif not session.errors:
        session.document.note("The syntax and the variables are correct.")
    return JobResult(session.document, session.errors)


def _final_cases(session: Session, span: Span) -> Dataset:
    if obstacle := cases_obstacle(session):
        raise obstacle
    final = session.workspace(span).settled()  # no command may have opened the data
    session.lookup(span).untouched(final.dictionary.variables)
    if not final.dictionary.variables:
        raise DataError("the job ends without variables, so it has no cases to write", span)
    return in_input_order(with_held_back(without_unknown(final, session)))


def _rehearse(plan: Plan, options: Options) -> _Progress:
    plan = with_functions_checked(plan)
    try:
        check_outputs(plan, options)
    except JobError as error:
        raise refusal(plan.commands, error) or error from None
    tables = TableReader(plan.commands)
    rehearsal = _run(plan, Session(options, tables, checking=True))
    if any(isinstance(error, WrongType) for error in rehearsal.session.errors):
        # The first rows may have misled: a column can be blank for long before its first word.
        tables.trusts_previews = False
        tables.demands.clear()
        rehearsal = _run(plan, Session(options, tables, checking=True))
    commands = [*rehearsal.done, *rehearsal.unreached]
    is_cut = any(isinstance(each, Faulty) and each.ends_job for each in commands)
    if (is_cut or not options.keeps_going) and (mistake := refusal(commands)):
        raise mistake
    if options.needs_cases and (obstacle := cases_obstacle(rehearsal.session)):
        raise obstacle
    if options.keeps_cases and not rehearsal.obstacle:
        known = dict(tables.demands)
        try:
            _final_cases(rehearsal.session, plan.commands[-1].span)
        except DiscrimError:  # the run meets it again, unless it takes the file for unused
            tables.demands = known
    return rehearsal


def _run(plan: Plan, session: Session) -> _Progress:
    """A rehearsal goes on past a mistake while it can still tell what the data is like."""
    session.tables.start_session()
    commands, keeps_going = list(plan.commands), session.options.keeps_going
    faults: list[Faulty] = []
    told: set[str] = set()
    for count, command in enumerate(commands):
        session.tables.place = count
        restore = checkpoint(session) if session.checking or keeps_going else None
        try:
            if not isinstance(command, Faulty):
                warn_of_skipped(faults, command, session)
                run_command(session, command)
                continue
        except AnalysisError as error:
            session.fail(error)
            continue
        except DiscrimError as error:
            if not (restore and isinstance(error, JobError)) or isinstance(error, NoData):
                # Later commands would work on other data than the job describes.
                return _Progress(session, commands[:count], error, commands[count:])
            had_data = session.active is not None
            restore()
            if had_data and not session.active and not opens_files(commands[count:], plan):
                with suppress(DiscrimError):  # or each mistake after this would read it again
                    session.workspace(command.span)
            if session.checking and session.unrun and not any(map(is_result, commands[count:])):
                commands[count:] = cut_short(error, commands[count:])
                anew = Session(session.options, session.tables, checking=True)
                return _run(replace(plan, commands=tuple(commands)), anew)
            is_own = keeps_going or not follows_from(faults, command, session)
            footprint = plan.footprints.get(command.span, Footprint())
            command = commands[count] = Faulty(command.span, error, footprint, is_own=is_own)
        if session.active and session.active.is_temporary:
            command = ending_temporary(command, session)
        faults.append(command)
        session.document.origin = Origin(command.span.line)
        if str(command.error) not in told:
            told.add(str(command.error))
            session.fail(command.error)
        if command.footprint.makes is None and not keeps_going:
            return _Progress(session, commands[: count + 1], None, commands[count + 1 :])
    return _Progress(session, commands)
