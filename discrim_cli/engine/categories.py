"""Indicators of categories: which a model has met, and the test of a variable whole."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Evidence
from discrim_cli.engine.significance import WilksTest
from discrim_cli.engine.sweep import Sweep

_ROUNDING = 1e-12  # as a share of the total weight


def is_unmet(
    moments: Moments, sets: Sequence[Indices], x: Matrix, withheld: Vector | float = 0.0
) -> Mask:
    """Which cases have a category that those behind the moments lack, as a resample's may.

    `sets` are each variable's indicators, and `withheld` is each case's weight in the moments.
    """
    unmet = np.zeros(len(x), dtype=bool)
    for places in sets:
        shares, own = moments.grand_mean[places], x[:, places]
        share = own @ shares + (1 - own.sum(axis=1)) * (1 - shares.sum())
        unmet |= share <= withheld / moments.total_weight + _ROUNDING
    return unmet


def ruled_out(evidence: Evidence, cases: Mask) -> Evidence:
    """These cases are given to no group."""
    if not cases.any():
        return evidence
    return evidence._replace(
        log_densities=np.where(cases[:, None], -np.inf, evidence.log_densities)
    )


def partial_lambda(moments: Moments, entered: Sequence[int], places: Indices) -> WilksTest:
    """Of those of a variable's indicators that have entered, given the other predictors."""
    own = [each for each in entered if each in places]
    rest = Sweep.empty(moments).with_all([each for each in entered if each not in own])
    value = rest.with_all(own).wilks.value / rest.wilks.value
    error_df = moments.error_df - (len(entered) - len(own))
    return WilksTest(value, len(own), moments.group_count - 1, error_df)
