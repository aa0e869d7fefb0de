"""Case numbers, limits and counts run on from one batch of cases to the next."""

from dataclasses import replace

import numpy as np
import pytest

from tests.discriminant import oracles

STUDY = oracles.random_study(8, variables=2)


@pytest.fixture(autouse=True)
def batches_of_five(batches_of):
    batches_of(5)


def case_numbers(report, title):
    return [int(row[-1]) for row in report.table(title).rows]


def test_cases_are_numbered_by_their_place_in_the_data(run):
    report = run("FILTER BY f.\n" + STUDY.job("/PLOT=CASES"), STUDY.data | {"f": [0, 1] * 32})
    assert case_numbers(report, "Casewise Statistics") == list(range(2, 65, 2))


@pytest.mark.parametrize("count", [3, 20])
def test_the_casewise_list_stops_at_its_limit(run, count):
    report = run(STUDY.job(f"/PLOT=CASES({count})"), STUDY.data)
    assert case_numbers(report, "Casewise Statistics") == list(range(1, count + 1))


def test_an_outlier_keeps_its_number_among_cases_that_are_left_out(run):
    values = STUDY.values.copy()
    values[51, 1], values[52, 0] = np.nan, 1000
    report = run(STUDY.job("/STATISTICS=OUTLIERS"), replace(STUDY, values=values).data)
    assert case_numbers(report, "Multivariate Outliers") == [53]


def test_cases_that_leave_a_singular_matrix_are_counted_in_every_batch(run):
    # The first and the last case alone make group 1, and either one alone has no variance.
    data = {"g": [1, *[2] * 60, 1], "x": STUDY.values[:62, 0]}
    job = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x /RULE=QUADRATIC /STATISTICS=CROSSVALID."
    footnotes = run(job, data).table("Classification Results").footnotes
    assert any(note.startswith("For 2 cases the other cases have a singular") for note in footnotes)
