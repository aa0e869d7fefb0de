"""Changes to the data that must leave the results as they were."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.discriminant.oracles import CRITERIA, random_study
from tests.discriminant.reading import numbers

STUDY = random_study(1296)
ANALYSES = {
    method: f"/METHOD={method} /PRIORS=SIZE /STATISTICS=ALL" for method in ["DIRECT", *CRITERIA]
}
every_method = pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)

RAW = "Canonical Discriminant Function Coefficients"
FISHERS = "Classification Function Coefficients"
MOVED_BY_OFFSET = {"Group Statistics", RAW, FISHERS}
MOVED_BY_UNITS = MOVED_BY_OFFSET | {
    "Pooled Within-Groups Matrices",
    "Covariance Matrices",
    "Log Determinants",
}


def analyse_both(run, analysis, study, changed):
    reports = [run(each.job(analysis), each.data) for each in (study, changed)]
    assert [report.code for report in reports] == [0, 0]
    return reports


def words(table):
    return [cell for row in table.values for cell in row if isinstance(cell, str)]


def assert_same_reports(first, second, skip=(), within=1e-9):
    assert first.titles == second.titles
    assert "Classification Results" in first.titles
    for one, other in zip(first.tables(), second.tables()):
        if one.title not in skip:
            assert (one.rows, one.columns) == (other.rows, other.columns), one.title
            assert words(other) == words(one), one.title
            assert other.array == approx(one.array, rel=within, abs=within, nan_ok=True), one.title


@every_method
def test_the_order_of_the_cases_changes_nothing(run, analysis):
    by_falling_group = STUDY.take(np.argsort(-STUDY.groups, kind="stable"))
    assert_same_reports(*analyse_both(run, analysis, STUDY, by_falling_group))


@pytest.mark.parametrize("size", [1, 25])
def test_the_size_of_a_batch_changes_nothing(run, batches_of, size):
    job = STUDY.job(ANALYSES["WILKS"])
    at_once = run(job, STUDY.data)
    batches_of(size)
    assert_same_reports(at_once, run(job, STUDY.data))


@every_method
@pytest.mark.parametrize(
    "units", [1e-9, 1e9, np.logspace(-9, 9, STUDY.p)], ids=["1e-9", "1e9", "mixed"]
)
def test_units_change_only_the_tables_that_are_in_units(run, analysis, units):
    scaled = replace(STUDY, values=STUDY.values * units)
    first, second = analyse_both(run, analysis, STUDY, scaled)
    assert_same_reports(first, second, skip=MOVED_BY_UNITS)
    unit_of = dict(zip(STUDY.names, np.broadcast_to(units, STUDY.p)))
    for title in (RAW, FISHERS):
        table = second.table(title)
        factors = [[unit_of.get(row[-1], 1)] for row in table.rows]
        assert table.array * factors == approx(first.table(title).array)


@every_method
def test_an_offset_of_a_billion_changes_only_means_and_constants(run, analysis):
    shifted = replace(STUDY, values=STUDY.values + 1e9)
    assert (shifted.values - 1e9 == STUDY.values).all()
    first, second = analyse_both(run, analysis, STUDY, shifted)
    # A mean near 1e9 is held to 1e-7; sums of raw squares would lose every digit.
    assert_same_reports(first, second, skip=MOVED_BY_OFFSET, within=1e-5)
    assert second.table(RAW).array[:-1] == approx(first.table(RAW).array[:-1], abs=1e-5)


def repeated(study):
    cases = np.repeat(np.arange(len(study.groups)), study.weights)
    return replace(study.take(cases), weights=np.ones(len(cases)))


@every_method
def test_an_integer_weight_equals_the_case_repeated(run, analysis):
    weighted = random_study(7, weights="integer")
    # Leave-one-out differs by design: it takes out a case with all its weight.
    asked = "MEAN STDDEV UNIVF COV CORR GCOV TCOV BOXM RAW COEFF TABLE"
    first, second = analyse_both(run, analysis.replace("ALL", asked), weighted, repeated(weighted))
    counts_cases = ["Group Statistics", "Prior Probabilities for Groups"]
    summaries = ["Analysis Case Processing Summary", "Classification Processing Summary"]
    assert_same_reports(first, second, skip=counts_cases + summaries)
    for title in counts_cases:
        one, other = first.table(title), second.table(title)
        kept = [label[-1] != "Unweighted" for label in one.columns]
        assert other.array[:, kept] == approx(one.array[:, kept])


@pytest.mark.parametrize("weight", [0, -2, ""], ids=["zero", "negative", "missing"])
def test_a_case_without_a_positive_weight_equals_the_case_deleted(run, weight):
    study = random_study(7, weights="integer")
    job = study.job(ANALYSES["DIRECT"])
    first = run(job, study.take(slice(1, None)).data)
    second = run(job, {**study.data, "w": [weight, *study.weights[1:].tolist()]})
    summaries = ["Analysis Case Processing Summary", "Classification Processing Summary"]
    assert_same_reports(first, second, skip=summaries)
    assert numbers(second.table(summaries[0]).values[0])[0] == len(study.groups) - 1
