"""SAVE=PROBS BY GROUP and --probs-by-group: the same values, under the groups' names."""

import io

import numpy as np
import pandas as pd
import pytest

JOB = "DISCRIMINANT GROUPS=g /VARIABLES=x "


@pytest.fixture
def cases(cli, tmp_path):
    def call(*arguments, groups=("red oak", "ash", "elm/2")):
        frame = pd.DataFrame({"g": groups * 4, "x": np.sin(np.arange(12))})
        frame.to_csv(tmp_path / "data.csv", index=False)
        done = cli(*arguments, tmp_path / "data.csv", "--cases", "-")
        assert done.code == 0, done.stderr
        return pd.read_csv(io.StringIO(done.stdout)).iloc[:, 2:]

    return call


def test_they_hold_what_the_numbered_ones_do(cases):
    named, numbered = (cases("-e", f"{JOB} /SAVE=PROBS {by}.") for by in ("BY GROUP", ""))
    assert list(named) == ["P_ash", "P_elm_2", "P_red_oak"]
    assert list(numbered) == ["Dis1_1", "Dis2_1", "Dis3_1"]
    np.testing.assert_array_equal(named, numbered)


def test_a_later_command_can_name_them(cases):
    found = cases(
        "-e", f"{JOB} /SAVE=PROBS=pr BY GROUP.", "-e", "COMPUTE pr_both = pr_ash + pr_red_oak."
    )
    np.testing.assert_allclose(found["pr_both"], 1 - found["pr_elm_2"])


def test_labels_name_them_and_no_two_names_are_alike(cases):
    labels = "VALUE LABELS g 1 'a b' 2 'A-B'."
    job = f"{JOB} /SAVE=PROBS BY GROUP."
    found = cases("-e", labels, "-e", job, "-e", job, groups=(1, 2, 3))
    first = ["P_1_a_b", "P_2_A_B", "P_3_3"]
    assert list(found) == [*first, *(f"{name}_1" for name in first)]


def test_the_flag_names_them_for_a_job_and_for_a_model(cases, tmp_path):
    model = tmp_path / "m.json"
    saved = cases("-e", f"{JOB} /OUTFILE=MODEL('{model}').", "--probs-by-group")
    assert list(saved)[-3:] == ["P_ash", "P_elm_2", "P_red_oak"]
    pd.testing.assert_frame_equal(cases("--probs-by-group", "--apply", model), saved)
