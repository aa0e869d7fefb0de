"""What keeps costs in proportion must change no value. The times are in benchmarks/speed.py."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import discrim_cli
from discrim_cli.data import dataset, store
from discrim_cli.data.binary import statistical
from discrim_cli.discriminant.products import save

RANDOM = np.random.default_rng(2)
FRAME = pd.DataFrame(
    {
        "g": np.tile([1.0, 2.0], 45),
        "site": RANDOM.choice(["north", "south", "west"], 90),
        "x": RANDOM.normal(size=90).round(3),
        "y": RANDOM.normal(size=90).round(3),
    }
)


def means(report, index=0):
    return [row[0] for row in report.table("Group Statistics", index).values]


def analysis(variables, more=""):
    return f"DISCRIMINANT GROUPS=g(1,2) /VARIABLES={variables} /STATISTICS=MEAN {more}.\n"


def test_what_earlier_analyses_saved_is_worked_out_only_for_those_who_read_it(run, monkeypatch):
    calls, with_saved = [], save._with_saved
    monkeypatch.setattr(save, "_with_saved", lambda *given: calls.append(1) or with_saved(*given))
    job = (analysis("x y", "/SAVE=CLASS SCORES") + "COMPUTE x = x + 1.\n") * 4
    assert run(job + analysis("x"), FRAME).code == 0 and not calls
    assert run(job + analysis("Dis1_2"), FRAME).code == 0 and calls


def test_a_pass_keeps_each_step_that_its_variables_depend_on(run):
    steps = ["a = x * 2", "unused = y", "b = a + y", "a = a + 1", "c = LAG(b) + a"]
    job = "".join(f"COMPUTE {step}.\nEXECUTE.\n" for step in steps)
    job += "COMPUTE d = y > -1.\nEXECUTE.\nSELECT IF d.\n"
    c = ((2 * FRAME.x + FRAME.y).shift() + 2 * FRAME.x + 1)[FRAME.y > -1]
    assert means(run(job + analysis("c"), FRAME)) == pytest.approx(
        [*c.groupby(FRAME.g).mean(), c.mean()]
    )


def test_many_new_variables_shorten_the_batches_and_change_nothing(monkeypatch):
    monkeypatch.setattr(dataset, "_MOST_MADE", 14)
    monkeypatch.setattr(dataset, "_LEAST_CASES", 1)
    job = "COMPUTE t = LAG(y) + x.\nCOMPUTE n = $CASENUM.\n"
    cases = discrim_cli.run(job + analysis("x"), FRAME).cases
    assert cases.n.tolist() == list(range(1, 91))
    assert cases.t[1:].tolist() == pytest.approx((FRAME.y.shift() + FRAME.x)[1:].tolist())


@pytest.mark.parametrize("budget", [0, 1 << 20])
def test_scattered_subfiles_keep_their_cases_and_numbers(run, monkeypatch, budget):
    monkeypatch.setattr(store, "MEMORY_BUDGET", budget)
    report = run("SPLIT FILE BY site.\n" + analysis("x", "/PLOT=CASES"), FRAME)
    for index, (_, own) in enumerate(FRAME.groupby("site")):
        assert means(report, index) == pytest.approx([*own.groupby("g").x.mean(), own.x.mean()])
        rows = report.table("Casewise Statistics", index).rows
        assert [int(row[-1]) for row in rows] == (own.index + 1).tolist()


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("a.sav", {}),
        ("a.sav", {"row_compress": True}),
        ("a.zsav", {"compress": True}),
        ("a.dta", {}),
    ],
)
def test_a_file_read_in_stretches_is_whole(monkeypatch, tmp_path, name, settings):
    monkeypatch.setattr(statistical, "_CELLS_AT_ONCE", 30)
    write = pyreadstat.write_dta if name.endswith("dta") else pyreadstat.write_sav
    write(FRAME, str(tmp_path / name), **settings)
    cases = discrim_cli.run(analysis("x"), tmp_path / name).cases
    assert cases[list(FRAME)].values.tolist() == FRAME.values.tolist()
