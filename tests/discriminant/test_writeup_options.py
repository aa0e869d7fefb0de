"""The draft says what was done under each option, and claims no more than the verdict."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.discriminant import oracles
from tests.discriminant.test_writeup import draft

STUDY = oracles.random_study(1, sizes=(19, 24, 21))
MEANS = "Group Means and Standard Deviations"


def noise(cases, predictors, groups=2, seed=3, effect=0):
    random, codes = np.random.default_rng(seed), np.arange(cases) % groups
    x = random.normal(size=(cases, predictors))
    x += effect * random.normal(size=(groups, predictors))[codes]
    return {"g": codes, **{f"x{i + 1}": column for i, column in enumerate(x.T)}}


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        ("/METHOD=MAHAL /CONTRAST=(1,-1,0)", "largest Mahalanobis", "Wilks' lambda"),
        ("/METHOD=RAO /CONTRAST=(1,-1,0)", "Rao's V for the contrasts", "Wilks' lambda"),
        ("/ANALYSIS=x1 x2 (2) /METHOD=WILKS", "in a set order", "Selection sought"),
        ("/ANALYSIS=x1 (3) x2 x3 /DIRECTION=BEST(2)", "forced for x1", "partial F"),
        ("/METHOD=WILKS /MAXSTEPS=1", "cut short after one step", "Bartlett"),
        ("/STOP=2", "stopped at two predictors", "cut short"),
        ("/FUNCTIONS=1", "used only the first function", "On Function 2"),
        ("/PRIORS=.8 .1 .1", "weighted by the priors", "equal prior"),
        ("/RULE=REGULARIZED /VALIDATE=HOLDOUT", "λ and γ were chosen", "linear rule"),
    ],
)
def test_the_method_is_the_one_used(run, options, said, unsaid):
    text = draft(run(STUDY.job(f"{options} /WRITEUP"), STUDY.data))
    assert said in text
    assert unsaid not in text


def test_under_unequal_spread_the_usual_tests_are_quoted_but_claim_nothing(run):
    data = noise(200, 3, groups=3, effect=2)
    data["g"] = np.where(np.arange(200) < 60, data["g"], 0)
    data["x1"] = np.where(data["g"] == 1, 6 * data["x1"] + 30, data["x1"])
    report = run("DISCRIMINANT GROUPS=g /VARIABLES=ALL /CONTRAST=(1,-1,0) /WRITEUP.", data)
    text = draft(report)
    assert "This rests on Johansen's test" in text
    for chi_square in report.table("Wilks' Lambda").column("Chi-square"):
        assert f"= {chi_square:.2f}," in text
    assert text.count("significant") == 1


def test_a_rate_that_includes_substituted_means_says_so(run):
    data = {**STUDY.data, "x1": [None] * 9 + list(STUDY.data["x1"][9:])}
    text = draft(run(STUDY.job("/CLASSIFY=MEANSUB /WRITEUP"), data))
    assert "replaced by its predictor's mean" in text
    assert "from which it was built" not in text
    assert "replaced" not in draft(run(STUDY.job("/CLASSIFY=MEANSUB /WRITEUP"), STUDY.data))


@pytest.mark.parametrize(
    ("before", "options"),
    [
        ("", "/METHOD=WILKS /FIN=0 /STOP=4 /CONTRAST=(1,-1)"),
        ("COMPUTE x1 = x1 + 9 * g.", "/ANALYSIS=x1 /CONTRAST=(1,-1)"),
        ("COMPUTE w = 500.5 + $CASENUM.\nWEIGHT BY w.", "/ANALYSIS=x1 x2 /CONTRAST=(1,-1)"),
    ],
    ids=["selection", "leak", "weights"],
)
def test_nothing_is_significant_where_the_verdict_finds_nothing(run, before, options):
    job = f"{before}\nDISCRIMINANT GROUPS=g /VARIABLES=x1 TO x30 {options} /WRITEUP /SUMMARY."
    report = run(job, noise(40, 30, seed=1))
    assert report.table("Wilks' Lambda", -1).column("Sig.")[0] < 0.05
    assert not re.search("separated|was significant|On Function", draft(report))
    assert "The groups differ" not in str(report.table("Summary of Results").footnotes)


@pytest.mark.parametrize("options", ["", "/METHOD=WILKS", "/SUBJECTS=s", "/VALIDATE=HOLDOUT"])
def test_the_draft_has_the_summarys_figures(run, options):
    data = {**noise(60, 3, effect=0.4), "s": np.arange(60) % 30}
    report = run(f"DISCRIMINANT GROUPS=g /VARIABLES=x1 TO x3 {options} /WRITEUP /SUMMARY.", data)
    sig, correct, lower, upper, chance = report.table("Summary of Results").values[0][4:9]
    text = draft(report)
    assert ("separated the groups significantly" in text) == (sig < 0.05)
    for figure in (f"{correct:.1f}%", f"[{lower:.1f}%, {upper:.1f}%]", f"score {chance:.1f}%"):
        assert figure in text


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (noise(900, 30, groups=30, effect=1), "/CONTRAST=EACH /STATISTICS=NORMALITY"),
        (noise(200, 20, groups=5, effect=1), "/PRIORS=.6 .1 .1 .1 .1 /CONTRAST=EACH"),
        (noise(20, 2000, effect=0.5), "/RULE=SHRINKAGE"),
    ],
    ids=["30 groups", "5 groups", "2,000 predictors"],
)
def test_the_draft_stays_short(run, data, options):
    text = draft(run(f"DISCRIMINANT GROUPS=g /VARIABLES=ALL {options} /WRITEUP.", data))
    assert "On Function 1" in text
    assert len(re.findall(r"\S*\w\S*", text)) < 600


def test_the_table_of_means_follows_the_summary_and_equals_pandas_and_scipy(run):
    report = run(STUDY.job("/SUMMARY /WRITEUP"), STUDY.data)
    assert report.titles[:2] == ["Summary of Results", MEANS]
    assert report.titles.count(MEANS) == 1
    assert MEANS in draft(report)
    groups = pd.DataFrame(STUDY.values).groupby(STUDY.groups)
    figures = [each for _, part in groups for each in (part.mean(), part.std())]
    test = stats.f_oneway(*(part for _, part in groups))
    assert_allclose(report.table(MEANS).array, np.column_stack([*figures, *test]))
    assert MEANS in run(STUDY.job("/WRITEUP"), STUDY.data).titles


def test_the_table_of_means_has_no_test_of_cases_that_are_not_independent(run):
    data = {**noise(60, 3), "s": np.arange(60) % 12}
    table = run("DISCRIMINANT GROUPS=g /VARIABLES=x1 /SUBJECTS=s /SUMMARY.", data).table(MEANS)
    assert table.column("Sig.") == table.column("F") == [None]
