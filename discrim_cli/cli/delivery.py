"""Sends a run's results where the command line wants them."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from discrim_cli.atomic import write_whole
from discrim_cli.cli.streams import print_bytes, print_messages, print_report, style_for
from discrim_cli.data.dataset import Dataset
from discrim_cli.data.reading import Remark
from discrim_cli.data.writing import WriteOptions, write_dataset
from discrim_cli.errors import DataError, DiscrimError
from discrim_cli.render.figure_files import figure_files
from discrim_cli.render.formats import format_of, render
from discrim_cli.report.model import Document, Message, Table
from discrim_cli.runner.remarks import add_remarks


def write_files(document: Document, cases: Dataset | None, flags: Namespace) -> bool:
    """Whether all could be written. One that fails does not hold back the others."""
    failures: list[DiscrimError] = []
    try:
        if cases:
            write_cases(cases, flags, document)
    except DiscrimError as error:
        failures.append(error)
    try:
        if flags.figures is not None:
            _write_figures(document, flags)
    except DataError as error:
        failures.append(error)
    document.add(*map(Message.of, failures))
    for name in flags.output:
        try:
            write_whole(Path(name), render(document, format_of(name), style_for(flags)))
        except DataError as error:
            failures.append(error)
            print_messages([Message.of(error)], flags.color)
    return not failures


def write_cases(cases: Dataset, flags: Namespace, document: Document) -> None:
    from discrim_cli.data.writers.delimited import stream_csv

    remarks: Sequence[Remark] = ()
    if flags.cases == "-":
        options = WriteOptions("the cases", guard_formulas=flags.formula_guard)
        with suppress(BrokenPipeError):
            remarks = stream_csv(cases, partial(print_bytes, what="cases"), options)
    else:
        remarks = write_dataset(cases, Path(flags.cases), guard_formulas=flags.formula_guard)
    add_remarks(document, remarks)


def show(document: Document, flags: Namespace) -> None:
    """Print the report, unless it went to files, and repeat its messages on standard error."""
    messages = [item for item in document.items if isinstance(item, Message)]
    is_text = flags.format in (None, "text")
    repeated = {"warning", "error"}
    has_tables = any(isinstance(item, Table) for item in document.items)
    if flags.cases == "-" or (is_text and not has_tables):
        repeated.add("note")
    elif flags.format or not flags.output:
        print_report(document, flags)
        if is_text and sys.stdout.isatty() and sys.stderr.isatty():
            repeated.remove("warning")
    print_messages((each for each in messages if each.kind in repeated), flags.color)


def _write_figures(document: Document, flags: Namespace) -> None:
    folder = Path(flags.figures)
    for name, content in figure_files(document, flags.figure_formats, not flags.no_figure_titles):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot make the folder {folder}: {str(error.strerror).lower()}"
            raise DataError(cause, remedy="Choose another.") from None
        write_whole(folder / name, content)
