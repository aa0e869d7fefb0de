"""Transformations on data files: which columns they find, random samples, and whole jobs."""

from itertools import accumulate

import numpy as np
import pytest

from discrim_cli.data.dataset import INPUT_ORDER
from tests.locations import PENGUINS

NUMBERED = "id\n" + "".join(f"{number}\n" for number in range(1, 301))
START = "FORMATS id (F3.0).\n"


@pytest.mark.parametrize(
    ("job", "name", "expected"),
    [
        ("COMPUTE x_1 = 0.\nCOMPUTE r = SUM(a TO c).", "r", [6, 15]),
        ("IF (a = 1) x_1 = 0.", "x_1", [0, None]),
        ("IF (a = 1) X1 = 0.", "x1", [0, 5]),
        ("COMPUTE x_1 = x_1 + 1.", "x_1", [3, 6]),
        ("RECODE a (1=0) INTO x_1.", "x_1", [0, None]),
        ("RENAME VARIABLES a = x_1.\nCOMPUTE r = SUM(x_1 TO c).", "r", [6, 15]),
        ("RENAME VARIABLES (a c = c a).\nCOMPUTE r = SUM(c TO a).", "r", [6, 15]),
        ("COMPUTE n = 100.\nCOMPUTE r = SUM(z_a TO n).", "r", [107, 108]),
        ("DESCRIPTIVES a /SAVE.\nCOMPUTE r = Za > 0.", "r", [0, 1]),
        ("RENAME VARIABLES stray = n.\nCOMPUTE r = n + 1.", "r", [2, None]),
        ("RECODE code ('12'=1) ('13'=2) INTO r.", "r", [1, 2]),
        ("COMPUTE r = NUMBER(SUBSTR(code, 2), F1.0).", "r", [2, 3]),
    ],
)
def test_names_find_the_columns_that_spss_would_find(after, job, name, expected):
    data = "a,x1,c,stray,code,z_a\n1,2,3,1,12,7\n4,5,6,?,13,8\n"
    assert after(job, data)[name] == expected


def test_a_running_sum_equals_adding_case_by_case(after):
    result = after(f"{START}COMPUTE r = SUM(LAG(r), id).", NUMBERED, batch=170)
    assert result["r"] == list(accumulate(range(1, 301)))


def test_draws_depend_on_the_seed_and_not_on_the_batches(after):
    job = (
        START
        + "SET {}.\nSELECT IF id > 9.\nCOMPUTE r = UNIFORM(1).\nSAMPLE .5.\nSAMPLE 20 FROM 90."
    )
    first = after(job.format("SEED=1"), NUMBERED)
    assert len(first["r"]) == 20
    assert after(job.format("RNG=MT MTINDEX=1"), NUMBERED, batch=7).columns == first.columns
    assert after(job.format("SEED 2"), NUMBERED).columns != first.columns
    assert sum("differ from" in item.text for item in first.session.document.items) == 1


def test_draws_after_a_procedure_are_new_unless_the_seed_is_set_again(after):
    draw = "COMPUTE {} = UNIFORM(1).\nEXECUTE.\n".format
    result = after(f"{START}SET SEED=5.\n{draw('a')}{draw('b')}SET SEED=5.\n{draw('c')}", NUMBERED)
    assert result["a"] == result["c"] != result["b"]


def test_a_sampled_fraction_is_within_four_standard_errors(after):
    assert abs(len(after(f"{START}SAMPLE .2.", NUMBERED)["id"]) - 60) < 4 * 48**0.5


def test_the_dialogs_block_for_an_exact_sample_selects_that_many(after):
    job = """USE ALL.
do if $casenum=1.
compute #s_$_1=20.
compute #s_$_2=100.
end if.
do if #s_$_2 > 0.
compute filter_$=uniform(1)* #s_$_2 < #s_$_1.
compute #s_$_1=#s_$_1 - filter_$.
compute #s_$_2=#s_$_2 - 1.
else.
compute filter_$=0.
end if.
VARIABLE LABELS filter_$ '20 from the first 100 cases (SAMPLE)'.
FORMATS filter_$ (f1.0).
FILTER  BY filter_$.
EXECUTE."""
    chosen = after(job, NUMBERED)["filter_$"]
    assert (sum(chosen[:100]), sum(chosen[100:])) == (20, 0)


def test_sorting_twice_remembers_the_first_order(after):
    job = "SORT CASES BY id (D).\nSELECT IF id < 4.\nSORT CASES BY id.\nTEMPORARY.\nSELECT IF 0."
    (batch,) = after(job, NUMBERED).session.active.settled().batches()
    assert batch.columns[INPUT_ORDER].tolist() == [0, 1, 2]


def test_a_pasted_job_equals_the_analysis_of_data_prepared_with_pandas(run):
    import pandas as pd

    analysis = "DISCRIMINANT GROUPS=g(1,3) /VARIABLES=Zbill_length_mm lean /STATISTICS=RAW."
    job = """DATASET ACTIVATE DataSet1.
AUTORECODE VARIABLES=species /INTO g /PRINT.
USE ALL.
COMPUTE filter_$=(year > 2007 & sex = 'male').
VARIABLE LABELS filter_$ "year > 2007 & sex = 'male' (FILTER)".
VALUE LABELS filter_$ 0 'Not Selected' 1 'Selected'.
FORMATS filter_$ (f1.0).
FILTER BY filter_$.
EXECUTE.
DESCRIPTIVES VARIABLES=bill_length_mm /SAVE /STATISTICS=MEAN STDDEV MIN MAX.
COMPUTE lean=LN(flipper_length_mm / body_mass_g).
"""
    data = pd.read_csv(PENGUINS).query("year > 2007 and sex == 'male'")
    length = data.bill_length_mm
    prepared = data.assign(
        g=data.species.rank(method="dense"),
        Zbill_length_mm=(length - length.mean()) / length.std(),
        lean=np.log(data.flipper_length_mm / data.body_mass_g),
    )
    title = "Canonical Discriminant Function Coefficients"
    expected = run(analysis, prepared).table(title).array
    assert run(job + analysis, PENGUINS).table(title).array == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("opening", "total"), [("", 12), ("WEIGHT OFF.\n", 6)])
def test_a_job_that_opens_with_weight_off_overrides_the_files_weight(run, tmp_path, opening, total):
    data = {"g": [1, 1, 1, 2, 2, 2], "x": [1, 2, 4, 3, 5, 8], "w": [2] * 6}
    assert run("WEIGHT BY w.\nSAVE OUTFILE='weighted.sav'.", data).code == 0
    report = run(f"{opening}DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x.", tmp_path / "weighted.sav")
    assert report.table("Group Statistics").column("Weighted")[-1] == total


def test_cases_that_a_temporary_selection_drops_get_no_predicted_group(after):
    job = "TEMPORARY.\nSELECT IF x <> 4.\nDISCRIMINANT GROUPS=g(1,2) /VARIABLES=x /SAVE=CLASS."
    assert after(job, "g,x\n1,1\n1,2\n1,4\n2,7\n2,8\n")["Dis_1"] == [1, 1, None, 2, 2]
