import numpy as np

from tests.discriminant import oracles
from tests.locations import SAMPLES

TEXTBOOK = "DISCRIMINANT GROUPS=GROUP(1,3) /VARIABLES=PERF TO AGE /WRITEUP"


def draft(report):
    assert report.code == 0, report.stderr
    return " ".join(report.messages("paragraph"))


def test_the_draft_states_the_textbooks_printed_figures(run):
    text = draft(run(f"{TEXTBOOK}.", SAMPLES / "textbook.csv"))
    for figure in (
        "used 9 cases",
        "χ²(8) = 20.51",
        "χ²(3) = 8.48",
        "71% and 29%",
        "Group 2 (2.98) and Group 3 (1.12) apart from Group 1 (−4.10)",
        "No predictor's within-groups loading on it exceeded .33",
        "belonged to VERBEXP (.45).",
        "equal prior probabilities",
        "100.0% of the cases from which it was built, a rate that is optimistic",
    ):
        assert figure in text


def test_exclusions_and_hit_rates_are_those_counted_by_hand_and_by_refitting(run):
    study = oracles.random_study(1)
    data = {**study.data, "g": [None, 7, *study.groups[2:]], "x1": [*study.values[:-1, 0], None]}
    text = draft(run(study.job("/PRIORS=SIZE /WRITEUP"), data))
    assert "Of 64 cases, 1 lacked a predictor and 2 had no valid group" in text
    used = study.take(slice(2, -1))
    hits = (oracles.predict_by_refitting(used, used.sizes / 61) == used.groups).sum()
    chance = 100 * (used.sizes**2).sum() / 61**2
    assert f"{hits} of 61 cases ({100 * hits / 61:.1f}%)" in text
    assert f"against {chance:.0f}% for guessing by the priors" in text


def test_nothing_is_claimed_for_a_function_that_is_not_significant(run):
    random = np.random.default_rng(0)
    groups = np.arange(90) % 3
    data = {"g": groups, "x": 3 * groups + random.normal(size=90), "y": random.normal(size=90)}
    report = run("DISCRIMINANT GROUPS=g /VARIABLES=x y /WRITEUP.", data)
    assert report.table("Wilks' Lambda").column("Sig.")[1] > 0.05
    text = draft(report)
    assert "On Function 1" in text
    assert "Function 2 did not separate the groups significantly" in text
    assert text.count("Function 2") == 1


def test_a_permutation_test_overrules_the_significance_that_selection_made(run):
    random = np.random.default_rng(3)
    data = {"g": np.arange(40) % 2, **{f"x{i}": random.normal(size=40) for i in range(30)}}
    job = "DISCRIMINANT GROUPS=g /VARIABLES=ALL /METHOD=WILKS /FIN=3.84 /WRITEUP"
    for asked, method in (("", "10-fold"), ("/VALIDATE=LOO PERMUTATION(99)", "leave-one-out")):
        text = draft(run(f"{job} {asked}.", data))
        assert "No function is therefore interpreted" in text
        assert "On Function 1" not in text
        assert f"{method} cross-validation, with the whole analysis repeated" in text


def test_an_empty_selection_and_a_matrix_are_written_up_for_what_they_are(run):
    data = SAMPLES / "textbook.csv"
    assert "No predictor qualified" in draft(run(f"{TEXTBOOK} /METHOD=WILKS /FIN=99.", data))
    job = TEXTBOOK.replace("WRITEUP", "MATRIX=OUT(*)") + f".\n{TEXTBOOK} /MATRIX=IN(*)."
    text = draft(run(job, data))
    assert "summary statistics" in text
    assert "χ²(8) = 20.51" in text
    assert "classified" not in text


def test_labels_go_into_the_draft_as_they_are(run):
    job = f"VALUE LABELS GROUP 1 '*{{0}}*'.\n{TEXTBOOK}."
    assert "apart from *{0}* (−4.10)" in draft(run(job, SAMPLES / "textbook.csv"))
