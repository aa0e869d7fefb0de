"""EQUATION and ROC, against the printed page, pairs of cases, scipy and scikit-learn."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn import metrics
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from discrim_cli.engine.roc import roc_curve

JOB = "DISCRIMINANT GROUPS=g /VARIABLES=a b c "
MEASURES = [
    "Sensitivity",
    "Specificity",
    "Positive predictive value",
    "Negative predictive value",
    "Area under the curve",
]


def patients(groups=("ill", "well"), count=90):
    """One predictor has a large offset, and one tiny units: both strain a printed equation."""
    random = np.random.default_rng(3)
    place = np.where(np.arange(count) % 5, np.arange(count) % len(groups), 0)
    x = random.normal(size=(count, 3)) + np.column_stack([place, place % 2, -place / 2])
    frame = pd.DataFrame(x * [1, 1e-5, 3e4] + [1e6, 0, 0], columns=list("abc"))
    return frame.assign(g=np.array(groups)[place])


def standardized(frame):
    return stats.zscore(frame[list("abc")].to_numpy())


@pytest.fixture
def printed(cli, tmp_path):
    """The text of the report, as one line, and the saved cases."""

    def call(job, frame):
        frame.to_csv(tmp_path / "data.csv", index=False)
        done = cli("-e", job, tmp_path / "data.csv", "--cases", tmp_path / "out.csv", "--ascii")
        assert done.code == 0, done.stderr
        return " ".join(done.stdout.split()), pd.read_csv(tmp_path / "out.csv")

    return call


def worked(text, name, cases):
    """The sum that the text gives for `name`, with the digits that it shows."""
    terms = re.search(rf"{re.escape(name)} = ((?:[-+ ]*[\d.]+ \* \w )+[-+] [\d.]+)", text)[1]
    return cases.eval(terms, engine="python")


@pytest.mark.parametrize(
    "options",
    [
        "",
        "/POSITIVE='ill' /PRIORS=SIZE",
        "/PRIORS=.2 .8 /COSTS=0 7 1 0",
        "/COSTS=1 3 5 2",
        "/THRESHOLD=.7",
        "/METHOD=WILKS /MAXSTEPS=2",
        "/RULE=SHRINKAGE",
        "/REDUCE=PCA(2) STANDARDIZE",
    ],
)
def test_the_printed_equation_and_cut_give_every_case_its_class(printed, options):
    text, cases = printed(f"{JOB} {options} /STATISTICS=EQUATION.", patients(count=600))
    score = worked(text, "Score", cases)
    rule = r"A score (\w+) (\S+) means (\w+), and one \w+ it (\w+)\."
    side, cut, positive, negative = re.search(rule, text).groups()
    assert positive == ("ill" if "POSITIVE" in options else "well")
    by_hand = np.where((score > float(cut)) == (side == "above"), positive, negative)
    if "THRESHOLD" in options:
        low, high = map(float, re.search(r"between (\S+) and (\S+) uncl", text).groups())
        by_hand = np.where(score.between(low, high), "", by_hand)
    assert list(by_hand) == list(cases["Dis_1"].fillna(""))
    assert len(set(by_hand)) > 1
    np.testing.assert_allclose(score, cases["Dis1_1"], atol=1e-3)


def test_cases_a_hair_from_the_cut_get_the_digits_that_they_need(printed):
    frame = patients()
    middle = frame.groupby("g").mean()
    gap = middle.diff().iloc[1]
    near = pd.DataFrame([middle.mean() + step * gap for step in (-1e-8, 1e-8)])
    text, cases = printed(f"{JOB} /STATISTICS=EQUATION.", pd.concat([frame, near]))
    side, cut = re.search(r"A score (\w+) (\S+) means well", text).groups()
    is_well = (worked(text, "Score", cases) > float(cut)) == (side == "above")
    assert list(cases["Dis_1"][-2:]) == ["ill", "well"]
    assert list(is_well) == list(cases["Dis_1"] == "well")


@pytest.mark.parametrize("options", ["/PRIORS=SIZE", "/FUNCTIONS=1", "/ROTATE=COEFF"])
def test_the_highest_printed_function_gives_every_case_its_class(printed, options):
    groups = ["p", "q", "r"]
    text, cases = printed(f"{JOB} {options} /STATISTICS=EQUATION.", patients(groups, 300))
    scores = pd.DataFrame({name: worked(text, f"Score({name})", cases) for name in groups})
    assert list(scores.idxmax(axis=1)) == list(cases["Dis_1"])


def test_a_case_at_each_cutting_score_has_its_posterior(run):
    frame = patients()
    report = run(f"{JOB} /PRIORS=.3 .7 /STATISTICS=EQUATION.", frame)
    centroids = report.table("Functions at Group Centroids").array[:, 0]
    scores = np.array(report.table("Cutting Scores").column("Score"))
    support = stats.norm.pdf(scores[:, None], centroids) * [0.3, 0.7]
    expected = [0.5, 0.95, 0.9, 0.8, 0.05, 0.1, 0.2]
    np.testing.assert_allclose(support[:, 0] / support.sum(axis=1), expected)


@pytest.mark.parametrize("options", ["/RULE=QUADRATIC", "/PRIORS=1 0"])
def test_a_rule_without_a_cut_gets_a_warning_and_no_equation(run, options):
    report = run(f"{JOB} {options} /STATISTICS=EQUATION.", patients())
    assert "Discriminant Equation" not in report.titles
    assert "EQUATION is left out" in report.messages("warning")[0]


def test_positive_takes_a_code_or_a_label_and_refuses_a_stranger(run):
    frame, labels = patients((4, 7)), "VALUE LABELS g 4 'ill' 7 'well'.\n"
    for value in ("4", "'ill'"):
        table = run(f"{labels}{JOB} /POSITIVE={value} /STAT=ROC.", frame).table(
            "Diagnostic Accuracy"
        )
        assert "The positive group is ill." in str(table.footnotes)
    report = run(f"{labels}{JOB} /POSITIVE=5.", frame)
    assert report.code == 1
    assert "POSITIVE names 5, which is not a group of g" in report.stderr


def by_definition(is_positive, called, scores):
    """Wilson's intervals from scipy; DeLong's from every pair of cases."""
    rows = []
    for among in (is_positive, ~is_positive, called, ~called):
        test = stats.binomtest(int((called == is_positive)[among].sum()), int(among.sum()))
        rows.append([test.k / test.n, *test.proportion_ci(method="wilson")])
    pairs = (np.sign(np.subtract.outer(scores[is_positive], scores[~is_positive])) + 1) / 2
    variance = sum(pairs.mean(axis).var(ddof=1) / pairs.shape[1 - axis] for axis in (0, 1))
    area = metrics.roc_auc_score(is_positive, scores)
    return [*rows, [area, *np.clip(stats.norm.interval(0.95, area, np.sqrt(variance)), 0, 1)]]


def block(table, *labels):
    return [table.array[table.rows.index([*labels, measure])] for measure in MEASURES]


def posteriors_by_refit(frame, train):
    x, g, count = standardized(frame), frame["g"].to_numpy(), frame["g"].nunique()
    rule = LinearDiscriminantAnalysis(priors=np.full(count, 1 / count))
    left_out = cross_val_predict(rule, x[train], g[train], cv=LeaveOneOut(), method="predict_proba")
    return rule.fit(x[train], g[train]).predict_proba(x), left_out


def test_every_row_of_diagnostic_accuracy_equals_its_definition(run):
    frame = patients().assign(train=np.arange(90) < 60)
    frame.loc[[1, 2, 61, 62], list("abc")] = frame.loc[0, list("abc")].to_numpy(float)  # ties
    job = f"{JOB} /SELECT=train(1) /POSITIVE='ill' /STATISTICS=ROC /VALIDATE=LOO."
    table = run(job, frame.astype({"train": int})).table("Diagnostic Accuracy")
    train, ill = frame["train"].to_numpy(), (frame["g"] == "ill").to_numpy()
    fitted, left_out = (each[:, 0].round(9) for each in posteriors_by_refit(frame, train))
    for label, cases, p in [
        ("Original", train, fitted[train]),
        ("Cross-validated", train, left_out),
        ("Not selected", ~train, fitted[~train]),
        ("Leave-one-out", train, left_out),
    ]:
        np.testing.assert_allclose(block(table, label), by_definition(ill[cases], p > 0.5, p))


def test_each_of_three_groups_is_set_against_the_rest(run):
    frame = patients(("p", "q", "r"))
    report = run(f"{JOB} /STATISTICS=ROC.", frame)
    odds = posteriors_by_refit(frame, np.ones(90, dtype=bool))[0] ** (87 / 90)  # n - g, for its n
    p = odds / odds.sum(axis=1, keepdims=True)
    for at, name in enumerate("pqr"):
        expected = by_definition((frame["g"] == name).to_numpy(), p.argmax(axis=1) == at, p[:, at])
        found = block(report.table("Diagnostic Accuracy"), name, "Original")
        np.testing.assert_allclose(found, expected)


def test_weights_and_batches_equal_repeated_cases(run, batches_of):
    frame = patients().assign(w=np.arange(90) % 3 + 1)
    job = f"{JOB} /WEIGHTS=FREQUENCY /STATISTICS=ROC."
    repeated = run(f"{JOB} /STATISTICS=ROC.", frame.loc[frame.index.repeat(frame["w"])])
    batches_of(3)
    weighted = run(f"WEIGHT BY w.\n{job}", frame)
    found, expected = (
        block(r.table("Diagnostic Accuracy"), "Original") for r in (weighted, repeated)
    )
    np.testing.assert_allclose(found, expected)


def test_groups_that_do_not_overlap_get_no_interval_for_the_area(run):
    frame = patients()
    frame["b"] += frame["g"] == "ill"
    area = block(run(f"{JOB} /STATISTICS=ROC.", frame).table("Diagnostic Accuracy"), "Original")[-1]
    np.testing.assert_array_equal(area, [1, np.nan, np.nan])


@pytest.mark.parametrize("design", ["/SUBJECTS=person", "/WEIGHTS=SAMPLING"])
def test_intervals_count_subjects_or_effective_cases(run, design):
    once = patients().assign(person=np.arange(90), w=1000)
    frame = pd.concat([once] * 3) if "SUBJECTS" in design else once
    weight = "WEIGHT BY w.\n" * ("SAMPLING" in design)
    found = run(f"{weight}{JOB} {design} /STATISTICS=ROC.", frame).table("Diagnostic Accuracy")
    expected = run(f"{JOB} /STATISTICS=ROC.", once).table("Diagnostic Accuracy")
    np.testing.assert_allclose(block(found, "Original"), block(expected, "Original"))


def test_the_curve_has_the_corners_that_scikit_learn_finds():
    random = np.random.default_rng(0)
    is_positive, weights = random.random(200) < 0.4, random.random(200)
    scores = random.normal(is_positive).round(1)
    ours = roc_curve(scores, is_positive, weights)
    theirs = np.column_stack(metrics.roc_curve(is_positive, scores, sample_weight=weights)[:2])
    assert all(np.isclose(theirs, point).all(axis=1).any() for point in ours)
    assert metrics.auc(*ours.T) == pytest.approx(metrics.auc(*theirs.T))


@pytest.mark.parametrize("options", ["/STATISTICS=ROC", "/STATISTICS=TABLE"])
def test_a_page_of_two_groups_has_one_curve(run, tmp_path, options):
    run(f"{JOB} {options}.", patients(), "-o", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert page.count("Original (area") == 1
