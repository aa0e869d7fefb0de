"""One job on many data files, on all cores. Their reports come in the order given."""

from __future__ import annotations

import io
import json
import multiprocessing
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import NamedTuple

from discrim_cli.cli.invocation import for_file, options_of, plan_of
from discrim_cli.cli.one_run import run_once
from discrim_cli.cli.streams import print_bytes, print_messages, style_for
from discrim_cli.data.writing import extension_of
from discrim_cli.errors import JobError
from discrim_cli.progress import tracked
from discrim_cli.render.characters import printable
from discrim_cli.render.formats import format_of
from discrim_cli.report.model import Message
from discrim_cli.runner.job import check_job
from discrim_cli.runner.loading.inputs import input_paths, output_paths
from discrim_cli.syntax.faults import Faulty
from discrim_cli.syntax.nodes import Plan

_plan: Plan | None = None  # a forked worker inherits it


class _Printed(NamedTuple):
    code: int
    output: bytes
    messages: str


def run_many(flags: Namespace) -> int:
    global _plan
    _check_streams(flags)
    has_job = flags.apply is None and flags.groups is None and not flags.describe
    _plan = plan_of(flags) if has_job else None
    runs = [for_file(flags, name) for name in flags.files]
    if _plan and _is_refused(_plan, runs[0]):
        return run_once(runs[0], _plan)  # which says why
    _check_outputs(runs, _plan or Plan(()))
    style = style_for(flags, sys.stdout)
    for run in runs if not flags.output else ():  # a worker has no terminal to ask
        run.width = style.width
        run.color = "always" if style.color and style_for(flags, sys.stderr).color else "never"
    # Elsewhere, forking is absent or unsafe.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    workers = min(len(runs), _cores())
    pool = ProcessPoolExecutor(workers, context, _start_worker, (flags, has_job))
    try:
        return _print_in_order(runs, [pool.submit(_captured, run) for run in runs])
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _is_refused(plan: Plan, flags: Namespace) -> bool:
    """A mistake of syntax is reported once, and not for every file."""
    try:
        if any(isinstance(command, Faulty) for command in plan.commands):
            check_job(plan, options_of(flags))
    except JobError:
        return True
    return False


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(usable or 1, 61)  # the most that Windows can wait for


def _check_streams(flags: Namespace) -> None:
    if "-" in flags.files:
        raise JobError("standard input cannot be one of many files", remedy="Name each file.")
    if flags.cases == "-":
        remedy = "Give each a file of its own, as with --cases '{}-scored.csv'."
        which = "that --apply scores in" if flags.apply else "of"
        raise JobError(f"the cases {which} many files cannot share standard output", remedy=remedy)
    if flags.format == "html":
        raise JobError("many pages cannot share standard output", remedy="Write -o '{}.html'.")
    for name in flags.output:
        format_of(name)
    if flags.cases is not None:
        extension_of(flags.cases)


def _check_outputs(runs: Sequence[Namespace], plan: Plan) -> None:
    """No run may write what another reads or writes."""
    readers: dict[object, set[str]] = {}
    for run in runs:
        for path in input_paths(plan, options_of(run)):
            readers.setdefault(_identity(path), set()).add(run.data)
    writers: dict[object, Namespace] = {}
    for run in runs:
        named = (*run.output, run.cases, run.figures)
        for path in [*map(Path, filter(None, named)), *output_paths(plan, options_of(run))]:
            if (other := writers.setdefault(_identity(path), run)) is not run:
                raise JobError(
                    f"the runs on {other.data} and {run.data} would both write {path}",
                    remedy="Put {} in that name: it stands for the data file's name without its"
                    " folder and extension, so those must differ.",
                )
            if others := readers.get(_identity(path), set()) - {run.data}:
                cause = f"the run on {run.data} would overwrite {path}"
                remedy = f"The run on {min(others)} reads it. Choose another name."
                raise JobError(cause, remedy=remedy)


def _identity(path: Path) -> object:
    with suppress(OSError):
        if (status := path.stat()).st_ino:
            return status.st_dev, status.st_ino
    real = os.path.realpath(path)
    return real if sys.platform == "linux" else real.casefold()


def _start_worker(flags: Namespace, has_job: bool) -> None:
    global _plan
    # The parent hears Ctrl-C. Leaving by an exception lets unfinished files be removed.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    if has_job and _plan is None:
        _plan = plan_of(flags)


def _captured(flags: Namespace) -> _Printed:
    output, messages = io.BytesIO(), io.StringIO()
    with redirect_stdout(io.TextIOWrapper(output)), redirect_stderr(messages):
        try:
            code = run_once(flags, _plan)
        except SystemExit:  # or the pool would hand this worker the next file
            os._exit(1)
        return _Printed(code, output.getvalue(), messages.getvalue())


def _print_in_order(runs: Sequence[Namespace], results: Sequence[Future[_Printed]]) -> int:
    failed = []
    for run, result in _with_progress(list(zip(runs, results))):
        try:
            printed = result.result()
        except BrokenProcessPool:
            cause = "a process ended abruptly, perhaps for want of memory"
            printed = _Printed(1, b"", f"error: {cause}\nRun this file alone.\n")
        with suppress(BrokenPipeError):
            print_bytes(_named(printed.output, run, run is runs[0]), "report")
        if printed.messages:
            with suppress(OSError):
                sys.stderr.write(f"In the run on {printable(run.data)}:\n{printed.messages}")
        failed += [run.data] * bool(printed.code)
    if failed:
        shown = ", ".join(failed[:5]) + ", ..." * (len(failed) > 5)
        text = f"{len(failed):,} of {len(runs):,} files failed: {shown}"
        print_messages([Message("error", text)], "never")
    return int(bool(failed))


def _with_progress(
    items: Sequence[tuple[Namespace, Future[_Printed]]],
) -> Iterator[tuple[Namespace, Future[_Printed]]]:
    """Reports that arrive on the terminal show the progress themselves."""
    flags = items[0][0]
    has_reports = flags.format or not (flags.output or flags.apply)
    return iter(items) if has_reports and sys.stdout.isatty() else tracked(items, "Files")


def _named(output: bytes, flags: Namespace, is_first: bool) -> bytes:
    if not output:
        return b""
    if flags.format == "json":  # which has no line ends but those between its parts
        report = b"".join(line.lstrip() for line in output.split(b"\n"))
        return b'{"file": %s, %s\n' % (json.dumps(flags.data).encode(), report[1:])
    name = printable(flags.data)
    head = f"# `{name.replace('`', ' ')}`" if flags.format == "md" else f"==> {name} <=="
    return b"\n" * (not is_first) + f"{head}\n\n".encode(errors="replace") + output
