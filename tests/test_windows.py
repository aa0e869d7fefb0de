"""What differs on Windows, with its system calls played by mocks."""

import ctypes
import errno
import io
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from discrim_cli import atomic
from discrim_cli.cli import streams
from discrim_cli.errors import DataError
from discrim_cli.report.model import Message


class WindowsSys:
    platform = "win32"

    def __getattr__(self, name):
        return getattr(sys, name)


@pytest.fixture
def windows(monkeypatch):
    for module in (atomic, streams):
        monkeypatch.setattr(module, "sys", WindowsSys())


@pytest.fixture
def closed_pipe(monkeypatch, tmp_path):
    def write(content):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "pipe").open("wb") as file:
        yield SimpleNamespace(buffer=SimpleNamespace(write=write), fileno=file.fileno)


def test_an_invalid_argument_is_a_closed_pipe_there_only(closed_pipe, monkeypatch, request):
    monkeypatch.setattr(sys, "stdout", closed_pipe)
    if sys.platform != "win32":
        with pytest.raises(DataError, match="invalid argument"):
            streams.print_bytes(b"report", "report")
    request.getfixturevalue("windows")
    with pytest.raises(BrokenPipeError):
        streams.print_bytes(b"report", "report")


@pytest.mark.parametrize("is_modern", [True, False])
def test_a_console_gets_colour_once_it_takes_the_codes(windows, monkeypatch, is_modern):
    modes = []

    def get_mode(handle, mode):
        mode.contents.value = 0x3
        return 1

    def set_mode(handle, mode):
        modes.append((handle.value, mode))
        return is_modern

    kernel = SimpleNamespace(GetConsoleMode=get_mode, SetConsoleMode=set_mode)
    console = io.StringIO()
    console.isatty, console.fileno = lambda: True, lambda: 2
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda fd: fd + 40))
    monkeypatch.setattr(sys, "stderr", console)
    for name in ("NO_COLOR", "TERM"):
        monkeypatch.delenv(name, raising=False)
    streams.print_messages([Message("error", "no")], "auto")
    assert modes == [(42, 0x7)]
    assert ("\x1b[" in console.getvalue()) == is_modern


def test_an_output_open_in_excel_is_found_before_the_run(windows, run, tmp_path, monkeypatch):
    held, plain_open = tmp_path / "scored.xlsx", Path.open
    held.write_bytes(b"earlier")

    def locked_open(path, mode="r", *more, **named):
        if path == held and mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied")
        return plain_open(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", locked_open)
    data = {"g": [1, 1, 2, 2], "x": [1, 2, 4, 6]}
    report = run("DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x.", data, "--cases", held)
    assert report.code == 2
    assert not report.titles
    assert "open in another program, such as Excel" in report.stderr
    assert "Close it there" in report.stderr
    assert held.read_bytes() == b"earlier"
