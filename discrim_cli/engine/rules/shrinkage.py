"""The linear rule on the shrunken covariance matrix."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from discrim_cli.engine.arrays import Mask, Matrix
from discrim_cli.engine.moments import CANCELLATION, Moments
from discrim_cli.engine.rules.interface import Evidence, Sample, Training
from discrim_cli.engine.rules.linear import among_functions
from discrim_cli.engine.wide.left_out import Refits, others, require_freedom
from discrim_cli.engine.wide.shrunken_matrix import ResidualSums, ShrunkenMatrix, unit_residuals

_CELLS_AT_ONCE = 1 << 18


class ShrinkageRule:
    """`parameters` are λ and λᵥ, and the functions of `training` are those of that matrix.

    Without a case, everything is estimated afresh. Distances are among the canonical functions.
    """

    def __init__(self, training: Training, parameters: tuple[float, ...]) -> None:
        self._training, self.parameters = training, parameters

    def assess(self, x: Matrix) -> Evidence:
        functions = self._training.functions
        return among_functions(functions.scores(x), functions)

    def assess_left_out(self, sample: Sample) -> Evidence:
        moments, df = self._training.moments, len(self._training.functions.roots.values)
        p = len(moments.origin)
        if moments.counts.sum() <= p * moments.group_count:
            return self._refits.evidence(sample, df)
        distances, singular = np.empty((len(sample.x), moments.group_count)), 0
        is_easy = _is_easy(moments, sample)
        for group, sums in enumerate(self._power_sums):
            rows = np.flatnonzero(is_easy & (sample.groups == group))
            step = _CELLS_AT_ONCE // p**2 + 1
            for block in (rows[start : start + step] for start in range(0, len(rows), step)):
                distances[block] = sums.distances_left_out(sample.where(block))
        if not is_easy.all():
            _, distances[~is_easy], _, singular = self._refits.evidence(sample.where(~is_easy), df)
        return Evidence(-0.5 * distances, distances, df, singular)

    @cached_property
    def _refits(self) -> Refits:
        return Refits(self._training.cases, self._training.moments, self._refitted)

    def _refitted(self, row: int, amount: float) -> Evidence:
        cases = self._training.cases
        rest = others(cases, row, amount)
        count = self._training.moments.group_count
        moments = Moments.of(rest.x, rest.groups, count, rest.weights, products=False)
        require_freedom(moments)
        means = moments.deviations * (moments.counts > 0)[:, None]
        solved = ShrunkenMatrix(moments, rest).solve(means.T)
        gap = cases.x[row] - moments.origin - moments.shifted_grand_mean
        distances = _in_span_of_means((means @ solved)[None], (gap @ solved)[None])
        return Evidence(-0.5 * distances, distances, 0)

    @cached_property
    def _power_sums(self) -> list[_PowerSums]:
        moments, cases = self._training.moments, self._training.cases
        z = unit_residuals(moments, cases)
        second, fourth = (z.T * cases.weights) @ z, (z.T**2 * cases.weights) @ z**2
        return [
            _PowerSums(moments, group, second, fourth, cases.where(cases.groups == group))
            for group in range(moments.group_count)
        ]


def _is_easy(moments: Moments, sample: Sample) -> Mask:
    """The cases whose leaving out keeps their group, and some variance in every variable."""
    size, f = moments.weights[sample.groups], sample.weights
    has_others = (moments.counts[sample.groups] > 1) & (moments.error_df > f)
    share = f * size / np.where(has_others, size - f, 1) / (moments.total_weight - 1)
    lost = share * (unit_residuals(moments, sample) ** 2).max(axis=1)
    return np.asarray(has_others & (lost < 1 - CANCELLATION**0.5))


def _in_span_of_means(among_means: Matrix, with_case: Matrix) -> Matrix:
    """Cases × groups of squared distances, from each case's inner products by its own Σ⁻¹."""
    inverse = np.linalg.pinv(among_means, 1e-11, hermitian=True)
    reach = np.einsum("ki,kij,kj->k", with_case, inverse, with_case)
    distances: Matrix = reach[:, None] - 2 * with_case + np.einsum("kii->ki", among_means)
    return np.maximum(distances, 0)


class _PowerSums:
    """With many cases and few variables, the sums without a case of one group follow from the
    sums of powers of the residuals. All are in the whole sample's standard deviations."""

    def __init__(
        self, moments: Moments, group: int, second: Matrix, fourth: Matrix, members: Sample
    ) -> None:
        self.moments, self.group, self.second, self.fourth = moments, group, second, fourth
        z = unit_residuals(moments, members)
        self.own_second = (z.T * members.weights) @ z
        self.own_third = (z.T**2 * members.weights) @ z

    def distances_left_out(self, cases: Sample) -> Matrix:
        moments, f = self.moments, cases.weights[:, None]
        size, n = moments.weights[self.group], moments.total_weight - f
        unit = moments.scale / np.sqrt(moments.total_weight - 1)
        errors = unit_residuals(moments, cases)
        shift = -f * errors / (size - f)  # of the group's mean
        gaps = errors - shift
        second = self.second - _outer(f * errors, gaps)
        variances = np.einsum("kii->ki", second) / (n - 1)
        lengths = np.sqrt(variances)
        correlations = second / _outer(lengths * (n - 1), lengths)
        fourth = self._fourth_about(shift) - _outer(f * gaps**2, gaps**2)
        fourth /= _outer(variances, variances)
        lam, _, deviations = ResidualSums(
            n,
            moments.error_df - f,
            variances * unit**2,
            np.einsum("kii->ki", fourth),
            fourth.sum(axis=(1, 2))[:, None],
            (correlations**2).sum(axis=(1, 2))[:, None],
        ).shrunk()
        blended = (1 - lam[:, None]) * correlations + lam[:, None] * np.eye(len(unit))
        # The means and the case are taken from the mean of the case's group without it.
        means = (moments.shifted_means - moments.shifted_means[self.group]) / unit - shift[:, None]
        means[:, self.group] = 0
        means *= (unit / deviations)[:, None]
        solved = np.linalg.solve(blended, means.transpose(0, 2, 1))
        with_case = np.einsum("ki,kij->kj", gaps * unit / deviations, solved)
        return _in_span_of_means(means @ solved, with_case)

    def _fourth_about(self, shift: Matrix) -> Matrix:
        """Σ zᵢ² zⱼ² over all the cases, with this group's taken about a shifted mean."""
        squares, size = shift**2, self.moments.weights[self.group]
        half = _outer(np.diag(self.own_second) + size / 2 * squares, squares)
        half += (2 * shift[:, :, None] * self.own_second - 2 * self.own_third) * shift[:, None]
        fourth: Matrix = self.fourth + half + half.transpose(0, 2, 1)
        return fourth


def _outer(left: Matrix, right: Matrix) -> Matrix:
    return left[:, :, None] * right[:, None, :]
