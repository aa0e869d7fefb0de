import csv
import shutil
import subprocess
from dataclasses import replace

import pytest

from discrim_cli.data.reading import DataFile
from discrim_cli.runner.handlers import run_command
from discrim_cli.runner.loading.table_reader import TableReader
from discrim_cli.runner.options import Options
from discrim_cli.runner.session import Session
from discrim_cli.syntax.job import parse_job


class Result:
    def __init__(self, session, dataset):
        self.session = session
        self.dictionary = dataset.dictionary
        cases = dataset.whole(variable.key for variable in self.dictionary.variables)
        self.columns = {
            variable.name: [None if v != v else v for v in cases.columns[variable.key].tolist()]
            for variable in self.dictionary.variables
        }

    def __getitem__(self, name):
        return self.columns[name]


@pytest.fixture
def after(tmp_path):
    """`after(job, csv, batch=n)` gives what a procedure would then see, with None for missing.

    `batch` cuts the cases of the job's first command into batches of that size.
    """

    def call(job, data=None, batch=None):
        options, plan = Options(), parse_job(job)
        if data:
            (path := tmp_path / "data.csv").write_text(data)
            options = Options(DataFile("data.csv", path))
        session = Session(options, TableReader())
        for command in plan.commands:
            run_command(session, command)
            if batch and session.active:
                session.active.dataset, batch = _cut(session.active.dataset, batch), None
        return Result(session, session.procedure_data(command.span))

    return call


def _cut(dataset, size):
    parts = [
        whole.part(start, start + size)
        for whole in dataset.batches()
        for start in range(0, whole.size, size)
    ]
    return replace(dataset, source=lambda: parts, stages=())


@pytest.fixture
def pspp_agrees(tmp_path, after):
    """Runs all the jobs in one call of GNU PSPP, and compares the data that each leaves."""
    if not shutil.which("pspp"):
        pytest.skip("GNU PSPP is not installed")

    def call(jobs):
        script = "".join(
            f"{job}\nFILTER OFF.\nSAVE TRANSLATE /OUTFILE='{at}.csv' /TYPE=CSV /FIELDNAMES.\n"
            "NEW FILE.\n"
            for at, job in enumerate(jobs)
        )
        (tmp_path / "job.sps").write_text(script)
        done = subprocess.run(
            ["pspp", "job.sps"], cwd=tmp_path, capture_output=True, text=True, timeout=8
        )
        differences = []
        for at, job in enumerate(jobs):
            assert (tmp_path / f"{at}.csv").exists(), done.stdout[-2000:]
            with (tmp_path / f"{at}.csv").open() as file:
                names, *rows = csv.reader(file)
            ours = after(job)
            theirs = {
                name: [_parsed(row[column], ours.dictionary.find(name)) for row in rows]
                for column, name in enumerate(names)
            }
            if theirs.keys() != ours.columns.keys() or any(
                ours[name] != pytest.approx(theirs[name], abs=1e-9) for name in names
            ):
                unlike = {
                    name: theirs[name]
                    for name in names
                    if ours.columns.get(name) != pytest.approx(theirs[name], abs=1e-9)
                }
                differences.append(f"{job.rpartition('END DATA.')[2]}\nPSPP: {unlike}")
        assert not differences, "\n".join(differences)

    return call


def _parsed(cell, variable):
    if variable and variable.is_text:
        return cell.rstrip(" ")
    return float(cell) if cell.strip() else None
