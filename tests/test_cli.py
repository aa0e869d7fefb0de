"""The command line's promises: where things go, the exit codes, and that nothing is lost."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from discrim_cli.version import __version__

JOB = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x."
CSV = "g,x\n1,1\n1,2\n1,3\n2,5\n2,6\n2,7\n"
COMMAND = [sys.executable, "-m", "discrim_cli"]
FILES = ["job.txt", "data.txt"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job.txt").write_text(JOB)
    Path("data.txt").write_text(CSV)


def test_help_and_version(cli):
    assert "discrim job.sps data.csv" in cli("--help").stdout
    assert cli("--version").stdout == f"discrim {__version__}\n"


def test_each_way_of_giving_the_job_and_the_data_prints_the_same(cli):
    expected = cli(*FILES)
    assert (expected.code, expected.stderr) == (0, "")
    assert "Eigenvalues" in expected.stdout
    assert cli("job.txt", "-", stdin=CSV.encode()) == expected
    assert cli("-", "data.txt", stdin=JOB.encode()) == expected
    assert cli("-e", JOB, "data.txt") == expected
    assert cli("job.txt", "--color", "auto", "data.txt") == expected


def test_each_e_is_a_command_of_its_own(cli):
    process = cli("-e", "SELECT IF x NE 3 AND x NE 5", "-e", JOB, "data.txt")
    assert " 25.000 " in process.stdout  # between 25, within 1


def test_reports_go_to_files_in_the_format_of_each_extension(cli):
    assert cli(*FILES, "-o", "a.txt", "-o", "a.json").stdout == ""
    assert Path("a.txt").read_bytes().decode() == cli(*FILES).stdout
    assert Path("a.json").read_bytes().decode() == cli(*FILES, "--format", "json").stdout


def test_layout_flags_reach_the_text(cli):
    text = cli(*FILES, "--ascii", "--width", "60", "--decimals", "5").stdout
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= 60
    assert "6.00000" in text
    assert "\x1b[" in cli(*FILES, "--color", "always").stdout


def test_reading_flags_reach_the_reader(cli):
    data = "g!x\n1!1,0\n1!2\n1!3\n2!5\n2!6\n2!7\n2!пусто\n".encode("cp1251")
    flags = ["--delimiter", "!", "--decimal", ",", "--na", "пусто", "--encoding", "cp1251"]
    process = cli("job.txt", "-", *flags, stdin=data)
    assert (process.code, process.stderr) == (0, "")
    assert " 6.000 " in process.stdout


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        ([], "name a job file"),
        (["absent.sps"], "cannot read the job absent.sps"),
        (["job.txt"], "no data to work on"),
        (["data.txt", "job.sps"], "Write discrim job.sps data.txt."),
        (["-", "-"], "cannot both"),
        ([*FILES, "more.sps"], "more.sps is one job too many"),
        (["-e", JOB, "job.sps", FILES[1]], "is one job too many"),
        ([*FILES, "--widht=80"], "Did you mean --width?"),
        ([*FILES, "--width", "0"], "not a whole number from"),
        ([*FILES, "--encoding", "klingon"], "no encoding klingon"),
        ([*FILES, "--delimiter", "::"], "one character"),
        ([*FILES, "-o", "report.xyz"], "which report format"),
        ([*FILES, "-o", "absent/report.txt"], "folder does not exist"),
        ([*FILES, "-o", "./job.txt"], "would overwrite"),
        ([*FILES, "-o", "data.txt"], "would overwrite"),
        (["-e", "DATA LIST FILE='data.txt' FREE /g x", "-o", "data.txt"], "would overwrite"),
    ],
)
def test_a_wrong_command_line_exits_with_2_and_touches_nothing(cli, argv, message):
    process = cli(*argv)
    assert (process.code, process.stdout) == (2, "")
    assert message in process.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == dict(
        zip(FILES, (JOB, CSV))
    )


def test_a_report_never_replaces_the_file_behind_standard_input():
    with open("data.txt") as data:
        process = subprocess.run([*COMMAND, "job.txt", "-", "-o", "data.txt"], stdin=data)
    assert (process.returncode, Path("data.txt").read_text()) == (2, CSV)


def test_a_syntax_error_is_an_item_in_json_and_spares_the_earlier_report(cli):
    Path("report.txt").write_text("earlier")
    process = cli("-e", "WEIGHT", "--format", "json", "-o", "report.txt")
    assert [item["kind"] for item in json.loads(process.stdout)["items"]] == ["error"]
    assert (process.code, Path("report.txt").read_text()) == (2, "earlier")


def test_absent_data_exits_with_1(cli):
    process = cli("job.txt", "absent.csv")
    assert (process.code, process.stdout) == (1, "")
    assert "absent.csv" in process.stderr


def test_check_analyses_nothing_and_needs_no_data(cli):
    for argv in (FILES, FILES[:1]):
        process = cli(*argv, "--check")
        assert (process.code, process.stdout) == (0, "")
        assert "correct" in process.stderr
    assert cli("-e", "DATA LIST FREE /g x", "absent.dat", "--check").code == 1
    assert cli("job.txt", "-", "--check", stdin=b"g,z\n1,2\n").code == 2


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), 1),
        (KeyboardInterrupt(), 130),
        (signal.SIGTERM, 143),
    ],
)
def test_a_fault_while_writing_leaves_the_earlier_report_and_no_draft(
    cli, monkeypatch, fault, code
):
    def fail(_):
        if isinstance(fault, BaseException):
            raise fault
        signal.raise_signal(fault)

    Path("report.txt").write_text("earlier")
    monkeypatch.setattr(os, "fsync", fail)
    assert cli(*FILES, "-o", "report.txt").code == code
    assert Path("report.txt").read_text() == "earlier"
    assert sorted(os.listdir()) == ["data.txt", "job.txt", "report.txt"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_replaced_report_keeps_its_link_and_its_mode(cli):
    Path("private.txt").touch(0o600)
    Path("link.txt").symlink_to("private.txt")
    cli(*FILES, "-o", "link.txt")
    assert b"Eigenvalues" in Path("private.txt").read_bytes()
    assert Path("private.txt").stat().st_mode & 0o777 == 0o600


def test_a_closed_pipe_ends_the_run_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    process = subprocess.run([*COMMAND, *FILES], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (process.returncode, process.stderr) == (0, b"")


@pytest.mark.skipif(os.name != "posix", reason="closes a descriptor in the child")
def test_a_closed_standard_output_gives_no_traceback():
    process = subprocess.run(
        [*COMMAND, *FILES], stderr=subprocess.PIPE, preexec_fn=lambda: os.close(1)
    )
    assert (process.returncode, process.stderr) == (0, b"")


def test_a_small_job_imports_no_heavy_library():
    def imports(*arguments):
        command = [sys.executable, "-X", "importtime", *arguments]
        log = subprocess.run(command, capture_output=True, check=True).stderr.decode()
        return {line.rpartition("|")[2].strip() for line in log.splitlines()}

    imported = imports(*COMMAND[1:], *FILES)
    assert "lark" in imported
    assert not imported & {"pandas", "scipy", "matplotlib", "rich"}
