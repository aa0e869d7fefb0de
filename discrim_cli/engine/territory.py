"""The group that a model gives each point in the plane of its first two functions."""

from __future__ import annotations

import numpy as np

from discrim_cli.engine.arrays import Indices, Matrix
from discrim_cli.engine.model import Model

_BLOCK = 4096  # points at a time: each becomes a case with a value for every variable


def territories(model: Model, points: Matrix) -> Indices:
    blocks = np.split(points, range(_BLOCK, len(points), _BLOCK))
    return np.concatenate([model.classify_plane(block).predicted for block in blocks])
