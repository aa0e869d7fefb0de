"""A case that is filtered, weightless, ungrouped or unselected counts only where it should."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.discriminant import oracles
from tests.discriminant.reading import assert_same_tables, classified

STUDY = oracles.random_study(8, variables=3, weights="integer")
EQUAL = np.full(STUDY.g, 1 / STUDY.g)
OUT = np.arange(64) % 4 == 1  # 16 cases, of every group
KEPT = STUDY.take(~OUT)
EVERYTHING = "/STATISTICS=MEAN TABLE CROSSVALID /CLASSIFY=MEANSUB /VALIDATE=LOO"


def marked(name, value, others):
    return STUDY.data | {name: np.where(OUT, value, others)}


def analysis_counts(report):
    """Valid, ungrouped, incomplete, both, (unselected,) excluded and all."""
    return report.table("Analysis Case Processing Summary").column("N")


def assert_estimated_from(study, report):
    assert report.table("Eigenvalues").column("Eigenvalue") == approx(oracles.canonical(study)[0])


@pytest.mark.parametrize(
    ("commands", "column", "value", "is_warned"),
    [
        ("FILTER BY f.", "f", 0, False),
        ("FILTER BY f.", "f", np.nan, False),
        ("MISSING VALUES f (9).\nFILTER BY f.", "f", 9, False),
        ("", "w", 0, True),
        ("", "w", -2, True),
        ("", "w", np.nan, True),
        ("MISSING VALUES w (9).", "w", 9, True),
    ],
)
def test_a_filtered_or_weightless_case_might_as_well_be_absent(
    run, commands, column, value, is_warned
):
    job = STUDY.job(f"/SELECT=s(1) {EVERYTHING}")
    selection = (np.arange(64) % 5 > 0).astype(int)
    data = marked(column, value, STUDY.weights if column == "w" else 1) | {"s": selection}
    report = run(f"{commands}\n{job}", data)
    assert_same_tables(report.tables(), run(job, KEPT.data | {"s": selection[~OUT]}).tables())
    counted = [text for text in report.messages("warning") if "weight: 16 cases" in text]
    assert len(counted) == is_warned


@pytest.mark.parametrize("groups", ["g(1,4)", "g"])
def test_a_user_missing_group_code_is_a_group_only_with_include(run, groups):
    job = "MISSING VALUES g (2).\n" + STUDY.job("{}").replace("g(1,4)", groups)
    others = STUDY.take(STUDY.groups != 2)
    others = replace(others, groups=others.groups - (others.groups > 2))
    report = run(job.format(""), STUDY.data)
    assert_estimated_from(others, report)
    assert analysis_counts(report)[:2] == [42, 22]
    assert_estimated_from(STUDY, run(job.format("/MISSING=INCLUDE"), STUDY.data))


def test_a_fraction_within_the_range_is_no_group_code(run):
    report = run(STUDY.job(), marked("g", 2.5, STUDY.groups))
    assert_estimated_from(KEPT, report)
    assert any("not a whole number: 16 cases" in text for text in report.messages("warning"))


def test_an_unselected_case_is_counted_once_whatever_else_it_lacks(run):
    data = marked("s", 0, 1) | {"g": np.where(OUT, 9, STUDY.groups)}
    assert analysis_counts(run(STUDY.job("/SELECT=s(1)"), data)) == [48, 0, 0, 0, 16, 16, 64]


def test_unselected_cases_are_tabulated_with_their_weights(run):
    report = run(STUDY.job("/SELECT=s(1) /STATISTICS=TABLE"), marked("s", 0, 1))
    held_out, expected = STUDY.take(OUT), np.zeros((4, 4))
    predicted = oracles.predict(KEPT, held_out.values, EQUAL)
    np.add.at(expected, (held_out.groups - 1, predicted - 1), held_out.weights)
    assert classified(report, "Cases Not Selected") == approx(expected)


def test_validation_under_meansub_leaves_the_unselected_cases_out(run):
    asked = "/CLASSIFY=MEANSUB /VALIDATE=LOO KFOLD(3)"
    report = run(STUDY.job(f"/SELECT=s(1) {asked}"), marked("s", 0, 1))
    alone = run(STUDY.job(asked), KEPT.data)
    assert_same_tables([report.table("Error Rate Estimates")], alone.tables("Error Rate Estimates"))


def test_meansub_substitutes_the_weighted_mean(run):
    # The weighted mean, 8.5, lies in group 2. The plain mean, 3.25, and that of the two groups'
    # means, 5.5, lie in group 1, whose prior moves the border beyond 5.5.
    data = {
        "g": [1] * 6 + [2, 2, 2],
        "x": [0, 1, 2, 0, 1, 2, 9, 11, None],
        "w": [1] * 6 + [15, 15, 4],
    }
    job = (
        "WEIGHT BY w.\nDISCRIMINANT GROUPS=g(1,2) /VARIABLES=x /PRIORS=.9 .1 /CLASSIFY=MEANSUB"
        " /STATISTICS=TABLE /VALIDATE=LOO."
    )
    report = run(job, data)
    assert classified(report).tolist() == [[6, 0], [0, 34]]
    assert report.table("Error Rate Estimates").column("Percent Correct") == approx([100] * 3)
