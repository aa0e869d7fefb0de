"""Every mistake is reported at once, and --keep-going runs the rest."""

import pandas as pd
import pytest

import discrim_cli
from discrim_cli.errors import JobError
from discrim_cli.runner.loading.table_reader import TableReader

DATA = {"g": [1, 1, 1, 1, 2, 2, 2, 2], "x": [2, 3, 1, 4, 6, 5, 8, 7], "y": [5, 1, 4, 2, 3, 7, 2, 6]}
ANALYSIS = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x y.\n"


def places(report):
    heads = (line.partition(": error:") for line in report.stderr.splitlines())
    return [int(place.split(":")[-2]) for place, found, _ in heads if found]


def values(report):
    return [table.values for table in report.tables()]


def test_mistakes_of_syntax_and_of_names_come_together_with_the_flag(run):
    job = "Here we begin.\nSELECT IF q>1.\nCOMPUTE a=(x.\nCOMPUTE b=ROOT(x).\nWEIGHT BY w.\n"
    report = run(job + ANALYSIS, DATA)
    assert (report.code, places(report), report.titles) == (2, [1, 2, 3, 4, 5], [])
    assert report.stderr.count("--keep-going") == 1


@pytest.mark.parametrize(
    "job",
    [
        "COMPUTE a=(x.\nCOMPUTE b=a.\nDISCRIMINANT GROUPS=g(1,2) /VARIABLES=b.",
        "STRING s (Q8).\nCOMPUTE s='a'.",
        "DO IF (x.\nCOMPUTE a=1.\nEND IF.",
        "DO REPEAT v=.\nCOMPUTE v=v+1.\nEND REPEAT.",
        "DO REPEAT v=x TO y.\nCOMPUTE v=(v.\nEND REPEAT.",
        "DATA LIST LIST /a (Q).\nBEGIN DATA\n1\nEND DATA.\nCOMPUTE b=a.",
        "FLIP.\nDISCRIMINANT GROUPS=var001(1,2) /VARIABLES=var002.",
    ],
)
def test_what_only_follows_from_a_mistake_is_not_reported(run, job):
    assert len(run(job, DATA).messages("error")) == 1


def test_check_finds_a_function_that_is_not_supported_without_data(run):
    report = run("COMPUTE a=ABS(x).\nCOMPUTE b=NCDF.BETA(a,1,2,3).\n" + ANALYSIS, None, "--check")
    assert report.code == 2
    assert report.messages("error") == ["the function NCDF.BETA is not supported"]


@pytest.mark.parametrize(
    ("faulty", "might_change_data"),
    [
        ("FRECUENCIES g.", False),
        ("VALUE LABELS q 1 'One'.", False),
        ("DISCRIMINANT GROUPS=g(1,2) /VARIABLES=q.", False),
        ("SELEKT IF x>2.", True),
        ("RECODE x (2=9) /q (1=2).", True),  # its first half must not run either
        ("FLIP.", True),
        ("HOST COMMAND=['dir'].", True),
    ],
)
def test_keep_going_gives_the_tables_of_the_job_without_the_command(run, faulty, might_change_data):
    report = run(f"{ANALYSIS}{faulty}\nCOMPUTE y=y*y.\n{ANALYSIS}", DATA, "--keep-going")
    assert (report.code, places(report)) == (1, [2])
    assert values(report) == values(run(f"{ANALYSIS}COMPUTE y=y*y.\n{ANALYSIS}", DATA))
    doubts = [text for text in report.messages("warning") if "line 2 might have changed" in text]
    assert len(doubts) == might_change_data


def test_a_faulty_procedure_leaves_temporary_in_force_and_the_analysis_says_so(run):
    selection = "TEMPORARY.\nSELECT IF x>1.\n"
    report = run(f"{selection}FRECUENCIES x.\n{ANALYSIS}", DATA, "--keep-going")
    assert values(report) == values(run(selection + ANALYSIS, DATA))
    assert "line 3 might have changed" in report.stderr


def test_keep_going_changes_nothing_in_a_sound_job(run):
    report = run(ANALYSIS, DATA, "--keep-going")
    assert (report.code, report.items) == (0, run(ANALYSIS, DATA).items)


def test_keep_going_does_not_run_a_job_that_cannot_be_read_to_its_end(run):
    assert run(ANALYSIS + "BEGIN DATA\n1\n", DATA, "--keep-going").code == 2


def test_a_file_of_prose_gets_a_short_answer(run):
    errors = run("Some words.\n" * 2000).messages("error")
    assert len(errors) == 31 and "further mistakes" in errors[-1]


def test_python_raises_all_mistakes_or_keeps_going():
    job, frame = "First slip.\nAnother slip.\n" + ANALYSIS, pd.DataFrame(DATA)
    with pytest.raises(JobError, match=r"(?s)FIRST.*ANOTHER"):
        discrim_cli.run(job, frame)
    report = discrim_cli.run(job, frame, keep_going=True)
    assert len(report.errors) == 2 and report.table("Eigenvalues")


def test_the_habits_of_exporters_are_harmless(run):
    job = "PRESERVE LOCALE.\nRENAME VARS (x=a).\nRESTORE LOCALE.\n"
    job += "COMPUTE b=a.\nVARSTOCASES /MAKE c FROM b /KEEP= /NULL=KEEP.\n"
    job += "SPLIT FILES OFF.\nRECODE a (90 THROUGH 99=SYSMIS).\n"
    report = run(job + "DISCRIMINANT GROUPS=g(1,2) /VARS=a y.", DATA)
    assert (report.code, values(report)) == (0, values(run(ANALYSIS, DATA)))


def test_an_input_program_is_skipped_whole(run):
    block = "INPUT PROGRAM.\nLOOP #i=1 TO 9.\nCOMPUTE g=1.\nEND CASE.\nEND LOOP.\nEND FILE.\n"
    job = f"{block}END INPUT PROGRAM.\n{ANALYSIS}"
    assert places(run(job, DATA)) == [1]
    assert values(run(job, DATA, "--keep-going")) == values(run(ANALYSIS, DATA))
    assert "has no END INPUT PROGRAM" in run(block + ANALYSIS, DATA).stderr


def test_the_data_is_not_read_again_for_each_mistake(run, monkeypatch):
    reads, read = [], TableReader.read
    monkeypatch.setattr(TableReader, "read", lambda *a, **k: reads.append(1) or read(*a, **k))
    job = "".join(f"COMPUTE v{n} = absent{n}.\n" for n in range(20)) + ANALYSIS
    assert places(run(job, DATA)) == list(range(1, 21))
    assert len(reads) <= 2
    assert values(run(job, DATA, "--keep-going")) == values(run(ANALYSIS, DATA))


def test_inline_data_goes_with_an_input_program_but_passes_other_skipped_commands(run):
    lines = "\n".join(" ".join(map(str, case)) for case in zip(*DATA.values()))
    reading, inline = "DATA LIST LIST /g x y.\n", f"BEGIN DATA\n{lines}\nEND DATA.\n"
    expected = values(run(ANALYSIS, DATA))
    assert values(run(f"{reading}{ANALYSIS}FLIP.\n{inline}")) == expected
    report = run(f"{ANALYSIS}INPUT PROGRAM.\n{reading}END INPUT PROGRAM.\n{inline}", DATA)
    assert (report.code, values(report)) == (0, expected)
