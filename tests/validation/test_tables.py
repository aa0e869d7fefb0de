"""Each method's classification table, and the rates weighted by the priors."""

import numpy as np
from numpy.testing import assert_allclose

from tests.discriminant import oracles

STUDY = oracles.random_study(3, sizes=(9, 14, 11), variables=4)
PRIORS = np.array([0.7, 0.2, 0.1])
ESTIMATES = "Error Rate Estimates"


def counts(report, method):
    table = report.table("Validated Classification Results")
    return table.array[[row[0].startswith(method) and row[1] == "Count" for row in table.rows], :3]


def test_leave_one_out_has_the_table_and_the_weighted_rate_of_refits(run):
    report = run(STUDY.job("/PRIORS=.7 .2 .1 /STATISTICS=CROSSVALID /VALIDATE=LOO"), STUDY.data)
    expected = np.zeros((3, 3))
    np.add.at(expected, (STUDY.groups - 1, oracles.predict_by_refitting(STUDY, PRIORS) - 1), 1)
    assert_allclose(counts(report, "Leave"), expected)
    by_group = 100 * np.diag(expected) / STUDY.sizes
    assert_allclose(
        report.table("Validated Hit Rates by Group").column("Percent Correct"), by_group
    )
    table = report.table(ESTIMATES)
    assert_allclose(table.column("Weighted by Priors", "Correct")[1:], PRIORS @ by_group)
    assert_allclose(table.column("Likeliest"), 70)
    assert_allclose(table.column("Largest Group"), 100 * 14 / 34)
    notes = str(report.table("Classification Results").footnotes)
    assert f"priors, {PRIORS @ by_group:.1f}% of the cross-validated" in notes


def test_each_methods_table_gives_its_rate_and_its_costs(run):
    costs = np.array([[0, 1, 4], [2, 0, 1], [9, 3, 0]])
    options = "/PRIORS=.7 .2 .1 /COSTS=0 1 4 2 0 1 9 3 0 /VALIDATE=KFOLD(4,3) HOLDOUT BOOTSTRAP(50)"
    report = run(STUDY.job(options), STUDY.data)
    table = report.table(ESTIMATES)
    for row, method in enumerate(["4-fold", "Holdout", "Bootstrap"], 2):
        found = counts(report, method)
        assert_allclose(table.column("Percent Correct")[row], 100 * np.trace(found) / found.sum())
        assert_allclose(table.column("Mean Cost")[row], (found * costs).sum() / found.sum())
        by_group = (found * costs).sum(axis=1) / found.sum(axis=1)
        assert_allclose(table.column("Cost")[row], PRIORS @ by_group)


def test_the_permutation_test_names_a_rate_as_the_estimates_do_only_if_it_is_that_rate(run):
    for weights in (1, 5):
        data = {**STUDY.data, "w": [weights] * 34}
        job = "WEIGHT BY w.\nDISCRIMINANT GROUPS=g /VARIABLES=x1 TO x4 /VALIDATE=PERMUTATION(19)."
        report = run(job, data)
        test = report.table("Permutation Test")
        same = test.values[1][0] == report.table(ESTIMATES).values[1][0]
        assert same == ("with fixed variables" in str(test.footnotes)) == (weights == 1)


def test_a_half_is_rounded_up_in_tables_footnotes_and_the_draft(cli, tmp_path):
    x = [0, 0, 0, 1, 1, 1, 9, 9, 9, 9, 9, 8, 8, 8, 8, 0]  # 13 of 16 are on their own side
    (tmp_path / "d.csv").write_text("g,x\n" + "".join(f"{i // 8},{v}\n" for i, v in enumerate(x)))
    job = b"DISCRIMINANT GROUPS=g /VARIABLES=x /STATISTICS=TABLE /VALIDATE /WRITEUP."
    text = cli("-", tmp_path / "d.csv", stdin=job).stdout
    assert "81.3% of the original" in text
    assert "81.2" not in text
