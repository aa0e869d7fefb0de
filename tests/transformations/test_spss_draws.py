"""--spss-draws, against the generator stepped one number at a time."""

import pandas as pd
import pytest

import discrim_cli

X = [None if case % 7 == 3 else case % 5 for case in range(40)]


def sequence(seed):
    while True:
        seed = seed * 397204094 % (2**31 - 1)
        yield seed / (2**31 - 1)


def cases(job):
    return discrim_cli.run(job, pd.DataFrame({"x": X}), spss_draws=True).cases.fillna(-1)


@pytest.mark.parametrize("size", [3, 100])
def test_each_case_takes_its_draws_in_turn_for_the_commands_that_reach_it(batches_of, size):
    batches_of(size)
    found = cases(
        "SET SEED=77.\nSELECT IF MISSING(x) OR x>0.\nIF x>1 a=RV.BERNOULLI(.7).\n"
        "DO IF x=4.\nCOMPUTE b=9.\nELSE IF UNIFORM(1)<.5.\nCOMPUTE b=RV.UNIFORM(2,5).\nEND IF.\n"
        "EXECUTE.\nCOMPUTE c=UNIFORM(10).\n"
    )
    u, a, b = sequence(77), [], []
    for x in (x for x in X if x != 0):
        a.append(next(u) <= 0.7 if x and x > 1 else -1)
        b.append(-1 if x is None else 9 if x == 4 else 2 + 3 * next(u) if next(u) < 0.5 else -1)
    assert found.a.tolist() == a
    assert found.b.tolist() == pytest.approx(b)
    assert found.c.tolist() == pytest.approx([10 * next(u) for _ in a])


def test_a_loop_draws_on_each_turn():
    found = cases("COMPUTE a=0.\nLOOP #i=1 TO x.\nCOMPUTE a=a+UNIFORM(1).\nEND LOOP.\n")
    u = sequence(2000000)
    assert found.a.tolist() == pytest.approx([sum(next(u) for _ in range(x or 0)) for x in X])


def test_the_sequence_starts_at_spsss_own_seed_and_again_at_each_that_is_set():
    found = cases("COMPUTE a=UNIFORM(1).\nEXECUTE.\nSET SEED=2000000.\nCOMPUTE b=UNIFORM(1).\n")
    assert found.a.tolist() == found.b.tolist() == [u for _, u in zip(X, sequence(2000000))]


@pytest.mark.parametrize(
    ("job", "named"),
    [
        ("COMPUTE a=RV.NORMAL(0,1).", "RV.NORMAL"),
        ("SAMPLE .5.", "SAMPLE"),
        ("COMPUTE a=UNIFORM(x).", "UNIFORM of a variable"),
        ("COMPUTE a=UNIFORM(1)-UNIFORM(2).", "a second UNIFORM"),
        ("SET RNG=MT.\nCOMPUTE a=UNIFORM(1).", "RNG=MT"),
        ("SET SEED=RANDOM.\nCOMPUTE a=UNIFORM(1).", "SEED=RANDOM"),
        ("COMPUTE a=UNIFORM(1).\nTEMPORARY.\nCOMPUTE b=UNIFORM(1).", "TEMPORARY"),
        ("N OF CASES 5.\nCOMPUTE a=UNIFORM(1).\nEXECUTE.\nCOMPUTE b=UNIFORM(1).", "N OF CASES"),
        ("QUICK CLUSTER x /SAVE CLUSTER(c).\nIF c=1 a=UNIFORM(1).", "QUICK CLUSTER"),
    ],
)
def test_a_draw_whose_rule_is_not_known_is_refused_by_name(run, job, named):
    report = run(f"{job}\nEXECUTE.", {"x": X}, "--spss-draws")
    assert report.code == 2
    assert named in report.messages("error")[0]


def test_without_the_flag_the_note_names_it(run):
    report = run("SET SEED=1.\nCOMPUTE a=UNIFORM(1).\nEXECUTE.", {"x": X})
    assert any("--spss-draws" in note for note in report.messages("note"))
