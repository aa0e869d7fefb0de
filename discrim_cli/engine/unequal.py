"""Groups that differ in spread: whether they do, and a test of their means that allows it."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.box import box_test
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.significance import FTest
from discrim_cli.engine.whitening import whitening

EQUAL_SIZES = 1.1  # up to this ratio of sizes, unequal spread does Λ little harm
BOX_LEVEL, SPREAD_LEVEL = 0.01, 0.025
CASES_A_VARIABLE = 4  # in each group; with fewer, Johansen's F rejects too often
FEWEST_CASES = 5


def misleads_wilks(moments: Moments) -> bool:
    """Whether the groups differ both in size and in covariance matrix."""
    if moments.group_within is None or moments.weights.max() <= EQUAL_SIZES * moments.weights.min():
        return False
    box = box_test(moments).test
    return bool(box and box.sig < BOX_LEVEL) or _small_group_is_spread(moments)


def _small_group_is_spread(moments: Moments) -> bool:
    """Pillai's trace of a group's cross-products against the other groups'.

    This is the departure that makes Λ liberal. Box's test is slow to find it, and cannot in a
    group with no more cases than variables.
    """
    assert moments.group_within is not None
    whiten = whitening(moments.within)
    p, sizes = whiten.rank, moments.weights
    small = np.flatnonzero((sizes < sizes.mean()) & (sizes >= 2))
    traces = np.tensordot(moments.group_within[small], whiten.matrix @ whiten.matrix.T)
    own = sizes[small] - 1
    s = np.minimum(p, own)
    df1, df2 = p * own, s * (moments.error_df - own - p + s)
    with np.errstate(divide="ignore", invalid="ignore"):
        tests = FTest(traces / (s - traces) * df2 / df1, df1, df2)
    return bool((tests.sig * len(small) < SPREAD_LEVEL).any())


def johansen_test(moments: Moments) -> FTest | None:
    """Johansen (1980): each mean is weighted by its own precision, Wⱼ = nⱼSⱼ⁻¹.

    None if some Sⱼ is singular.
    """
    p, sizes = len(moments.origin), moments.weights
    covariances = np.nan_to_num(moments.group_covariances) / moments.scale / moments.scale[:, None]
    roots = [whitening(covariance) for covariance in covariances]
    if any(root.rank < p for root in roots):
        return None
    precisions = sizes[:, None, None] * np.array([root.matrix @ root.matrix.T for root in roots])
    shares = np.linalg.inv(precisions.sum(axis=0)) @ precisions
    means = moments.deviations / moments.scale
    gaps = means - np.einsum("jab,jb->a", shares, means)
    statistic = np.einsum("ja,jab,jb->", gaps, precisions, gaps)
    rests = np.eye(p) - shares
    traces = np.einsum("jab,jba->j", rests, rests) + np.einsum("jaa->j", rests) ** 2
    a, f = 0.5 * float((traces / (sizes - 1)).sum()), p * (len(sizes) - 1)
    return FTest(float(statistic) / (f + 2 * a - 6 * a / (f + 2)), f, f * (f + 2) / (3 * a))


def equal_means_test(moments: Moments) -> tuple[float, FTest | None]:
    """Sig., with Johansen's F if every group can support it.

    If not, each variable is tested alone, which is Welch's test, under Bonferroni's correction.
    """
    p, least = len(moments.origin), moments.weights.min()
    if least < FEWEST_CASES:
        raise Unsupported(
            "the groups differ in both size and spread, and {group} is too small to allow for that",
            f"Each group needs {FEWEST_CASES} cases: merge it with another, or leave it out.",
            int(moments.weights.argmin()),
        )
    if least >= CASES_A_VARIABLE * p and (test := johansen_test(moments)):
        return float(test.sig), test
    usable = (moments.squares > 0).all(axis=0)
    if not usable.any():
        raise Unsupported(
            "the groups differ in both size and spread, and no predictor varies in all of them",
            "/VALIDATE=PERMUTATION tests whether they differ in any way, in spread too.",
        )
    sigs = welch_tests(moments.of_variables(np.flatnonzero(usable))).sig
    return min(float(sigs.min()) * len(sigs), 1.0), None


def welch_tests(moments: Moments) -> FTest:
    """Welch (1951), for each variable."""
    g, sizes = moments.group_count, moments.weights[:, None]
    precisions = sizes * (sizes - 1) / moments.squares
    shares = precisions / precisions.sum(axis=0)
    gaps = moments.deviations - (shares * moments.deviations).sum(axis=0)
    a = ((1 - shares) ** 2 / (sizes - 1)).sum(axis=0) / (g * g - 1)
    statistics = (precisions * gaps**2).sum(axis=0) / (g - 1) / (1 + 2 * (g - 2) * a)
    return FTest(statistics, g - 1, 1 / (3 * a))
