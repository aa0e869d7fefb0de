"""SUBJECTS: resamples draw whole subjects, and a job that needs it is told."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from discrim_cli.engine.validation import draws
from discrim_cli.engine.validation.units import Subjects

JOB = "DISCRIMINANT GROUPS=g /VARIABLES=x y z {}."
SUMMARY = "Summary of Results"


def study(count=12, each=6, crossed=False, shift=0.0, seed=0):
    random = np.random.default_rng(seed)
    owners = random.permutation(np.repeat(np.arange(count), each))
    groups = np.argsort(np.argsort(owners)) % 2 if crossed else owners % 2
    x = 1.5 * random.normal(size=(count, 3))[owners] + random.normal(size=(len(owners), 3))
    x[:, 0] += shift * groups
    return {"who": [f"s{each}" for each in owners], "g": groups, **dict(zip("xyz", x.T))}


def predictors(data):
    return np.column_stack([data[name] for name in "xyz"])


def left_out(data):
    model = LinearDiscriminantAnalysis(priors=[0.5, 0.5])
    cases = predictors(data), data["g"]
    predicted = cross_val_predict(model, *cases, groups=data["who"], cv=LeaveOneGroupOut())
    return 100 * np.mean(predicted == data["g"])


@pytest.mark.parametrize("crossed", [False, True])
@pytest.mark.parametrize("method", ["", "/VALIDATE=LOO", "/VALIDATE=KFOLD(12)"])
def test_whole_subjects_are_left_out_as_by_scikit_learn(run, crossed, method):
    data = study(crossed=crossed, shift=1)
    report = run(JOB.format(f"/SUBJECTS=who /SUMMARY {method}"), data)
    correct, lower, upper = report.table(SUMMARY).values[0][5:8]
    assert correct == pytest.approx(left_out(data))
    # Wilson's limits lie z of their own standard errors from the rate, for 12 subjects.
    for limit in (lower, upper):
        error = np.sqrt(limit * (100 - limit) / 12)
        assert abs(correct - limit) == pytest.approx(stats.norm.ppf(0.975) * error)
    assert not report.messages("warning")


def test_the_permutation_of_subjects_approaches_the_exact_test(run):
    data = study(10, 4, shift=2, seed=1)
    x, who = predictors(data), np.array(data["who"])

    def within(first):
        parts = (part - part.mean(axis=0) for part in (x[first], x[~first]))
        return np.linalg.det(sum(part.T @ part for part in parts))

    every = [within(np.isin(who, chosen)) for chosen in combinations(np.unique(who), 5)]
    exact = np.mean(np.array(every) <= within(data["g"] == 0) * (1 + 1e-9))
    report = run(JOB.format("/SUBJECTS=who /VALIDATE=PERMUTATION(499)"), data)
    sig = report.table("Permutation Test").column("Sig.")[0]
    assert abs(sig - exact) < 3 * np.sqrt(exact * (1 - exact) / 499) + 0.002
    assert report.table("Wilks' Lambda").column("Sig.")[0] < exact / 10
    [sig] = run(JOB.format("/SUBJECTS=who /SUMMARY"), data).table(SUMMARY).column("Sig.")
    assert sig == pytest.approx(exact, rel=0.67, abs=0.01)  # three standard errors of 20 counts


def test_permutations_keep_to_the_design():
    owners = np.repeat(np.arange(6), 4)
    groups = np.where(owners < 4, owners % 2, np.arange(24) % 2)
    subjects = Subjects(groups, np.ones(24, dtype=bool), owners)
    dealt = np.reshape(list(subjects.regroupings(40, draws.stream(0, ""))), (40, 6, 4))
    assert (np.sort(dealt.sum(axis=2)[:, :4]) == [0, 0, 4, 4]).all()
    assert (dealt.sum(axis=2)[:, 4:] == 2).all()
    assert dealt.std(axis=0).all()


def test_no_method_tests_a_subject_that_trains(run):
    """The nearest neighbour of a case is its twin, unless both leave."""
    data = {name: np.repeat(values, 2) for name, values in study(60, 1).items()}
    asked = "/RULE=NEIGHBORS(1) /SUBJECTS=who /VALIDATE=KFOLD(5) HOLDOUT(.5) BOOTSTRAP(20)"
    rates = run(JOB.format(asked), data).table("Error Rate Estimates").column("Percent Correct")
    assert rates[1] == 100
    assert max(rates[2:]) < 72


def test_spss_tables_keep_their_numbers_and_gain_a_footnote(run):
    plain, named = (
        run(JOB.format(f"/STATISTICS=CROSSVALID UNIVF CHANCE {extra}"), study())
        for extra in ("", "/SUBJECTS=who")
    )
    assert [each.values for each in plain.tables()] == [each.values for each in named.tables()]
    for title in ("Wilks' Lambda", "Classification Results", "Tests of Equality of Group Means"):
        assert "one value of who" in str(named.table(title).footnotes)


def test_cases_without_a_subject_are_named_and_not_resampled(run):
    data = study(shift=1)
    rest = {name: values[3:] for name, values in data.items()}
    data["who"][:3] = [""] * 3
    report = run(JOB.format("/SUBJECTS=who /SUMMARY"), data)
    assert "who is missing in 3 cases" in report.messages("warning")[0]
    assert report.table(SUMMARY).column("Percent Correct") == [pytest.approx(left_out(rest))]


def test_a_partly_crossed_design_is_named_and_still_validated(run):
    data = study()
    data["g"][0] = 1 - data["g"][0]
    report = run(JOB.format("/SUBJECTS=who /SUMMARY"), data)
    assert "1 of the 12 subjects in who is in several groups" in report.messages("warning")[0]
    assert report.table(SUMMARY).column("Percent Correct") == [pytest.approx(left_out(data))]


def test_too_few_subjects_end_only_the_method_that_needs_more(run):
    report = run(JOB.format("/SUBJECTS=who /VALIDATE=KFOLD(10) LOO"), study(6))
    assert "6 subjects cannot fill 10 folds" in report.messages("error")[0]
    assert "only 10 ways" in report.messages("warning")[0]
    assert ["Leave-one-out"] in report.table("Error Rate Estimates").rows


def test_one_subject_a_group_supports_no_claim(run):
    report = run(JOB.format("/SUBJECTS=who /SUMMARY"), study(2, 10, shift=5))
    assert report.table(SUMMARY).values[0][4:6] == [1, None]
    assert "no subject of" in str(report.table(SUMMARY).footnotes)


def test_subjects_are_no_predictor(run):
    data = study()
    data["who"] = [int(name[1:]) for name in data["who"]]
    assert "names the subjects" in run(JOB.format("who /SUBJECTS=who"), data).stderr
    report = run("DISCRIMINANT GROUPS=g /VARIABLES=ALL /SUBJECTS=who /SUMMARY.", data)
    assert report.table(SUMMARY).column("Variables") == [3]


@pytest.mark.parametrize("asked", ["/SUMMARY", "/WRITEUP", "/VALIDATE=KFOLD"])
def test_unnamed_subjects_get_a_warning(run, asked):
    report = run(JOB.format(asked), study(shift=3))
    assert "/SUBJECTS=who" in report.stderr
    assert "separated the groups significantly" not in str(report.items)
    assert not run("DELETE VARIABLES who.\n" + JOB.format(asked), study()).stderr


def test_a_subject_column_is_found_by_its_name_among_many(run):
    data = study()
    spare = [{f"{letter}{i}": np.arange(72) for i in range(20)} for letter in "ab"]
    data = {**spare[0], "animal": data.pop("who"), **spare[1], **data}
    assert "/SUBJECTS=animal" in run(JOB.format("/SUMMARY"), data).stderr


def test_columns_that_name_no_subjects_get_no_warning(run):
    data = study(72, 1, shift=3)
    data["batch"] = np.arange(72) % 6 + 6 * data["g"]  # within groups, but explains nothing
    data["size"] = np.round(data["y"]) + 50 * data["g"]  # a coarse measurement
    assert not run(JOB.format("/SUMMARY"), data).stderr
    assert not run(JOB.format("/SUMMARY"), study(crossed=True)).stderr


@pytest.mark.parametrize("asked", ["", "/SUBJECTS=who"])
def test_batches_change_nothing(run, batches_of, asked):
    job = JOB.format(f"{asked} /SUMMARY")
    whole = run(job, study())
    batches_of(3)
    parts = run(job, study())
    assert parts.stderr == whole.stderr
    assert parts.table(SUMMARY).array == pytest.approx(whole.table(SUMMARY).array)
