"""Files are written by other libraries; each must give the results of the same data as CSV."""

import datetime
import gzip
import os
import signal
import sys
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from discrim_cli.data.binary import archive

FRAME = pd.DataFrame(
    {
        "g": [1.0, 1, 1, 2, 2, 2, 2],
        "a": [1.5, 2.5, 4, 5, 7.25, 6, 9],
        "b": [3.0, 1, 2, 8, 5, None, 6],
    }
)
MEANS = [8 / 3, 2, 21.25 / 3, 19 / 3]  # by hand, without the incomplete case
JOB = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=a b /STATISTICS=MEAN."


def write_xls(frame, path):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    for row, cells in enumerate([list(frame), *frame.to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            if cell == cell:
                sheet.write(row, column, cell)
    book.save(path)


WRITERS = {
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "por": pyreadstat.write_por,
    "xpt": pyreadstat.write_xport,
    "dta": lambda frame, path: frame.to_stata(path, write_index=False),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "ods": lambda frame, path: frame.to_excel(path, index=False),
    "xls": write_xls,
    "parquet": lambda frame, path: frame.to_parquet(path),
    "csv": lambda frame, path: frame.to_csv(path, index=False),
}


def saved(kind, folder):
    path = folder / f"copy.{kind}"
    WRITERS[kind](FRAME, str(path))
    return path


def means(report):
    return report.table("Group Statistics").column("Mean")[:4]


@pytest.mark.parametrize("kind", WRITERS)
def test_content_tells_the_format_even_gzipped_in_a_pipe(kind, cli, run, tmp_path):
    path = saved(kind, tmp_path).rename(tmp_path / "data.txt")
    assert means(run(JOB, path)) == pytest.approx(MEANS)
    piped = cli("-e", JOB, "-", stdin=gzip.compress(path.read_bytes()))
    assert piped.stdout == cli("-e", JOB, path).stdout


@pytest.mark.parametrize("kind", sorted(WRITERS.keys() - {"csv"}))
def test_a_truncated_file_is_refused(kind, run, tmp_path):
    path = saved(kind, tmp_path)
    content = path.read_bytes()
    path.write_bytes(content[: 2000 if kind == "xls" else -85 if kind == "por" else -30])
    report = run(JOB, path)
    assert report.code == 1
    assert "damaged or cut short" in report.stderr


@pytest.mark.parametrize("kind", ["csv", "sav", "xlsx"])
@pytest.mark.parametrize(
    "opening",
    [
        "GET FILE='C:\\x.sav' /KEEP=g a b.",
        "GET STATA FILE='C:\\x.dta'.",
        "GET SAS DATA='C:\\x.sas7bdat'.",
        "NEW FILE.\nIMPORT FILE='C:\\x.por'.",
        "GET DATA /TYPE=XLSX /FILE='C:\\x.xlsx' /SHEET=name 'Data' /CELLRANGE=FULL /READNAMES=ON\n"
        " /DATATYPEMIN PERCENTAGE=95.0 /HIDDEN IGNORE=YES.",
        "GET DATA /TYPE=TXT /FILE='C:\\x.txt' /ENCODING='UTF8' /DELCASE=LINE /DELIMITERS=\"\\t\"\n"
        " /ARRANGEMENT=DELIMITED /FIRSTCASE=2 /IMPORTCASE=ALL\n"
        " /VARIABLES=g F1.0 a AUTO b AUTO /MAP.",
        "DATA LIST FILE='C:\\x.dat' /g 1 a 2-5 b 6-9.",
    ],
)
def test_any_copy_stands_in_for_any_reading_command(opening, kind, run, tmp_path):
    assert means(run(f"{opening}\n{JOB}", saved(kind, tmp_path))) == pytest.approx(MEANS)


def test_an_untidy_workbook_equals_the_clean_data(run, tmp_path, monkeypatch):
    path = tmp_path / "book.xlsx"
    untidy = FRAME.assign(a=[str(a).replace(".", ",") for a in FRAME.a])
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"Notes": ["see the next sheet"]}).to_excel(book, sheet_name="About")
        untidy.to_excel(book, sheet_name="Data", index=False, startrow=3, startcol=2)
        pd.DataFrame(columns=["My study"]).to_excel(book, sheet_name="Data", index=False)
    assert means(run(JOB, path)) == pytest.approx(MEANS)
    assert "no sheet Dat" in run(JOB, path, "--sheet", "Dat").stderr
    monkeypatch.setattr(archive, "MOST_UNPACKED", 100)
    assert "unpacks to more than" in run(JOB, path).stderr


def test_hidden_rows_and_cells_out_of_range_are_left_out(cli, tmp_path):
    with pd.ExcelWriter(tmp_path / "b.xlsx", engine="xlsxwriter") as book:
        FRAME.to_excel(book, sheet_name="s", index=False)
        book.sheets["s"].set_row(2, None, None, {"hidden": True})
    job = f"GET DATA /TYPE=XLSX /FILE='{tmp_path}/b.xlsx' /CELLRANGE=RANGE 'A1:B4'"
    job += " /HIDDEN IGNORE=YES."
    assert cli("-e", job, "--cases", "-").stdout == "g,a\n1,1.5\n1,4\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only there is the file tried apart")
def test_a_file_that_crashes_the_library_is_refused(run, tmp_path, monkeypatch):
    path = saved("sav", tmp_path)
    monkeypatch.setattr(
        pyreadstat, "read_sav", lambda *_, **__: os.kill(os.getpid(), signal.SIGSEGV)
    )
    assert "damaged or cut short" in run(JOB, path).stderr


def test_the_header_of_write_table_is_one_field_short(run):
    rows = FRAME.to_csv(sep=" ", header=False, na_rep="NA")
    assert means(run(JOB, f'"g" "a" "b"\n{rows}')) == pytest.approx(MEANS)


@pytest.mark.parametrize(
    ("command", "text", "expected"),
    [
        ("DATA LIST FILE='d' /s 1-3 (A) x y 4-9 (1).", "0071231.5\n", "s,x,y\n007,12.3,1.5\n"),
        (
            "DATA LIST FILE='d' RECORDS=3 /1 a b (2(F2.1,1X)) /2 c (T2,F1.0).",
            "12 34\n 5\n\n56\n 6\nx\n",
            "a,b,c\n1.2,3.4,5\n5.6,,6\n",
        ),
        (
            "GET DATA /TYPE=TXT /FILE='d' /ARRANGEMENT=FIXED /FIXCASE=1 /FIRSTCASE=2\n"
            " /VARIABLES= /1 a 0-1 F2.1 b 2-4 AUTO.",
            "head\n12abc\n",
            "a,b\n12,abc\n",
        ),
        (
            "GET DATA /TYPE=TXT /FILE='d' /DELIMITERS=';' /QUALIFIER='\"' /FIRSTCASE=2\n"
            " /IMPORTCASE=FIRST 1 /VARIABLES=day ADATE10 V2 1X s A2 x F4.2.",
            'w;x;y;z\n03/04/2020;1;"0;7";1,5\n03/05/2020;1;a;2,5\n',
            'day,s,x\n2020-03-04,"0;",1.5\n',
        ),
        ("GET FILE='d' /RENAME=(a b=b a) /DROP=c.", "a,b,c\n1,2,3\n", "b,a\n1,2\n"),
    ],
)
def test_declared_fields_hold_what_was_typed(command, text, expected, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d").write_text(text)
    process = cli("-e", command, "--cases", "-")
    assert process.stdout == expected, process.stderr


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_xport])
def test_stata_and_sas_dates_are_the_days_that_were_written(write, cli, tmp_path):
    days = [datetime.date(1959, 12, 31), datetime.date(2024, 2, 29)]
    moments = [datetime.datetime(1960, 1, 1, 0, 0, 1), datetime.datetime(2024, 2, 29, 13, 14, 15)]
    write(pd.DataFrame({"day": days, "moment": moments}), str(tmp_path / "dates"))
    assert cli("-e", "EXECUTE.", tmp_path / "dates", "--cases", "-").stdout.splitlines() == [
        "day,moment",
        "1959-12-31,1960-01-01 00:00:01",
        "2024-02-29,2024-02-29 13:14:15",
    ]


def test_error_cells_in_the_columns_used_are_missing_with_a_warning(run, tmp_path):
    frame = FRAME.astype(object).assign(unused="#REF!")
    frame.loc[5, "b"] = "#DIV/0!"
    frame.to_excel(tmp_path / "errors.xlsx", index=False, engine="openpyxl")
    report = run(JOB, tmp_path / "errors.xlsx")
    assert means(report) == pytest.approx(MEANS)
    assert "errors.xlsx:7:3: warning: cells that hold an error" in report.stderr
    assert "missing: 1, the first in b" in report.stderr


def test_a_variable_without_a_name_shows_damage(run, tmp_path):
    path = saved("sav", tmp_path)
    path.write_bytes(path.read_bytes().replace(b"A       ", b" " * 8))
    report = run(JOB, path)
    assert report.code == 1
    assert "a variable has no name" in report.stderr


def test_parquet_text_that_is_not_utf8_is_read_with_a_warning(run, tmp_path):
    path = tmp_path / "text.parquet"
    pd.DataFrame({"s": ["a", "middle", "z"]}).to_parquet(path, compression=None)
    path.write_bytes(path.read_bytes().replace(b"middle", b"mi\xecdle"))
    report = run("EXECUTE.", path, "--cases", tmp_path / "cases.csv")
    assert "miìdle" in report.messages("warning")[0]
    assert pd.read_csv(tmp_path / "cases.csv").s.tolist() == ["a", "miìdle", "z"]
