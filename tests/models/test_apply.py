"""--apply against SAVE, against the rules' definitions, and on awkward new cases."""

import csv
import io
import json
import os

import numpy as np
import pandas as pd
import pytest

from tests.discriminant import oracles
from tests.discriminant.oracles import random_study
from tests.locations import FROZEN, PENGUINS
from tests.rules import refits

FROZEN_RULES = {
    "linear": "LINEAR",
    "quadratic": "QUADRATIC",
    "predictive-pooled": "PREDICTIVE(POOLED)",
    "predictive-separate": "PREDICTIVE(SEPARATE)",
    "least-squares": "LEASTSQUARES",
    "regularized": "REGULARIZED(.3,.2)",
    "neighbors": "NEIGHBORS(6)",
    "kernel": "KERNEL(.7)",
}
OUTFILE = "/OUTFILE=MODEL('m.json')"
SAVE = f"/SAVE=CLASS SCORES PROBS {OUTFILE}"
STUDY = random_study(2, (14, 18, 16, 12), 4, "fractional")
SIMPLE = f"DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x {OUTFILE}."
SIMPLE_DATA = "g,x\n1,1\n1,2\n1,3\n2,7\n2,8\n2,9\n"


def saved(run, tmp_path, job, data):
    report = run(job, data, "--cases", tmp_path / "saved.csv")
    assert report.code == 0, report.stderr
    return pd.read_csv(tmp_path / "saved.csv")


def assert_same(applied, expected):
    pd.testing.assert_frame_equal(applied, expected, rtol=1e-10, atol=1e-12)


@pytest.mark.parametrize(
    "subcommands",
    [
        *(f"/RULE={rule} /PRIORS=SIZE" for rule in (*refits.RULES, "REGULARIZED", "KERNEL")),
        "/CLASSIFY=SEPARATE /ROTATE=STRUCTURE",
        "/FUNCTIONS=2 /ROTATE=COEFF /PRIORS=.5 0 .3 .2",
        "/METHOD=WILKS /MAXSTEPS=2 /RULE=NEIGHBORS QUADRATIC",
        "/THRESHOLD=.5 /COSTS=0 1 1 9 1 0 1 1 4 1 0 1 1 1 1 0",
    ],
)
def test_apply_on_the_training_data_equals_save(run, apply, tmp_path, subcommands):
    expected = saved(run, tmp_path, STUDY.job(f"{subcommands} {SAVE}"), STUDY.data)
    assert_same(apply(), expected)
    assert expected["Dis_1"].nunique() > 1


def test_more_variables_than_cases_equal_save(run, apply, tmp_path):
    study = refits.wide_study()
    expected = saved(run, tmp_path, study.job(f"/RULE=REGULARIZED {SAVE}"), study.data)
    assert_same(apply(), expected)


@pytest.mark.parametrize(
    ("option", "unscored"), [("", 4), ("/CLASSIFY=MEANSUB", 0), ("/MISSING=INCLUDE", 1)]
)
def test_missing_values_are_treated_as_save_treats_them(run, apply, tmp_path, option, unscored):
    data = pd.DataFrame(STUDY.data)
    data.loc[:3, "x2"] = [np.nan, 99, -50, -60]
    job = "MISSING VALUES x2 (LO THRU -50, 99).\n" + STUDY.job(f"{option} {SAVE}")
    expected = saved(run, tmp_path, job, data)
    assert_same(apply(), expected)
    assert expected["Dis_1"].isna().sum() == unscored


@pytest.mark.parametrize("groups", ["species", "species BY sex"])
def test_text_and_crossed_groups_equal_save(run, cli, apply, tmp_path, groups):
    data = PENGUINS
    job = f"DISCRIMINANT GROUPS={groups} /VARIABLES=bill_length_mm TO body_mass_g"
    expected = saved(run, tmp_path, f"{job} /STATISTICS=TABLE {SAVE}.", data)
    assert_same(apply(data=data), expected)
    truth = expected["species"] + (", " + expected["sex"] if "sex" in groups else "")
    known = truth.notna() & expected["Dis_1"].notna()
    rate = 100 * (truth == expected["Dis_1"])[known].mean()
    assert f"{rate:.1f}% of the grouped cases" in cli("--apply", tmp_path / "m.json", data).stderr


def frozen_study():
    cases = pd.read_csv(FROZEN / "cases.csv")
    names = ("x1", "x2", "x3")
    return oracles.Study(cases["g"].values, cases[list(names)].values, cases["w"].values, names)


@pytest.mark.parametrize("name", [*FROZEN_RULES, "separate"])
def test_a_version_1_file_still_scores_as_its_rule_is_defined(apply, name):
    """The files were learned from cases.csv with PRIORS=.2 .5 .3, and are never written again."""
    study, priors = frozen_study(), np.array([0.2, 0.5, 0.3])
    scores = (study.values - study.mean) @ oracles.canonical(study)[1]
    if name == "separate":
        of_scores = oracles.Study(study.groups, scores, study.weights, ("s1", "s2"))
        expected = refits.posteriors("QUADRATIC", of_scores, scores, priors)
    else:
        expected = refits.posteriors(FROZEN_RULES[name], study, study.values, priors)
    scored = apply(FROZEN / f"{name}.json", FROZEN / "cases.csv")
    np.testing.assert_allclose(scored[["Dis1_1", "Dis2_1"]], scores, atol=1e-10)
    np.testing.assert_allclose(scored[["Dis1_2", "Dis2_2", "Dis3_2"]], expected, atol=1e-10)
    np.testing.assert_array_equal(scored["Dis_1"], expected.argmax(axis=1) + 1)


@pytest.fixture
def model(run, tmp_path):
    assert run(SIMPLE, SIMPLE_DATA).code == 0
    return tmp_path / "m.json"


def test_piped_cases_keep_their_columns_and_score_as_by_hand(cli, model):
    text = 'id,note,X,Dis_1\n007,"a, b",4,old\n008,NA,,old\n'
    done = cli("--apply", model, "-", stdin=text.encode())
    header, first, second = csv.reader(io.StringIO(done.stdout))
    assert header == ["id", "note", "X", "Dis_1", "Dis_2", "Dis1_1", "Dis1_2", "Dis2_2"]
    assert first[:4] == ["007", "a, b", "4", "old"]
    # The means are 2 and 8 and the variance is 1, so the log odds are (16 - 4) / 2.
    odds = np.exp(6)
    assert list(map(float, first[4:])) == pytest.approx([1, -1, odds / (1 + odds), 1 / (1 + odds)])
    assert second == ["008", "NA", "", "old", "", "", "", ""]
    assert done.stderr == "note: For a missing value, left unscored: 1 case.\n"


def test_hit_rates_pass_over_cases_of_no_known_group(cli, model):
    done = cli("--apply", model, "-", stdin=b"g,x\n1,1\n1,9\n2,9\n2,8\nunknown,1\n3,1\n")
    assert "75.0% of the grouped cases" in done.stderr
    assert "unknown" in done.stdout


def test_a_wild_value_gets_no_warning_from_numpy_and_no_infinite_result(cli, model):
    done = cli("--apply", model, "-", stdin=b"id,x\n1,1e300\n")
    assert done.stdout.splitlines()[1] == "1,1e+300,,1e+300,,"
    warning, _, note = done.stderr.splitlines()
    assert warning.startswith("warning: most values of x lie over")
    assert note == "note: Left unclassified: 1 case."


def test_a_missing_column_is_an_error_and_writes_nothing(cli, model, tmp_path):
    done = cli("--apply", model, "-", "--cases", tmp_path / "out.csv", stdin=b"g,xx\n1,2\n")
    assert done.code == 1
    assert "the model needs x, which the data does not have\nDid you mean xx?" in done.stderr
    assert not (tmp_path / "out.csv").exists()


def test_an_spss_file_gets_the_labels_and_its_own_missing_codes_count(run, cli, tmp_path):
    import pyreadstat

    run(f"VALUE LABELS g 1 'Low' 2 'High'.\n{SIMPLE}", SIMPLE_DATA)
    new, out = tmp_path / "new.sav", tmp_path / "out.sav"
    pyreadstat.write_sav(pd.DataFrame({"x": [1.0, 99, 9]}), new, missing_ranges={"x": [99]})
    assert cli("--apply", tmp_path / "m.json", new, "--cases", out).stdout == ""
    scored, _ = pyreadstat.read_sav(out, apply_value_formats=True)
    assert list(scored["Dis_1"].astype(object).fillna("")) == ["Low", "", "High"]


@pytest.mark.parametrize("name", ["data.csv", "model.csv"])
def test_no_input_is_overwritten(cli, model, tmp_path, name):
    os.link(model, tmp_path / "model.csv")
    before = (tmp_path / name).read_bytes()
    done = cli("--apply", model, tmp_path / "data.csv", "--cases", tmp_path / name)
    assert (done.code, (tmp_path / name).read_bytes()) == (2, before)


@pytest.mark.parametrize("more", [[], ["a.csv", "b.csv"], ["a.csv", "--check"], ["-e", "x", "a"]])
def test_apply_takes_one_data_file_and_no_job(cli, more):
    done = cli("--apply", "m.json", *more)
    assert done.code == 2
    assert "--apply" in done.stderr


@pytest.mark.parametrize(("rule", "holds"), [("KERNEL", True), ("REGULARIZED", False)])
def test_cases_are_stored_only_where_needed_and_the_note_says_so(run, tmp_path, rule, holds):
    note = run(STUDY.job(f"/RULE={rule} {OUTFILE}"), STUDY.data).messages("note")[-1]
    assert ("all 60 cases" in note) == holds
    text = (tmp_path / "m.json").read_text()
    assert {json.dumps(case) in text for case in STUDY.values.tolist()} == {holds}


@pytest.mark.parametrize(
    ("job", "code", "cause"),
    [
        (f"SPLIT FILE BY w.\n{STUDY.job(OUTFILE)}", 2, "one for each subfile"),
        (STUDY.job("/OUTFILE=MODEL('m.bin')"), 2, "which format"),
        (STUDY.job(f"/ANALYSIS=x1 {OUTFILE} /ANALYSIS=x2 {OUTFILE}"), 2, "two analyses"),
        (STUDY.job(f"/METHOD=WILKS /FIN=999 {OUTFILE}"), 1, "there is no model"),
        (STUDY.job(f"/RULE=NEIGHBORS(999) {OUTFILE}"), 1, "too many"),
    ],
)
def test_no_file_is_written_where_there_is_no_one_model(run, tmp_path, job, code, cause):
    report = run(job, STUDY.data)
    assert (report.code, list(tmp_path.glob("m.*"))) == (code, [])
    assert cause in report.stderr


def test_values_in_other_units_than_the_models_are_reported(run, cli, tmp_path):
    analysis = "DISCRIMINANT GROUPS=g /VARIABLES=x y /OUTFILE=MODEL('m.json')."
    data = {"g": [1, 1, 1, 2, 2, 2], "x": [100, 200, 300, 500, 600, 700], "y": [2, 1, 4, 3, 6, 4]}
    for transformation, warns in (("", False), ("COMPUTE x = LN(x).\n", True)):
        run(transformation + analysis, data)
        process = cli("--apply", tmp_path / "m.json", tmp_path / "data.csv")
        assert ("most values of x lie over 10 standard deviations" in process.stderr) == warns
