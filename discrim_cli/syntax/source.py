"""Decodes a job and splits it into statements, by SPSS's rules for where a command ends."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from discrim_cli.code_page import with_stray_bytes_as_windows_1252
from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.nodes import Caution
from discrim_cli.syntax.tokens import Line, pattern_of, scan

_DECLARED = re.compile(rb"\*\s*Encoding:\s*([\w-]+)", re.IGNORECASE)
# Western languages seldom have three accented letters in a row; other scripts do.
_OTHER_SCRIPT = re.compile("(?=.{0,2}[\udc80-\udcff])[^\0-\x7f]{3}")
_COMMENT = re.compile(r"\s*(\*|COMM(E|EN|ENT)?\b)", re.IGNORECASE)
_BLOCK = re.compile(
    r"\s*(?:BEG(?:IN?)?\s+(?P<kind>DAT(?=A?\s*$)|PRO|GPL)|(?P<matrix>MAT)RIX\s*$)", re.IGNORECASE
)
_DEFINE = re.compile(r"\s*DEF(I|IN|INE)?(\s|!|$)", re.IGNORECASE)
_INDENT = re.compile(r"^[-+.](?=\s*[^\W\d])")

Warn = Callable[[Caution], None]
CommandStart = Callable[[Line], bool]
"""Whether a line begins a command although no period has ended the one before."""


class Statement(NamedTuple):
    """The lines of one command or comment. `body` is what stands between BEGIN and END."""

    lines: tuple[Line, ...]
    body: str | None = None
    is_comment: bool = False
    is_definition: bool = False
    has_period: bool = True


def decode_job(
    content: bytes, file: str, warn: Warn | None = None, encoding: str | None = None
) -> str:
    """Read Unicode, or else the code page that is named, or else Windows-1252."""
    if content[8:20] == b"ENCRYPTEDSPS":
        raise JobError("the job is encrypted", Span(file), "Save a copy without the password.")
    text = None
    if wide := _wide_encoding(content):
        with suppress(UnicodeError):
            text = content.decode(wide)
    else:
        text = _narrow(content.removeprefix(codecs.BOM_UTF8), file, warn, encoding)
    if text is None or "\0" in text:
        raise JobError("this is not a text file", Span(file), "Name the job first, then the data.")
    return text


def _wide_encoding(content: bytes) -> str | None:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in content[:2]:
        return "utf-16-le" if content[0] else "utf-16-be"
    return None


def _narrow(content: bytes, file: str, warn: Warn | None, encoding: str | None) -> str:
    declared = _DECLARED.match(content)
    for each in filter(None, ["utf-8", encoding, declared[1].decode() if declared else None]):
        with suppress(UnicodeError, LookupError):
            return content.decode(each)
    text = content.decode(errors="surrogateescape")
    if warn and (odd := _OTHER_SCRIPT.search(text)):
        span = Span(file, text.count("\n", 0, odd.start()) + 1)
        remedy = "Name its code page on the first line, as in: * Encoding: windows-1251."
        warn(Caution(span, "the job is not UTF-8, and looks wrong as Windows-1252", remedy))
    return with_stray_bytes_as_windows_1252(text)


def statements(
    text: str, file: str, starts_command: CommandStart | None = None
) -> Iterator[Statement]:
    # DOS editors close a file with Ctrl-Z, and joined files have a byte-order mark within.
    texts = re.split(r"\r\n|\r|\n", text.replace("\ufeff", "").rstrip("\x1a"))
    lines = (Line(file, number, text, _uncommented(text)) for number, text in enumerate(texts, 1))
    return split_lines(lines, starts_command)


def split_lines(lines: Iterable[Line], starts_command: CommandStart | None) -> Iterator[Statement]:
    """A command ends with a period at the end of a line, or before a blank line."""
    rest = iter(lines)
    held: Line | None = None
    while line := held or next(rest, None):
        held = None
        if not line.code.strip():
            continue
        # Old jobs indent a command behind a sign in the first column.
        line = line._replace(code=_INDENT.sub(" ", line.code))
        if block := _BLOCK.match(_unterminated(line).code):
            body = _body(line, block["kind"] or block["matrix"], rest)
            yield Statement((_unterminated(line),), body)
        elif _DEFINE.match(line.code):
            yield Statement(tuple(_definition_lines(line, rest)), is_definition=True)
        else:
            statement, held = _command(line, rest, starts_command)
            yield statement


def _command(
    first: Line, rest: Iterator[Line], starts_command: CommandStart | None
) -> tuple[Statement, Line | None]:
    """The statement, and the next one's first line if that is what ended it."""
    is_comment = bool(_COMMENT.match(first.code))
    lines: list[Line] = []
    line: Line | None = first
    while line and line.text.strip() and not (lines and starts_command and starts_command(line)):
        lines.append(_unterminated(line))
        if _ends_in_period(line.code) or (is_comment and _ends_in_period(line.text)):
            return Statement(tuple(lines), is_comment=is_comment), None
        line = next(rest, None)
    return Statement(tuple(lines), is_comment=is_comment, has_period=False), line


def _definition_lines(first: Line, rest: Iterator[Line]) -> Iterator[Line]:
    for line in chain([first], rest):
        for token in scan([line]):
            if token.upper() == "!ENDDEFINE":
                start = token.span.column - 1
                if line.code[start + len(token) :].strip() not in ("", "."):
                    remedy = "Start the next command on a new line."
                    raise JobError("!ENDDEFINE must end its line", token.span, remedy)
                yield line._replace(code=line.code[:start])
                return
        yield line
    span = first.span(0, len(first.code.rstrip()))
    raise JobError("DEFINE has no !ENDDEFINE", span, "Close the macro with !ENDDEFINE.")


def _body(opening: Line, kind: str, lines: Iterator[Line]) -> str:
    closing = re.compile(rf"\s*END\s+{kind}\w*\s*\.?\s*$", re.IGNORECASE)
    body: list[str] = []
    for line in lines:
        if closing.match(line.code):
            return "".join(body)
        body.append(line.text + "\n")
    words = _unterminated(opening).code.upper().split()[:2]
    raise JobError(
        f"{' '.join(words)} has no END {words[-1]}",
        opening.span(0, len(opening.code.rstrip())),
        f"Close the block with END {words[-1]} on a line of its own.",
    )


def _uncommented(text: str) -> str:
    """Blank each /* comment */. One that is left open ends with its line."""
    if "/*" not in text:
        return text
    return re.sub(
        rf"{pattern_of('STRING')}|(/\*.*?(?:\*/|$))",
        lambda match: " " * len(match[0]) if match[1] else match[0],
        text,
    )


def _ends_in_period(text: str) -> bool:
    return text.rstrip().endswith(".")


def _unterminated(line: Line) -> Line:
    return line._replace(code=line.code.rstrip().removesuffix("."))
