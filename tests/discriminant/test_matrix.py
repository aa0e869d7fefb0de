import numpy as np
import pyreadstat
import pytest
from numpy.testing import assert_allclose

from tests.discriminant import oracles
from tests.discriminant.reading import assert_same_tables, classified

STUDY = oracles.random_study(4, weights="fractional")
ASKED = "/METHOD=WILKS /PRIORS=SIZE /STATISTICS=MEAN STDDEV UNIVF COV CORR GCOV TCOV BOXM RAW COEFF"
READ = "DISCRIMINANT GROUPS=g(1,4) /VARIABLES=x1 TO x6"


def after_summary(report):
    return [table for table in report.tables() if "Processing" not in table.title]


@pytest.mark.parametrize("name", ["m.sav", "m.csv"])
def test_a_matrix_file_gives_the_tables_of_its_cases(run, tmp_path, name):
    expected = after_summary(run(STUDY.job(f"{ASKED} /MATRIX=OUT('{name}')"), STUDY.data))
    assert_same_tables(run(f"{READ} {ASKED} /MATRIX=IN('{name}').").tables(), expected)
    as_data = run(f"{READ} {ASKED} /MATRIX=IN(*).", tmp_path / name)
    assert_same_tables(as_data.tables(), expected)


@pytest.mark.parametrize("place", ["*", "'m.sav'"])
def test_a_matrix_is_written_and_read_in_one_job(run, place):
    job = STUDY.job(f"{ASKED} /MATRIX=OUT({place})") + f"\n{READ} {ASKED} /MATRIX=IN({place})."
    tables = after_summary(run(job, STUDY.data))
    assert tables[len(tables) // 2].title == "Group Statistics"
    assert_same_tables(tables[: len(tables) // 2], tables[len(tables) // 2 :])


def test_a_matrix_classifies_other_cases_as_the_oracle_does(run):
    run(STUDY.job("/MATRIX=OUT('m.sav')"), STUDY.data)
    new = oracles.random_study(9)
    report = run(f"{READ} /MATRIX=IN('m.sav') /STATISTICS=TABLE CROSSVALID.", new.data)
    predicted = oracles.predict(STUDY, new.values, np.full(4, 0.25))
    assert_allclose(classified(report), oracles.confusion(new, predicted))
    assert "CROSSVALID" in report.messages("warning")[0]


def test_a_narrower_range_pools_only_its_own_groups(run):
    run(STUDY.job("/MATRIX=OUT('m.csv')"), STUDY.data)
    narrow = READ.replace("(1,4)", "(2,4)")
    expected = after_summary(run(f"WEIGHT BY w.\n{narrow}.", STUDY.data))
    assert_same_tables(run(f"{narrow} /MATRIX=IN('m.csv').").tables(), expected)


def test_split_files_keep_their_matrices_apart(run):
    data = {**STUDY.data, "half": np.arange(64) % 2}
    expected = after_summary(run("SPLIT FILE BY half.\n" + STUDY.job("/MATRIX=OUT('m.sav')"), data))
    assert_same_tables(run(f"{READ} /MATRIX=IN('m.sav').").tables(), expected)


# Of g = 1 1 1 2 2 2, x = 1 2 3 5 6 7, y = 2 1 4 3 6 4, whose eigenvalue is 6.211765.
CELLS = "1 N 3 3\n1 MEAN 2 2.333333333\n2 N 3 3\n2 MEAN 6 4.333333333\n"
SD, R = "1 1.527525232", ".490990253"
HEAD = "VARIABLES=g ROWTYPE_ x y /FACTORS=g"
ANALYSE = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x y /MATRIX=IN(*)"


def typed(head, rows, subcommands=""):
    return f"MATRIX DATA {head}.\nBEGIN DATA\n{rows}\nEND DATA.\n{ANALYSE} {subcommands}."


@pytest.mark.parametrize(
    ("head", "rows"),
    [
        (HEAD, f"{CELLS}. SD {SD}\n. CORR 1\n. CORR {R} 1"),
        (HEAD, f"{CELLS}1 STDDEV {SD}\n2 STD {SD}\n. CORR 1\n. CORR {R} 1"),
        (HEAD, f"{CELLS}. COV 1\n. COV .75 2.333333333"),
        (HEAD, f"{CELLS}1 COV 1\n1 COV 1 2.333333333\n2 COV 1\n2 COV .5 2.333333333"),
        (f"{HEAD} /FORMAT=UPPER", f"{CELLS}. SD {SD}\n. CORR 1 {R}\n. CORR 1"),
        (f"{HEAD} /FORMAT=FULL", f"{CELLS}. SD {SD}\n. 'CORR' 1,{R}\n. 'CORR' {R},1"),
        (f"{HEAD} /FORMAT=FREE NODIAGONAL", f"{CELLS}. SD {SD} . CORR {R}"),
        (
            "VARIABLES=g x y /FACTORS=g /CELLS=2 /CONTENTS=(N_SCALAR MEAN) SD CORR",
            f"1 3\n1 2 2.333333333\n2 3\n2 6 4.333333333\n{SD}\n1\n{R} 1",
        ),
    ],
)
def test_a_papers_table_gives_the_hand_calculated_eigenvalue(run, head, rows):
    report = run(typed(head, rows))
    assert report.table("Eigenvalues").column("Eigenvalue") == pytest.approx([6.211765])


def test_what_a_pooled_matrix_cannot_give_is_named_and_the_rest_printed(run):
    report = run(typed(HEAD, f"{CELLS}. SD {SD}\n. CORR 1\n. CORR {R} 1", "/STATISTICS=ALL"))
    assert report.code == 0
    assert "Classification Function Coefficients" in report.titles
    warnings = " ".join(report.messages("warning"))
    assert all(word in warnings for word in ("TABLE", "CROSSVALID", "BOXM", "GCOV"))


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        (f"{CELLS}. CORR 1\n. CORR {R} 1", "lacks its correlations or its standard"),
        (f"{CELLS}. SD {SD}\n. CORR 1\n. CORR 1.2 1", "no set of cases could give"),
        (f"{CELLS}. SD {SD}\n. CORR 1\n. CORR {R} 2", "diagonal other than 1"),
        (f"{CELLS}. SD {SD}\n. CORR 1\n. CORR . 1", "a missing value"),
        (f"{CELLS}1 MEAN 2 2\n. SD {SD}", "2 rows for the MEAN of group 1"),
        (CELLS.replace("1 N 3 3", "1 N 3 4"), "no single positive N of group 1"),
        (f"{CELLS}. SD {SD} 4", "job.sps:7:20: error: this row should end after 2 values"),
        (f"{CELLS}. SD {SD}\n. CORR 1", "ends in the middle"),
        (f"{CELLS}. SPREAD {SD}", "SPREAD is not a row type"),
    ],
)
def test_a_faulty_matrix_is_refused_with_its_fault(run, rows, complaint):
    report = run(typed(HEAD, rows))
    assert (report.code, report.titles) == (1, [])
    assert complaint in report.stderr


def test_a_matrix_and_cases_are_not_mistaken_for_each_other(run):
    assert "not a matrix" in run(STUDY.job("/MATRIX=IN(*)"), STUDY.data).stderr
    assert "Add /MATRIX=IN(*)" in run(STUDY.job("/MATRIX=OUT(*)") + f"\n{READ}.", STUDY.data).stderr


def test_a_mean_that_equals_a_user_missing_code_survives_in_a_matrix(run, tmp_path):
    job = "MISSING VALUES x (2).\nDISCRIMINANT GROUPS=g(1,2) /VARIABLES=x /MATRIX=OUT('m.sav')."
    run(job, {"g": [1, 1, 2, 2], "x": [1, 3, 5, 7]})
    matrix, _ = pyreadstat.read_sav(tmp_path / "m.sav")  # which blanks user-missing values
    assert matrix["x"][matrix["ROWTYPE_"] == "MEAN"].tolist() == [2, 6]
