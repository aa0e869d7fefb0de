"""Whole jobs on six cases whose eigenvalue is 6 by hand: between 24, within 4."""

import pytest

from discrim_cli.data.selection import ColumnChoice

CSV = "g,x,y\n1,1,2\n1,2,1\n1,3,4\n2,5,3\n2,6,6\n2,7,4\n"
BARE = CSV.partition("\n")[2].replace(",", " ")
ANALYSE = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x.\n"
WINDOWS = "DATA LIST FILE='C:\\study\\cases.dat' FREE /g x y.\n"


def eigenvalues(report):
    return pytest.approx([each.column("Eigenvalue")[0] for each in report.tables("Eigenvalues")])


def test_a_file_is_found_beside_the_job(run, tmp_path):
    (tmp_path / "cases.dat").write_text(BARE)
    assert eigenvalues(run("DATA LIST FILE='cases.dat' LIST /g x y.\n" + ANALYSE)) == [6]


@pytest.mark.parametrize(
    "data", [BARE, " ".join(BARE.split()), "1 1\n2 1 2 1 1 3 4\n2\n5 3 2 6 6 2 7 4", CSV]
)
def test_the_data_argument_stands_in_for_the_file_of_data_list(run, data):
    report = run(WINDOWS + ANALYSE, data)
    assert eigenvalues(report) == [6]
    assert (report.code, report.stderr) == (0, "")


def test_a_header_is_matched_by_name_while_to_follows_data_list(run):
    job = "DATA LIST FREE /x y g.\nDISCRIMINANT GROUPS=g(1,2) /VARIABLES=x TO y."
    data = {"Y": [2, 1, 4, 3, 6, 4], "G": [1, 1, 1, 2, 2, 2], "X": [1, 2, 3, 5, 6, 7]}
    # W = [[4, 3], [3, 28/3]] and the means differ by (4, 2), so 1.5 d'W⁻¹d = 528/85.
    assert eigenvalues(run(job, data)) == [528 / 85]


def test_a_mistake_in_the_last_command_stops_the_first(run):
    report = run(ANALYSE + "SELECT IF yy > 1.", CSV)
    assert (report.code, report.titles) == (2, [])
    assert "job.sps:2:11: error: the data has no variable yy" in report.stderr


def test_a_failed_analysis_leaves_the_next_to_run(run):
    report = run(ANALYSE.replace("1,2", "2,3") + ANALYSE, CSV)
    assert (report.code, len(report.messages("error"))) == (1, 1)
    assert eigenvalues(report) == [6]


def test_an_absent_file_ends_the_job_and_keeps_what_was_done(run):
    report = run(ANALYSE + WINDOWS + ANALYSE, CSV)
    assert report.code == 1
    assert eigenvalues(report) == [6]
    assert "there is no file C:\\study\\cases.dat" in report.messages("error")[0]


def test_a_selection_bears_only_on_later_analyses(run):
    # Without x = 3 and 5, between is 25 and within 1.
    assert eigenvalues(run(f"{ANALYSE}SELECT IF NOT RANGE(x, 3, 5).\n{ANALYSE}", CSV)) == [6, 25]


def test_a_column_is_text_though_its_first_word_comes_late(cli, tmp_path):
    blank_notes = f"1,9,,{'-' * 1000}\n" * 20_000
    cases = "".join(f"{line[:3]},yes,\n" for line in CSV.splitlines()[1:])
    (tmp_path / "job.sps").write_text("SELECT IF note = 'yes'.\n" + ANALYSE)
    process = cli(tmp_path / "job.sps", "-", stdin=f"g,x,note,pad\n{blank_notes}{cases}".encode())
    assert (process.code, process.stderr) == (0, "")
    assert " 6.000 " in process.stdout


@pytest.mark.parametrize("condition", ["z > 0", "z + x > x", "RANGE(z, 1, 9)"])
def test_a_word_in_a_column_that_is_used_as_a_number_is_missing(run, condition):
    data = {"g": [1, 1, 1, 2, 2, 2], "x": [1, 2, 3, 5, 6, 7], "z": [1, 1, "abc", -9, 1, 1]}
    report = run(f"SELECT IF {condition}.\n{ANALYSE}", data)
    assert eigenvalues(report) == [25]
    assert "abc" in report.stderr


def test_titles_reach_the_report(cli):
    job = f"TITLE 'Pilot'.\nSUBTITLE Wave one.\n{ANALYSE}TITLE 'Appendix'."
    text = cli("-e", job, "-", stdin=CSV.encode()).stdout
    places = [text.index(words) for words in ("Pilot", "Wave one", "Eigenvalues", "Appendix")]
    assert places == sorted(places)


def test_a_job_reads_only_the_columns_that_it_uses_and_only_as_it_uses_them(run, monkeypatch):
    choices, choose = [], ColumnChoice.__init__
    monkeypatch.setattr(ColumnChoice, "__init__", lambda c, *a: choices.append(c) or choose(c, *a))
    rows = "".join(f"0,a,1,{row},0\n" for row in CSV.split()[1:])
    report = run(
        "RENAME VARIABLES y=z.\nVARIABLE LABELS id 'Unused'.\nSELECT IF s = 'a'.\nWEIGHT BY w.\n"
        "DISCRIMINANT GROUPS=g /VARIABLES=x TO z /ANALYSIS=x /ANALYSIS=ALL.",
        f"id,s,w,g,x,y,last\n{rows}",
    )
    assert eigenvalues(report) == [6, 6.211765]
    assert [(field.name, field.use.name) for field in choices[-1].fields] == [
        ("s", "TEXT"),
        ("w", "NUMBERS"),
        ("g", "AS_FOUND"),
        ("x", "NUMBERS"),
        ("y", "NUMBERS"),
    ]
