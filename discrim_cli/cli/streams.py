"""What goes to standard output and standard error, and how it looks there."""

from __future__ import annotations

import errno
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
_VIRTUAL_TERMINAL = 0x1 | 0x4  # ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING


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
    return Style(
        flags.width or width,
        flags.decimals,
        flags.ascii,
        color,
        not flags.no_figures,
        flags.paper or Style().paper,
    )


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
        if sys.platform == "win32" and error.errno == errno.EINVAL:  # its word for a closed pipe
            raise BrokenPipeError from error
        raise DataError(f"cannot write the {what}: {str(error.strerror).lower()}") from None


def print_messages(messages: Iterable[Message], color: str) -> None:
    with suppress(OSError):
        for message in messages:
            print(diagnostic(message, _is_colored(sys.stderr, color)), file=sys.stderr)


def _is_colored(stream: TextIO, choice: str) -> bool:
    is_declined = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    if choice == "never" or (choice == "auto" and is_declined):
        return False
    return (stream.isatty() and _accepts_color_codes(stream)) or choice == "always"


def _accepts_color_codes(terminal: TextIO) -> bool:
    """A Windows console prints them as text until it is put in virtual-terminal mode."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        console = ctypes.windll.kernel32
        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(terminal.fileno())), ctypes.c_ulong()
        return bool(
            console.GetConsoleMode(handle, ctypes.pointer(mode))
            and console.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL)
        )
    return True
