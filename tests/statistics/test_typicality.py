"""Typicality against Hotelling's test by hand, and ID, in a job and under --apply."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

JOB = "DISCRIMINANT GROUPS=g /VARIABLES=a b c "
MODEL = "/OUTFILE=MODEL('m.json')"


def skulls(count=60, seed=1):
    g = np.arange(count) % 3 + 1
    x = np.random.default_rng(seed).normal(140, 3, (count, 3)) + 4 * np.eye(3)[g - 1]
    names = [f"s{number}" for number in range(1, count + 1)]
    return pd.DataFrame(x, columns=list("abc")).assign(g=g * 1.0, name=names)


def with_unknowns():
    frame = skulls()
    frame.loc[[58, 59], "g"] = None
    frame.loc[59, "b"] /= 10
    return frame


def hotelling(training, case):
    """D², F and Sig. for each group."""
    x, g = training[list("abc")], training["g"]
    errors, df = x - x.groupby(g).transform("mean"), len(x) - 3
    gaps, sizes = case[list("abc")].to_numpy(float) - x.groupby(g).mean(), g.groupby(g).size()
    distances = (gaps.to_numpy() @ np.linalg.inv(errors.T @ errors / df) * gaps).sum(axis=1)
    f = distances * sizes / (sizes + 1) * (df - 2) / (3 * df)
    return np.column_stack([distances, f, stats.f.sf(f, 3, df - 2)])


@pytest.fixture
def applied(cli, tmp_path):
    def call(frame, *flags):
        frame.to_csv(tmp_path / "new.csv", index=False)
        done = cli("--apply", tmp_path / "m.json", tmp_path / "new.csv", *flags)
        assert done.code == 0, done.stderr
        return " ".join(done.stderr.split()), pd.read_csv(io.StringIO(done.stdout))

    return call


def test_each_ungrouped_case_is_tested_against_each_group(run, batches_of):
    frame = with_unknowns()
    batches_of(3)
    table = run(f"{JOB} /ID=name /STATISTICS=TYPICALITY.", frame).table("Typicality")
    assert table.rows == [[name, group] for name in ("s59", "s60") for group in "123"]
    expected = np.vstack([hotelling(frame[:58], frame.loc[case]) for case in (58, 59)])
    np.testing.assert_allclose(table.array[:, [0, 2, 3]], expected)
    odds = np.exp(-expected[:3, 0] / 2)
    np.testing.assert_allclose(table.array[:3, 1], odds / odds.sum())
    assert "Every Sig. is below .01" in str(table.footnotes)
    sound = run(f"{JOB} /STATISTICS=TYPICALITY.", frame[:59]).table("Typicality")
    assert "Every Sig." not in str(sound.footnotes)


def test_a_training_case_is_left_out_first(run):
    frame = skulls()
    frame.loc[7, "a"] += 25
    table = run(f"{JOB} /STATISTICS=TYPICALITY.", frame).table("Atypical Grouped Cases")
    tests = [hotelling(frame.drop(case), frame.loc[case]) for case in frame.index]
    atypical = {str(at + 1) for at, each in enumerate(tests) if each[:, 2].max() < 0.01}
    assert {row[0] for row in table.rows} == atypical
    assert table.rows[0] == ["8"]
    np.testing.assert_allclose(table.array[0, 2:], tests[7][tests[7][:, 2].argmax()])


def test_id_labels_every_table_of_cases(run):
    frame = skulls()
    frame.loc[1, "name"], frame.loc[2, "a"] = None, 200
    report = run(
        f"{JOB} /ID=name /STATISTICS=OUTLIERS CROSSVALID TYPICALITY /PLOT=CASES(3).", frame
    )
    assert [row[1] for row in report.table("Casewise Statistics").rows] == [
        "s1",
        "case 2",
        "s3",
    ] * 2
    assert report.table("Multivariate Outliers").rows == [["s3"]]
    assert report.table("Atypical Grouped Cases").rows[0] == ["s3"]


def test_apply_adds_the_columns_and_names_a_case_far_from_every_group(run, applied):
    frame = with_unknowns()
    run(f"{JOB} {MODEL}.", frame)
    said, cases = applied(frame[50:], "--typicality")
    assert "far from every group, whatever the probabilities say: case 10 " in said
    found = cases.loc[8, [f"{kind}_{g}" for g in "123" for kind in ("D2", "F", "Typicality")]]
    np.testing.assert_allclose(found.astype(float), hotelling(frame[:58], frame.loc[58]).ravel())
    assert list(cases["Atypical"][-2:]) == [0, 1]
    assert "Atypical" not in applied(frame)[1]


def test_apply_warns_of_a_shifted_population_and_not_of_the_same_one(run, applied):
    run(f"{JOB} {MODEL}.", skulls())
    assert "warning" not in applied(skulls(3000, seed=2))[0]
    shifted = skulls(100, seed=2)
    shifted[["a", "b"]] -= 5
    assert "atypical of every group" in applied(shifted)[0]


def test_apply_does_not_warn_of_tails_that_the_training_cases_had(run, applied, tmp_path):
    def with_rare_trait(seed):
        return skulls(900, seed).assign(c=1.0 * (np.arange(900) % 50 == 0))

    run(f"{JOB} {MODEL}.", with_rare_trait(1))
    assert "warning" not in applied(with_rare_trait(2))[0]
    model = json.loads((tmp_path / "m.json").read_text())
    del model["typicality"]
    (tmp_path / "m.json").write_text(json.dumps(model))
    assert "far from every group" in applied(with_rare_trait(2))[0]


@pytest.mark.parametrize(("name", "effect"), [("g", "hit rate is wrong"), ("k", "scored wrongly")])
def test_apply_warns_of_labels_under_other_codes_with_a_remedy(run, cli, tmp_path, name, effect):
    frame = skulls().assign(k=np.arange(60) // 2 % 3 + 1)
    labels = "VALUE LABELS g k 1 'x' 2 'y' 3 'z'.\n"
    run(f"{labels}{JOB} k /CATEGORICAL=k {MODEL}.\nSAVE OUTFILE='same.sav'.", frame)
    swap = f"RECODE {name} (1=2) (2=1).\nVALUE LABELS {name} 1 'y' 2 'x' 3 'z'.\n"
    run(f"{labels}{swap}SAVE OUTFILE='swapped.sav'.", frame)
    same, swapped = (
        cli("--apply", tmp_path / "m.json", tmp_path / f"{each}.sav")
        for each in ("same", "swapped")
    )
    said = " ".join(swapped.stderr.split())
    assert f"{name} has the model's labels under other codes" in said
    assert effect in said
    assert "other codes" not in same.stderr
    remedy = said[said.index("RECODE") : said.index("'z'.") + 4].replace(". ", ".\n")
    run(f"{remedy}\nSAVE OUTFILE='mended.sav'.", tmp_path / "swapped.sav")
    assert cli("--apply", tmp_path / "m.json", tmp_path / "mended.sav") == same


def test_id_names_the_points_of_a_plot_and_first_the_ungrouped(run, tmp_path):
    frame = skulls()
    frame.loc[30, "g"] = None
    files = "--figures", tmp_path, "--cases", tmp_path / "saved.csv"
    report = run(f"{JOB} /ID=name /PLOT=COMBINED.", frame, *files)
    (cases,) = (item["cases"] for item in report.items if item["kind"] == "chart")
    scores = pd.read_csv(tmp_path / "saved.csv", index_col="name")[["Dis1_1", "Dis2_1"]]
    labels = [case["label"] for case in cases]
    np.testing.assert_allclose([case["point"] for case in cases], scores.loc[labels])
    assert (labels[0], len(labels)) == ("s31", 60)
    for stem in ("combined-groups", "separate-groups", "territorial-map"):
        assert ">s31<" in next(tmp_path.glob(f"*{stem}.svg")).read_text(encoding="utf-8")


def test_sampling_weights_count_as_effective_cases(run):
    frame = with_unknowns().assign(w=500)
    plain = run(f"{JOB} /STATISTICS=TYPICALITY.", frame).table("Typicality")
    job = f"WEIGHT BY w.\n{JOB} /WEIGHTS=SAMPLING /STATISTICS=TYPICALITY."
    np.testing.assert_allclose(run(job, frame).table("Typicality").column("F"), plain.column("F"))


@pytest.mark.parametrize("options", ["/RULE=SHRINKAGE", "/RULE=QUADRATIC", "/REDUCE=PCA(2)"])
def test_the_posterior_is_that_of_the_rule(run, tmp_path, options):
    job = f"{JOB} {options} /STATISTICS=TYPICALITY."
    table = run(job, with_unknowns(), "--cases", tmp_path / "saved.csv").table("Typicality")
    saved = pd.read_csv(tmp_path / "saved.csv")[["Dis1_2", "Dis2_2", "Dis3_2"]]
    np.testing.assert_allclose(table.column("Posterior"), saved[58:].to_numpy().ravel())
