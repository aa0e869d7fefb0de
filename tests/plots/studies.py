"""Made-up data for the charts."""

import numpy as np


def study(names, variables=3, spread=2.0):
    rng = np.random.default_rng(5)
    g = np.repeat(np.arange(len(names)), 12)
    x = rng.normal(size=(len(g), variables)) + rng.normal(0, spread, (len(names), variables))[g]
    data = {"g": [names[own] for own in g], **{f"v{k}": v for k, v in enumerate(x.T)}}
    return f"DISCRIMINANT GROUPS=g /VARIABLES=v0 TO v{variables - 1}", data
