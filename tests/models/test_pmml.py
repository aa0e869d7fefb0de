"""PMML, scored by an independent program."""

import shutil
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pypmml
import pytest

from tests.discriminant.oracles import random_study

OUTFILE = "/OUTFILE=MODEL('m.xml')"
STUDY = random_study(6, (15, 20, 12), 3)
PREPARED = f"DISCRIMINANT GROUPS=g /VARIABLES=s x2 {OUTFILE}."


@pytest.fixture(scope="module")
def scorer():
    if not shutil.which("java"):
        pytest.skip("pypmml needs Java")
    yield pypmml.Model
    pypmml.Model.close()


@pytest.mark.parametrize(
    ("sizes", "subcommands"),
    [
        ((15, 20), "/PRIORS=SIZE"),
        ((15, 20, 12), "/PRIORS=SIZE"),
        ((15, 20, 12), "/PRIORS=.6 0 .4 /FUNCTIONS=1"),
        ((15, 20, 12), "/ROTATE=COEFF /CLASSIFY=MEANSUB"),
    ],
)
def test_pypmml_gives_the_probabilities_of_save(run, scorer, tmp_path, sizes, subcommands):
    study = random_study(6, sizes, 3)
    data = pd.DataFrame(study.data)
    data.loc[:2, "x2"] = [np.nan, 99, -55]
    job = study.job(f"{subcommands} /SAVE=CLASS=class PROBS=p {OUTFILE}")
    run(f"MISSING VALUES x2 (-60 THRU -50, 99).\n{job}", data, "--cases", tmp_path / "saved.csv")
    saved = pd.read_csv(tmp_path / "saved.csv")
    scored = scorer.load(str(tmp_path / "m.xml")).predict(data[list(study.names)])
    for code in range(1, len(sizes) + 1):
        found = scored[f"probability({code})"].astype(float)
        np.testing.assert_allclose(found, saved[f"p{code}"], atol=1e-8)
    np.testing.assert_array_equal(scored["predicted(g)"].astype(float), saved["class"])


def test_pypmml_takes_categories_and_scores_no_unknown_one(run, scorer, tmp_path):
    random = np.random.default_rng(1)
    data = pd.DataFrame(STUDY.data).assign(
        g=lambda d: d["g"] * 1.0,
        t=random.choice(["a", "b", "c"], 47),
        n=random.choice([0, 2.5, 7], 47),
    )
    data.loc[:2, ["g", "t", "n"]] = [[np.nan, "d", 0], [1, None, 7], [1, "a", 99]]
    job = "MISSING VALUES n (99).\nDISCRIMINANT GROUPS=g /VARIABLES=x1 t n /CATEGORICAL=t n"
    run(f"{job} /SAVE=PROBS=p {OUTFILE}.", data, "--cases", tmp_path / "saved.csv")
    saved = pd.read_csv(tmp_path / "saved.csv")[["p1", "p2", "p3"]]
    scored = scorer.load(str(tmp_path / "m.xml")).predict(data[["x1", "t", "n"]])
    np.testing.assert_allclose(scored.filter(like="probability").astype(float), saved, atol=1e-8)
    assert saved["p1"].isna().sum() == 3


def test_a_predictor_that_pmml_cannot_compute_is_named(run):
    report = run(f"COMPUTE x2 = -x2.\nCOMPUTE s = x1 * x3.\n{PREPARED}", STUDY.data)
    assert "need s ready made" in report.messages("note")[-1]
    assert any("x2 as the job changed it" in text for text in report.messages("warning"))


def test_labels_stay_text(run, tmp_path):
    data = {"g": ["<a>&"] * 3 + ["b\x01"] * 3, "x": [1, 2, 3, 7, 8, 9]}
    run(f"DISCRIMINANT GROUPS=g /VARIABLES=x {OUTFILE}.", data)
    tables = ElementTree.parse(tmp_path / "m.xml").findall(".//{*}RegressionTable")
    assert [table.get("targetCategory") for table in tables] == ["<a>&", "b\ufffd"]


@pytest.mark.parametrize(
    ("subcommand", "name"),
    [
        ("/RULE=QUADRATIC LINEAR", "RULE=QUADRATIC"),
        ("/CLASSIFY=SEPARATE", "CLASSIFY=SEPARATE"),
        ("/CATEGORICAL=x1 /CLASSIFY=MEANSUB", "CATEGORICAL with MEANSUB"),
        ("/THRESHOLD=.6", "THRESHOLD"),
        ("/COSTS=0 1 2 1 0 1 1 1 0", "COSTS"),
    ],
)
def test_what_pmml_would_lose_is_refused_by_name_before_anything_runs(run, subcommand, name):
    report = run(STUDY.job(f"{subcommand} {OUTFILE}"), STUDY.data)
    assert (report.code, report.titles) == (2, [])
    assert f"not for {name}" in report.stderr
