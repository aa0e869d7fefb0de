"""The `discrim` command: from arguments to a report and an exit code."""

from __future__ import annotations

import signal
from argparse import Namespace
from collections.abc import Sequence
from typing import NoReturn

from discrim_cli.cli.flags import parse_flags
from discrim_cli.cli.streams import (
    print_messages,
    replace_closed_streams,
)
from discrim_cli.errors import DiscrimError
from discrim_cli.report.model import Message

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
        return _run(flags)
    except DiscrimError as error:
        print_messages([Message.of(error)], color)
        return error.exit_code
    except _Terminated:
        print_messages([Message("error", "interrupted by SIGTERM")], color)
        return _BY_SIGNAL + signal.SIGTERM
    except KeyboardInterrupt:
        print_messages([Message("error", "interrupted")], color)
        return _BY_SIGNAL + signal.SIGINT
    finally:
        signal.signal(signal.SIGTERM, earlier)


def _run(flags: Namespace) -> int:
    # Imported here, so that --help is quick and an early Ctrl-C is caught.
    if len(flags.files) > 1:
        from discrim_cli.cli.many_files import run_many

        return run_many(flags)
    from discrim_cli.cli.invocation import for_file
    from discrim_cli.cli.one_run import run_once

    return run_once(flags if flags.data is None else for_file(flags, flags.data))
