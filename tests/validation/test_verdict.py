"""SUMMARY picks the test and the hit rate that the design allows."""

import numpy as np
import pytest
from scipy import stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from discrim_cli.report.verdict import SoundTest

SUMMARY = "Summary of Results"


def data_of(groups, x, **others):
    return {"g": groups, **{f"x{i + 1}": column for i, column in enumerate(x.T)}, **others}


def job(x, subcommands="", before=""):
    return f"{before}\nDISCRIMINANT GROUPS=g /VARIABLES=x1 TO x{x.shape[1]} {subcommands} /SUMMARY."


def summary(report, row=0):
    table = report.table(SUMMARY)
    return dict(zip((labels[-1] for labels in table.columns), table.values[row]))


def notes(report, title=SUMMARY):
    return " ".join(report.table(title).footnotes)


def draw(sizes, count, shift=0.0, seed=0):
    groups = np.repeat(np.arange(len(sizes)), sizes)
    x = np.random.default_rng(seed).normal(size=(len(groups), count))
    x[:, 0] += shift * groups
    return groups, x


def hotelling_sig(x, groups, weights):
    """The exact F of two groups, from determinants."""
    n, p = weights.sum(), x.shape[1]

    def products(keep):
        return np.cov(x[keep].T, aweights=weights[keep], bias=True) * weights[keep].sum()

    wilks = np.linalg.det(products(groups == 0) + products(groups == 1))
    wilks /= np.linalg.det(products(groups >= 0))
    return stats.f.sf((1 / wilks - 1) * (n - p - 1) / p, p, n - p - 1)


def test_a_plain_analysis_has_the_exact_f_and_leave_one_out(run):
    groups, x = draw([20, 20], 3, 0.8)
    report = run(job(x), data_of(groups, x))
    model = LinearDiscriminantAnalysis(priors=[0.5, 0.5])
    hits = int((cross_val_predict(model, x, groups, cv=LeaveOneOut()) == groups).sum())
    interval = stats.binomtest(hits, 40).proportion_ci(method="wilson")
    row = summary(report)
    assert report.titles[0] == SUMMARY
    assert [row[name] for name in ("Cases", "Groups", "Variables")] == [40, 2, 3]
    assert row["Sig."] == pytest.approx(hotelling_sig(x, groups, np.ones(40)))
    assert [row["Percent Correct"], row["Lower"], row["Upper"]] == pytest.approx(
        100 * np.array([hits / 40, *interval])
    )
    assert not report.messages("warning")


def test_chance_is_what_the_rules_own_predictions_score_at_random(run):
    groups, x = draw([90, 10], 4)
    report = run(job(x, "/STATISTICS=CROSSVALID"), data_of(groups, x))
    counts = report.table("Classification Results").array[4:6, :2]
    expected = counts.sum(axis=0) @ counts.sum(axis=1) / 100
    assert summary(report)["Chance Percent"] == pytest.approx(expected)
    assert summary(report)["Largest Group Percent"] == 90


def test_each_analysis_and_subfile_has_a_row(run):
    groups, x = draw([20, 20], 2, 1)
    text = job(x, "/ANALYSIS=x1 /ANALYSIS=x1 x2", "SPLIT FILE BY half.")
    table = run(text, data_of(groups, x, half=np.arange(40) % 2)).table(SUMMARY)
    assert sorted(table.rows) == [[f"half = {h}", f"Analysis {a}"] for h in (0, 1) for a in (1, 2)]
    assert table.column("Variables") == [int(row[1][-1]) for row in table.rows]


def test_selection_from_noise_is_no_finding(run):
    groups, x = draw([22, 22], 18, seed=1)
    report = run(job(x, "/METHOD=WILKS /WRITEUP"), data_of(groups, x))
    assert report.table("Wilks' Lambda").column("Sig.")[0] < 0.05 < summary(report)["Sig."]
    assert "permutation" in notes(report)
    assert "separated the groups significantly" not in str(report.items)


def test_selection_finds_a_real_difference(run):
    groups, x = draw([22, 22], 4, 2)
    report = run(job(x, "/METHOD=WILKS /FIN=3.84"), data_of(groups, x))
    assert summary(report)["Sig."] == 1 / 400
    assert summary(report)["Lower"] > 60


def test_the_results_of_validate_are_used(run):
    groups, x = draw([22, 22], 6, 0.5)
    report = run(
        job(x, "/METHOD=WILKS /VALIDATE=HOLDOUT KFOLD(5) PERMUTATION(39)"), data_of(groups, x)
    )
    estimates, row = report.table("Error Rate Estimates"), summary(report)
    assert row["Sig."] == report.table("Permutation Test").column("Sig.")[0]
    assert row["Percent Correct"] == estimates.values[estimates.rows.index(["5-fold"])][0]


@pytest.mark.parametrize("method", ["/RULE=SHRINKAGE", "/REDUCE=PLS(2)"])
def test_more_predictors_than_cases_are_tested_by_validated_hits(run, method):
    groups, x = draw([10, 10], 40)
    noise = run(job(x, method), data_of(groups, x))
    real = run(job(x, method), data_of(groups, x + 1.5 * groups[:, None]))
    assert "validated hits" in notes(real)
    assert summary(real)["Sig."] < 0.05 < summary(noise)["Sig."]


def test_johansens_test_of_two_groups_follows_its_formula(run):
    groups, x = draw([30, 120], 3, 0.4)
    x[:30] *= 2
    parts = [np.cov(x[groups == j].T) / n for j, n in enumerate([30, 120])]
    gap, inverse = x[:30].mean(axis=0) - x[30:].mean(axis=0), np.linalg.inv(sum(parts))
    shares = [part @ inverse for part in parts]
    a = sum((np.trace(s @ s) + np.trace(s) ** 2) / df for s, df in zip(shares, [29, 119])) / 2
    expected = stats.f.sf(gap @ inverse @ gap / (3 + 2 * a - 6 * a / 5), 3, 5 / a)
    report = run(job(x), data_of(groups, x))
    assert summary(report)["Sig."] == pytest.approx(expected)
    assert "Johansen" in notes(report)
    assert "spread" in notes(report, "Wilks' Lambda")


def test_a_group_too_small_for_johansen_gets_welchs_tests(run):
    groups, x = draw([8, 80], 10, 4)
    x[:8] *= 3
    welch = stats.ttest_ind(x[:8], x[8:], equal_var=False).pvalue
    assert summary(run(job(x), data_of(groups, x)))["Sig."] == pytest.approx(10 * welch.min())


def test_without_a_sound_test_the_cell_is_empty(run):
    groups, x = draw([4, 80], 3)
    x[:4] *= 8
    report = run(job(x), data_of(groups, x))
    assert summary(report)["Sig."] is None
    assert "needs 5 cases" in notes(report)


def test_a_matrix_gives_a_test_but_no_hit_rate(run):
    groups, x = draw([20, 20], 3, 0.8)
    store = "DISCRIMINANT GROUPS=g /VARIABLES=x1 TO x3 /MATRIX=OUT(*)."
    report = run(
        job(x, "/MATRIX=IN(*) /ANALYSIS=ALL /ANALYSIS=ALL /METHOD=WILKS", store), data_of(groups, x)
    )
    assert summary(report)["Sig."] == pytest.approx(hotelling_sig(x, groups, np.ones(40)))
    assert summary(report)["Percent Correct"] is summary(report, 1)["Sig."] is None


def test_frequencies_give_what_the_cases_written_out_give(run):
    groups, x = draw([12, 12], 2, 1)
    weights = np.arange(24) % 3 + 1
    weighted = run(job(x, before="WEIGHT BY w."), data_of(groups, x, w=weights))
    repeated = run(job(x), data_of(groups.repeat(weights), x.repeat(weights, axis=0)))
    assert summary(weighted) == pytest.approx(summary(repeated))
    assert not weighted.messages("warning")


def survey(scale=1.0):
    groups, x = draw([30, 30], 3, 0.7)
    weights = np.round(np.random.default_rng(1).lognormal(6, 0.7, 60) * (1 + 3 * groups))
    return groups, x, scale * weights


@pytest.mark.parametrize("scale", [1, 1e-6])
def test_sampling_weights_are_tested_on_effective_sizes(run, scale):
    groups, x, weights = survey(scale)
    sums, squares = np.bincount(groups, weights), np.bincount(groups, weights**2)
    effective = weights * (sums / squares)[groups]
    asked = "/PRIORS=SIZE /STATISTICS=MEAN UNIVF BOXM MANOVA"
    text = job(x, f"{asked} /WEIGHTS=SAMPLING", "WEIGHT BY w.")
    report = run(text, data_of(groups, x, w=weights))
    rescaled = run(
        job(x, f"{asked} /WEIGHTS=FREQUENCY", "WEIGHT BY w."), data_of(groups, x, w=effective)
    )
    assert summary(report)["Sig."] == pytest.approx(hotelling_sig(x, groups, effective))
    assert summary(report)["Cases"] == 60
    for title in (
        "Wilks' Lambda",
        "Tests of Equality of Group Means",
        "Test Results",
        "Multivariate Tests",
    ):
        assert report.table(title).array == pytest.approx(rescaled.table(title).array, nan_ok=True)
    priors = report.table("Prior Probabilities for Groups").column("Prior")
    assert priors[:2] == pytest.approx(sums / sums.sum())
    assert not report.messages("warning")


def test_a_sampled_case_leaves_with_its_weight(run):
    groups, x, weights = survey()
    hits = []
    for case in range(60):
        rest = np.where(np.arange(60) == case, 0, weights)
        means = np.array([np.average(x, axis=0, weights=rest * (groups == j)) for j in (0, 1)])
        errors, gaps = x - means[groups], x[case] - means
        distances = np.diag(gaps @ np.linalg.solve((errors.T * rest) @ errors, gaps.T))
        hits.append(distances.argmin() == groups[case])
    for asked in ("", "/VALIDATE=LOO", "/VALIDATE=KFOLD(60) BOOTSTRAP(20) HOLDOUT PERMUTATION(19)"):
        text = job(x, f"{asked} /WEIGHTS=SAMPLING", "WEIGHT BY w.")
        report = run(text, data_of(groups, x, w=weights))
        row = summary(report)
        assert row["Percent Correct"] == pytest.approx(100 * np.average(hits, weights=weights))
        assert row["Upper"] - row["Lower"] > 20
        assert report.code == 0


def test_a_search_under_sampling_weights_goes_by_effective_sizes(run):
    groups, x, weights = survey()
    text = job(
        x,
        "/METHOD=WILKS /FIN=3.84 /WEIGHTS=SAMPLING /VALIDATE=KFOLD PERMUTATION(19)",
        "WEIGHT BY w.",
    )
    report = run(text, data_of(groups, x, w=weights))
    assert summary(report)["Variables"] < 3
    assert min(report.table("Selection Stability").array) < 50


@pytest.mark.parametrize("scale", [1, 0.0013])
def test_weights_that_seem_no_frequencies_get_a_warning_and_no_claim(run, scale):
    groups, x, weights = survey(scale)
    data = data_of(groups, x, w=weights)
    report = run(job(x, "/WRITEUP", "WEIGHT BY w."), data)
    assert "WEIGHTS=SAMPLING" in report.stderr
    assert summary(report)["Sig."] is summary(report)["Percent Correct"] is None
    assert "separated the groups significantly" not in str(report.items)
    assert not run(job(x, "/WEIGHTS=FREQUENCY", "WEIGHT BY w."), data).messages("warning")


def test_a_table_of_large_frequencies_gets_no_warning(run):
    groups, *cells = np.indices((2, 4, 3)).reshape(3, -1)
    x, weights = np.transpose(cells), np.random.default_rng(0).integers(20, 300, 24)
    assert not run(job(x, before="WEIGHT BY w."), data_of(groups, x, w=weights)).messages("warning")


def test_sampling_without_weights_gets_a_warning(run):
    groups, x = draw([10, 10], 2)
    assert "WEIGHT BY" in run(job(x, "/WEIGHTS=SAMPLING"), data_of(groups, x)).stderr


def test_fractional_frequencies_after_a_search_test_all_the_candidates(run):
    groups, x, weights = survey(0.001)
    text = job(x, "/METHOD=WILKS /FIN=3.84 /WEIGHTS=FREQUENCY", "WEIGHT BY w.")
    row = summary(run(text, data_of(groups, x, w=weights)))
    assert row["Variables"] < 3
    assert row["Sig."] == pytest.approx(hotelling_sig(x, groups, weights))


@pytest.mark.parametrize("permutations", [39, 199, 999])
def test_a_sig_within_the_luck_of_the_draws_is_too_close(permutations):
    for as_extreme in range(permutations // 10):
        sig = (1 + as_extreme) / (1 + permutations)
        is_unsettled = stats.binom.cdf(as_extreme, permutations, 0.05) > 0.05
        assert SoundTest("", sig, None, permutations).is_too_close == (sig < 0.05 and is_unsettled)


def test_too_few_permutations_claim_nothing_and_the_remedy_works(run):
    groups, x = draw([20, 20], 3, shift=3)

    def said(count):
        asked = f"/METHOD=WILKS /VALIDATE=PERMUTATION({count}) /WRITEUP"
        report = run(job(x, asked), data_of(groups, x))
        return notes(report), " ".join(report.messages("paragraph"))

    note, draft = said(39)
    assert "Nothing is claimed" in note and "PERMUTATION(399)" in note
    assert "no difference is claimed" in draft and "significantly" not in draft
    note, draft = said(399)
    assert "The groups differ" in note and "separated the groups significantly" in draft


def test_a_range_that_misses_a_group_counts_the_cases_outside_it(run):
    groups, x = draw([8, 12], 2)
    report = run("DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x1 x2.", data_of(groups, x))
    assert report.code == 1
    assert "not 1 to 2, in 8 more" in report.stderr and "GROUPS=g alone" in report.stderr
