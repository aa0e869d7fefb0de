"""The workbook, filled in and recalculated by LibreOffice, against SAVE."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

from discrim_cli.discriminant.products.calculator import workbook

FIRST_ROW = 5


@pytest.fixture(autouse=True)
def few_rows(monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 50)


def cases(size=45):
    random = np.random.default_rng(3)
    g = np.arange(size) % 3 + 1
    data = pd.DataFrame(
        {
            "g": g,
            "x": np.round(random.normal(g, 1.2), 2),
            "y": np.round(random.normal(1e7 + g % 2, 1), 2),
            "q": random.integers(1, 6, size) + (g == 3),
            "t": random.choice(["a", "A", "b*", "=c"], size),
        }
    ).astype(object)
    data.loc[3, "x"], data.loc[4, "q"], data.loc[5, "q"], data.loc[6, "t"] = None, 99, -2, None
    data.loc[7, ["g", "t"]] = None, "bx"
    data.loc[8, ["g", "x"]] = None, 4000.0
    return data


DATA = cases()
LABELS = {1: "=1+1", 2: "007", 3: "<r>x</r>"}
OPENING = "MISSING VALUES q (LO THRU 0, 99).\nVALUE LABELS g 1 '=1+1' 2 '007' 3 '<r>x</r>'.\n"
ANALYSES = {
    "plain": "",
    "priors": "/PRIORS=.7 0 .3 /FUNCTIONS=1 /CLASSIFY=MEANSUB",
    "costs": "/COSTS=0 1 1 6 0 1 1 2 0 /THRESHOLD=.5",
    "stepwise": "/METHOD=WILKS /MAXSTEPS=2 /ROTATE=STRUCTURE",
    "categorical": "t /CATEGORICAL=t q",
    "categorical-means": "t /CATEGORICAL=t q /CLASSIFY=MEANSUB",
}


def job(subcommands, name="tool"):
    start = f"{OPENING}DISCRIMINANT GROUPS=g /VARIABLES=x y q {subcommands}"
    return f"{start} /SAVE=CLASS=c PROBS=p /OUTFILE=MODEL('{name}.xlsx')."


def fill(path, data):
    """Every case into one sheet, and the first into the other. Saving drops all results."""
    book = openpyxl.load_workbook(path)
    one, many = book["One case"], book["Many cases"]
    heads = [cell.value for cell in many[FIRST_ROW - 1]]
    names = heads[1 : heads.index("Predicted group")]
    for at, name in enumerate(names):
        cells = [many.cell(FIRST_ROW + row, 2 + at) for row in range(len(data))]
        for cell, value in zip([one.cell(FIRST_ROW + at, 2), *cells], [data[name][0], *data[name]]):
            cell.value = value
            cell.data_type = "s" if isinstance(value, str) else "n"
    book.save(path)
    return len(names)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_gives_the_groups_and_probabilities_of_save(run, tmp_path):
    saved, counts = {}, {}
    for name, subcommands in ANALYSES.items():
        report = run(job(subcommands, name), DATA, "--cases", tmp_path / "saved.csv")
        assert report.code == 0, report.stderr
        saved[name] = pd.read_csv(tmp_path / "saved.csv")
        counts[name] = fill(tmp_path / f"{name}.xlsx", DATA)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
    files = [f"{name}.xlsx" for name in ANALYSES]
    subprocess.run([*command, *files], cwd=tmp_path, check=True, capture_output=True, timeout=240)

    for name, expected in saved.items():
        book = openpyxl.load_workbook(tmp_path / "done" / f"{name}.xlsx", data_only=True)
        start = counts[name] + 2
        *rows, unused = book["Many cases"].iter_rows(
            FIRST_ROW, FIRST_ROW + len(DATA), start, start + 4, values_only=True
        )
        probabilities = expected[["p1", "p2", "p3"]].to_numpy()
        found = [[np.nan if each in (None, "") else each for each in row[1:4]] for row in rows]
        np.testing.assert_allclose(found, probabilities, atol=1e-8, err_msg=name)
        groups = [
            LABELS.get(group, None if np.isnan(first) else "Unclassified")
            for group, first in zip(expected["c"], expected["p1"])
        ]
        assert [row[0] or None for row in rows] == groups, name
        assert ["missing" in (row[4] or "") for row in rows] == [not each for each in groups]
        assert "far" in rows[8][4] and not any(unused)
        one = dict(book["One case"].iter_rows(max_col=2, values_only=True))
        assert one["Predicted group"] == groups[0]
        np.testing.assert_allclose([one[each] for each in LABELS.values()], found[0], atol=1e-12)


def test_no_text_of_the_job_or_the_data_enters_a_formula(run, tmp_path):
    assert run("VARIABLE LABELS x '=2+2'.\n" + job(ANALYSES["categorical"]), DATA).code == 0
    book = openpyxl.load_workbook(tmp_path / "tool.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows(max_row=30) for cell in row]
    for text in ("=2+2", "=1+1", "=c"):
        assert {cell.data_type for cell in cells if text in str(cell.value)} == {"s"}


def test_a_changed_predictor_is_explained_and_warned_of(run, tmp_path):
    report = run("RECODE q (1=5)(5=1).\nCOMPUTE x = x / 2.\n" + job(""), DATA)
    assert any("x and q as the job changed them" in text for text in report.messages("warning"))
    guides = [
        cell.value for cell in openpyxl.load_workbook(tmp_path / "tool.xlsx")["One case"]["C"]
    ]
    assert "COMPUTE x = x / 2" in guides[4] and "RECODE q (1=5) (5=1)" in guides[6]


@pytest.mark.parametrize("rule", ["RULE=QUADRATIC", "CLASSIFY=SEPARATE"])
def test_another_rule_is_refused_by_name_before_anything_runs(run, tmp_path, rule):
    report = run(job(f"/{rule}"), DATA)
    assert report.code == 2 and rule in report.stderr
    assert not (tmp_path / "tool.xlsx").exists()
