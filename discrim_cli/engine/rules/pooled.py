"""Mahalanobis distances by the pooled covariance matrix, with and without each case."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from discrim_cli.engine.arrays import Mask, Matrix, Vector, rows_of, times
from discrim_cli.engine.moments import ROUNDING, Moments
from discrim_cli.engine.rules.interface import Evidence, Sample
from discrim_cli.engine.whitening import whitening


def squared_distances(points: Matrix, centres: Matrix) -> Matrix:
    distances: Matrix = times(points, -2 * centres.T)
    distances += np.einsum("ij,ij->i", points, points)[:, None]
    distances += (centres**2).sum(axis=1)
    return np.maximum(distances, 0, out=distances)


class Omission(NamedTuple):
    """Leaving a case out changes Σ by a matrix of rank one, so Σ⁻¹ has a closed form: a whitened
    gap u then has the squared length `scale` (u′u + `boost` (e′u)²)."""

    errors: Matrix  # e: the whitened case less its own group's mean
    reach: Vector  # e′e
    boost: Vector
    scale: Vector
    singular: Mask  # where the closed form fails


class PooledMetric:
    def __init__(self, moments: Moments) -> None:
        self.moments = moments

    @cached_property
    def _whiten(self) -> Matrix:
        return whitening(self.moments.pooled_covariance).matrix

    @cached_property
    def _centres(self) -> Matrix:
        return self.moments.shifted_means @ self._whiten

    def whitened(self, x: Matrix) -> Matrix:
        return times(x - self.moments.origin, self._whiten)

    def assess(self, x: Matrix) -> Evidence:
        distances = squared_distances(self.whitened(x), self._centres)
        return Evidence(-0.5 * distances, distances, x.shape[1])

    def omission(self, sample: Sample) -> Omission:
        moments, (x, own, f) = self.moments, sample
        errors = self.whitened(x)
        errors -= rows_of(self._centres, own)
        reach = np.einsum("ij,ij->i", errors, errors)
        size, df = moments.weights[own], moments.error_df
        alone = (moments.counts == 1)[own]
        rest = np.where(alone, size, size - f)
        remaining_df = df - f + alone
        room = rest * df - f * size * reach
        singular = (room <= 1e3 * ROUNDING * rest * df) | (remaining_df <= 0)
        boost = f * size / np.where(singular, 1, room)
        return Omission(errors, reach, boost, remaining_df / df, singular)

    def assess_left_out(self, sample: Sample) -> Evidence:
        moments, centres, (x, own, f) = self.moments, self._centres, sample
        errors, reach, boost, scale, singular = self.omission(sample)
        cases = np.arange(len(own))
        # By group and then by case, so that a case's own group is one place in a flat array.
        own_places = own * len(own) + cases
        along = centres @ errors.T
        # e′(x - mⱼ) and |x - mⱼ|².
        products = np.subtract(reach + along.take(own_places), along, out=along)
        by_group = products * boost
        by_group += 2
        by_group *= products
        by_group -= reach
        by_group += rows_of(squared_distances(centres, centres), own).T
        size, alone = moments.weights[own], (moments.counts == 1)[own]
        stretch = (size / np.where(alone, size, size - f)) ** 2
        by_group.put(own_places, by_group.take(own_places) * stretch)
        by_group *= scale
        distances: Matrix = by_group.T
        # Each of these alone gives a variable its variance, so they are no more than the variables.
        for case in np.flatnonzero(singular):
            rest, whiten = self.refitted(sample.where(slice(case, case + 1)))
            gaps = (x[case] - moments.origin - rest.shifted_means) @ whiten
            distances[case] = (gaps**2).sum(axis=1)
        distances[cases[alone], own[alone]] = np.inf
        np.maximum(distances, 0, out=distances)
        return Evidence(-0.5 * distances, distances, x.shape[1], int(singular.sum()))

    def refitted(self, case: Sample) -> tuple[Moments, Matrix]:
        """The other cases' moments, and their whitening of the variables that still vary."""
        whole = self.moments
        rest = whole - Moments.of(*case[:2], whole.group_count, case.weights, origin=whole.origin)
        whiten = whitening(rest.within, 1e3 * np.diag(whole.within)).matrix
        return rest, whiten * np.sqrt(max(rest.error_df, 0))


def sizes_left(moments: Moments, sample: Sample) -> Matrix:
    """Cases × groups: the groups' weights without each case."""
    own = sample.groups[:, None] == np.arange(moments.group_count)
    return np.where(own & (moments.counts == 1), 0, moments.weights - own * sample.weights[:, None])
