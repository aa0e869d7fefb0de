"""Warnings about codes, predictors and groups. Each remedy must give the clean result."""

import numpy as np
import pytest

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.sample.suspects.missing_codes import codes_in_predictor
from discrim_cli.discriminant.sample.suspects.non_answers import means_no_answer
from discrim_cli.discriminant.sample.suspects.profile import ValueProfile
from tests.discriminant.reading import assert_same_tables

JOB = "DISCRIMINANT GROUPS=g /VARIABLES=x y."
N = 60


def clean(groups=(1, 2), **columns):
    random = np.random.default_rng(1)
    made = {"g": np.resize(np.array(groups, object), N), "x": random.normal(50, 9, N).round(1)}
    made["y"] = random.normal(size=N).round(3)
    return {name: list(column) for name, column in {**made, **columns}.items()}


def starting(data, name, values):
    return {**data, name: [*values, *data[name][len(values) :]]}


def cycle(*values):
    return [values[at % len(values)] for at in range(N)]


def warning(report):
    (found,) = [item for item in report.items if item["kind"] == "warning"]
    return found


def assert_remedy_works(run, report, data, expected, before="", job=JOB):
    command = warning(report)["remedy"].split("before the analysis: ")[1]
    mended = run(f"{before}\n{command}\n{job}", data)
    assert (mended.code, mended.messages("warning")) == (0, [])
    assert_same_tables(mended.tables(), run(f"{before}\n{job}", expected).tables())


@pytest.mark.parametrize(
    "values, codes",
    [
        (np.linspace(-3, 3, N), [-999]),
        (np.linspace(100, 90_000, N), [-9]),
        (np.linspace(10, 200, N), [999, 999]),
        (np.linspace(10, 20, N), [-99.9, 999.9]),
        (range(18, 78), [99, 99, 99]),
        (range(18, 78), [-1, -1, -1]),
        (cycle(1, 2, 3, 4, 5), [8, 9, 9]),
        (cycle(1, 2, 3, 4, 5), [97, 98, 99, -9]),
        (cycle(0, 1, 1), [9, 9, 9]),
    ],
)
def test_undeclared_codes_in_a_predictor(run, values, codes):
    data = starting(clean(x=values), "x", codes)
    report = run(JOB, data)
    listed = ", ".join(map(str, sorted(set(codes))))
    assert f"x ({listed} in {len(codes)} case" in warning(report)["text"]
    assert_remedy_works(run, report, data, starting(data, "x", [None] * len(codes)))


@pytest.mark.parametrize(
    "values",
    [
        range(40, 100),
        [99, *range(30, 89)],
        range(-9, 51),
        cycle(1, 2, 3, 4, 5, 6, 7, 8, 9),
        cycle(1, 3, 5, 7, 9),
        cycle(1, 3, 9),
        cycle(33, 66, 99),
        cycle(-1, 0, 1),
        cycle(-1, 1, 1),
        [9, *cycle(0, 1, 2)[1:]],
        [999, *np.linspace(100, 900, N - 1)],
        np.linspace(1e-15, 2e-15, N),
        1e12 + np.linspace(0.3, 0.5, N),
    ],
)
def test_sound_values_get_no_warning(run, values):
    report = run(JOB, clean(x=values))
    assert (report.code, report.messages("warning")) == (0, [])


def test_labelled_non_answers_keep_what_was_declared(run):
    labels = (
        "VALUE LABELS x 1 'Never' 3 \"Don't know\" 6 'Refused' 7 'Not applicable'.\n"
        "MISSING VALUES x (LO THRU -1, 0)."
    )
    data = starting(clean(x=cycle(1, 2, 4, 5, 5)), "x", [3, 6, 6, 0, -4])
    report = run(f"{labels}\n{JOB}", data)
    assert 'x (3 "Don\'t know", 6 "Refused" in 3 cases)' in warning(report)["text"]
    assert_remedy_works(run, report, data, starting(data, "x", [None] * 5), labels)


def test_one_remedy_serves_several_predictors(run):
    data = starting(starting(clean(), "x", [-999]), "y", [0.5, 99])
    expected = starting(starting(data, "x", [None]), "y", [0.5, None])
    assert_remedy_works(run, run(JOB, data), data, expected)


@pytest.mark.parametrize(
    "job",
    [
        f"VALUE LABELS x 999 '999 or more'.\n{JOB}",
        f"MISSING VALUES x (999).\n{JOB[:-1]} /MISSING=INCLUDE.",
        f"{JOB[:-1]} /ANALYSIS=y.",
    ],
)
def test_a_code_that_is_meant_or_unused_gets_no_warning(run, job):
    report = run(job, starting(clean(), "x", [999]))
    assert (report.code, report.messages("warning")) == (0, [])


@pytest.mark.parametrize(
    "label, code, expected",
    [
        ("Don\N{RIGHT SINGLE QUOTATION MARK}t know/Refused (VOL.)", 3, True),
        ("-2. Not asked", 3, True),
        ("Weiß nicht", 3, True),
        ("DK", 8, True),
        ("DK", 3, False),
        ("Refused", 3, False),
        ("Missing teeth", 9, False),
        ("No, don't know him", 2, False),
    ],
)
def test_which_labels_of_groups_are_non_answers(label, code, expected):
    variable = Variable("g", "g", value_labels={code: label})
    assert means_no_answer(variable, code, as_group=True) is expected


@pytest.mark.parametrize("size", [1, 3, 64, 700])
def test_codes_are_counted_alike_in_any_batches(size):
    random = np.random.default_rng(2)
    x = np.column_stack(
        [
            random.choice([1, 2, 3, 4, 5, 8, 9, -9], 700),
            random.choice([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 99], 700),
            random.integers(-9, 100, 700),
        ]
    ).astype(float)
    variables = [Variable(name, name) for name in "abc"]
    profile = ValueProfile(variables)
    for start in range(0, len(x), size):
        profile.add(x[start : start + size])
    for place, codes in enumerate([(8, 9, -9), (99,), ()]):
        found = codes_in_predictor(variables[place], place, profile).counts
        assert found == {code: (x[:, place] == code).sum() for code in codes}


@pytest.mark.parametrize(
    "groups, code", [((1, 2), 9), ((0, 1), -999), (("no", "yes"), "Don't know"), ("ab", "-99")]
)
def test_a_missing_code_as_a_group(run, groups, code):
    data = starting(clean(tuple(groups)), "g", [code] * 4)
    report = run(JOB, data)
    assert "count as groups" in warning(report)["text"]
    assert "in 4 cases" in warning(report)["text"]
    assert_remedy_works(run, report, data, starting(data, "g", [None] * 4))


@pytest.mark.parametrize(
    "groups, slip, meant",
    [
        (("Adelie", "Gentoo"), "adelie", "Adelie"),
        (("Adelie", "Gentoo"), "Adleie", "Adelie"),
        (("Adelie", "Gentoo"), "Adélie", "Adelie"),
        (("Adelie", "Gentoo"), "Gento", "Gentoo"),
        (("Adelie", "Gentoo"), "Gentoo.", "Gentoo"),
        (("St John's", "Gentoo"), "St  John's", "St John's"),
        (("Adelie", "Gentoo"), "Total", None),
        ((1, 2), 22, 2),
        ((1, 2), 12, None),
    ],
)
def test_a_slip_in_a_group(run, groups, slip, meant):
    data = starting(clean(groups), "g", [slip])
    report = run(JOB, data)
    assert str(slip).split()[0] in warning(report)["text"]
    assert_remedy_works(run, report, data, starting(data, "g", [meant]))


def test_a_trailing_blank_makes_no_group(run):
    report = run(JOB, starting(clean(("Adelie", "Gentoo")), "g", ["Adelie "]))
    assert report.table("Eigenvalues").array.shape[0] == 1


def test_a_slip_is_found_through_autorecode(run):
    data = starting(clean(("Adelie", "Gentoo")), "g", ["Adleie"])
    report = run("AUTORECODE g /INTO k.\nDISCRIMINANT GROUPS=k(1,3) /VARIABLES=x y.", data)
    assert "Adleie (1 case, perhaps for Adelie)" in warning(report)["text"]
    assert warning(report)["remedy"].endswith("RECODE k (2=1).")


@pytest.mark.parametrize(
    "groups, small",
    [
        (("Site A", "Site B", "Site C", "Site D"), "Site E"),
        (("Type I", "Type II", "Type IV", "Type V"), "Type III"),
        (("plot1", "plot2", "plot3", "plot4"), "plot11"),
        (("A+", "B+", "AB+", "O+"), "AB-"),
        ((5, 6, 7, 8), 9),
        ((1, 2, 3, 4), 5),
    ],
)
def test_a_small_group_is_no_slip(run, groups, small):
    report = run(JOB, starting(clean(groups), "g", [small] * 2))
    assert (report.code, report.messages("warning")) == (0, [])


@pytest.mark.parametrize("name", ["id", "PatientID", "case_no", "Sample_code_number", "obs"])
@pytest.mark.parametrize("variables", ["ALL", "{} TO y"])
def test_an_identifier_among_the_predictors(run, name, variables):
    data = {"g": None, name: range(101, 101 + N), **clean()}
    report = run(f"DISCRIMINANT GROUPS=g /VARIABLES={variables.format(name)}.", data)
    assert warning(report)["text"].endswith(f"identifier is among the predictors: {name}")
    assert warning(report)["remedy"].endswith("/VARIABLES=x y")


@pytest.mark.parametrize(
    "name, values, variables",
    [
        ("id", range(N), "id x y"),
        ("lipid", range(N), "ALL"),
        ("party_id", cycle(1, 2, 3, 4, 5, 6, 7), "ALL"),
        ("ID", np.linspace(1, 2, N), "ALL"),
    ],
)
def test_what_is_no_identifier_or_is_named(run, name, values, variables):
    report = run(f"DISCRIMINANT GROUPS=g /VARIABLES={variables}.", clean(**{name: values}))
    assert (report.code, report.messages("warning")) == (0, [])


@pytest.mark.parametrize(
    "values",
    [
        (0.3, 0.1 + 0.2, 0.3),
        (100, 99.9999999999999, 100.000000000001),
        (0, 0.1 + 0.2 - 0.3, -1.11022302462516e-16),
        (1, float(np.float32(0.99999994)), 1),
    ],
)
def test_a_column_that_varies_by_round_off(run, values):
    report = run("DISCRIMINANT GROUPS=g /VARIABLES=x y total.", clean(total=cycle(*values)))
    assert "round-off" in warning(report)["text"]
    assert warning(report)["text"].endswith(": total")
    assert warning(report)["remedy"].endswith("/VARIABLES=x y")
