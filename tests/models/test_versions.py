"""Which version a model is written in, and files of each kind that are never written again."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.discriminant import oracles
from tests.locations import FROZEN
from tests.rules import refits

CASES = pd.read_csv(FROZEN / "cases.csv")
SECOND = FROZEN.with_name("version-2")
PRIORS = np.array([0.2, 0.5, 0.3])


def assert_linear_in(scored, *columns):
    values = np.column_stack(columns).astype(float)
    names = tuple(f"v{at}" for at in range(len(columns)))
    study = oracles.Study(CASES["g"].to_numpy(), values, CASES["w"].to_numpy(float), names)
    expected = refits.posteriors("LINEAR", study, values, PRIORS)
    np.testing.assert_allclose(scored[["Dis1_2", "Dis2_2", "Dis3_2"]], expected, atol=1e-10)


def test_a_frozen_preparation_keeps_its_meaning(apply):
    """Its job had a z score of x1, a COUNT of x2 and x3 over 3, and x2 * x3 under DO IF x1 > 3."""
    x1, x2, x3 = CASES["x1"], CASES["x2"], CASES["x3"]
    scored = apply(FROZEN / "prepared.json", FROZEN / "cases.csv")
    assert_linear_in(scored, x1, 1 * (x2 >= 3) + (x3 >= 3), np.where(x1 > 3, x2 * x3, x2))


def test_a_frozen_categorical_model_keeps_its_meaning(apply):
    """Its job recoded x3 into three bands of text, at 2 and 3.5."""
    x3 = CASES["x3"]
    scored = apply(SECOND / "categorical.json", FROZEN / "cases.csv")
    assert_linear_in(scored, CASES["x1"], x3 <= 2, x3 > 3.5)


@pytest.mark.parametrize(
    ("subcommands", "version"),
    [("x1 x2", 1), ("x1 x3 total", 1), ("x1 w /CATEGORICAL=w", 2)],
)
def test_the_version_rises_only_where_the_first_reader_would_misread(
    run, tmp_path, subcommands, version
):
    steps = "COMPUTE total = x1 * x2.\nCOMPUTE x3 = -x3."
    job = f"{steps}\nDISCRIMINANT GROUPS=g /VARIABLES={subcommands} /OUTFILE=MODEL('m.json')."
    assert run(job, CASES).code == 0
    assert json.loads((tmp_path / "m.json").read_text())["version"] == version
