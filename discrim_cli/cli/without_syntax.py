"""`discrim DATA --groups NAME`: the flags become a job."""

from __future__ import annotations

from argparse import Namespace
from contextlib import ExitStack
from dataclasses import replace

from discrim_cli.data.overview import overview_of
from discrim_cli.data.reading import DataFile
from discrim_cli.data.source import read_chunks, seekable
from discrim_cli.discriminant.job_writer import Wishes, job_for
from discrim_cli.runner.options import Options
from discrim_cli.syntax.job import parse_job
from discrim_cli.syntax.nodes import Plan


def written_job(
    flags: Namespace, options: Options, cleanup: ExitStack
) -> tuple[str, Plan, Options]:
    """The job's text, its plan, and the options to run it with."""
    file = options.data
    assert file
    if not (file.path and file.path.is_file()):  # a pipe, which the job must read again
        file = DataFile(file.name, cleanup.enter_context(seekable(file, read_chunks(file))))
    wishes = Wishes(flags.groups, flags.variables, flags.subjects, flags.id, flags.positive)
    overview = overview_of(file, replace(options.reading, wanted=wishes.names))
    text = job_for(overview, wishes, file.name)
    return text, parse_job(text, "<job>"), replace(options, data=file)
