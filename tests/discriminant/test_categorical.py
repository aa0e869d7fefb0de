"""CATEGORICAL and EXCLUDE, against scikit-learn, determinants and indicators made by hand."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

JOB = "DISCRIMINANT GROUPS=g /VARIABLES=x region size /CATEGORICAL=region size "
BY_HAND = "DISCRIMINANT GROUPS=g /VARIABLES=x region_North TO size_9 "
PROBS = ["Dis1_2", "Dis2_2", "Dis3_2"]


@pytest.fixture
def shops():
    random = np.random.default_rng(5)
    g = np.arange(90) % 3 + 1
    region = np.array(["East", "North", "South", "West"])[(g + random.poisson(0.9, 90)) % 4]
    size = np.array([2, 5, 9])[(g * random.integers(0, 3, 90)) % 3]
    return pd.DataFrame({"g": g, "x": random.normal(g / 2), "region": region, "size": size})


def indicators(frame):
    return pd.get_dummies(frame, columns=["region", "size"], drop_first=True, dtype=float)


@pytest.fixture
def saved(run, tmp_path):
    def call(job, frame):
        report = run(job, frame, "--cases", tmp_path / "saved.csv")
        assert report.code == 0, report.stderr
        return report, pd.read_csv(tmp_path / "saved.csv")

    return call


@pytest.fixture
def applied(cli, tmp_path):
    def call(frame):
        frame.to_csv(tmp_path / "new.csv", index=False)
        files = tmp_path / "m.json", tmp_path / "new.csv"
        done = cli("--apply", *files, "--cases", tmp_path / "scored.csv")
        assert done.code == 0, done.stderr
        return " ".join(done.stderr.split()), pd.read_csv(tmp_path / "scored.csv")

    return call


def test_it_equals_scikit_learn_on_indicators(saved, shops, batches_of):
    batches_of(3)
    report, cases = saved(f"{JOB} /STATISTICS=UNIVF.", shops)
    x = indicators(shops).drop(columns="g")
    rule = LinearDiscriminantAnalysis(solver="lsqr").fit(x, shops["g"])
    odds = rule.predict_proba(x) ** (87 / 90)  # its covariance is divided by n, not by n - g
    np.testing.assert_allclose(cases[PROBS], odds / odds.sum(axis=1, keepdims=True), atol=1e-9)
    rows = [row[0] for row in report.table("Tests of Equality of Group Means").rows]
    assert rows == ["x", "region=North", "region=South", "region=West", "size=5", "size=9"]
    assert not report.messages("warning")


@pytest.mark.parametrize(
    "options",
    [
        "/METHOD=WILKS /VALIDATE=LOO KFOLD(5)",
        "/DIRECTION=BEST(3) /STATISTICS=CROSSVALID",
        "/RULE=SHRINKAGE /VALIDATE=KFOLD(5)",
        "/REDUCE=PCA(3) /VALIDATE=KFOLD(5)",
    ],
)
def test_the_indicators_are_candidates_like_any_other(run, shops, options):
    coded, by_hand = (
        run(f"{JOB} {options}.", shops),
        run(f"{BY_HAND} {options}.", indicators(shops)),
    )
    assert coded.code == 0
    assert coded.titles == by_hand.titles
    for ours, theirs in zip(coded.tables(), by_hand.tables()):
        np.testing.assert_allclose(ours.array, theirs.array, atol=1e-9)


def test_a_level_covers_all_of_a_variables_indicators(run, shops):
    report = run(f"{JOB} /ANALYSIS=size(2) x(1) /METHOD=WILKS /FIN=1000 /STATISTICS=RAW.", shops)
    rows = report.table("Canonical Discriminant Function Coefficients").rows
    assert [row[0] for row in rows] == ["size=5", "size=9", "(Constant)"]


def test_importance_tests_each_variable_whole(run, shops):
    def wilks(x):
        within = x - x.groupby(shops["g"]).transform("mean")
        return np.linalg.det(within.cov()) / np.linalg.det(x.cov())

    table = run(f"{JOB} /STATISTICS=IMPORTANCE.", shops).table("Predictor Importance")
    x = indicators(shops).drop(columns="g")
    partial = wilks(x) / wilks(x[["x", "size_5", "size_9"]])
    df2 = 2 * (87 - 3 - 3 + 1)  # exact for three groups
    expected = [(partial**-0.5 - 1) * df2 / 6, 6, df2]
    row = table.array[table.rows.index(["region (whole)"])]
    np.testing.assert_allclose([*row[:3], row[4]], [*expected, partial])


def test_a_resample_cannot_score_a_category_that_it_has_not_met(run, shops):
    shops.loc[0, "region"], shops.loc[1, "region"] = "Abroad", "Zone"  # the first, and the last
    report = run(f"{JOB} /STATISTICS=CROSSVALID /VALIDATE=LOO.", shops)
    hits = 0
    for case in range(2, 90):
        x, rest = indicators(shops).drop(columns="g"), shops.index != case
        rule = LinearDiscriminantAnalysis(priors=[1 / 3] * 3).fit(x[rest], shops["g"][rest])
        hits += rule.predict(x[~rest])[0] == shops["g"][case]
    rates = report.table("Error Rate Estimates").column("Percent Correct")
    np.testing.assert_allclose(rates[1:], 100 * hits / 90)


@pytest.mark.parametrize(
    "options",
    ["", "/METHOD=WILKS /FIN=3", "/CLASSIFY=MEANSUB", "/RULE=NEIGHBORS(5)", "/REDUCE=PLS(2)"],
)
def test_apply_on_the_raw_training_data_equals_save(saved, applied, shops, options):
    shops.loc[3, "region"] = None
    shops.loc[shops["region"] == "West", "region"] = "north"  # differs from North only in case
    _, cases = saved(f"{JOB} {options} /OUTFILE=MODEL('m.json').", shops)
    pd.testing.assert_frame_equal(applied(shops)[1], cases, atol=1e-9)


@pytest.mark.parametrize("options", ["", "/CLASSIFY=MEANSUB"])
def test_an_unknown_category_is_left_unscored_with_a_warning(saved, applied, shops, options):
    shops.loc[[0, 1], ["g", "region"]] = None, "Nrth"
    report, cases = saved(f"{JOB} {options} /OUTFILE=MODEL('m.json').", shops)
    said, scored = applied(shops)
    for text, frame in [(report.messages("warning")[0], cases), (said, scored)]:
        assert "a category of region that no analysed case has ('Nrth'): 2 cases" in text
        assert list(np.flatnonzero(frame["Dis_1"].isna())) == [0, 1]


def test_each_subfile_has_its_own_categories(run, shops):
    shops["half"] = np.arange(90) // 45
    shops.loc[(shops["half"] == 1) & (shops["region"] == "East"), "region"] = "North"
    split = run(f"SPLIT FILE BY half.\n{JOB}.", shops).table("Structure Matrix", 1)
    alone = run(f"{JOB}.", shops[45:]).table("Structure Matrix")
    assert split.rows == alone.rows
    np.testing.assert_allclose(split.array, alone.array)


@pytest.mark.parametrize(
    "option", ["/MATRIX=OUT('m.sav')", "/CLASSIFY=MEANSUB /OUTFILE=MODEL('m.xml')"]
)
def test_what_cannot_hold_the_coding_refuses_it_by_name(run, shops, option):
    report = run(f"{JOB} {option}.", shops)
    assert report.code == 2
    assert "CATEGORICAL" in report.stderr.splitlines()[0]


def test_a_model_whose_indicator_has_no_category_is_damaged(run, cli, shops, tmp_path):
    run(f"{JOB} /OUTFILE=MODEL('m.json').", shops)
    model = json.loads((tmp_path / "m.json").read_text())
    model["categorical"][0]["categories"].pop()
    (tmp_path / "m.json").write_text(json.dumps(model))
    done = cli("--apply", tmp_path / "m.json", tmp_path / "data.csv")
    assert done.code == 1
    assert "variables[3].category must be one of the categories" in done.stderr


def test_the_error_for_text_names_a_remedy_that_works(run, shops):
    job = "DISCRIMINANT GROUPS=g /VARIABLES=x region"
    remedy = re.search(r"/CATEGORICAL=\w+", run(f"{job}.", shops).stderr)[0]
    assert run(f"{job} {remedy}.", shops).code == 0


@pytest.mark.parametrize(
    "steps",
    [
        ("Never", "Sometimes", "Often"),
        ("Strongly disagree", "Neutral", "Agree"),
        ("<18", "18-40", "41+"),
    ],
)
def test_an_ordered_scale_is_sent_to_a_recode_that_keeps_its_order(run, saved, shops, steps):
    ranks = shops["size"].map({2: 1, 5: 2, 9: 3})
    shops["use"] = np.array(steps)[ranks - 1]
    job = "DISCRIMINANT GROUPS=g /VARIABLES=x use"
    recode = re.search(r"RECODE .* INTO use_n\.", run(f"{job}.", shops).stderr)[0]
    assert list(saved(f"{recode}\n{job}_n.", shops)[1]["use_n"]) == list(ranks)


@pytest.mark.parametrize(
    ("labels", "said"),
    [
        ("2 'Shop' 5 'Web' 9 'Phone'", ["/CATEGORICAL=size"]),
        ("2 'High' 5 'Low' 9 'Medium'", ["RECODE size (5=1) (9=2) (2=3)"]),
        ("2 'Low' 5 'Medium' 9 'High'", []),
        ("2 'Least' 9 'Most'", []),
    ],
)
def test_a_nominal_predictor_with_labels_gets_a_note(run, shops, labels, said):
    job = f"VALUE LABELS size {labels}.\nVARIABLE LEVEL size (NOMINAL).\n"
    job += "DISCRIMINANT GROUPS=g /VARIABLES=x size"
    notes = run(f"{job}.", shops).messages("note")
    assert len(notes) == len(said)
    assert all(words in note for words, note in zip(said, notes))
    assert "nominal" not in str(run(f"{job} /CATEGORICAL=size.", shops).messages("note"))


@pytest.mark.parametrize(
    "lists", ["ALL /EXCLUDE=region", "g TO size /EXCLUDE=g /EXCLUDE=region", "ALL /ID=region"]
)
def test_exclude_takes_out_what_would_be_refused(run, shops, lists):
    report = run(f"DISCRIMINANT GROUPS=g /VARIABLES={lists}.", shops)
    plain = run("DISCRIMINANT GROUPS=g /VARIABLES=x size.", shops)
    assert report.table("Structure Matrix").values == plain.table("Structure Matrix").values
    assert not report.messages("note") + report.messages("warning")


def test_an_excluded_variables_missing_values_cost_no_case(run, shops):
    shops.loc[:9, "size"] = None
    report = run("DISCRIMINANT GROUPS=g /VARIABLES=ALL /EXCLUDE=size /CATEGORICAL=region.", shops)
    assert report.table("Analysis Case Processing Summary").array[0, 0] == 90
    assert len(report.table("Structure Matrix").rows) == 4


def test_lists_that_miss_the_predictors_are_reported(run, shops):
    job = "DISCRIMINANT GROUPS=g /VARIABLES=x"
    assert "size is in EXCLUDE but not in VARIABLES" in run(f"{job} /EXCLUDE=size.", shops).stderr
    assert "EXCLUDE leaves no predictor" in run(f"{job} /EXCLUDE=x.", shops).stderr
    assert "size is in CATEGORICAL but not in" in run(f"{job} /CATEGORICAL=size.", shops).stderr


def test_validation_passes_over_a_case_that_the_analysis_cannot_score(run, shops):
    shops.loc[0, ["x", "region"]] = None, "Abroad"
    job = f"{JOB} /CLASSIFY=MEANSUB /VALIDATE=LOO."
    ours, without = (run(job, each).table("Error Rate Estimates") for each in (shops, shops[1:]))
    np.testing.assert_allclose(ours.array, without.array)
