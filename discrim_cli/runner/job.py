"""Runs a plan: first without cases, to find every mistake that the names reveal, then with."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.errors import AnalysisError, DataError, DiscrimError, JobError, Span
from discrim_cli.report.model import Document
from discrim_cli.runner.final_cases import in_input_order, with_held_back
from discrim_cli.runner.handlers import run_command
from discrim_cli.runner.loading.table_reader import TableReader
from discrim_cli.runner.options import Options
from discrim_cli.runner.outputs import check_outputs, keep_originals
from discrim_cli.runner.session import NoData, Session
from discrim_cli.syntax.discriminant.plan import Discriminant
from discrim_cli.syntax.nodes import Command, Plan


class JobResult(NamedTuple):
    document: Document
    errors: Sequence[DiscrimError]  # each is an item of the document too
    cases: Dataset | None = None  # with `Options.keeps_cases`, if the job ran to its end


class _Progress(NamedTuple):
    session: Session
    done: Sequence[Command]
    obstacle: DiscrimError | None = None


def run_job(plan: Plan, options: Options) -> JobResult:
    """Raises `JobError` if the job is wrong, before anything has run."""
    rehearsal = _rehearse(plan, options)
    if isinstance(rehearsal.obstacle, JobError):
        raise rehearsal.obstacle
    session = Session(options, rehearsal.session.tables)
    keep_originals(Plan(tuple(rehearsal.done)), options, session.document)
    if options.keeps_cases:
        session.saves_by_default = _default_saver(plan)
    if obstacle := _run(rehearsal.done, session).obstacle or rehearsal.obstacle:
        session.fail(obstacle)
        return JobResult(session.document, session.errors)
    cases = None
    if options.keeps_cases:
        try:
            cases = _final_cases(session, plan.commands[-1].span)
        except DiscrimError as error:
            session.fail(error)
    if unread := session.take_stand_in():
        session.document.warn(f"no command of the job reads {unread.name}")
    return JobResult(session.document, session.errors, cases)


def _default_saver(plan: Plan) -> Discriminant | None:
    """In a job without SAVE, the last command saves. No other command sees what it saved."""
    commands = [command for command in plan.commands if isinstance(command, Discriminant)]
    saves = any(analysis.save for command in commands for analysis in command.analyses)
    return commands[-1] if commands and not saves else None


def check_job(plan: Plan, options: Options) -> JobResult:
    """Raises `JobError` if the job is wrong. Without data, only its syntax is checked."""
    session, _, obstacle = _rehearse(plan, options)
    if isinstance(obstacle, NoData):
        session.document.note("The syntax is correct. Name the data to check the variables too.")
    elif isinstance(obstacle, DataError):
        session.fail(obstacle)
    elif obstacle:
        raise obstacle
    elif not session.errors:
        session.document.note("The syntax and the variables are correct.")
    return JobResult(session.document, session.errors)


def _final_cases(session: Session, span: Span) -> Dataset:
    final = session.workspace(span).settled()  # no command may have opened the data
    session.lookup(span).untouched(final.dictionary.variables)
    if not final.dictionary.variables:
        raise DataError("the job ends without variables, so it has no cases to write", span)
    return in_input_order(with_held_back(final))


def _rehearse(plan: Plan, options: Options) -> _Progress:
    check_outputs(plan, options)
    tables = TableReader(plan.commands)
    rehearsal = _run(plan.commands, Session(options, tables, checking=True))
    if isinstance(rehearsal.obstacle, WrongType):
        # The first rows may have misled: a column can be blank for long before its first word.
        tables.trusts_previews = False
        tables.demands.clear()
        rehearsal = _run(plan.commands, Session(options, tables, checking=True))
    if options.keeps_cases and not rehearsal.obstacle:
        known = dict(tables.demands)
        try:
            _final_cases(rehearsal.session, plan.commands[-1].span)
        except DiscrimError:  # the run meets it again, unless it takes the file for unused
            tables.demands = known
    return rehearsal


def _run(commands: Sequence[Command], session: Session) -> _Progress:
    session.tables.start_session()
    for count, command in enumerate(commands):
        session.tables.place = count
        try:
            run_command(session, command)
        except AnalysisError as error:
            session.fail(error)
        except DiscrimError as error:
            # Later commands would work on other data than the job describes.
            return _Progress(session, commands[:count], error)
    return _Progress(session, commands)
