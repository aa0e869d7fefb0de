"""One job on several files. In file n the groups are 4n apart, so the eigenvalue is 6n² by hand."""

import json
import multiprocessing
from pathlib import Path

import pytest

JOB = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x"
FILES = ["s3.csv", "s1.csv", "s2.csv"]

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for n in (1, 2, 3):
        rows = [f"{g},{x + 4 * n * g}\n" for g in (1, 2) for x in (1, 2, 3)]
        Path(f"s{n}.csv").write_text("g,x\n" + "".join(rows))
    Path("job.sps").write_text(f"{JOB}.")


def roots(lines):
    reports = [json.loads(line) for line in lines.splitlines()]
    return {
        report["file"]: round(item["values"][0][0], 9)
        for report in reports
        for item in report["items"]
        if item.get("title") == "Eigenvalues"
    }


def test_json_is_a_report_a_line_in_the_order_given(cli):
    done = cli("job.sps", *FILES, "--format", "json")
    assert (done.code, done.stderr) == (0, "")
    assert list(roots(done.stdout).items()) == [("s3.csv", 54), ("s1.csv", 6), ("s2.csv", 24)]


def test_workers_that_are_not_forked_get_a_piped_job(cli, monkeypatch):
    spawning = multiprocessing.get_context("spawn")
    monkeypatch.setattr(multiprocessing, "get_context", lambda _=None: spawning)
    done = cli("-", *FILES[:2], "--format", "json", stdin=f"{JOB}.".encode())
    assert roots(done.stdout) == {"s3.csv": 54, "s1.csv": 6}


def test_each_text_report_stands_under_its_files_name(cli):
    alone = [f"==> {name} <==\n\n{cli('job.sps', name).stdout}" for name in FILES]
    assert cli("job.sps", *FILES).stdout == "\n".join(alone)
    assert cli("job.sps", *FILES, "--format", "md").stdout.startswith("# `s3.csv`\n")


def test_braces_name_every_output(cli):
    job = f"{JOB} /OUTFILE=MODEL('{{}}.json')."
    assert cli("-e", job, *FILES, "-o", "{}.txt", "--cases", "{}-cases.csv").code == 0
    assert Path("s2.txt").read_text("utf-8").count("24.000") == 1
    assert cli("--apply", "s1.json", *FILES[1:], "--cases", "{}-scored.csv").code == 0
    assert Path("s1-scored.csv").read_text() == Path("s1-cases.csv").read_text()
    assert cli("job.sps", "s1.csv", "-o", "{}.md").code == 0 and Path("s1.md").exists()


@pytest.mark.parametrize("content", [None, "", "g,y\n1,2\n"])
def test_a_bad_file_is_reported_and_the_others_go_on(cli, content):
    if content is not None:
        Path("bad.csv").write_text(content)
    done = cli("job.sps", "s1.csv", "bad.csv", "s2.csv", "--format", "json")
    assert (done.code, roots(done.stdout)) == (1, {"s1.csv": 6, "s2.csv": 24})
    assert "In the run on bad.csv" in done.stderr and "1 of 3 files failed" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["job.sps", *FILES, "-o", "all.txt"], "would both write all.txt"),
        (["job.sps", "s1.csv", "other/s1.csv", "-o", "{}.txt"], "would both write s1.txt"),
        (["job.sps", *FILES, "--figures", "pictures"], "would both write pictures"),
        (["-e", "SAVE OUTFILE='copy.sav'.", *FILES], "would both write copy.sav"),
        (["job.sps", "s.csv", "s1.csv", "--cases", "{}1.csv"], "would overwrite s1.csv"),
        (["job.sps", *FILES, "--cases", "-"], "cannot share standard output"),
        (["-e", f"{JOB} /NONSENSE.", *FILES, "-o", "{}.txt"], "does not expect NONSENSE"),
    ],
)
def test_what_would_go_wrong_is_refused_before_anything_starts(cli, tmp_path, arguments, cause):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = cli(*arguments)
    assert (done.code, done.stderr.count(cause)) == (2, 1)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
