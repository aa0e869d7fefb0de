"""Fixtures that run discrim in this process, as a user would from the command line."""

import csv
import io
import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from discrim_cli.cli import main
from discrim_cli.data.dataset import Dataset


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Parsers' tables are kept out of the user's own folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@dataclass
class Process:
    code: int
    stdout: str
    stderr: str


class ReportTable:
    def __init__(self, item):
        self.title = item["title"]
        self.rows = item["rows"]
        self.columns = item["columns"]
        self.values = item["values"]
        self.footnotes = item["footnotes"]

    @property
    def array(self):
        """The values as floats; NaN where a cell is empty or holds text."""
        cells = [[None if isinstance(cell, str) else cell for cell in row] for row in self.values]
        return np.array(cells, dtype=float).reshape(len(self.rows), len(self.columns))

    def column(self, *last_labels):
        """The values of the one column whose labels end with these."""
        wanted = list(last_labels)
        found = [at for at, labels in enumerate(self.columns) if labels == wanted] or [
            at for at, labels in enumerate(self.columns) if labels[-len(wanted) :] == wanted
        ]
        assert len(found) == 1, f"{len(found)} columns end with {wanted} among {self.columns}"
        return [row[found[0]] for row in self.values]


@dataclass
class Report:
    code: int
    stderr: str
    items: list

    def messages(self, kind):
        """The text of each "note", "warning", "error" or "heading"."""
        return [item["text"] for item in self.items if item["kind"] == kind]

    @property
    def titles(self):
        return [table.title for table in self.tables()]

    def tables(self, title=None):
        tables = [ReportTable(item) for item in self.items if item["kind"] == "table"]
        return [table for table in tables if title in (None, table.title)]

    def table(self, title, index=0):
        tables = self.tables(title)
        assert tables, f"no table {title!r} among {self.titles}\n{self.stderr}"
        return tables[index]


@pytest.fixture
def cli(monkeypatch):
    """`cli(*argv, stdin=b"")` runs the command and gives its code and both streams."""

    def call(*argv, stdin=b""):
        stdout, stderr = io.BytesIO(), io.BytesIO()
        with monkeypatch.context() as patch:
            streams = {"stdin": io.BytesIO(stdin), "stdout": stdout, "stderr": stderr}
            for name, buffer in streams.items():
                patch.setattr(sys, name, io.TextIOWrapper(buffer, "utf-8", write_through=True))
            try:
                code = main([str(argument) for argument in argv])
            except SystemExit as stop:
                code = stop.code
            return Process(code, stdout.getvalue().decode(), stderr.getvalue().decode())

    return call


@pytest.fixture
def run(cli, tmp_path):
    """`run(job, data, *flags)` gives the report, with the job saved in `tmp_path`.

    `data` is CSV text, a dict of columns (None and NaN are missing), a DataFrame or a Path.
    """

    def call(job, data=None, *flags):
        files = [tmp_path / "job.sps"]
        files[0].write_bytes(job.encode())
        if isinstance(data, Path):
            files.append(data)
        elif data is not None:
            files.append(tmp_path / "data.csv")
            files[1].write_bytes(_as_csv(data).encode())
        process = cli(*files, "--format", "json", *flags)
        items = json.loads(process.stdout)["items"] if process.stdout else []
        return Report(process.code, process.stderr, items)

    return call


@pytest.fixture
def batches_of(monkeypatch):
    """After `batches_of(size)`, every pass takes the cases so many at a time."""
    batches = Dataset.batches

    def cut(size):
        def parts(data):
            for whole in data.source():
                yield from (whole.part(at, at + size) for at in range(0, whole.size, size))

        monkeypatch.setattr(
            Dataset, "batches", lambda data: batches(replace(data, source=lambda: parts(data)))
        )

    return cut


def _as_csv(data):
    if isinstance(data, str):
        return data
    if not isinstance(data, dict):
        return data.to_csv(index=False)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(data)
    for case in zip(*data.values(), strict=True):
        writer.writerow("" if value is None or value != value else str(value) for value in case)
    return text.getvalue()
