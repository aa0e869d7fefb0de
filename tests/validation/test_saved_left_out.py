"""SAVE=LOOCLASS and LOOPROBS."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal

from tests.discriminant import oracles

STUDY = oracles.random_study(3, sizes=(9, 14, 11), variables=4)


def posteriors_without(case):
    x, groups = np.delete(STUDY.values, case, axis=0), np.delete(STUDY.groups, case)
    means = np.array([x[groups == j].mean(axis=0) for j in (1, 2, 3)])
    errors = x - means[groups - 1]
    pooled = errors.T @ errors / (len(x) - 3)
    densities = [multivariate_normal.pdf(STUDY.values[case], mean, pooled) for mean in means]
    return densities / np.sum(densities)


@pytest.mark.parametrize("size", [3, 1000])
def test_each_analysed_case_has_what_a_refit_without_it_gives(run, tmp_path, batches_of, size):
    batches_of(size)
    data = {name: [*column, column[0]] for name, column in STUDY.data.items()}
    data["g"][-1] = None
    job = STUDY.job("/SAVE=CLASS LOOCLASS LOOPROBS=q")
    assert run(job, data, "--cases", tmp_path / "out.csv").code == 0
    saved = pd.read_csv(tmp_path / "out.csv")
    expected = np.array([posteriors_without(case) for case in range(34)])
    assert_allclose(saved[["q1", "q2", "q3"]][:-1], expected, atol=1e-9)
    assert_allclose(saved["Loo_1"], [*expected.argmax(axis=1) + 1, np.nan])
    assert saved["Dis_1"].notna().all()


def test_a_name_that_begins_a_new_keyword_is_still_a_name(run, tmp_path):
    run(STUDY.job("/SAVE=CLASS loo PROBS loop"), STUDY.data, "--cases", tmp_path / "out.csv")
    assert list(pd.read_csv(tmp_path / "out.csv"))[-4:] == ["loo", "loop1", "loop2", "loop3"]


def test_what_cannot_be_saved_is_refused_and_what_is_flattered_is_said_to_be(run):
    refused = run(STUDY.job("/SAVE=LOOCLASS /CLASSIFY=SEPARATE"), STUDY.data)
    assert refused.code == 2
    assert "RULE=QUADRATIC" in refused.stderr
    stepwise = run(STUDY.job("/METHOD=WILKS /SAVE=LOOPROBS"), STUDY.data)
    assert "optimistic" in " ".join(stepwise.messages("note"))
