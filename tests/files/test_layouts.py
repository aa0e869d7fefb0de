"""Tables as people lay them out. Each expected value is the one that was written into the file."""

import csv
import io
import shutil
import struct
import subprocess
import zipfile

import pytest

from discrim_cli.data import source
from discrim_cli.data.text import layout

CASES = [
    ["a", 1.5, 3.25, 7.5],
    ["a", 2.5, 1.75, 6.5],
    ["a", 4.25, 2.5, 8.25],
    ["b", 5.5, 8.5, 7.75],
    ["b", 7.25, 5.5, 9.5],
    ["b", 9.5, 6.75, 5.5],
]
NAMES = ["g", "x", "y", "z"]
_ = ""


def write_text(path, rows, merged=()):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def write_xlsx(path, rows, merged=()):
    import openpyxl

    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None if cell == _ else cell for cell in row])
    for top, left, bottom, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def write_xls(path, rows, merged=()):
    import xlwt

    book = xlwt.Workbook()
    book.add_sheet("empty")
    sheet = book.add_sheet("s", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    for line, row in enumerate(rows):
        for at, cell in enumerate(row):
            if cell == "#DIV/0!":
                sheet.row(line).set_cell_error(at, cell)
            elif cell != _:
                sheet.write(line, at, cell)
    book.save(path)


def write_ods(path, rows, merged=()):
    from odf import opendocument, table, text

    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="s")
    spans = {(t, a): (b - t + 1, z - a + 1) for t, a, b, z in merged}
    for line, row in enumerate(rows):
        sheet.addElement(cells := table.TableRow())
        for at, value in enumerate(row):
            cells.addElement(cell := table.TableCell())
            if not isinstance(value, str):
                cell.setAttribute("valuetype", "float")
                cell.setAttribute("value", value)
            elif value:
                cell.setAttribute("valuetype", "string")
                cell.addElement(text.P(text=value))
            if (line, at) in spans:
                cell.setAttribute("numberrowsspanned", spans[line, at][0])
                cell.setAttribute("numbercolumnsspanned", spans[line, at][1])
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def write_xlsb(path, rows, merged=()):
    """No library writes these. The records are those of Microsoft's [MS-XLSB]."""

    def record(kind, data=b""):
        head = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        assert len(data) < 128
        return bytes([*head, len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows), 0, 3)) + record(145)
    for line, row in enumerate(rows):
        sheet += record(0, struct.pack("<I13x", line))
        for at, cell in enumerate(row):
            place = struct.pack("<I4x", at)
            if cell == "#DIV/0!":
                sheet += record(3, place + b"\x07")
            elif not isinstance(cell, str):
                sheet += record(5, place + struct.pack("<d", cell))
            elif cell:
                sheet += record(6, place + text(cell))
    sheet += record(146)
    for top, left, bottom, right in merged:
        sheet += record(176, struct.pack("<4I", top, bottom, left, right))
    entry = record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("s"))
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("xl/workbook.bin", entry + record(144) + record(157, bytes(26)) + record(132))
        book.writestr("xl/worksheets/sheet1.bin", sheet + record(130))
        link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
        kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        book.writestr("_rels/.rels", link.format("r", f"{kinds}/officeDocument", "xl/workbook.bin"))
        book.writestr(
            "xl/_rels/workbook.bin.rels",
            link.format("rId1", f"{kinds}/worksheet", "worksheets/sheet1.bin"),
        )


WORKBOOKS = {"xlsx": write_xlsx, "xlsb": write_xlsb, "xls": write_xls, "ods": write_ods}
WRITERS = {**WORKBOOKS, "csv": write_text, "small blocks.csv": write_text}
workbooks = pytest.mark.parametrize("kind", WORKBOOKS)
all_kinds = pytest.mark.parametrize("kind", WRITERS)


@pytest.fixture
def read(cli, tmp_path, monkeypatch):
    """The names and cases that a job finds, and its messages."""

    def read(kind, rows, merged=(), job="EXECUTE."):
        if kind.startswith("small"):
            monkeypatch.setattr(source, "FIRST_CHUNK", 17)
            monkeypatch.setattr(source, "CHUNK", 23)
            monkeypatch.setattr(layout, "LAST_ROWS", 12)
        path = tmp_path / f"data.{kind}"
        WRITERS[kind](path, rows, merged)
        done = cli("-e", job, path, "--cases", "-", "--no-formula-guard")
        assert done.code == 0, done.stderr
        return list(csv.reader(io.StringIO(done.stdout))), done.stderr

    return read


def as_text(*rows):
    return [[str(cell) for cell in row] for row in rows]


@workbooks
def test_a_merged_cell_belongs_to_each_of_its_rows(read, kind):
    rows = [[_ if at % 3 else case[0], *case[1:]] for at, case in enumerate(CASES)]
    merged = [(0, 0, 0, 3), (2, 0, 4, 0), (5, 0, 7, 0), (8, 0, 8, 3)]
    title, note = ["Table 1", _, _, _], ["Note: lengths are in mm", _, _, _]
    found, messages = read(kind, [title, NAMES, *rows, note], merged)
    assert found == as_text(NAMES, *CASES)
    assert "merged with: 4." in messages


@workbooks
def test_a_value_merged_across_fills_its_columns_and_a_blank_stays_blank(read, kind):
    rows = [NAMES, *CASES, ["b", 2.5, _, 1.5], [_, 1.5, _, 1.5]]
    assert read(kind, rows, [(7, 1, 7, 2)])[0][-2:] == as_text(["b", 2.5, 2.5, 1.5], rows[-1])


HEADERS = {
    "heading": ([["g", "Shell", _, _], [_, "x", "y", "z"]], NAMES),
    "repeated heading": ([["g", "Shell", "Shell", "Shell"], [_, "x", "y", "z"]], NAMES),
    "heading over some": ([["g", "x", "Shell", _], [_, _, "y", "z"]], NAMES),
    "twins": ([["g", "L", _, "R"], [_, "x", "y", "x"]], ["g", "L_x", "y", "R"]),
    "units": ([NAMES, [_, "mm", "mm", "(kg)"]], NAMES),
    "three rows": ([["g", "Shell", _, _], [_, "x", "y", "z"], [_, "mm", "mm", "kg"]], NAMES),
    "Qualtrics": (
        [NAMES, ["Group?", "How long,\nin mm?", "2. Why?", "Age"], ['{"ImportId":"QID1"}'] * 4],
        NAMES,
    ),
    "older Qualtrics": ([NAMES, ["Which group?", "How long?", "How wide?", "Age"]], NAMES),
    "SurveyMonkey": ([["g", "x", "Rate these", _], [_, "Response", "y", "z"]], NAMES),
    "years below a heading": (
        [["g", "Yield", _, _], [_, 2019, 2020, 2021]],
        ["g", "2019", "2020", "2021"],
    ),
}


@all_kinds
@pytest.mark.parametrize("header", HEADERS)
def test_several_header_rows_give_one_name_for_each_column(read, kind, header):
    rows, names = HEADERS[header]
    found, messages = read(kind, [*rows, *CASES])
    assert found == as_text(names, *CASES)
    assert f"takes {len(rows)} " in messages


@workbooks
def test_a_name_may_be_merged_over_both_header_rows(read, kind):
    rows = [["g", "Shell", _, _], [_, "x", "y", "z"], *CASES]
    assert read(kind, rows, [(0, 0, 1, 0), (0, 1, 0, 3)])[0] == as_text(NAMES, *CASES)


@all_kinds
def test_the_job_shows_which_of_two_full_rows_holds_the_names(read, kind):
    rows = [["Group", "Length", "Width", "Mass"], NAMES, *CASES]
    job = "DISCRIMINANT GROUPS=g /VARIABLES=x y z."
    assert [row[:4] for row in read(kind, rows, job=job)[0]] == as_text(NAMES, *CASES)


FOOTERS = {
    "statistics": [[_] * 4, ["Mean", 5, 4, 7], ["SD", 3, 2, 1], ["N", 6, 6, 6]],
    "total": [["Grand total:", 30, 28, 45]],
    "by group": [["Mean (a)", 2, 2, 7], ["Mean (b)", 7, 6, 7], ["Overall mean", 5, 4, 7]],
    "a table of its own": [["Summary", _, _, _], NAMES, ["Min", 1, 1, 5], ["Average", 5, 4, 7]],
    "spread alone": [["SD", 3, 2, 1], ["Min", 1, 1, 5], ["Max", 9, 8, 9]],
    "after the group": [["a", "Mean", 2, 7], ["b", "Mean", 6, 7]],
    "before the group": [["Mean", "a", 2, 7], ["Mean", "b", 6, 7], ["SD", "a", 1, 1]],
    "as text": [["Mean ± SD", "5 ± 3", "4 ± 2", "7 ± 1"]],
    "with a note": [["Mean", 5, 4, 7], ["Measured by hand in the spring"]],
}


@all_kinds
@pytest.mark.parametrize("footer", FOOTERS)
def test_summary_rows_are_left_out_with_a_warning(read, kind, footer):
    found, messages = read(kind, [NAMES, *CASES * 4, *FOOTERS[footer]])
    assert found == as_text(NAMES, *CASES * 4)
    count = sum(map(any, FOOTERS[footer]))
    assert (
        f"warning: rows below the data look like summaries, and were left out: {count}" in messages
    )


@all_kinds
def test_means_between_the_groups_are_warned_of(read, kind):
    rows = [NAMES, *CASES[:3], ["Mean", 2, 2, 7], *CASES[3:], ["Mean", 7, 6, 7]]
    assert ":5: warning: rows such as this look like summaries (Mean)" in read(kind, rows)[1]


@all_kinds
def test_notes_are_left_out(read, kind):
    notes = [[], ["Source: our survey", " 2024"], ["All in millimetres"]]
    found, messages = read(kind, [NAMES, *CASES, *(notes if "csv" in kind else notes[::2])])
    assert found == as_text(NAMES, *CASES)
    assert "Rows of notes" in messages
    assert "warning" not in messages


STILL_CASES = {
    "a group called Average": [*CASES, ["Average", 1.5, 2.5, 3.5], ["Average", 2.5, 2.5, 3.5]],
    "a state": [*CASES, ["SD", 1.5, 2.5, 3.5]],
    "a rating": [*CASES, ["b", "Average", 2.5, 3.5]],
    "a name": [*CASES, ["Mean Girls", 1.5, 2.5, 3.5]],
    "a last case without values": [*CASES, ["c", _, _, _]],
    "a first case without values": [["c", _, _, _], *CASES],
    "a first case with words": [["a", "lost", "lost", "lost"], *CASES],
    "a first case below the limit": [["c", "<0.5", "<0.5", "<0.5"], *CASES],
}


@all_kinds
@pytest.mark.parametrize("rows", STILL_CASES)
def test_cases_that_resemble_a_header_or_a_footer_are_kept(read, kind, rows):
    found, _messages = read(kind, [NAMES, *STILL_CASES[rows]])
    assert [row[0] for row in found] == [row[0] for row in [NAMES, *STILL_CASES[rows]]]


@all_kinds
def test_wavelengths_are_names_but_a_rising_case_is_not(read, kind):
    numbers = [case[1:] for case in CASES]
    found, messages = read(kind, [[400, 410.5, 420], *numbers])
    assert found == as_text([400, 410.5, 420], *numbers)
    assert "were read as names" in messages
    assert read(kind, [[2.5, 4.5, 6.5], *numbers])[0][1:] == as_text([2.5, 4.5, 6.5], *numbers)


@all_kinds
def test_a_model_finds_its_numeric_names_in_one_new_case(cli, tmp_path, kind):
    old, new, model = tmp_path / "old.csv", tmp_path / f"new.{kind}", tmp_path / "model.json"
    write_text(old, [["g", 7, 3, 5], *CASES])
    WRITERS[kind](new, [[7, 3, 5], CASES[5][1:]])
    job = f"DISCRIMINANT GROUPS=g /VARIABLES=@7 @3 @5 /OUTFILE=MODEL('{model}')."
    assert cli("-e", job, old).code == 0
    done = cli("--apply", model, new)
    assert [row[:4] for row in csv.reader(io.StringIO(done.stdout))][1:] == as_text(
        [*CASES[5][1:], "b"]
    )


def test_a_cell_range_is_read_as_it_stands(cli, tmp_path):
    write_xlsx(tmp_path / "data.xlsx", [NAMES, *CASES, ["Mean", 5, 4, 7]])
    job = f"GET DATA /TYPE=XLSX /FILE='{tmp_path / 'data.xlsx'}' /CELLRANGE=RANGE 'A1:D8'."
    assert cli("-e", job, "--cases", "-").stdout.splitlines()[-1] == "Mean,5,4,7"


@pytest.mark.parametrize("kind", ["xls", "xlsb"])
def test_error_cells_of_a_binary_workbook_are_counted(read, kind):
    messages = read(kind, [NAMES, *CASES, ["b", 1, "#DIV/0!", True]])[1]
    assert f"data.{kind}:8:3: warning: cells that hold an error" in messages
    assert "missing: 1, the first in y" in messages


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_merged_cells_and_failed_formulas_as_libreoffice_saves_them(cli, tmp_path, kind):
    rows = [[_] * 5, [_, *NAMES], *([_, *case] for case in CASES), [_, _, 1, "=1/0", "=1+1"]]
    write_xlsx(tmp_path / "data.xlsx", rows, [(7, 1, 8, 1)])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "data.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    done = cli("-e", "EXECUTE.", tmp_path / f"data.{kind}", "--cases", "-")
    assert done.stdout.splitlines()[-1] == "b,1,,2"
    assert f"data.{kind}:9:4: warning: cells that hold an error" in done.stderr


@pytest.mark.parametrize(
    ("kind", "idle"), [("csv", ["sheet"]), ("xlsx", ["encoding", "delimiter"])]
)
def test_a_flag_that_the_format_has_no_use_for_is_warned_of(run, tmp_path, kind, idle):
    WRITERS[kind](path := tmp_path / f"data.{kind}", [NAMES, *CASES])
    flags = "--sheet", "1", "--encoding", "utf-8", "--delimiter", ","
    warnings = run("DISCRIMINANT GROUPS=g /VARIABLES=x.", path, *flags).messages("warning")
    assert [text.partition(" has no effect")[0] for text in warnings] == [f"--{f}" for f in idle]


def test_decimal_commas_in_one_column_cast_doubt_on_points_in_another(run, tmp_path):
    rows = [[g, str(x).replace(".", ","), f"{y:.3f}"] for g, x, y, _z in CASES]
    write_xlsx(path := tmp_path / "data.xlsx", [NAMES[:3], *rows])
    job = "DISCRIMINANT GROUPS=g /VARIABLES=x y /STATISTICS=MEAN."
    assert "Name the decimal mark" in run(job, path).stderr
    means = run(job, path, "--decimal", ",").table("Group Statistics").column("Mean")
    assert means[:2] == pytest.approx([2.75, 2500])
