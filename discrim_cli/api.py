"""The Python interface. What is costly to import is imported on first use."""

from __future__ import annotations

import os
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from discrim_cli.errors import JobError, did_you_mean

if TYPE_CHECKING:
    import pandas as pd

    from discrim_cli.report import model
    from discrim_cli.runner.job import JobResult
    from discrim_cli.syntax.nodes import Plan

PathLike = str | os.PathLike[str]


def run(
    job: PathLike,
    data: PathLike | pd.DataFrame | None = None,
    *,
    defaults: Literal["textbook", "current"] = "textbook",
    keep_going: bool = False,
    spss_draws: bool = False,
) -> Report:
    """Run a job, given as a path or as syntax, on a data file or a DataFrame.

    Raises the first error that the command line would print. If part of the job ran, the error's
    `report` holds what was done. With `keep_going`, a command that was skipped raises nothing,
    and is among the report's `errors`.
    """
    from discrim_cli.data.reading import DataFile
    from discrim_cli.runner.job import run_job
    from discrim_cli.runner.loading.inputs import input_paths
    from discrim_cli.runner.options import Options

    if defaults not in ("textbook", "current"):
        raise JobError(
            f"there are no defaults {defaults!r}", remedy='Give "textbook" or "current".'
        )
    if not isinstance(job, str | os.PathLike):
        raise TypeError(f"job must be a path or SPSS syntax, not {type(job).__name__}")
    if not (isinstance(data, str | os.PathLike | None) or hasattr(data, "iloc")):
        raise TypeError(f"data must be a path or a DataFrame, not {type(data).__name__}")
    plan, job_path = _plan(job)
    with ExitStack() as stack:
        file, index = None, None
        if isinstance(data, str | os.PathLike):
            file = DataFile(os.fspath(data), Path(data))
        elif data is not None:
            from discrim_cli.data import frames

            file, index = stack.enter_context(frames.as_file(data)), data.index
        folder = job_path.parent if job_path else Path()
        options = Options(file, folder, defaults=defaults, keeps_cases=True, draws_figures=True)
        options = replace(options, keeps_going=keep_going, spss_draws=spss_draws)
        inputs = [*input_paths(plan, options), *filter(None, [job_path])]
        result = run_job(plan, options)
    report = Report(result, [path.absolute() for path in inputs], index)
    for error in result.errors:
        if not (keep_going and isinstance(error, JobError)):
            error.report = report
            raise error
    return report


def _plan(job: PathLike) -> tuple[Plan, Path | None]:
    from discrim_cli.runner.loading.inputs import read_job
    from discrim_cli.syntax.job import plan_job

    is_one_name = isinstance(job, str) and "\n" not in job and job.lower().endswith(".sps")
    if not isinstance(job, str) or is_one_name or os.path.isfile(job) or len(job.split()) == 1:
        return read_job(os.fspath(job)), Path(job)
    return plan_job(job, "<job>"), None


class ReportTable:
    """One table of a report, with unrounded values."""

    def __init__(self, table: model.Table) -> None:
        self._table = table

    @property
    def title(self) -> str:
        return self._table.title

    @property
    def footnotes(self) -> list[str]:
        return [note.text for note in self._table.footnotes]

    def to_frame(self) -> pd.DataFrame:
        """Nested labels make a MultiIndex, padded with "". An empty cell is NaN."""
        import pandas as pd

        table = self._table
        values = [[float("nan") if cell is None else cell for cell in row] for row in table.values]
        return pd.DataFrame(values, _index(table.rows, table.row_titles), _index(table.columns))

    def __repr__(self) -> str:
        from discrim_cli.report.model import Document

        document = Document()
        document.add(self._table)
        return _text(document)

    def _repr_html_(self) -> str:
        from discrim_cli.render.html import html_fragment

        return html_fragment(self._table.excerpt or self._table)


Table = ReportTable  # its public name


class Report:
    """What a job printed, and its cases."""

    def __init__(self, result: JobResult, inputs: list[Path], index: pd.Index | None) -> None:
        self._result, self._inputs, self._index = result, inputs, index

    @cached_property
    def tables(self) -> list[ReportTable]:
        """All the tables, in order."""
        from discrim_cli.report import model

        items = self._result.document.items
        return [ReportTable(item) for item in items if isinstance(item, model.Table)]

    def table(self, title: str, index: int = 0) -> ReportTable:
        """The table with this title, in any letter case. `index` counts those that share it."""
        found = [table for table in self.tables if table.title.casefold() == title.casefold()]
        if not found:
            near = did_you_mean(title, (table.title for table in self.tables))
            raise KeyError(f"The report has no table {title}. {near}".rstrip())
        if not -len(found) <= index < len(found):
            raise IndexError(f"The report has only {len(found)} of the table {title}.")
        return found[index]

    @property
    def warnings(self) -> list[str]:
        from discrim_cli.report.model import Message

        items = self._result.document.items
        return [item.text for item in items if isinstance(item, Message) and item.kind == "warning"]

    @property
    def errors(self) -> list[str]:
        return [str(error) for error in self._result.errors]

    @cached_property
    def cases(self) -> pd.DataFrame:
        """The cases at the end of the job, with their saved variables, as `--cases` writes them."""
        import pandas as pd

        from discrim_cli.data.frames import as_frame

        if isinstance(self._result.cases, JobError):
            raise self._result.cases
        return as_frame(self._result.cases, self._index) if self._result.cases else pd.DataFrame()

    def save(
        self, path: PathLike, *, figures: bool = True, paper: Literal["letter", "a4"] = "letter"
    ) -> None:
        """Write the report, in the format that the extension names."""
        from discrim_cli.atomic import write_whole
        from discrim_cli.render.formats import format_of, render
        from discrim_cli.render.style import PAPERS, Style
        from discrim_cli.runner.outputs import check_output

        if paper not in PAPERS:
            raise JobError(f"there is no paper {paper!r}", remedy='Give "letter" or "a4".')
        style = Style(figures=figures, paper=paper)
        check_output(Path(path), self._inputs)
        write_whole(Path(path), render(self._result.document, format_of(path), style))

    def __repr__(self) -> str:
        return _text(self._result.document)

    def _repr_html_(self) -> str:
        from discrim_cli.render.html import html_fragment

        return html_fragment(self._result.document.abridged)


def _text(document: model.Document) -> str:
    from discrim_cli.render.formats import render
    from discrim_cli.render.style import Style

    return render(document, "text", Style()).decode()


def _index(labels: list[model.Label], titles: model.Label = ()) -> pd.Index:
    import pandas as pd

    depth = max(map(len, labels), default=1)
    names = [title or None for title in (*titles, *[""] * depth)[:depth]]
    if depth == 1:
        return pd.Index([label[0] for label in labels], name=names[0])
    return pd.MultiIndex.from_tuples(
        [(*label, *[""] * depth)[:depth] for label in labels], names=names
    )
