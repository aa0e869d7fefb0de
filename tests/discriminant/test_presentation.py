"""The order of the groups, and the titles of groups and predictors."""

import csv

import pandas as pd
import pyreadstat
import pytest
from pytest import approx

import discrim_cli

X = [1, 2, 3, 5, 6, 7, 12, 13, 14]
DATA = {"g": [1, 1, 1, 2, 2, 2, 3, 3, 3], "x": X, "y": [2, 1, 4, 3, 6, 4, 1, 5, 2]}
CENTROIDS = "Functions at Group Centroids"
LEVELS = ["low", "medium", "high"]


def last_labels(table):
    return [row[-1] for row in table.rows]


def test_shared_labels_take_codes_and_names(run, tmp_path):
    job = f"""VALUE LABELS g 1 'Own' 2 'Other' 3 'Other'.
VARIABLE LABELS x 'Score' /y 'Score'.
DISCRIMINANT GROUPS=g /VARIABLES=x y /SAVE=CLASS(found).
SAVE TRANSLATE /OUTFILE='{tmp_path / "out.csv"}' /TYPE=CSV /FIELDNAMES /CELLS=LABELS."""
    report = run(job, DATA)
    titles = ["Own", "Other (2)", "Other (3)"]
    assert last_labels(report.table(CENTROIDS)) == titles
    assert sorted(last_labels(report.table("Structure Matrix"))) == ["Score (x)", "Score (y)"]
    saved = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    assert [case["found"] for case in saved][::3] == titles


def test_codes_that_differ_by_round_off_are_told_apart(run):
    data = {**DATA, "g": [0.3] * 3 + [0.1 + 0.2] * 3 + [1] * 3}
    report = run("DISCRIMINANT GROUPS=g /VARIABLES=x.", data)
    assert last_labels(report.table(CENTROIDS)) == ["0.3", "0.3 (0.30000000000000004)", "1"]


@pytest.mark.parametrize(
    "format, values, titles",
    [
        ("ADATE10", ["12/31/2019", "02/01/2020"], ["2019-12-31", "2020-02-01"]),
        ("TIME5", ["08:30", "26:00"], ["08:30:00", "26:00:00"]),
    ],
)
def test_dates_as_groups(run, tmp_path, format, values, titles):
    lines = "\n".join(f"{values[at // 3]} {x}" for at, x in enumerate(X[:6]))
    job = f"""DATA LIST LIST /g ({format}) x (F2).
BEGIN DATA
{lines}
END DATA.
DISCRIMINANT GROUPS=g /VARIABLES=x /SAVE=PROBS(p).
AUTORECODE g /INTO k.
DISCRIMINANT GROUPS=k /VARIABLES=x."""
    report = run(job, None, "--cases", tmp_path / "out.sav")
    assert [last_labels(table) for table in report.tables(CENTROIDS)] == [titles, titles]
    labels = pyreadstat.read_sav(tmp_path / "out.sav")[1].column_names_to_labels
    assert f"Group {titles[1]} for" in labels["p2"]


def ordered(values):
    return pd.Categorical(values, LEVELS, ordered=True)


def test_groups_follow_an_ordered_categorical():
    frame = pd.DataFrame({"g": ordered([LEVELS[code - 1] for code in DATA["g"]]), "x": X})
    job = "DISCRIMINANT GROUPS=g /VARIABLES=x /PRIORS=.5 .3 .2 /SAVE=PROBS(p) CLASS(found)."
    report = discrim_cli.run(job, frame)
    priors = report.table("Prior Probabilities for Groups").to_frame()
    assert list(priors.index[:3]) == LEVELS
    assert list(priors.iloc[:3, 0]) == approx([0.5, 0.3, 0.2])
    assert list(report.cases[["p1", "p2", "p3"]].idxmax(axis=1)[::3]) == ["p1", "p2", "p3"]
    assert list(report.cases["found"][::3]) == LEVELS


def test_the_order_of_a_crossed_factor_changes_no_effect():
    levels = [LEVELS[at % 3] for at in range(18)]
    frame = pd.DataFrame({"a": levels, "b": [1, 2] * 9, "x": [at**2 % 11 for at in range(18)]})
    job = "DISCRIMINANT GROUPS=a BY b /VARIABLES=x."
    plain, reordered = (
        discrim_cli.run(job, each).table("Factorial Tests")
        for each in (frame, frame.assign(a=ordered(levels)))
    )
    pd.testing.assert_frame_equal(plain.to_frame(), reordered.to_frame())
