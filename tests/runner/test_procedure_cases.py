"""Which cases RANK and SAMPLE count, and what ends TEMPORARY and a dataset, through whole jobs."""

import pandas as pd
import pytest


@pytest.fixture
def saved(run, tmp_path):
    """`saved(job, data, name)` gives a variable as the job leaves it, with None for missing."""

    def call(job, data, name):
        report = run(f"{job}\nSAVE TRANSLATE /OUTFILE='out.csv' /TYPE=CSV /FIELDNAMES.", data)
        assert report.code == 0, report.stderr
        column = pd.read_csv(tmp_path / "out.csv", na_values=" ")[name]
        return [None if pd.isna(value) else value for value in column]

    return call


@pytest.mark.parametrize(
    ("tiles", "expected"),
    [(4, [1, 2, 2, 3, 3, 4, 4]), (3, [1, 1, 2, 2, 2, 3, 3]), (5, [1, 2, 2, 3, 4, 4, 5])],
)
def test_ntiles_are_one_more_than_the_whole_part_of_k_ranks_over_n_plus_one(saved, tiles, expected):
    assert saved(f"RANK x /NTILES({tiles}) INTO t.", {"x": range(7)}, "t") == expected


def test_a_case_with_a_user_missing_weight_has_no_rank(saved):
    job = "MISSING VALUES w (9).\nWEIGHT BY w.\nRANK x /RANK INTO r."
    assert saved(job, {"x": [1, 2, 3], "w": [1, 9, 1]}, "r") == [1, None, 2]


@pytest.mark.parametrize(("missing", "rank"), [("EXCLUDE", None), ("INCLUDE", 1)])
def test_a_user_missing_text_is_a_group_to_rank_in_only_with_include(saved, missing, rank):
    job = f"MISSING VALUES s ('z').\nRANK x BY s /RANK INTO r /MISSING={missing}."
    assert saved(job, {"x": [1, 2, 3], "s": ["a", "z", "a"]}, "r") == [1, rank, 2]


def test_closing_all_datasets_closes_one_that_is_not_active(run):
    job = "DATASET NAME one.\nDATASET COPY two.\nDATASET CLOSE ALL.\nDATASET NAME three.\n"
    report = run(f"{job}DATASET ACTIVATE two.", {"x": [1, 2]})
    assert report.code == 2
    assert "there is no dataset two" in report.stderr
