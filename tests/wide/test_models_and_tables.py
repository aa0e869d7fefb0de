"""Wide models in files, wide tables on a page, and what does not go with wide data."""

import io
import json
from xml.etree.ElementTree import parse

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.special import softmax

from discrim_cli.engine.moments import Moments
from tests.wide.definitions import study_of

WIDE = study_of((8, 10, 9), 40, weights="integer", effect=0.25)
VERY_WIDE = study_of((6, 6, 6), 320)


def applied(cli, tmp_path, *flags):
    return cli("--apply", tmp_path / "m.json", tmp_path / "data.csv", *flags)


@pytest.mark.parametrize(
    "how",
    [
        "/RULE=SHRINKAGE /PRIORS=SIZE",
        "/RULE=SHRINKAGE /METHOD=WILKS /MAXSTEPS=4 /FUNCTIONS=1",
        "/REDUCE=PCA(4) STANDARDIZE /ROTATE=STRUCTURE",
        "/REDUCE=PLS /RULE=LEASTSQUARES",
        "/REDUCE=PCA(6) /METHOD=WILKS /MAXSTEPS=3 /RULE=QUADRATIC",
        "/REDUCE=PLS(3) /RULE=NEIGHBORS(3)",
        "/REDUCE=PCA(5) /RULE=SHRINKAGE",
        "/REDUCE=PCA(3) /CLASSIFY=SEPARATE MEANSUB",
        "/ANALYSIS=x5 TO x30 /REDUCE=PLS(2)",
    ],
)
def test_apply_on_the_training_data_equals_save(run, cli, tmp_path, how):
    data = pd.DataFrame(WIDE.data)
    if "MEANSUB" in how:
        data.loc[0, "x7"] = np.nan
    job = WIDE.job(f"{how} /SAVE=CLASS SCORES PROBS /OUTFILE=MODEL('m.json')")
    report = run(job, data, "--cases", tmp_path / "saved.csv")
    assert report.code == 0, report.stderr
    process = applied(cli, tmp_path)
    assert process.code == 0, process.stderr
    expected = pd.read_csv(tmp_path / "saved.csv")
    found = pd.read_csv(io.StringIO(process.stdout))
    pd.testing.assert_frame_equal(found, expected, rtol=1e-8, atol=1e-10)
    stored = json.loads((tmp_path / "m.json").read_text(encoding="utf-8"))
    assert (stored["version"], stored["within"], stored["cases"]) == (2, None, None)


def test_typicality_is_among_the_components_and_refused_for_a_shrunken_matrix(run, cli, tmp_path):
    run(WIDE.job("/REDUCE=PCA(3) /OUTFILE=MODEL('m.json')"), WIDE.data)
    assert "Atypical" in applied(cli, tmp_path, "--typicality").stdout
    run(WIDE.job("/RULE=SHRINKAGE /OUTFILE=MODEL('m.json')"), WIDE.data)
    assert "no test of typicality" in applied(cli, tmp_path, "--typicality").stderr


def test_components_of_the_wrong_shape_are_damage(run, cli, tmp_path):
    run(WIDE.job("/REDUCE=PCA(3) /OUTFILE=MODEL('m.json')"), WIDE.data)
    stored = json.loads((tmp_path / "m.json").read_text(encoding="utf-8"))
    stored["components"]["weights"].pop()
    (tmp_path / "m.json").write_text(json.dumps(stored), encoding="utf-8")
    assert "damaged: components.weights must be" in applied(cli, tmp_path).stderr


@pytest.mark.parametrize("how", ["/RULE=SHRINKAGE", "/REDUCE=PLS(2) STANDARDIZE"])
def test_pmml_holds_a_linear_rule_in_the_original_variables(run, tmp_path, how):
    job = WIDE.job(f"{how} /SAVE=PROBS=p /OUTFILE=MODEL('m.xml')")
    run(job, WIDE.data, "--cases", tmp_path / "saved.csv")
    tables = parse(tmp_path / "m.xml").findall(".//{*}RegressionTable")
    slopes = np.array([[float(term.get("coefficient")) for term in table] for table in tables])
    logits = WIDE.values @ slopes.T + [float(table.get("intercept")) for table in tables]
    expected = pd.read_csv(tmp_path / "saved.csv")[["p1", "p2", "p3"]]
    np.testing.assert_allclose(softmax(logits, axis=1), expected, atol=1e-8)


def test_a_page_shows_the_leading_variables_and_json_and_excel_hold_all(run, tmp_path):
    job = VERY_WIDE.job("/RULE=SHRINKAGE /STATISTICS=UNIVF")
    report = run(job, VERY_WIDE.data, "-o", tmp_path / "r.md", "-o", tmp_path / "r.xlsx")
    tests, loadings = map(report.table, ["Tests of Equality of Group Means", "Structure Matrix"])
    assert len(tests.rows) == len(loadings.rows) == 320
    page = (tmp_path / "r.md").read_text(encoding="utf-8")

    def shown(title):
        part = page.split(title)[1].split("Of 320 variables, the 20 ")[0]
        return {name for name in VERY_WIDE.names if f"| {name} " in part}

    assert shown(tests.title) == {f"x{i + 1}" for i in np.argsort(tests.column("F"))[-20:]}
    assert len(shown(loadings.title)) == 20
    assert {loadings.rows[i][0] for i in abs(loadings.array).argmax(axis=0)} < shown(loadings.title)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert {cell for sheet in book for row in sheet.values for cell in row} >= set(VERY_WIDE.names)


def test_an_ordinary_analysis_without_degrees_of_freedom_names_the_remedies(run):
    (warning,) = (
        item for item in run(VERY_WIDE.job(""), VERY_WIDE.data).items if item.get("remedy")
    )
    assert "320 predictors outnumber the 15 degrees of freedom" in warning["text"]
    for remedy in ("/RULE=SHRINKAGE", "/REDUCE=PCA", "/REDUCE=PLS"):
        assert remedy in warning["remedy"]
        assert not run(VERY_WIDE.job(remedy), VERY_WIDE.data).messages("warning")


def test_beyond_the_ordinary_limit_no_moments_have_a_square_matrix(run, monkeypatch):
    study = study_of((4, 4), 5_001)
    assert "limit of an ordinary analysis is 5,000" in run(study.job(""), study.data).stderr
    job = study.job("/ANALYSIS=ALL /RULE=SHRINKAGE /ANALYSIS=ALL /REDUCE=PLS(2) /VALIDATE=LOO")
    sides, make = [], Moments.__init__

    def recorded(moments, *given, **named):
        make(moments, *given, **named)
        sides.append(len(moments.within))

    monkeypatch.setattr(Moments, "__init__", recorded)
    assert run(job, study.data).code == 0
    assert max(sides) < 8


def test_the_columns_of_a_wide_file_are_typed_as_those_of_a_narrow_one(run):
    def remarks(study):
        data = dict(study.data)
        data["g"] = [["1.1", "1.10", "2"][code - 1] for code in study.groups]
        data["x2"] = ["none", *data["x2"][1:]]
        data["x3"] = ["NA", *data["x3"][1:]]
        report = run("DISCRIMINANT GROUPS=g /VARIABLES=ALL /REDUCE=PCA(2).", data)
        return report.messages("warning") + report.messages("note")

    assert remarks(VERY_WIDE) == remarks(study_of((6, 6, 6), 5))
    assert any("has both" in text for text in remarks(VERY_WIDE))


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ("/RULE=SHRINKAGE(.5)", "It takes nothing"),
        ("/REDUCE=PCA(0)", "the number of components"),
        ("/REDUCE=PLS /ROTATE=COEFF", "Use ROTATE=STRUCTURE"),
        ("/REDUCE=PLS /FUNCTIONS=2 100 .05", "cannot go by significance"),
        ("/ANALYSIS=x1(2) x2(1) /REDUCE=PCA /METHOD=WILKS", "inclusion levels"),
        ("/REDUCE=PCA /RULE=QUADRATIC /OUTFILE=MODEL('m.xml')", "not for RULE=QUADRATIC"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(run, asked, words):
    report = run(WIDE.job(asked), WIDE.data)
    assert report.code == 2
    assert words in report.stderr
