"""Nothing may look better than chance, or than it is, by a side door."""

import numpy as np
import pytest
from scipy.stats import norm
from statsmodels.stats.inter_rater import cohens_kappa

from tests.discriminant import oracles
from tests.discriminant.reading import classified

JOB = "DISCRIMINANT GROUPS=g /VARIABLES=x y"


def noise(sizes):
    random, count = np.random.default_rng(0), sum(sizes)
    groups = np.repeat(range(len(sizes)), sizes)
    return {"g": groups, "x": random.normal(size=count), "y": random.normal(size=count)}


def test_tied_neighbours_do_not_give_away_the_group_of_the_case_left_out(run):
    report = run(f"{JOB} /RULE=NEIGHBORS(2) /VALIDATE=LOO KFOLD(7).", noise([100, 100]))
    # Half the votes are tied, so a leak would give 75%. The standard error is about 4.
    rates = report.table("Error Rate Estimates").column("Percent Correct")[1:]
    assert rates == pytest.approx([50] * 3, abs=10)


@pytest.mark.parametrize("rule", ["/RULE=LEASTSQUARES", "/RULE=NEIGHBORS(1)", "/PRIORS=SIZE"])
def test_favouring_the_largest_group_passes_the_textbooks_test_but_not_kappas(run, rule):
    report = run(f"{JOB} {rule} /STATISTICS=CHANCE.", noise([180, 20]))
    table = report.table("Classification Compared with Chance")
    assert table.column("Sig.")[1] < 0.01
    assert table.column("Sig. of Kappa")[1] > 0.05


def test_kappa_equals_statsmodels_with_twice_the_variance_for_left_out_cases(run):
    study = oracles.random_study(2)
    report = run(study.job("/STATISTICS=CHANCE CROSSVALID"), study.data)
    expected = cohens_kappa(classified(report, "Cross-validated"))
    own, left_out = report.table("Classification Compared with Chance").values
    assert left_out[-2:] == pytest.approx([expected.kappa, norm.sf(expected.z_value / 2**0.5)])
    expected = cohens_kappa(classified(report, "Original"))
    assert own[-2:] == pytest.approx([expected.kappa, expected.pvalue_one_sided])


def test_a_rule_of_fewer_functions_is_not_credited_with_the_rate_of_all(run):
    study = oracles.random_study(2)
    job = study.job("/FUNCTIONS=1 /STATISTICS=CHANCE CROSSVALID /VALIDATE=LOO /WRITEUP")
    report = run(job, study.data)
    for title in ("Classification Compared with Chance", "Error Rate Estimates"):
        assert "uses all the functions" in " ".join(report.table(title).footnotes)
    _, of_all, own = report.table("Error Rate Estimates").column("Percent Correct")
    text = " ".join(report.messages("paragraph"))
    assert f"({own:.1f}%)" in text
    assert f"({of_all:.1f}%)" not in text
