"""Finds the files that a job names."""

from __future__ import annotations

from pathlib import Path

from discrim_cli.data.reading import DataFile
from discrim_cli.errors import DataError, JobError
from discrim_cli.runner.options import Options
from discrim_cli.syntax.job import plan_job
from discrim_cli.syntax.nodes import InputFile, OutputFile, Plan, walk
from discrim_cli.syntax.paths import find_file, place_file


def read_job(name: str) -> Plan:
    try:
        content = Path(name).read_bytes()
    except OSError as error:
        cause = f"cannot read the job {name}: {str(error.strerror).lower()}"
        raise JobError(cause, remedy="Name a file of SPSS syntax, or use -e.") from None
    return plan_job(content, name)


def locate(file: InputFile, options: Options) -> DataFile:
    path = find_file(file.name, options.folder)
    if path is None:
        raise DataError(
            f"there is no file {file.name} beside the job or in the working folder",
            file.span,
            "Correct the path, or name the file after the job: discrim JOB DATA.",
        )
    return DataFile(str(path), path)


def destination(file: OutputFile, options: Options) -> Path:
    """A relative name is written beside the job, as is the file of another computer's path."""
    name = with_stem(file.name, options.data.name) if options.data else file.name
    return place_file(name, options.folder)


def with_stem(output: str, data: str) -> str:
    """In an output's name, {} is the data file's, without its folder and extension."""
    stem = "stdin" if data in ("-", "<stdin>") else Path(data.removesuffix(".gz")).stem
    return output.replace("{}", stem)


def input_paths(plan: Plan, options: Options) -> list[Path]:
    """Each file that the job or the command line reads, so that none is written over."""
    files = (node for node in walk(plan) if isinstance(node, InputFile))
    named = [find_file(file.name, options.folder) for file in files]
    return [path for path in (*named, options.data and options.data.path) if path]


def output_paths(plan: Plan, options: Options) -> list[Path]:
    """Each file that the job's commands write."""
    return [destination(node, options) for node in walk(plan) if isinstance(node, OutputFile)]
