"""A predictor that knows the groups is named when it is validated."""

import pytest

from tests.discriminant import oracles

STUDY = oracles.random_study(3, sizes=(9, 14, 11), variables=4)
SAVING = "DISCRIMINANT GROUPS=g /VARIABLES=x1 TO x4 /SAVE=SCORES=s"


def named(run, before, groups="g", asked="/VALIDATE", data=STUDY.data):
    report = run(f"{before}\nDISCRIMINANT GROUPS={groups} /VARIABLES=x1 z {asked}.", data)
    assert report.code == 0, report.stderr
    return [text.split(", so")[0] for text in report.messages("warning") if "validated" in text]


@pytest.mark.parametrize(
    "before",
    [
        f"{SAVING}.\nRENAME VARIABLES s1 = z.",
        f"{SAVING}.\nCOMPUTE z = s1 + s2.",
        f"{SAVING}.\nVARIABLE LABELS s1 'A score'.\nRANK s1 /RANK INTO z.",
    ],
)
def test_what_an_analysis_saved_is_followed_through_transformations(run, before):
    assert named(run, before) == ["z comes from what an earlier analysis saved"]


def test_saved_scores_do_not_change_which_columns_are_searched_for_subjects(run):
    data = {**STUDY.data, **{f"u{i}": STUDY.data["x2"] for i in range(12)}}
    assert named(run, f"{SAVING}.\nRENAME VARIABLES s1 = z.", data=data)


def test_saved_scores_are_known_again_in_a_later_job(run):
    data = {**STUDY.data, "Dis1_1": STUDY.data["x2"]}
    assert named(run, "COMPUTE z = Dis1_1.", data=data)


@pytest.mark.parametrize(
    ("before", "groups"),
    [
        ("COMPUTE z = x2 + g.", "g"),
        ("COMPUTE z = x2.\nIF (g = 1) z = x3.", "g(1,3)"),
        ("COMPUTE z = x2.\nDO IF g = 1.\nCOMPUTE z = z * 2.\nEND IF.", "g"),
        ("RANK x2 BY g /RANK INTO z.", "g"),
        ("AGGREGATE /BREAK=g /m = MEAN(x2).\nCOMPUTE z = x2 + m.", "g"),
        ("COMPUTE z = x2 * g.\nRECODE g (3=2) (ELSE=COPY) INTO h.", "h"),
        ("COMPUTE z = x2 * g.\nIF (x3 > 999) g = $SYSMIS.", "g"),
    ],
)
def test_what_was_computed_from_the_groups_is_named(run, before, groups):
    assert named(run, before, groups) == ["z comes from g, which defines the groups"]


@pytest.mark.parametrize(
    "before",
    [
        "COMPUTE z = x2 * x3.",
        "COMPUTE z = g.\nCOMPUTE z = x2.",
        "COMPUTE z = x2.\nSELECT IF g < 3.\nSORT CASES BY g.",
        "COMPUTE z = x3 * 2.\nIF (x3 > 999) g = $SYSMIS.",
        "COMPUTE z = x2.\nAGGREGATE /BREAK=g /m = MEAN(x2).",
        "COMPUTE z = x2.\nMATCH FILES /FILE=* /KEEP=g x1 z.",
        "COMPUTE z = x2.\nSORT CASES BY g.\nADD FILES /FILE=* /BY g.",
        "SORT CASES BY g.\nMATCH FILES /FILE=* /RENAME=(x2=z) /BY g /FIRST=f.",
        "AGGREGATE OUTFILE=* /BREAK=g x3 /x1 z = MEAN(x1 x2).",
        "VARSTOCASES /MAKE z FROM x2 x3 /KEEP=g x1.",
        "VECTOR v = x1 TO x2.\nLOOP #i = 1 TO 2.\nCOMPUTE z = v(#i).\nEND LOOP.",
        "AUTORECODE g x2 /INTO h z.",
        "RANK g x2 /RANK INTO h z.",
        f"COMPUTE z = x2.\n{SAVING}.",
    ],
)
def test_a_sound_predictor_is_not_named(run, before):
    assert named(run, before) == []


def test_nothing_is_said_unless_a_rate_is_validated(run):
    assert named(run, "COMPUTE z = x2 + g.", asked="/STATISTICS=TABLE") == []
    assert named(run, "COMPUTE z = x2 + g.", asked="/STATISTICS=CROSSVALID")
