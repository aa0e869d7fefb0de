"""Which subfiles SPLIT FILE makes, and what each is given."""

import numpy as np
import pandas as pd
from pytest import approx

from tests.discriminant import oracles

STUDY = oracles.random_study(8, variables=3)
ODD = np.arange(64) % 2 == 1
SPLIT = "SPLIT FILE BY s.\n"


def subfiles(report):
    return [text for text in report.messages("heading") if text.startswith("s = ")]


def test_filtered_cases_make_no_subfile(run):
    data = STUDY.data | {"s": np.where(ODD, 1, 2), "f": ODD.astype(int)}
    report = run(f"FILTER BY f.\n{SPLIT}{STUDY.job()}", data)
    assert (report.code, subfiles(report)) == (0, ["s = 1"])


def test_subfiles_come_in_order_of_their_values_and_a_missing_one_first(run, batches_of):
    batches_of(5)
    values = np.repeat([3, 0, np.nan], [22, 21, 21])
    data = STUDY.data | {"s": values, "g": 1 + ODD}
    report = run(f"{SPLIT}DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x1 x2.", data)
    assert subfiles(report) == ["s = .", "s = 0", "s = 3"]
    summaries = report.tables("Analysis Case Processing Summary")
    assert [table.column("N")[0] for table in summaries] == [21, 21, 22]


def test_a_subfile_that_lacks_the_first_group_takes_the_priors_of_the_others(run):
    data = STUDY.data | {"s": np.where(ODD & (STUDY.groups > 1), 2, 1)}
    report = run(SPLIT + STUDY.job("/PRIORS=.4 .1 .2 .3"), data)
    priors = report.table("Prior Probabilities for Groups", 1).column("Prior")
    assert priors[:3] == approx([1 / 6, 2 / 6, 3 / 6])


def test_scores_are_saved_for_the_subfile_with_most_functions(run, tmp_path):
    has_two_groups = ODD & (STUDY.groups < 3)
    data = STUDY.data | {"s": has_two_groups.astype(int)}
    run(SPLIT + STUDY.job("/SAVE=SCORES=d"), data, "--cases", tmp_path / "cases.csv")
    saved = pd.read_csv(tmp_path / "cases.csv")
    assert saved["d1"].notna().all()
    assert saved["d3"].isna().tolist() == has_two_groups.tolist()
