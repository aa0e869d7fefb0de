"""Expressions, against SPSS's rules applied by hand."""

import shutil
import subprocess

import pytest

from discrim_cli.errors import JobError

DATA = """\
DATA LIST LIST /id a b * s (A5).
BEGIN DATA
1 1 1 ann
2 1 0 bob
3 1 . ann
4 0 0 cy
5 0 . bob
6 . . cy
7 9 2 na
END DATA.
MISSING VALUES a (9) s ('na').
"""
EVERY = [1, 2, 3, 4, 5, 6, 7]
KEPT = [
    ("a = 1", [1, 2, 3]),
    ("(a NE 1)", [4, 5]),
    ("a ~= b", [2]),
    ("id >= 3 & id < 5 | id GT 6", [3, 4, 7]),
    ("a = 1 OR b = 1", [1, 2, 3]),
    ("NOT (a = 1 OR b = 1)", [4]),
    ("NOT (a = 1 AND b = 1)", [2, 4, 5, 7]),
    ("NOT a = 1 AND b = 0", [4]),
    ("id = 1 + 2 * 3", [7]),
    ("id = 8 - 2 - 1", [5]),
    ("id = 12 / 3 / 2", [2]),
    ("-id ** 2 = -9", [3]),
    ("2 ** 3 ** 2 = 64 AND 2 ** -1 = .5", EVERY),
    ("a * b = 0", [2, 4, 5]),
    ("a / b = 0", [5]),
    ("MISSING(id / b)", [2, 3, 4, 5, 6]),
    ("SYSMIS(SQRT(id - 3) + LN(id - 3))", [1, 2, 3]),
    ("ABS(id - 4) = 2 AND MOD(id, 3) = 0", [6]),
    ("LG10(100) = 2 AND EXP(0) = id", [1]),
    ("MISSING(a)", [6, 7]),
    ("SYSMIS(a)", [6]),
    ("VALUE(a) = 9", [7]),
    ("a = $SYSMIS", []),
    ("NMISS(id TO b) = 1", [3, 5, 7]),
    ("NVALID(a, b) = 2", [1, 2, 4]),
    ("ANY(id, 2, 5, b)", [1, 2, 5]),
    ("NOT ANY(a, 1, 5)", [4, 5]),
    ("RANGE(id, 2, 3, 6, 9)", [2, 3, 6, 7]),
    ("s = 'ann  '", [1, 3]),
    ("s > 'b' AND NOT MISSING(s)", [2, 4, 5, 6]),
    ("ANY(s, 'cy', 'Bob')", [4, 6]),
]


@pytest.mark.parametrize(("condition", "kept"), KEPT)
def test_a_case_is_kept_only_where_the_condition_is_true(active, condition, kept):
    assert active(f"{DATA}SELECT IF {condition}.")[1]["id"] == kept


@pytest.mark.skipif(not shutil.which("pspp"), reason="GNU PSPP is not installed")
def test_pspp_keeps_the_same_cases(tmp_path):
    # PSPP has no MISSING for text, and takes 0/0 for 0; here no division by zero has a result.
    shared = [each for each in KEPT if "MISSING(s)" not in each[0] and each[0] != "a / b = 0"]
    job = DATA.replace(" * s", " (F8.2) s") + "".join(
        f"TEMPORARY.\nSELECT IF {condition}.\nWRITE OUTFILE='{at}.txt' /id (F1.0).\nEXECUTE.\n"
        for at, (condition, _) in enumerate(shared)
    )
    (tmp_path / "job.sps").write_text(job)
    subprocess.run(["pspp", "job.sps"], cwd=tmp_path, capture_output=True, check=True)
    for at, (condition, kept) in enumerate(shared):
        assert list(map(int, (tmp_path / f"{at}.txt").read_text().split())) == kept, condition


def test_a_thousand_alternatives_are_no_deeper_than_two(active):
    condition = " OR ".join(f"id = {number}" for number in range(6, 1006))
    assert active(f"{DATA}SELECT IF {condition}.")[1]["id"] == [6, 7]


def test_missing_values_bear_on_a_selection_that_is_still_waiting(active):
    assert active(f"{DATA}SELECT IF id > 4.\nMISSING VALUES id (6).")[1]["id"] == [5, 7]


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("idd = 1", "Did you mean id?"),
        ("s = 1", "cannot compare text with a number"),
        ("s + 1 = 2", "needs a number"),
        ("s", "SELECT IF needs a number"),
        ("SQTR(a) = 1", "Did you mean SQRT?"),
        ("RANGE(a, 1, 2, 3)", "wrong number of arguments"),
        ("VALUE(a + 1) = 1", "takes a variable"),
    ],
)
def test_a_senseless_condition_is_refused(active, condition, message):
    with pytest.raises(JobError) as caught:
        active(f"{DATA}SELECT IF {condition}.")
    assert message in str(caught.value)
