"""Friedman's regularized rule, between the quadratic rule, the linear one and the nearest mean."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.decision import Decision, Policy
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.rules.blend import Blend
from discrim_cli.engine.rules.interface import Evidence, Sample, Training

# Of pairs that do equally well, the first is taken.
LAMBDAS = (1.0, 0.65, 0.35, 0.125, 0.0)
GAMMAS = (0.0, 0.0001, 0.001, 0.01, 0.05, 0.25, 0.5, 0.75, 1.0)
_CELLS_AT_ONCE = 1 << 19


class RegularizedRule:
    """`parameters` are λ and γ. Without them, leave-one-out chooses."""

    def __init__(self, training: Training, parameters: tuple[float, ...] = ()) -> None:
        if parameters:
            self._blend, self._gamma = Blend(training.moments, parameters[0]), parameters[1]
        else:
            self._blend, self._gamma = _tuned(training)
        self.parameters: tuple[float, ...] = self._blend.lam, self._gamma
        if (group := self._blend.singular_group(self._gamma)) is not None:
            raise Unsupported(
                f"with λ = {self._blend.lam:g} and γ = {self._gamma:g}, the covariance matrix of"
                " group {group} is singular",
                "Raise both above zero, or write REGULARIZED alone to have them chosen.",
                group,
            )

    def assess(self, x: Matrix) -> Evidence:
        return self._blend.fit(x, self._gamma).normal

    def assess_left_out(self, sample: Sample) -> Evidence:
        return self._blend.fit_left_out(sample, self._gamma).normal


def _tuned(training: Training) -> tuple[Blend, float]:
    blends = (Blend(training.moments, lam) for lam in LAMBDAS)
    pairs = ((blend, gamma) for blend in blends for gamma in GAMMAS)
    return min(pairs, key=lambda pair: _risk(training, *pair))


def _risk(training: Training, blend: Blend, gamma: float) -> tuple[float, ...]:
    """The leave-one-out error rate, then the Brier score, with groups weighed by their priors."""
    if blend.singular_group(gamma) is not None:
        return (np.inf,)
    moments, policy = training.moments, Policy(training.priors)
    risk: Vector = np.zeros(2)
    for part in training.cases.blocks(_CELLS_AT_ONCE // len(moments.origin) + 1):
        decision = Decision(blend.fit_left_out(part, gamma).normal, policy)
        truth = part.groups[:, None] == np.arange(moments.group_count)
        brier = ((np.nan_to_num(decision.posteriors) - truth) ** 2).sum(axis=1)
        shares = part.weights * policy.priors[part.groups] / moments.weights[part.groups]
        risk += np.array([decision.predicted != part.groups, brier]) @ shares
    # Rounding error must not decide a tie.
    return tuple(risk.round(10))
