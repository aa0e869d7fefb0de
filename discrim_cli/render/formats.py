"""The output formats, each with a module that is imported only when it is asked for."""

from __future__ import annotations

import os
from importlib import import_module
from typing import NamedTuple

from discrim_cli.errors import JobError, did_you_mean
from discrim_cli.render.style import Style
from discrim_cli.report.model import Document


class OutputFormat(NamedTuple):
    module: str  # in this package; it defines `render(document, style) -> bytes`
    extensions: tuple[str, ...]
    pictures: bool = False  # whether it shows every chart, or only those that the job asks for
    binary: bool = False
    abridges: bool = True  # whether it shows only the leading variables of a very long table


FORMATS = {
    "text": OutputFormat("text.document", (".txt", ".lst")),
    "json": OutputFormat("json", (".json",), abridges=False),
    "md": OutputFormat("markdown", (".md",)),
    "html": OutputFormat("html", (".html", ".htm"), pictures=True),
    "docx": OutputFormat("word.document", (".docx",), pictures=True, binary=True),
    "xlsx": OutputFormat("excel.document", (".xlsx",), binary=True, abridges=False),
}
STREAM_FORMATS = [name for name, format in FORMATS.items() if not format.binary]


def has_pictures(format: str) -> bool:
    return FORMATS[format].pictures


def render(document: Document, format: str, style: Style) -> bytes:
    """The whole report in one of `FORMATS`. Text is UTF-8, and its lines end in a line feed."""
    if format not in FORMATS:
        remedy = did_you_mean(format, FORMATS) or f"The formats are {', '.join(FORMATS)}."
        raise JobError(f"there is no report format {format}", remedy=remedy)
    renderer = import_module(f"{__package__}.{FORMATS[format].module}")
    content: bytes = renderer.render(
        document.abridged if FORMATS[format].abridges else document, style
    )
    return content


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's extension asks for."""
    by_extension = {end: name for name, format in FORMATS.items() for end in format.extensions}
    extension = os.path.splitext(path)[1].lower()
    if extension not in by_extension:
        raise JobError(
            f"the name {os.fspath(path)} does not say which report format to write",
            remedy=f"End it with one of {', '.join(by_extension)}.",
        )
    return by_extension[extension]
