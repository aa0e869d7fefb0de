"""Which commands are skipped and which refused, by what each does in SPSS."""

import pytest

from discrim_cli.errors import JobError
from discrim_cli.syntax import commands, limits, other_commands
from discrim_cli.syntax.job import parse_job
from discrim_cli.syntax.nodes import Caution

ANALYSIS = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x.\n"


def warnings(job):
    return [node.text for node in parse_job(job).commands if isinstance(node, Caution)]


def test_one_warning_lists_every_skipped_command_with_its_lines():
    job = (
        "FREQ a.\nOPTIONS 3.\nT-TEST GROUPS=g(1 2) /VAR=x.\nGGRAPH /GRAPHSPEC SOURCE=INLINE.\n"
        f"BEGIN GPL\n SOURCE: s=userSource(id('a')).\n\nEND GPL.\n{ANALYSIS}"
        "FREQUENCIES b.\nERASE FILE='x'.\nHOST COMMAND=['dir'].\n"
    )
    assert warnings(job) == [
        "these commands were skipped: FREQUENCIES (lines 1, 10), T-TEST (line 3), GGRAPH (line 4),"
        " BEGIN GPL (line 5), ERASE (line 11), HOST (line 12)"
    ]


@pytest.mark.parametrize("name", [*other_commands.NAMES, *commands.NAMES])
def test_no_command_hides_another(name):
    assert commands.command_named(commands.words_of(name)) == name


@pytest.mark.parametrize(
    "command",
    [
        "GLM y BY write out /DESIGN write*out out*write",
        "CLUSTER /MATRIX IN(*)",
        "PROXIMITIES a b /MATRIX OUT('C:\\tmp\\a.tmp')",
        "FREQUENCIES save",
        "MATRIX.\nCOMPUTE a={1,2}.\nPRINT a.\nEND MATRIX",
        "OUTPUT CLOSE *",
        "2SLS y WITH x",
    ],
)
def test_a_command_that_leaves_the_data_alone_is_skipped(command):
    (warning,) = warnings(f"{command}.\n{ANALYSIS}")
    assert command.split()[0].rstrip(".") in warning


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("CORRELATIONS a b /MATRIX=OUT(*)", "changes the active data"),
        ("REGRESSION /DEP y /ENTER x /OUTFILE=COVB(*)", "changes the active data"),
        ("UPDATE /FILE=* /FILE='b.sav' /BY id", "UPDATE changes the data"),
        ("RMV /y=SMEAN(x)", "RMV changes the data"),
        ("HOST COMMAND=['dir']", "HOST is never run"),
        ("SCRIPT 'a.py'", "SCRIPT is never run"),
        ("BEGIN PROGRAM PYTHON3.\nprint(1)\nEND PROGRAM", "BEGIN PROGRAM is never run"),
        ("MATRIX.\nSAVE {1} /OUTFILE=*.\nEND MATRIX", "MATRIX is never run"),
        ("WRITE OUTFILE='a.txt' /x.\nDATA LIST FREE FILE='A.TXT' /x", "written by WRITE at job:1"),
        ("WEIGHT OFF.\nOPTIONS 1", "does not follow a procedure"),
    ],
)
def test_a_command_that_the_analysis_may_depend_on_is_refused(command, cause):
    with pytest.raises(JobError, match=cause):
        parse_job(f"{command}.\n{ANALYSIS}")


def test_a_skipped_command_without_a_period_is_seen_to_swallow_the_next():
    assert "SELECT IF is part of the FREQUENCIES" in warnings("FREQUENCIES a\nSELECT IF a.")[1]


def test_a_job_past_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_JOB", len(ANALYSIS) - 1)
    with pytest.raises(JobError, match="larger than the limit"):
        parse_job(ANALYSIS)


@pytest.mark.parametrize("command", ["DESCRIPTIVES x", "REGRESSION /DEP y /ENTER x /SAVE PRED"])
def test_a_procedure_that_no_result_depends_on_is_listed_as_skipped(command):
    name = command.split()[0]
    assert warnings(f"{ANALYSIS}{command}.") == [f"these commands were skipped: {name} (line 2)"]
