"""Cells that are not plain numbers, read as their owner meant. Six cases give the root 6.211765."""

import pandas as pd
import pyreadstat
import pytest

import discrim_cli

BASE = {"g": [1, 1, 1, 2, 2, 2], "x": [1, 2, 3, 5, 6, 7], "y": [2, 1, 4, 3, 6, 4]}
ROOT = pytest.approx(6.211765)
ANALYSE = "DISCRIMINANT GROUPS=g /VARIABLES=x y."
REGIONS = {**BASE, "g": ["EU"] * 3 + ["NA"] * 3}


def root(report):
    assert report.code == 0, report.stderr
    return report.table("Eigenvalues").column("Eigenvalue")[0]


def with_case(*case):
    return {name: [*values, value] for (name, values), value in zip(BASE.items(), case)}


def test_a_group_lost_as_missing_is_counted_and_the_remedy_keeps_it(run):
    (note,) = run(ANALYSE, REGIONS).messages("note")
    assert "NA counts as missing, in 3 cases" in note
    assert root(run(f"{note.partition('first write ')[2]}\n{ANALYSE}", REGIONS)) == ROOT


def test_declaring_another_missing_text_does_not_make_a_group_of_na(run):
    data = {"g": [*"aaabbb", "NA", "?"], "x": [*BASE["x"], 9, 9], "y": [*BASE["y"], 9, 9]}
    assert root(run(f"MISSING VALUES g ('?').\n{ANALYSE}", data)) == ROOT


@pytest.mark.parametrize("name", ["data.sav", "data.dta", "data.parquet"])
def test_a_format_with_nulls_of_its_own_has_no_others(run, tmp_path, name):
    frame, path = pd.DataFrame(REGIONS), tmp_path / name
    write = {"sav": pyreadstat.write_sav, "dta": pyreadstat.write_dta}
    write.get(path.suffix[1:], pd.DataFrame.to_parquet)(frame, path)
    assert root(run(ANALYSE, path, "--cases", tmp_path / "out.csv")) == ROOT
    assert pd.read_csv(tmp_path / "out.csv", keep_default_na=False).g.tolist() == REGIONS["g"]


@pytest.mark.parametrize("written", ["-999.0", " -999", "-9.99e2", "-999.000"])
@pytest.mark.parametrize("job", [ANALYSE, ANALYSE.replace("x y", "ALL")])
def test_a_missing_code_matches_by_value(run, job, written):
    assert root(run(job, with_case(2, written, 1), "--na=-999")) == ROOT


def test_the_remedy_for_values_below_a_limit_keeps_them(run):
    data = {**BASE, "x": ["<2", 2, 3, 5, 6, ">7"]}
    (warning,) = [item for item in run(ANALYSE, data).items if item["kind"] == "warning"]
    recode = warning["remedy"][warning["remedy"].index("RECODE") :]
    assert root(run(f"{recode}\n{ANALYSE.replace('=x', '=x_n')}", data)) == ROOT


def test_codes_that_merge_as_numbers_are_named_and_the_remedy_parts_them(run):
    data = {**BASE, "g": ["1.1"] * 3 + ["1.10"] * 3}
    assert "both 1.1 and 1.10" in run(ANALYSE, data).messages("warning")[0]
    assert root(run(f"ALTER TYPE g (A20).\n{ANALYSE}", data)) == ROOT
    assert not run(ANALYSE, {**BASE, "g": ["1", "1.0", "1.", "2", "+2", "2"]}).messages("warning")


@pytest.mark.parametrize("names", ["x y", "ALL"])
@pytest.mark.parametrize("low", ["1 - Not at all", "1=never", "Not at all (1)", "1 Never", "TRUE"])
def test_a_point_of_a_scale_is_its_number(run, low, names):
    report = run(ANALYSE.replace("x y", names), {**BASE, "x": [low, *BASE["x"][1:]]})
    assert root(report) == ROOT
    assert f"{low!r} is read as 1" in report.messages("note")[0]


@pytest.mark.parametrize("word", ["2-Mar", "1 - 5 years", "3 kg"])
def test_a_date_a_range_or_a_quantity_is_no_point_of_a_scale(run, word):
    report = run(ANALYSE, with_case(2, word, 1))
    assert root(report) == ROOT
    assert word in report.messages("warning")[0]


@pytest.mark.parametrize("header", ["", "Unnamed: 0", "...1"])
def test_all_passes_over_row_numbers(run, header):
    report = run(ANALYSE.replace("x y", "ALL"), {header: range(6), **BASE})
    assert root(report) == ROOT
    assert "holds row numbers" in report.messages("note")[0]


def test_a_column_can_be_text_and_then_numbers_and_text_again(run, tmp_path):
    job = f"COMPUTE a = x = '007'.\nCOMPUTE b = x + 1.\nCOMPUTE c = x = '7'.\n{ANALYSE}"
    run(job, {**BASE, "x": [1, 2, 3, 5, 7, "007"]}, "--cases", tmp_path / "out.csv")
    saved = pd.read_csv(tmp_path / "out.csv")
    assert saved[["a", "b", "c"]].tail(2).values.tolist() == [[0, 8, 1], [1, 8, 0]]


def test_what_is_saved_unasked_is_hidden_from_the_job_and_yields_its_name():
    job = f"{ANALYSE}\nCOMPUTE Dis_1 = 9.\nCOMPUTE n = NVALID(y TO Dis_1)."
    cases = discrim_cli.run(job, pd.DataFrame(BASE)).cases
    assert (set(cases.n), set(cases.Dis_1), cases.Dis_2.tolist()) == ({2}, {9}, BASE["g"])


def test_names_that_a_rehearsal_only_presumes_are_free(run):
    saves = [ANALYSE.replace(".", f" /SAVE=PROBS={stem}.") for stem in ("p", "p2")]
    assert run("\n".join([*saves, "STRING p3 (A1)."]), {**BASE, "p50": BASE["x"]}).code == 0
    assert run("\n".join([saves[0], "STRING p2 (A1)."]), BASE).code != 0


def test_each_case_keeps_its_own_label_or_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame(BASE, index=list("abcdef"))
    kept = discrim_cli.run("SORT CASES BY y.\nSELECT IF x > 2.", frame).cases
    assert kept.x.to_dict() == {"c": 3, "d": 5, "e": 6, "f": 7}
    job = "GET FILE='in.sav'.\nSORT CASES BY x (D).\nSAVE OUTFILE='t.sav'.\nGET FILE='t.sav'."
    assert discrim_cli.run(job, frame).cases.x.to_dict() == dict(enumerate([7, 6, 5, 3, 2, 1]))
