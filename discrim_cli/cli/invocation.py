"""What the command line asks for: the job's plan, the options, and files that can be written."""

from __future__ import annotations

import os
import shlex
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from discrim_cli.data.reading import DataFile, ReadOptions
from discrim_cli.data.writing import extension_of
from discrim_cli.errors import JobError
from discrim_cli.render.formats import format_of, has_pictures
from discrim_cli.runner.loading.inputs import input_paths, output_paths, read_job, with_stem
from discrim_cli.runner.options import Options
from discrim_cli.runner.outputs import STANDARD_INPUT, check_output, is_among
from discrim_cli.syntax.job import plan_job
from discrim_cli.syntax.nodes import Plan

_DATA_EXTENSIONS = (
    *(".csv", ".tsv", ".gz", ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt"),
)


def plan_of(flags: Namespace) -> Plan:
    if flags.execute:
        return plan_job(os.fsencode("\n".join(map(_ended, flags.execute))), "-e")
    if flags.job == "-":
        if flags.piped_job is None:  # kept for other processes, which cannot read it again
            flags.piped_job = sys.stdin.buffer.read()
        return plan_job(flags.piped_job, "<stdin>")
    if flags.data and flags.data.lower().endswith(".sps"):
        remedy = f"Write discrim {flags.data} {flags.job}."
        raise JobError("the job must come before the data", remedy=remedy)
    if flags.job.lower().endswith(_DATA_EXTENSIONS):
        name = shlex.quote(flags.job)
        ways = (
            f"See its columns:   discrim --describe {name}",
            f"Analyse it:        discrim {name} --groups COLUMN",
            f"Run SPSS syntax:   discrim JOB.sps {name}",
        )
        raise JobError(f"{flags.job} is data; say what to do with it", remedy="\n".join(ways))
    return read_job(flags.job)


def _ended(command: str) -> str:
    """A blank line ends a command that lacks its period."""
    return command if command.rstrip().endswith(".") else f"{command}\n"


def for_file(flags: Namespace, data: str) -> Namespace:
    """The flags for the run on one of the data files."""

    def named(output: str | None) -> str | None:
        return output and with_stem(output, data)

    outputs = {"cases": named(flags.cases), "figures": named(flags.figures)}
    own = {"data": data, "output": list(map(named, flags.output)), **outputs}
    return Namespace(**vars(flags) | own)


def options_of(flags: Namespace) -> Options:
    data = None
    if flags.data == "-":
        data = DataFile("<stdin>", None)
    elif flags.data is not None:
        data = DataFile(flags.data, Path(flags.data))
    reading = ReadOptions(
        flags.encoding, flags.delimiter, flags.decimal, flags.sheet, tuple(flags.na)
    )
    formats = [flags.format or "text", *map(format_of, flags.output)]
    return Options(
        data,
        Path(flags.job or "").parent,
        reading,
        flags.defaults,
        guards_formulas=flags.formula_guard,
        keeps_cases=flags.cases is not None,
        needs_cases=flags.cases is not None,
        keeps_going=flags.keep_going,
        spss_draws=flags.spss_draws,
        probs_by_group=flags.probs_by_group,
        draws_figures=flags.figures is not None
        or (not flags.no_figures and any(map(has_pictures, formats))),
    )


def check_outputs(flags: Namespace, plan: Plan, options: Options) -> None:
    """Those that the flags name. The job's own are checked when it is run."""
    inputs: list[Path | int] = [*input_paths(plan, options)]
    if flags.job:
        inputs.append(Path(flags.job))
    if "-" in (flags.job, flags.data):
        inputs.append(STANDARD_INPUT)
    written = output_paths(plan, options)
    outputs: list[tuple[str, Callable[[str], object]]]
    outputs = [(name, format_of) for name in dict.fromkeys(flags.output)]
    if flags.cases not in (None, "-"):
        outputs.append((flags.cases, extension_of))
    for name, check_format in outputs:
        check_output(Path(name), inputs)
        check_format(name)
        if is_among(Path(name), written):
            raise JobError(f"{name} would be written twice", remedy="Choose another name.")
        written.append(Path(name))
    if flags.figures is not None:
        # The folder is made only when there is something to put in it.
        folder = Path(flags.figures).absolute()
        nearest = next(each for each in (folder, *folder.parents) if each.exists())
        if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
            cause = f"cannot write figures to {flags.figures}: {nearest} is not a writable folder"
            raise JobError(cause, remedy="Give --figures another folder.")
