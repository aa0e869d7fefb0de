"""Jobs of several files, with paths from other computers, against the same job in one piece."""

import csv
import shutil
import subprocess
from pathlib import Path

import pytest

from discrim_cli.errors import JobError, Span
from discrim_cli.runner.loading.inputs import destination
from discrim_cli.runner.options import Options
from discrim_cli.syntax.file_names import FileUses
from discrim_cli.syntax.nodes import InputFile, OutputFile

ROWS = "1 1 5 2\n1 2 3 9\n1 4 4 1\n1 9 1 4\n2 5 9 3\n2 7 6 9\n2 8 8 5\n2 6 5 7\n"
DATA = "g,v3,other,v1\n" + ROWS.replace(" ", ",")
ANALYSIS = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=v3 other.\n"


@pytest.fixture
def write(tmp_path):
    def call(name, text, encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return call


def numbers(report):
    assert report.code == 0, report.stderr
    assert report.tables()
    return [(table.title, table.values) for table in report.tables()]


def reading(file):
    return f"DATA LIST FREE FILE={file} /g v3 other v1.\n{ANALYSIS}"


@pytest.mark.parametrize(
    "job",
    [
        reading(r"'C:\Users\x\Sub\ROWS.txt'"),
        reading(r"'\\server\share\sub\rows.txt'"),
        reading("'/Users/nobody/sub/rows.txt'"),
        reading(r"'SUB\Rows.txt'"),
        "CD 'sub'.\n" + reading("'rows.txt'"),
        "CD 'D:\\thesis'.\nCD 'sub'.\n" + reading("'rows.txt'"),
        "FILE HANDLE raw /NAME='sub/rows.txt' /LRECL=80.\nCD 'elsewhere'.\n" + reading("RAW"),
        "FILE HANDLE a NAME='C:\\x'.\nFILE HANDLE b NAME='a/sub'.\n" + reading("'b\\rows.txt'"),
        "INSERT FILE='sub/part.sps' CD=YES ERROR=STOP.",
    ],
)
def test_each_way_to_name_a_file_finds_the_same_cases(run, write, job):
    write("sub/rows.txt", ROWS)
    write("sub/part.sps", reading("'rows.txt'"))
    assert numbers(run(job)) == numbers(run(ANALYSIS, DATA))


def test_a_note_names_the_file_that_stood_in_unless_the_command_line_gave_one(run, write):
    path, job = write("rows.txt", ROWS), reading(r"'C:\x\rows.txt'")
    note = rf"{path} is read in place of C:\x\rows.txt."
    assert note in run(job).messages("note")
    assert note not in run(job, DATA).messages("note")


def test_a_missing_relative_file_is_not_replaced_by_a_namesake(run, write):
    write("rows.txt", ROWS)
    assert "there is no file wave2/rows.txt" in run(reading("'wave2/rows.txt'")).stderr


def test_two_paths_that_come_to_one_file_are_pointed_out(run, write, tmp_path):
    write("rows.txt", ROWS)
    report = run(reading(r"'C:\a\rows.txt'") + reading(r"'C:\b\rows.txt'"))
    assert "would be one file here" in report.messages("warning")[0]
    uses = FileUses(tmp_path)
    list(uses.add(InputFile(r"C:\raw\rows.txt", Span("job"))))
    with pytest.raises(JobError, match="would be one file here"):
        list(uses.add(OutputFile(r"C:\clean\rows.txt", Span("job"))))


@pytest.mark.parametrize(
    ("name", "expected"),
    [(r"C:\x\a.sav", "a.sav"), ("/Users/nobody/a.sav", "a.sav"), (r"out\a.sav", "out/a.sav")],
)
def test_a_file_is_written_beside_the_job(tmp_path, name, expected):
    path = destination(OutputFile(name, Span("job")), Options(folder=tmp_path))
    assert path == tmp_path / Path(expected)


BATCH = (
    "* no periods\nMISSING VALUES v3\n  (9)\nDISCRIMINANT GROUPS=g(1,2)\n  /VARIABLES=v3 other\n"
)


@pytest.mark.parametrize(
    ("job", "encoding"),
    [
        ("INCLUDE 'part.sps'.", "utf-16"),
        ("INSERT FILE='C:\\x\\PART.SPS' SYNTAX=BATCH.", "utf-8-sig"),
        (BATCH, "ascii"),
    ],
)
def test_by_batch_rules_the_first_column_begins_a_command(run, write, job, encoding):
    write("part.sps", BATCH.replace("MISSING VALUES", "+ MIS VAL") + "* end.\n", encoding)
    assert numbers(run(job, DATA)) == numbers(run(f"MISSING VALUES v3 (9).\n{ANALYSIS}", DATA))


def test_macros_outlive_the_file_that_defines_them(run, write):
    write("part.sps", "DEFINE !größen ()\nv3\nother\n!ENDDEFINE.", "cp1252")
    job = "INCLUDE FILE='part.sps'.\nDISCRIMINANT GROUPS=g(1,2) /VARIABLES=!größen."
    assert numbers(run(job, DATA)) == numbers(run(ANALYSIS, DATA))


def test_a_mistake_in_an_included_file_names_that_file(run, write):
    write("part.sps", "* first.\nWEIGHT BY absent.")
    assert "part.sps:2:11: error" in run("INSERT FILE='part.sps'.", DATA).stderr


def test_an_included_file_is_never_overwritten(run, write):
    path = write("part.txt", ANALYSIS)
    assert run("INCLUDE 'part.txt'.", DATA, "-o", path).code == 2
    assert path.read_text() == ANALYSIS


def test_endless_and_missing_includes_are_refused(run, write):
    for number in range(30):
        write(f"{number}.sps", f"INCLUDE '{number + 1}.sps'.")
    assert "deeper than the limit of 20" in run("INCLUDE '0.sps'.").stderr
    assert "there is no file 30.sps" in run("INCLUDE '29.sps'.").stderr
    assert "includes itself" in run("INCLUDE 'job.sps'.").stderr


@pytest.mark.parametrize("names", ["v3 TO v1", "g v3 TO other v1", "ALL"])
def test_to_in_do_repeat_follows_the_order_of_the_file(run, names):
    job = f"DO REPEAT x={names}.\nSELECT IF x < 9.\nEND REPEAT.\n{ANALYSIS}"
    by_hand = f"SELECT IF v3 < 9 AND other < 9 AND v1 < 9.\n{ANALYSIS}"
    assert numbers(run(job, DATA)) == numbers(run(by_hand, DATA))


def test_a_numbered_series_that_the_file_holds_in_another_order_is_not_guessed(run):
    report = run(f"DO REPEAT x=v1 TO v3.\nSELECT IF x < 9.\nEND REPEAT.\n{ANALYSIS}", DATA)
    assert "v1 comes after v3" in report.stderr


def test_statistics_as_a_command_equals_the_subcommand(run):
    old = run(f"{ANALYSIS}* tables.\nSTATISTICS ALL.\nFREQUENCIES g.\nSTATISTICS 1.", DATA)
    assert numbers(old) == numbers(run(ANALYSIS.replace(".\n", " /STATISTICS ALL."), DATA))


def test_a_skipped_procedure_ends_temporary(run):
    job = f"TEMPORARY.\nSELECT IF v3 < 8.\nFREQUENCIES g.\n{ANALYSIS}"
    assert numbers(run(job, DATA)) == numbers(run(ANALYSIS, DATA))


def test_skipped_output_settings_leave_temporary_in_force(run):
    job = f"TEMPORARY.\nSELECT IF v3 < 8.\nOMSEND.\n{ANALYSIS}"
    assert numbers(run(job, DATA)) == numbers(run(f"SELECT IF v3 < 8.\n{ANALYSIS}", DATA))


def test_a_file_saved_to_a_windows_folder_is_read_back_from_there(run, tmp_path):
    job = f"CD 'C:\\x'.\nSAVE OUTFILE='tmp.sav'.\nGET FILE='C:\\x\\tmp.sav'.\n{ANALYSIS}"
    assert numbers(run(job, DATA)) == numbers(run(ANALYSIS, DATA))
    assert (tmp_path / "tmp.sav").exists()


def test_save_cannot_overwrite_an_included_file(run, write):
    path = write("part.txt", ANALYSIS)
    report = run("INCLUDE 'part.txt'.\nSAVE TRANSLATE OUTFILE='part.txt' /TYPE=CSV /REPLACE.", DATA)
    assert "part of the job" in report.stderr
    assert path.read_text() == ANALYSIS


EXPANDED = f"""DATA LIST LIST /g v3 other v1.
BEGIN DATA
{ROWS}END DATA.
DO REPEAT old=v3 TO v1 /new=a1 TO a3 /shift=-1 2 TO 3.
DO IF old > 3.
COMPUTE new = old * 2 + shift.
ELSE.
COMPUTE new = 0 - shift.
END IF.
END REPEAT.
DEFINE !scale (!POS !CHAREND('/') /times=!DEFAULT(2) !TOKENS(1) /stem=!ENCLOSE('(',')'))
COMPUTE !CONCAT(!stem,1) = !1 * !times.
COMPUTE !CONCAT(!stem,!UNQUOTE('_'),2) = LENGTH(!QUOTE(!stem)).
!ENDDEFINE.
!scale a1 + a2 / stem=(b).
!scale b1 / stem=(long) times=10.
SAVE TRANSLATE /OUTFILE='out.csv' /TYPE=CSV /FIELDNAMES /REPLACE.
"""


@pytest.mark.skipif(not shutil.which("pspp"), reason="needs GNU PSPP")
def test_macros_and_do_repeat_leave_the_data_that_pspp_leaves(run, tmp_path):
    def take_saved():
        names, *rows = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
        (tmp_path / "out.csv").unlink()
        return names, [[float(cell) for cell in row] for row in rows]

    report = run(EXPANDED)
    assert report.code == 0, report.stderr
    ours = take_saved()
    subprocess.run(["pspp", "job.sps"], cwd=tmp_path, check=True, capture_output=True)
    assert ours == take_saved()
