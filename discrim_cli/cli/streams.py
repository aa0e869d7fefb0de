"""What goes to standard output and standard error, and how it looks there."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from discrim_cli.errors import DataError
from discrim_cli.render.diagnostic import diagnostic
from discrim_cli.render.formats import render
from discrim_cli.render.style import Style
from discrim_cli.report.model import Document, Message

_NARROWEST = 40


def replace_closed_streams() -> None:
    """Python leaves None for a stream that the shell closed; treat it as the null device."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode, encoding="utf-8"))


def style_for(flags: Namespace, stream: TextIO | None = None) -> Style:
    """The style for a stream, or for a file. Only a terminal's depends on the surroundings."""
    width = Style().width
    if stream and stream.isatty():
        with suppress(OSError):
            width = max(os.get_terminal_size(stream.fileno()).columns or width, _NARROWEST)
    color = stream is not None and _is_colored(stream, flags.color)
    return Style(flags.width or width, flags.decimals, flags.ascii, color)


def print_report(document: Document, flags: Namespace) -> None:
    with suppress(BrokenPipeError):
        print_bytes(
            render(document, flags.format or "text", style_for(flags, sys.stdout)), "report"
        )


def print_bytes(content: bytes, what: str) -> None:
    """Raises `BrokenPipeError` once nobody is reading."""
    unwritten = memoryview(content)
    try:
        # An unbuffered stream may take only a part at a time.
        while unwritten:
            unwritten = unwritten[sys.stdout.buffer.write(unwritten) :]
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise DataError(f"cannot write the {what}: {str(error.strerror).lower()}") from None


def print_messages(messages: Iterable[Message], color: str) -> None:
    with suppress(OSError):
        for message in messages:
            print(diagnostic(message, _is_colored(sys.stderr, color)), file=sys.stderr)


def _is_colored(stream: TextIO, choice: str) -> bool:
    if choice != "auto":
        return choice == "always"
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
