"""Normal groups with one covariance matrix: SPSS's rule."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Evidence, Sample, Training
from discrim_cli.engine.rules.pooled import PooledMetric, squared_distances
from discrim_cli.engine.whitening import whitening


class LinearRule:
    """Distances are taken among the canonical functions kept, or, for a case left out, among
    the selected variables: without it the functions would be others."""

    parameters: tuple[float, ...] = ()

    def __init__(self, training: Training) -> None:
        self.functions = training.functions
        self._metric = PooledMetric(training.moments)

    def assess(self, x: Matrix) -> Evidence:
        return among_functions(self.functions.scores(x), self.functions)

    def assess_left_out(self, sample: Sample) -> Evidence:
        return self._metric.assess_left_out(sample)


def among_functions(scores: Matrix, functions: Functions) -> Evidence:
    distances = squared_distances(scores, functions.centroids)
    return Evidence(-0.5 * distances, distances, functions.count)


class FisherFunctions(NamedTuple):
    coefficients: Matrix  # variables × groups
    constants: Vector  # -inf for a group whose prior is zero


def fisher_functions(moments: Moments, priors: Vector) -> FisherFunctions:
    whiten = whitening(moments.pooled_covariance).matrix
    centres = moments.means @ whiten
    with np.errstate(divide="ignore"):
        constants = np.log(priors) - 0.5 * (centres**2).sum(axis=1)
    return FisherFunctions(whiten @ centres.T, constants)
