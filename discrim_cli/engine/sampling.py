"""Sampling weights, which say how much a case counts but not how many cases there are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from discrim_cli.engine.arrays import Vector
from discrim_cli.engine.criteria import Method
from discrim_cli.engine.model import Model, Recipe, learn
from discrim_cli.engine.moments import Moments
from discrim_cli.engine.rules.interface import Sample
from discrim_cli.engine.sweep import Sweep


def effective_size(weights: Vector) -> float:
    """Kish's (Σw)²/Σw²: as many equally weighted cases give as precise a mean."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def effective_factors(sums: Vector, squares: Vector) -> Vector:
    """What makes each group's weights sum to its effective size, from Σw and Σw²."""
    factors: Vector = np.divide(sums, squares, np.zeros(len(sums)), where=squares > 0)
    return factors


def rescaled(moments: Moments, factors: Vector) -> Moments:
    """The moments with each group's weights multiplied by its factor."""
    scaled = replace(
        moments, weights=moments.weights * factors, squares=moments.squares * factors[:, None]
    )
    if not moments.has_products:
        return scaled
    if moments.group_within is None:
        raise ValueError("these moments were not kept by group")
    group_within = moments.group_within * factors[:, None, None]
    return replace(scaled, within=group_within.sum(axis=0), group_within=group_within)


def selects_by_tests(recipe: Recipe) -> bool:
    return recipe.search.method is not Method.DIRECT and recipe.reduction is None


def learn_sampled(
    moments: Moments,
    factors: Vector,
    recipe: Recipe,
    observe: Callable[[Sweep], None] | None = None,
    sample: Sample | None = None,
) -> Model:
    """The search sees effective sizes; what it finds is estimated with the weights."""
    return replace(learn(rescaled(moments, factors), recipe, observe, sample), moments=moments)
