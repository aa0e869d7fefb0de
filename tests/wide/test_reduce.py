"""REDUCE against scikit-learn's components, and against refitting."""

import numpy as np
import pytest
from scipy.special import softmax
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from tests.discriminant.reading import assert_same_tables, classified
from tests.rules import refits
from tests.rules.test_rules import LISTING, PRIORS, listed, top_two
from tests.wide.definitions import (
    fitted_components,
    on_components,
    reduced_posteriors,
    study_of,
)

WIDE, TALL = ((8, 10, 9), 70), ((12, 14, 13), 7)


def assert_follows(report, study, *how, **options):
    def classify(rest, points):
        return reduced_posteriors(rest, points, PRIORS, *how, **options)

    expected = classify(study, study.values), refits.left_out(study, classify)
    for block, posteriors in zip(["Original", "Cross-validated"], expected):
        np.testing.assert_allclose(listed(report, block), top_two(posteriors), atol=1e-6)


@pytest.mark.parametrize("shape", [WIDE, TALL], ids=["wide", "tall"])
@pytest.mark.parametrize(("word", "weights"), [("", None), ("STANDARDIZE", None), ("", "integer")])
@pytest.mark.parametrize("method", ["PCA", "PLS"])
def test_it_equals_scikit_learn_and_each_case_left_out_has_its_own_components(
    run, method, word, weights, shape
):
    study = study_of(*shape, weights=weights, effect=0.3)
    report = run(study.job(f"/REDUCE={method}(4) {word} {LISTING}"), study.data)
    assert not report.messages("warning")
    assert_follows(report, study, method, 4, bool(word))


@pytest.mark.parametrize("rule", ["QUADRATIC", "LEASTSQUARES", "KERNEL(.7)", "SHRINKAGE"])
def test_any_rule_classifies_on_the_components(run, rule):
    study = study_of(*WIDE, effect=0.3)
    report = run(study.job(f"/REDUCE=PLS(3) /RULE={rule} {LISTING}"), study.data)
    assert_follows(report, study, "PLS", 3, rule=rule)


def test_coefficients_and_loadings_are_those_of_the_original_variables(run):
    study = study_of(*WIDE)
    report = run(study.job("/REDUCE=PCA(5) /STATISTICS=RAW COEFF STRUCTURE"), study.data)
    estimator, transform = fitted_components(study, "PCA", 5)
    shares = report.table("Components").column("Predictors", "% of Variance")
    np.testing.assert_allclose(shares, 100 * estimator.explained_variance_ratio_)
    raw = report.table("Canonical Discriminant Function Coefficients").array
    scores = study.values @ raw[:-1] + raw[-1]
    theirs = LinearDiscriminantAnalysis().fit_transform(transform(study.values), study.groups)
    np.testing.assert_allclose(abs(np.corrcoef(scores.T, theirs.T).diagonal(2)), 1)
    np.testing.assert_allclose(scores.mean(axis=0), 0, atol=1e-9)
    residuals = study.values - np.array(study.means)[study.groups - 1]
    for title, values in [
        ("Structure Matrix", residuals),
        ("Total Structure Matrix", study.values),
    ]:
        table = report.table(title)
        rows = [study.names.index(name) for (name,) in table.rows]
        expected = np.corrcoef(values.T, (values @ raw[:-1]).T)[rows, -2:]
        np.testing.assert_allclose(table.array, expected)
    fisher = report.table("Classification Function Coefficients").array
    np.testing.assert_allclose(
        softmax(study.values @ fisher[:-1] + fisher[-1], axis=1),
        reduced_posteriors(study, study.values, np.ones(3) / 3, "PCA", 5),
        atol=1e-8,
    )


def test_tests_and_distances_are_those_of_an_analysis_of_the_components(run):
    study, asked = study_of(*WIDE), "/STATISTICS=BOXM MANOVA DISTANCE FPAIR /CONTRAST=(1,-1,0)"
    inner = on_components(study, fitted_components(study, "PCA", 3)[1])
    reports = (
        run(study.job(f"/REDUCE=PCA(3) {asked}"), study.data),
        run(inner.job(asked), inner.data),
    )
    titles = ["Wilks' Lambda", "Test Results", "Multivariate Tests", "Distances Between Groups"]
    assert_same_tables(*([report.table(title) for title in titles] for report in reports))


def test_vip_follows_from_scikit_learns_weights(run):
    study = study_of(*WIDE)
    report = run(study.job("/REDUCE=PLS(3) /STATISTICS=IMPORTANCE"), study.data)
    pls, _ = fitted_components(study, "PLS", 3)
    explained = (pls.x_scores_**2).sum(axis=0) * (pls.y_loadings_**2).sum(axis=0)
    expected = np.sqrt(study.p * pls.x_weights_**2 @ explained / explained.sum())
    found = report.table("Predictor Importance").column("VIP")
    np.testing.assert_allclose(found, expected, atol=1e-7)
    assert report.table("Wilks' Lambda").column("Sig.") == [None, None]


@pytest.mark.parametrize("method", ["PCA", "PLS"])
def test_inner_folds_choose_the_fewest_components_that_do_best(run, method):
    study, equal = study_of((10, 10, 10), 50, effect=0.5), np.ones(3) / 3
    report = run(study.job(f"/REDUCE={method}"), study.data)
    rates = report.table("Number of Components").column("Percent Correct")
    folds = np.array([(study.groups[:i] == g).sum() // 2 for i, g in enumerate(study.groups)])
    for count in range(1, 7):
        hits = 0
        for held in folds == np.arange(5)[:, None]:
            given = reduced_posteriors(study.take(~held), study.values[held], equal, method, count)
            hits += (given.argmax(axis=1) + 1 == study.groups[held]).sum()
        assert rates[count - 1] == pytest.approx(100 * hits / 30)
    assert len(report.table("Components").rows) == np.argmax(rates) + 1


@pytest.mark.parametrize("how", ["/REDUCE=PLS", "/REDUCE=PCA", "/REDUCE=PLS(2)", "/RULE=SHRINKAGE"])
def test_crossvalid_and_validate_agree_and_find_nothing_in_noise(run, how):
    study = study_of((15, 15), 200, effect=0)
    report = run(study.job(f"{how} /STATISTICS=CROSSVALID /VALIDATE=LOO"), study.data)
    table = report.table("Error Rate Estimates")
    rate = table.column("Percent Correct")[table.rows.index(["Leave-one-out"])]
    assert rate == pytest.approx(np.trace(classified(report, "Cross-validated")) / 30 * 100)
    assert rate < 70


def test_more_components_than_the_data_has_are_a_warning(run):
    study = study_of(*TALL)
    report = run(study.job("/REDUCE=PCA(9)"), study.data)
    assert "only 7 components, not 9" in str(report.messages("warning"))
    plain = run(study.job(""), study.data)
    assert_same_tables([report.table("Eigenvalues")], [plain.table("Eigenvalues")])
