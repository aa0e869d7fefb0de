"""The `discrim` command: from arguments to a report and an exit code."""

from __future__ import annotations

import signal
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import NoReturn

from discrim_cli.cli.flags import parse_flags
from discrim_cli.cli.streams import (
    print_bytes,
    print_messages,
    replace_closed_streams,
)
from discrim_cli.errors import DiscrimError, JobError
from discrim_cli.report.model import Document, Listing, Message, Origin, Table

_BY_SIGNAL = 128  # the shell's convention: this plus the signal's number


class _Terminated(KeyboardInterrupt):
    """Leaving by an exception lets unfinished files be removed."""


def _terminate(number: int, frame: object) -> NoReturn:
    raise _Terminated


def main(argv: Sequence[str] | None = None) -> int:
    earlier = signal.signal(signal.SIGTERM, _terminate)
    replace_closed_streams()
    color = "auto"
    try:
        flags = parse_flags(argv)
        color = flags.color
        if flags.apply is not None:
            return _apply(flags)
        with ExitStack() as cleanup:
            return _describe(flags) if flags.describe else _run(flags, cleanup)
    except DiscrimError as error:
        print_messages([Message.of(error)], color)
        return error.exit_code
    except MemoryError:
        remedy = "Try fewer variables or groups."
        print_messages([Message("error", "there is not enough memory", remedy=remedy)], color)
        return 1
    except _Terminated:
        print_messages([Message("error", "interrupted by SIGTERM")], color)
        return _BY_SIGNAL + signal.SIGTERM
    except KeyboardInterrupt:
        print_messages([Message("error", "interrupted")], color)
        return _BY_SIGNAL + signal.SIGINT
    finally:
        signal.signal(signal.SIGTERM, earlier)


def _apply(flags: Namespace) -> int:
    from discrim_cli.cli.apply import apply_model

    apply_model(flags)
    return 0


def _describe(flags: Namespace) -> int:
    from discrim_cli.cli.delivery import show, write_files
    from discrim_cli.cli.describe import description
    from discrim_cli.cli.invocation import check_outputs, options_of
    from discrim_cli.syntax.nodes import Plan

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


def _run(flags: Namespace, cleanup: ExitStack) -> int:
    # Imported here, so that --help is quick and an early Ctrl-C is caught.
    from discrim_cli.cli.delivery import show, write_files
    from discrim_cli.cli.invocation import check_outputs, options_of, plan_of
    from discrim_cli.runner.job import check_job, run_job
    from discrim_cli.syntax.nodes import Caution, Plan

    plan, written = Plan(()), ""
    try:
        if flags.groups is None:
            plan, options = plan_of(flags), options_of(flags)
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
