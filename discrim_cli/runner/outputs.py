"""Checks, before anything runs, that each file can be written and that no input is lost by it."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from discrim_cli.atomic import replacing, require_writable
from discrim_cli.errors import DataError, JobError, Span
from discrim_cli.report.model import Document
from discrim_cli.runner.loading.inputs import destination
from discrim_cli.runner.options import Options
from discrim_cli.syntax.nodes import InputFile, OutputFile, Plan, walk
from discrim_cli.syntax.paths import find_file, is_foreign, path_key
from discrim_cli.syntax.save import Save

STANDARD_INPUT = 0  # its descriptor: the shell may have opened a file there


def check_outputs(plan: Plan, options: Options) -> None:
    inputs = list(_given_files(plan, options))
    read = {path_key(node.name) for node in walk(plan) if isinstance(node, InputFile)}
    written: list[Path] = []
    for command in plan.commands:
        for file in (node for node in walk(command) if isinstance(node, OutputFile)):
            path = destination(file, options)
            # Another computer's path may come to the name of an input here by mere chance.
            is_meant = not is_foreign(file.name) or path_key(file.name) in read
            is_explicit = isinstance(command, Save) and is_meant
            check_output(path, () if is_explicit else inputs, file.span)
            is_taken = path.is_file() or path in written
            if isinstance(command, Save) and not command.may_replace and is_taken:
                raise JobError(
                    f"{path} exists already", file.span, "Add /REPLACE to write over it."
                )
            written.append(path)


def keep_originals(plan: Plan, options: Options, document: Document) -> None:
    """Copy aside, once, each file that an explicit command is about to replace at some risk.

    An input may hold what is not written back, and a local file may merely share its name with
    one on another computer.
    """
    inputs = list(_given_files(plan, options))
    for file in (node for node in walk(plan) if isinstance(node, OutputFile)):
        path = destination(file, options)
        original = path.with_name(f"{path.name}.orig")
        is_at_risk = path.is_file() and (is_foreign(file.name) or is_among(path, inputs))
        if is_at_risk and not os.path.lexists(original):
            with replacing(original) as draft:
                shutil.copy(path, draft)
            document.note(f"The job writes over {path}, which is kept as {original.name}.")


def check_output(path: Path, inputs: Iterable[Path | int], span: Span | None = None) -> None:
    if is_among(path, inputs):
        cause = f"this would overwrite {path}, which this job reads"
        raise JobError(cause, span, "Choose another name.")
    try:
        require_writable(path)
    except DataError as error:
        raise JobError(error.cause, span, error.remedy) from None


def is_among(path: Path, others: Iterable[Path | int]) -> bool:
    """Whether one of the others is the same file, or will be once it is written."""
    if os.path.exists(path):
        is_file = os.path.isfile(path)  # a device can take any number of outputs
        return is_file and any(os.path.exists(o) and os.path.samefile(o, path) for o in others)
    real = os.path.realpath(path)
    return any(isinstance(other, Path) and os.path.realpath(other) == real for other in others)


def _given_files(plan: Plan, options: Options) -> Iterator[Path | int]:
    """The files that the job reads without having written them first."""
    if options.data:
        yield options.data.path or STANDARD_INPUT
    written: list[Path] = []
    for command in plan.commands:
        nodes = list(walk(command))
        for file in (node for node in nodes if isinstance(node, InputFile)):
            path = find_file(file.name, options.folder)
            if path and not is_among(path, written):
                yield path
        written += (destination(node, options) for node in nodes if isinstance(node, OutputFile))
