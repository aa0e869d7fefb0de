"""MANOVA, EFFECT, DISTANCE, IMPORTANCE, MATRICES and STRUCTURE."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.multivariate.cancorr import CanCorr
from statsmodels.multivariate.manova import MANOVA
from statsmodels.regression.linear_model import OLS

from discrim_cli.engine.canonical import Roots
from discrim_cli.engine.effects import canonical_effects
from tests.discriminant import oracles
from tests.discriminant.oracles import random_study
from tests.locations import TEXTBOOK

TEXTBOOK_JOB = "DISCRIMINANT GROUPS=GROUP(1,3) /VARIABLES=PERF TO AGE /STATISTICS={}."
SHAPES = [((20, 25), 4), ((14, 22, 17), 1), ((14, 22, 17), 5), ((9, 12, 10, 14, 11, 9), 3)]


def dummies(study):
    return np.eye(study.g)[study.groups - 1]


def test_the_textbooks_sas_systat_and_bmdp_figures(run):
    report = run(TEXTBOOK_JOB.format("MANOVA DISTANCE IMPORTANCE"), TEXTBOOK)
    tests = report.table("Multivariate Tests")
    assert tests.column("Value") == pytest.approx([0.01048, 1.7792, 19.07512, 13.4859], abs=1e-5)
    assert tests.column("F")[:3] == pytest.approx([6.577, 8.058, 4.769], abs=5e-4)
    assert tests.array[:3, 2:4].tolist() == [[8, 6], [8, 8], [8, 4]]
    assert tests.column("Sig.")[:3] == pytest.approx([0.0169, 0.0039, 0.0742], abs=5e-5)
    pairs = report.table("Distances Between Groups")
    assert pairs.column("D Squared") == pytest.approx([51.73351, 38.33673, 24.38053], abs=5e-6)
    assert pairs.column("F") == pytest.approx([9.7, 7.188, 4.571], abs=5e-4)
    importance = report.table("Predictor Importance")
    assert importance.column("F to Remove") == pytest.approx([6.89, 18.84, 9.74, 0.27], abs=5e-3)


@pytest.mark.parametrize(("sizes", "variables"), SHAPES)
def test_multivariate_tests_equal_statsmodels(run, sizes, variables):
    study = random_study(1, sizes, max(variables, 2))
    table = run(study.job("/STATISTICS=MANOVA"), study.data).table("Multivariate Tests")
    differences = np.diff(np.eye(study.g), axis=0)
    fit = MANOVA(study.values, dummies(study)).mv_test([("groups", differences)])
    expected = fit.results["groups"]["stat"][["Value", "F Value", "Num DF", "Den DF", "Pr > F"]]
    expected = expected.to_numpy(float)
    # With several roots, statsmodels has another approximation for the Hotelling-Lawley trace.
    same = [0, 1, 2, 3] if study.g == 2 else [0, 1, 3]
    assert_allclose(table.array[same], expected[same], 1e-8)
    assert_allclose(table.array[2, 0], expected[2, 0], 1e-8)


def test_with_one_predictor_every_test_is_scipys_analysis_of_variance(run):
    study = random_study(2, variables=1)
    table = run(study.job("/STATISTICS=MANOVA"), study.data).table("Multivariate Tests")
    f, sig = stats.f_oneway(*(group.values[:, 0] for group in study.members))
    assert_allclose(table.array[:, 1:], [[f, study.g - 1, study.n - study.g, sig]] * 4)


def test_effect_sizes_equal_hubertys_formulas_on_determinants(run):
    study = random_study(3)
    table = run(study.job("/STATISTICS=EFFECT"), study.data).table("Effect Sizes")
    n, p, g, wilks = study.n, study.p, study.g, oracles.wilks_lambda(study)
    u = np.trace(np.linalg.solve(study.within, study.total)) - p
    shrunken = (n - p - 1) * u / n
    omega = 1 - n / ((n - g) / wilks + 1)
    pillai = p - np.trace(np.linalg.solve(study.total, study.within))
    assert_allclose(
        table.array[:6, 0],
        [
            1 - wilks,
            u / (1 + u),
            shrunken / (1 + shrunken),
            omega,
            1 - wilks ** (1 / 3),
            pillai / 3,
        ],
    )
    assert_allclose(table.array[3, 1], omega - (p**2 + (g - 1) ** 2) / (3 * n) * (1 - omega))


def test_effects_of_predictors_and_functions_equal_statsmodels(run):
    study = random_study(4)
    figures = run(study.job("/STATISTICS=EFFECT"), study.data).table("Effect Sizes").array
    for row, values in zip(figures[6:], study.values.T):
        fit = OLS(values, dummies(study)).fit()
        hays = (fit.ess - fit.df_model * fit.mse_resid) / (fit.centered_tss + fit.mse_resid)
        assert_allclose(row[:2], [fit.rsquared, hays])
    r = CanCorr(study.values, dummies(study)[:, 1:]).cancorr
    assert_allclose(figures[-3:, 0], r)
    assert_allclose(figures[-3:, 2], (1 - r**2) / np.sqrt(study.n - 1))


def test_in_simulation_the_adjustment_removes_the_bias_of_canonical_correlations():
    random, n, truth = np.random.default_rng(5), 120, np.array([0.85, 0.55])
    x = random.normal(size=(3000, n, 6))
    y = truth * x[..., :2] + np.sqrt(1 - truth**2) * random.normal(size=(3000, n, 2))
    left, right = (np.linalg.qr(side - side.mean(axis=1, keepdims=True))[0] for side in (x, y))
    samples = np.linalg.svd(left.mT @ right, compute_uv=False)
    results = [canonical_effects(Roots(r**2 / (1 - r**2), 6, 3, n)) for r in samples]
    raw, adjusted, errors = np.mean(results, axis=0)
    assert (raw - truth > 0.005).all()
    assert (abs(adjusted - truth) < (raw - truth) / 4).all()
    assert_allclose(errors, samples.std(axis=0), 0.1)


def test_equal_canonical_correlations_have_no_adjusted_value():
    for roots in ([0.5, 0.5], [0.501, 0.5], [0.0, 0.0]):
        assert np.isnan(canonical_effects(Roots(np.array(roots), 4, 3, 100)).adjusted).all()


def test_of_two_adjusted_correlations_that_cross_the_earlier_stands():
    # The figures that SAS prints for the crops data of its manual: 36 cases in five groups.
    r = np.array([0.634584, 0.392116, 0.223852, 0.082467])
    adjusted = canonical_effects(Roots(r**2 / (1 - r**2), 4, 5, 36)).adjusted
    assert_allclose(adjusted, [0.546841, 0.268638, 0.147462, np.nan], atol=5e-6)


def test_distances_equal_hotellings_t_squared(run):
    study = random_study(6, weights="fractional")
    table = run(study.job("/STATISTICS=DISTANCE"), study.data).table("Distances Between Groups")
    f, df2 = np.array([*oracles.pair_fs(study).values()]), study.n - study.g - study.p + 1
    assert table.rows == [[str(a + 1), str(b + 1)] for a, b in oracles.pair_fs(study)]
    assert_allclose(table.column("D Squared"), [*oracles.pair_distances(study).values()])
    assert_allclose(table.column("F"), f)
    assert_allclose(table.column("Sig."), stats.f.sf(f, study.p, df2))


def test_importance_equals_analyses_of_covariance(run):
    study, order = random_study(7, weights="fractional"), ["x5", "x2", "x6", "x1"]
    job = study.job(f"/ANALYSIS={' '.join(order)} /STATISTICS=IMPORTANCE")
    table = run(job, study.data).table("Predictor Importance")
    assert table.rows == [[name] for name in sorted(order)]
    used = study.only(sorted(order))
    for name, row in zip(used.names, table.array):
        rest = oracles.wilks_lambda(used.only(oracles.without(order, name)))
        place = order.index(name) + 1
        assert_allclose(row[[0, 3]], oracles.partial_f(study, name, order))
        assert_allclose(row[4], oracles.wilks_lambda(used) / rest)
        assert_allclose(row[[5, 10]], oracles.partial_f(study, name, order[:place]))
        assert row[8] == place
    roots, vectors = oracles.canonical(used)
    deviations = np.sqrt(np.diag(used.pooled))[:, None]
    assert_allclose(table.column("Weighted Coefficient"), deviations * vectors @ roots)
    loadings = used.pooled @ vectors / deviations
    assert_allclose(table.column("Communality"), (loadings**2).sum(axis=1))


def test_matrices_equal_numpy_on_the_cases(run):
    study = random_study(8, (9, 12, 10), 3)
    report = run(study.job("/STATISTICS=MATRICES"), study.data)
    fitted = study.means[study.groups - 1]
    parts = [study.values - fitted, fitted, study.values, *(m.values for m in study.members)]
    products = [np.cov(part.T, bias=True) * len(part) for part in parts]
    covariances = [matrix / df for matrix, df in zip(products, [28, 2, 30, 8, 11, 9])]
    assert_allclose(report.table("Sums of Squares and Cross-Products").array, np.vstack(products))
    assert_allclose(report.table("Covariances by Source").array, np.vstack(covariances))
    correlations = [np.corrcoef(part.T) for part in parts]
    assert_allclose(report.table("Correlations by Source").array, np.vstack(correlations))
    gaps = study.means - study.mean
    means = [gaps / np.sqrt(np.diag(covariances[source])) for source in (2, 0)]
    assert_allclose(report.table("Standardized Group Means").array, np.hstack(means).T)
    variation = [abs(stats.variation(part, ddof=1)) for part in (*parts[3:], study.values)]
    assert_allclose(report.table("Coefficients of Variation").array.T, variation)


@pytest.mark.parametrize(
    ("options", "prefix"), [("", ""), ("/FUNCTIONS=1", ""), ("/ROTATE=COEFF", "Rotated ")]
)
def test_structures_are_correlations_with_the_scores(run, options, prefix):
    study = random_study(9)
    report = run(
        study.job(f"/ANALYSIS=x1 TO x5(1) x6(0) {options} /STATISTICS=RAW STRUCTURE"), study.data
    )
    raw = report.table("Canonical Discriminant Function Coefficients").array[:-1]
    for title, values in (
        ("Total", study.values),
        ("Between-Groups", study.means[study.groups - 1]),
    ):
        expected = np.corrcoef(values.T, (values[:, :5] @ raw).T)[:6, 6:]
        assert_allclose(report.table(f"{prefix}{title} Structure Matrix").array, expected)
    standardized = report.table(f"{prefix}Total-Sample Standardized Coefficients").array
    scores = (study.values - study.mean)[:, :5] @ raw
    assert_allclose(stats.zscore(study.values[:, :5], ddof=1) @ standardized, scores, atol=1e-10)
