"""Each method of VALIDATE against plain refitting, which shares only the random draws."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from discrim_cli.engine.validation import draws
from tests.discriminant import oracles

STUDY = oracles.random_study(4, sizes=(9, 14, 11), variables=4)
CASES = np.arange(len(STUDY.groups))
EQUAL = np.full(3, 1 / 3)
FIN = 2.5
STEPWISE = f"/METHOD=WILKS /FIN={FIN} /FOUT={FIN}"


def selected(study, method="WILKS"):
    def strong(name, model):
        return oracles.partial_f(study, name, model)[0] >= FIN

    moves = oracles.stepwise(study, method, enters=strong, leaves=lambda *both: not strong(*both))
    return sorted(oracles.models_after(moves)[-1])


def hits(training, test, names, priors=EQUAL):
    if not names:
        best = priors == priors.max()
        return best[test.groups - 1] / best.sum()
    return oracles.predict(training.only(names), test.only(names).values, priors) == test.groups


def cross_validated(parts, study=STUDY, method="WILKS", priors=EQUAL):
    """Percent correct, and how often each variable is selected."""
    right, weights, models = [], [], []
    for part in parts:
        training, test = study.take(np.delete(CASES, part)), study.take(part)
        models.append(selected(training, method))
        right += list(hits(training, test, models[-1], priors))
        weights += list(test.weights)
    shares = [100 * np.mean([name in model for model in models]) for name in study.names]
    return 100 * np.average(right, weights=weights), shares


def rates(report):
    table = report.table("Error Rate Estimates")
    return dict(zip((row for (row,) in table.rows), table.column("Percent Correct")))


def stream(method):
    return draws.stream(draws.DEFAULT_SEED, method)


@pytest.mark.parametrize("method", ["WILKS", "MAHAL"])
def test_leave_one_out_equals_selecting_and_refitting_without_each_case(run, method):
    job = STUDY.job(f"/METHOD={method} /FIN={FIN} /FOUT={FIN} /VALIDATE=LOO")
    report = run(job, STUDY.data)
    percent, shares = cross_validated(CASES[:, None], method=method)
    names = selected(STUDY, method)
    fixed = oracles.predict_by_refitting(STUDY.only(names), EQUAL) == STUDY.groups
    assert any(0 < share < 100 for share in shares)
    assert rates(report) == pytest.approx(
        {
            "Resubstitution": 100 * hits(STUDY, STUDY, names).mean(),
            "Leave-one-out with fixed variables": 100 * fixed.mean(),
            "Leave-one-out": percent,
        }
    )
    assert_allclose(report.table("Selection Stability").column("Leave-one-out"), shares)


def test_a_fractional_weight_leaves_with_its_case_as_in_a_refit(run):
    study = oracles.random_study(4, sizes=(9, 14, 11), variables=4, weights="fractional")
    report = run(study.job(f"{STEPWISE} /VALIDATE=LOO"), study.data)
    assert_allclose(rates(report)["Leave-one-out"], cross_validated(CASES[:, None], study)[0])


def test_leaving_out_a_wild_value_equals_a_refit(run):
    values = STUDY.values.copy()
    values[5] *= 1e8 * np.eye(4)[1] + 1
    study = replace(STUDY, values=values)
    report = run(study.job(f"{STEPWISE} /VALIDATE=LOO"), study.data)
    percent, shares = cross_validated(CASES[:, None], study)
    assert_allclose(rates(report)["Leave-one-out"], percent)
    assert_allclose(report.table("Selection Stability").column("Leave-one-out"), shares)


def test_repeated_folds_equal_refits_with_the_whole_samples_priors(run):
    report = run(STUDY.job(f"{STEPWISE} /PRIORS=SIZE /VALIDATE=KFOLD(4,3)"), STUDY.data)
    parts = draws.folds(STUDY.groups, 4, 3, stream("KFOLD"))
    priors = STUDY.sizes / STUDY.n
    percent, shares = cross_validated(parts, priors=priors)
    row = report.table("Error Rate Estimates").values[-1]
    assert_allclose(
        [row[0], *row[3:]], [percent, 100 * priors @ priors, 34, 12, 100 * priors.max()]
    )
    assert_allclose(report.table("Selection Stability").column("4-fold, 3 repeats"), shares)


def test_holdout_equals_a_refit_and_its_interval_is_scipys(run):
    report = run(STUDY.job(f"{STEPWISE} /VALIDATE=HOLDOUT(.3) SEED(7)"), STUDY.data)
    held = draws.held_out(STUDY.groups, 0.3, draws.stream(7, "HOLDOUT"))
    percent, _ = cross_validated([held])
    interval = stats.binomtest(round(percent / 10), 10).proportion_ci(method="wilson")
    expected = [percent, 100 * interval.low, 100 * interval.high, 100 / 3, 10, 1, 40]
    assert_allclose(report.table("Error Rate Estimates").values[-1], expected)


def test_missing_values_take_the_means_of_a_refits_training_cases(run):
    values = STUDY.values.copy()
    values[::3, 0] = values[1::7, 2] = np.nan
    study, complete = replace(STUDY, values=values), ~np.isnan(values).any(axis=1)
    right = []
    for part in draws.folds(2 * study.groups + ~complete, 3, 5, stream("KFOLD")):
        training, test = study.take(complete & ~np.isin(CASES, part)), study.take(part)
        test = replace(test, values=np.where(np.isnan(test.values), training.mean, test.values))
        right += list(hits(training, test, study.names))
    report = run(study.job("/CLASSIFY=MEANSUB /VALIDATE=KFOLD(3,5)"), study.data)
    assert_allclose(rates(report)["3-fold, 5 repeats"], 100 * np.mean(right))


def resamples(count):
    counts = draws.bootstrap_counts(STUDY.groups, count, stream("BOOTSTRAP"))
    return [np.repeat(CASES, drawn.astype(int)) for drawn in counts]


def test_bootstrap_equals_efron_and_tibshiranis_weighted_mean_over_refits(run):
    errors = np.full((25, len(CASES)), np.nan)
    for row, drawn in zip(errors, resamples(25)):
        training, out = STUDY.take(drawn), np.setdiff1d(CASES, drawn)
        row[out] = 1 - hits(training, STUDY.take(out), selected(training))
    fitted = STUDY.only(selected(STUDY))
    predicted = oracles.predict(fitted, fitted.values, EQUAL)
    apparent, left_out = np.mean(predicted != STUDY.groups), np.nanmean(errors, axis=0).mean()
    no_information = np.mean(predicted[:, None] != STUDY.groups)
    assert apparent < left_out < no_information
    weight = 0.632 / (1 - 0.368 * (left_out - apparent) / (no_information - apparent))
    report = run(STUDY.job(f"{STEPWISE} /VALIDATE=BOOTSTRAP(25)"), STUDY.data)
    expected = 1 - (1 - weight) * apparent - weight * left_out
    assert_allclose(rates(report)["Bootstrap .632+"], 100 * expected)


def functions(study):
    """Coefficients, then standardized coefficients, loadings and correlation; zero if absent."""
    names = selected(study)
    raw, correlations = np.zeros((study.p, 2)), np.zeros(2)
    if names:
        roots, vectors = oracles.canonical(study.only(names))
        raw[[study.names.index(name) for name in names], : len(roots)] = vectors
        correlations[: len(roots)] = np.sqrt(roots / (1 + roots))
    deviations = np.sqrt(np.diag(study.pooled))[:, None]
    return raw, np.vstack([raw * deviations, study.pooled @ raw / deviations, correlations])


def test_bootstrap_intervals_are_the_extremes_of_39_matched_refits(run):
    raw, estimates = functions(STUDY)
    replicates, orders = [], set()
    for drawn in resamples(39):
        theirs, figures = functions(STUDY.take(drawn))
        spreads = np.sqrt(np.diag(theirs.T @ STUDY.pooled @ theirs))
        agreement = raw.T @ STUDY.pooled @ theirs / np.where(spreads, spreads, 1)
        order = max(permutations(range(2)), key=lambda o: np.abs(agreement[[0, 1], o]).sum())
        figures = figures[:, order]
        figures[:-1] *= np.sign(agreement[[0, 1], order])
        replicates.append(figures)
        orders.add(order)
    assert len(orders) == 2
    lower, upper = np.min(replicates, axis=0), np.max(replicates, axis=0)
    reflected = np.tanh(2 * np.arctanh(estimates[-1]) - np.arctanh([upper[-1], lower[-1]]))
    lower[-1], upper[-1] = np.maximum(reflected, 0)
    shown = estimates.any(axis=1)
    expected = np.column_stack([each[shown].T.ravel() for each in (estimates, lower, upper)])
    report = run(STUDY.job(f"{STEPWISE} /VALIDATE=BOOTSTRAP(39)"), STUDY.data)
    assert_allclose(report.table("Bootstrap Intervals").array, expected, atol=1e-9)


def test_permutation_test_equals_counting_refits(run):
    def statistics(study):
        names = selected(study)
        if not names:
            return 1, 100 / 3
        predicted = oracles.predict_by_refitting(study.only(names), EQUAL)
        return oracles.wilks_lambda(study.only(names)), 100 * np.mean(predicted == study.groups)

    study = replace(STUDY, groups=np.random.default_rng(1).permutation(STUDY.groups))
    orders = draws.permutations(np.zeros(len(CASES), int), 24, stream("PERMUTATION"))
    null = np.array([statistics(replace(study, groups=study.groups[order])) for order in orders])
    wilks, percent = statistics(study)
    counts = np.array([np.sum(null[:, 0] <= wilks), np.sum(null[:, 1] >= percent)])
    assert 0 < counts.min() <= counts.max() < 24
    report = run(study.job(f"{STEPWISE} /VALIDATE=PERMUTATION(24)"), study.data)
    expected = np.column_stack([[wilks, percent], (1 + counts) / 25])
    assert_allclose(report.table("Permutation Test").array, expected)


def test_the_quadratic_rule_equals_scipys_densities_in_refits(run):
    right = []
    for part in draws.folds(STUDY.groups, 5, 3, stream("KFOLD")):
        training, test = STUDY.take(np.delete(CASES, part)), STUDY.take(part)
        densities = [
            stats.multivariate_normal(group.mean, np.cov(group.values.T)).logpdf(test.values)
            for group in training.members
        ]
        right += list(np.argmax(densities, axis=0) + 1 == test.groups)
    report = run(STUDY.job("/RULE=QUADRATIC /VALIDATE=KFOLD(5,3)"), STUDY.data)
    assert_allclose(rates(report)["5-fold, 3 repeats"], 100 * np.mean(right))
