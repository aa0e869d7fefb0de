"""Wide analyses by hand and by scikit-learn. Nothing is imported from the product."""

import numpy as np
from scipy.special import softmax
from sklearn.cross_decomposition import PLSRegression
from sklearn.decomposition import PCA

from tests.discriminant.oracles import Study
from tests.rules import refits


def study_of(sizes, p, seed=0, weights=None, effect=0.6):
    """Correlated predictors of unequal spread, far from zero."""
    random = np.random.default_rng(seed)
    groups = random.permutation(np.repeat(np.arange(len(sizes)), sizes))
    n = len(groups)
    values = random.normal(size=(n, p)) + random.normal(size=(n, 3)) @ random.normal(size=(3, p))
    values += effect * random.normal(size=(len(sizes), p))[groups]
    values = (values * random.uniform(0.5, 2, p) + 50).round(6)
    drawn = {None: np.ones(n), "integer": random.integers(1, 4, n)}
    drawn["fractional"] = random.uniform(0.5, 2, n).round(3)
    return Study(groups + 1, values, drawn[weights], tuple(f"x{i + 1}" for i in range(p)))


def shrunken(study):
    """The p × p matrix and its two intensities, with every product written out."""
    n, w = study.n, study.weights
    residuals = study.values - np.array(study.means)[study.groups - 1]

    def noise(terms):
        return n / (n - 1) ** 3 * np.tensordot(w, (terms - np.tensordot(w, terms, 1) / n) ** 2, 1)

    variances = w @ residuals**2 / (n - 1)
    target = np.median(variances)
    of_variances = min(1, noise(residuals**2).sum() / ((variances - target) ** 2).sum())
    z = residuals / np.sqrt(variances)
    products, pairs = z[:, :, None] * z[:, None, :], ~np.eye(study.p, dtype=bool)
    r = np.tensordot(w, products, 1) / (n - 1)
    lam = min(1, noise(products)[pairs].sum() / (r[pairs] ** 2).sum())
    s = np.sqrt((of_variances * target + (1 - of_variances) * variances) * (n - 1) / (n - study.g))
    return ((1 - lam) * r + lam * np.eye(study.p)) * np.outer(s, s), lam, of_variances


def shrinkage_posteriors(study, points, priors):
    gaps = points[:, None] - np.array(study.means)
    distances = ((gaps @ np.linalg.inv(shrunken(study)[0])) * gaps).sum(axis=2)
    return softmax(np.log(priors) - distances / 2, axis=1)


def fitted_components(study, method, count, standardize=False):
    """scikit-learn's estimator, and its transformation of raw values. Weights repeat cases."""
    rows = np.repeat(np.arange(len(study.groups)), study.weights.astype(int))
    x, indicators = study.values[rows], np.eye(study.g)[study.groups[rows] - 1]
    scale = x.std(axis=0, ddof=1) if standardize else 1
    if method == "PCA":
        estimator = PCA(count, svd_solver="full").fit(x / scale)
    else:
        estimator = PLSRegression(count, scale=False, tol=1e-26, max_iter=100_000)
        estimator.fit(x / scale, indicators)
    return estimator, lambda values: estimator.transform(values / scale)


def on_components(study, transform):
    scores = transform(study.values)
    names = tuple(f"x{i + 1}" for i in range(scores.shape[1]))
    return Study(study.groups, scores, study.weights, names)


def reduced_posteriors(study, points, priors, method, count, standardize=False, rule="LINEAR"):
    _, transform = fitted_components(study, method, count, standardize)
    inner = on_components(study, transform)
    if rule == "SHRINKAGE":
        return shrinkage_posteriors(inner, transform(points), priors)
    return refits.posteriors(rule, inner, transform(points), priors)
