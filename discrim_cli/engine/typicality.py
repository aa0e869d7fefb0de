"""Whether a case could belong to each group at all, by Hotelling's test of one new case."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Mask, Matrix, Vector
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.rules.pooled import PooledMetric, sizes_left
from discrim_cli.engine.significance import FTest, Numbers, ratio

ALPHA = 0.01


class Typicality(NamedTuple):
    """Cases × groups."""

    distances: Matrix  # squared, by the pooled covariance matrix
    tests: FTest

    @property
    def is_atypical(self) -> Mask:
        """The cases whose every Sig. is below `ALPHA`."""
        from scipy.special import fdtri

        f, df1, df2 = self.tests
        levels, places = np.unique(df2, return_inverse=True)
        critical = fdtri(df1, levels, 1 - ALPHA)[places].reshape(np.shape(df2))
        return np.asarray((f > critical).all(axis=1))


class Spread(NamedTuple):
    """How the training cases fare when each is left out. Few samples are quite normal."""

    atypical: float  # their share
    reach: float  # the squared distance from the nearest group that 1 - `ALPHA` stay within


class TypicalityTest:
    def __init__(self, moments: Moments) -> None:
        self._moments, self._metric = moments, PooledMetric(moments)

    def of_new(self, x: Matrix) -> Typicality:
        moments = self._moments
        distances = self._metric.assess(x).distances
        # Only an overflow gives NaN.
        distances = np.where(np.isnan(distances), np.inf, distances)
        return self._tested(distances, moments.weights, moments.error_df)

    def of_left_out(self, sample: Sample) -> Typicality:
        """Each of these training cases leaves with all its weight."""
        moments = self._moments
        df = moments.error_df - sample.weights + (moments.counts[sample.groups] == 1)
        distances = self._metric.assess_left_out(sample).distances
        return self._tested(distances, sizes_left(moments, sample), df[:, None])

    def _tested(self, distances: Matrix, sizes: Numbers, df: Numbers) -> Typicality:
        p = len(self._moments.origin)
        df2 = np.where(df - p + 1 > 0, df - p + 1, np.nan)
        shrink = np.where(sizes > 0, sizes / (sizes + 1), 1)
        return Typicality(distances, FTest(distances * shrink * ratio(df2, df * p), p, df2))

    def spread(self, samples: Iterable[Sample]) -> Spread | None:
        atypical: list[Mask] = []
        nearest: list[Vector] = []
        for found in map(self.of_left_out, samples):
            atypical.append(found.is_atypical)
            nearest.append(found.distances.min(axis=1))
        if not nearest:
            return None
        reach = np.quantile(np.concatenate(nearest), 1 - ALPHA, method="lower")
        return Spread(float(np.concatenate(atypical).mean()), float(reach))
