"""What the flags ask for, done for one data file."""

from __future__ import annotations

from argparse import Namespace
from contextlib import ExitStack
from dataclasses import replace

from discrim_cli.cli.delivery import show, write_files
from discrim_cli.cli.invocation import check_outputs, options_of, plan_of
from discrim_cli.cli.streams import print_bytes, print_messages
from discrim_cli.errors import DiscrimError, JobError
from discrim_cli.report.model import Document, Listing, Message, Origin, Table
from discrim_cli.runner.job import check_job, run_job
from discrim_cli.syntax.nodes import Caution, Plan


def run_once(flags: Namespace, plan: Plan | None = None) -> int:
    """The exit code. `plan` is the job's, if it has been parsed already."""
    try:
        if flags.apply is not None:
            return _apply(flags)
        with ExitStack() as cleanup:
            return _describe(flags) if flags.describe else _run(flags, plan, cleanup)
    except DiscrimError as error:
        print_messages([Message.of(error)], flags.color)
        return error.exit_code
    except MemoryError:
        remedy = "Try fewer variables or groups."
        print_messages([Message("error", "there is not enough memory", remedy=remedy)], flags.color)
        return 1


def _apply(flags: Namespace) -> int:
    from discrim_cli.cli.apply import apply_model

    apply_model(flags)
    return 0


def _describe(flags: Namespace) -> int:
    from discrim_cli.cli.describe import description

    options = options_of(flags)
    assert options.data
    check_outputs(flags, Plan(()), options)
    document = description(options.data, options.reading)
    is_written = write_files(document, None, flags)
    show(document, flags)
    return 0 if is_written else 1


def _refusal(error: JobError) -> list[Message]:
    *messages, last = map(Message.of, (error, *error.others))
    if error.can_be_skipped:
        which = "these commands" if error.others else "this command"
        way_on = f"Nothing was run. --keep-going skips {which}, and runs the rest."
        last = replace(last, remedy=f"{last.remedy}\n{way_on}".lstrip())
    return [*messages, last]


def _run(flags: Namespace, parsed: Plan | None, cleanup: ExitStack) -> int:

    plan, written = Plan(()), ""
    try:
        if flags.groups is None:
            plan, options = parsed or plan_of(flags), options_of(flags)
        else:
            from discrim_cli.cli.without_syntax import written_job

            written, plan, options = written_job(flags, options_of(flags), cleanup)
        if flags.print_job:
            print_bytes(f"{written}\n".encode(), what="job")
            return 0
        check_outputs(flags, plan, options)
        document, errors, cases = (check_job if flags.check else run_job)(plan, options)
    except JobError as error:
        # Nothing ran, so earlier reports stay as they are.
        document = Document()
        for command in plan.commands:
            # It may be the cause of the error.
            if isinstance(command, Caution) and command.text not in error.remedy:
                document.warn(command.text, command.span, command.remedy)
        document.add(*_refusal(error))
        show(document, flags)
        return error.exit_code
    if written:
        document.entries.insert(0, (Listing(written), Origin()))
    # A run that got nowhere must not replace an earlier report with its error.
    got_nowhere = errors and not any(isinstance(item, Table) for item in document.items)
    assert not isinstance(cases, JobError)
    is_written = flags.check or got_nowhere or write_files(document, cases, flags)
    show(document, flags)
    return 0 if is_written and not errors else 1
