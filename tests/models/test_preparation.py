"""--apply on raw data, against SAVE and against the same steps done by hand."""

import io
import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discrim_cli.syntax.job import parse_job
from discrim_cli.syntax.nodes import walk
from discrim_cli.syntax.spelling import spelt
from tests.locations import FROZEN


def survey(seed, size=60):
    random = np.random.default_rng(seed)
    g = np.arange(size) % 3 + 1
    items = {f"q{k}": (random.integers(1, 4, size) + (g - 1) * (k % 2)) for k in range(1, 5)}
    items["q2"][::11] = 9
    x = np.round(np.exp(random.normal(g / 2, 0.5)), 3)
    x[5] = np.nan
    return pd.DataFrame(
        {
            "g": g,
            "x": x,
            "y": np.round(random.normal(g, 1.5), 2),
            **items,
            "t": random.choice(["low", "it's", "high"], size),
            "price": [f"{value:.2f}".replace(".", ",") + " EUR" for value in random.random(size)],
            "born": [f"01/02/{year:02}" for year in random.integers(0, 99, size)],
        }
    )


DATA, NEW = survey(1), survey(2, 30)
REVERSAL = "RECODE q1 (1=5)(2=4)(4=2)(5=1)."


def job(steps, variables="p y", more=""):
    return f"{steps}\nDISCRIMINANT GROUPS=g /VARIABLES={variables} {more} /OUTFILE=MODEL('m.json')."


@pytest.fixture
def score(cli, tmp_path):
    """`score(frame, *flags)` applies m.json, and gives the process with the added variables."""

    def call(data, *flags, model="m.json"):
        if isinstance(data, pd.DataFrame):
            data.to_csv(tmp_path / "new.csv", index=False)
            data = tmp_path / "new.csv"
        done = cli("--apply", tmp_path / model, data, *flags)
        done.added = done.stdout and pd.read_csv(io.StringIO(done.stdout)).filter(like="Dis")
        return done

    return call


@pytest.fixture
def trained(run, tmp_path):
    """Runs a job, and gives its report with what SAVE added."""

    def call(steps, variables="p y", data=DATA, more=""):
        text = job(steps, variables, f"{more} /SAVE=CLASS SCORES PROBS")
        report = run(text, data, "--cases", tmp_path / "saved.csv")
        assert report.code == 0, report.stderr
        report.added = pd.read_csv(tmp_path / "saved.csv").filter(like="Dis")
        return report

    return call


def assert_same(done, expected):
    assert done.code == 0, done.stderr
    pd.testing.assert_frame_equal(done.added, expected.added, rtol=1e-9, atol=1e-11)
    assert done.added["Dis_1"].nunique() > 1


MADE = [
    "COMPUTE p = -(LN(x) - q1) ** 2 / (y + 10) - (q3 - (q4 - 1)).",
    "COMPUTE p = 0.\nIF (q1 > 2 AND NOT (q3 = 3 OR t = 'it''s')) p = x.",
    "DO IF x > 3.\nCOMPUTE p = q1.\nELSE IF t = 'low'.\nDO IF q3 > 2.\nRECODE q4 (1=7) INTO p.\n"
    "ELSE.\nCOUNT p = q1 TO q4 (2).\nEND IF.\nELSE.\nCOMPUTE p = -q1.\nEND IF.",
    "COMPUTE p = q1.\nDO IF p > 2.\nCOMPUTE p = p - 2.\nELSE IF p > 1.\nCOMPUTE p = 9.\nEND IF.",
    "RECODE x (LO THRU 2=-1.5)(2 THRU 4, 7=2)(MISSING=0)(ELSE=COPY) INTO p.",
    "RECODE t ('low'=1)('high'=3) INTO p.",
    "MISSING VALUES q2 (9).\nCOUNT p = q1 TO q4 (3 THRU 5) q2 (MISSING) t ('low').",
    "DO REPEAT a = q1 TO q4 / b = r1 TO r4 / w = 1 -2 3 .5.\nCOMPUTE b = a * w.\nEND REPEAT.\n"
    "COMPUTE p = q3 + SUM(r1 TO r4).",
    "COMPUTE p = MEAN.4(q1 TO q4).\nMISSING VALUES q2 (9).",
    "COMPUTE p = MEAN.4(q1 TO q4).\nEXECUTE.\nMISSING VALUES q2 (9).",
    "COMPUTE p = q1 + q3.\nMISSING VALUES p (4).",
    "DESCRIPTIVES x (p).",
    "COMPUTE l = -LN(x).\nWEIGHT BY q1.\nDESCRIPTIVES l (p).\nWEIGHT OFF.",
    "MISSING VALUES q2 (9).\nDESCRIPTIVES q1 (p) q2 /MISSING=LISTWISE.",
    "MISSING VALUES q2 (9).\nDESCRIPTIVES q2 (p) /MISSING=INCLUDE.",
    "AUTORECODE t /INTO p /DESCENDING.",
    "MISSING VALUES q2 (9).\nAUTORECODE q1 q2 /INTO o p /GROUP.",
    "RENAME VARIABLES (x = p).",
    "RENAME VARIABLES (x = a).\nCOMPUTE b = a * 2.\nRENAME VARIABLES (b = p).\nDELETE VARIABLES a.",
    "COMPUTE #s = q1 + q3.\nCOMPUTE p = #s / 2.",
    "STRING s (A2).\nCOMPUTE s = UPCASE(t).\nCOMPUTE p = (s = 'LO') + LENGTH(s) * q1.",
    "SET DECIMAL=COMMA.\nCOMPUTE p = NUMBER(CHAR.SUBSTR(price, 1, 4), F4).\nEXECUTE.\n"
    "SET DECIMAL=DOT.",
    "SET EPOCH=1890.\nCOMPUTE p = XDATE.YEAR(NUMBER(born, ADATE8)).",
    "SET FUZZBITS=0.\nCOMPUTE p = TRUNC(q1 - 1E-15) + q3.",
    "VALUE LABELS q1 1 'no' 2 'maybe'.\nCOMPUTE p = LENGTH(VALUELABEL(q1)).",
    "STRING p (A8).\nCOMPUTE p = STRING(x, F8.1).\nALTER TYPE p (F8.2).",
    "COMPUTE p = x.\nTEMPORARY.\nCOMPUTE p = 0.\nEXECUTE.\nTEMPORARY.\nCOMPUTE p = p + q1.",
    "RECODE q1 q1 (1=2)(2=3) INTO o p / p (3=0).",
    "GET FILE='data.csv' /RENAME=(x=p).",
    "DO IF q1 > 1.\nCOMPUTE #s = q1 + q3.\nCOMPUTE p = #s / 2.\nEND IF.",
    "COMPUTE p = LN(x).\nLOOP #i = 1 TO 2.\nCOMPUTE o = #i.\nEND LOOP.",
    "COMPUTE p = LN(x).\nAGGREGATE /OUTFILE=* MODE=ADDVARIABLES /BREAK=t /m=MEAN(y).",
    "COMPUTE p = LN(x).\nMATCH FILES /FILE=* /DROP=q4.",
    "SPSSINC CREATE DUMMIES VARIABLE=t ROOTNAME1=d.\nCOMPUTE p = d_1 + 2 * d_2.",
]


@pytest.mark.parametrize("steps", MADE)
def test_a_predictor_that_the_data_lacks_is_computed_as_the_job_did(trained, score, steps):
    report = trained(steps)
    assert_same(done := score(DATA), report)
    assert "warning" not in done.stderr.lower()


@pytest.mark.parametrize(
    ("steps", "variables"),
    [
        (REVERSAL, "q1 y"),
        ("COMPUTE x = LN(x).\nCOMPUTE x = x + q1.", "x y"),
        ("COMPUTE x = q1 * q3.", "x y"),
        ("RENAME VARIABLES (x y = y x).", "x y"),
        (f"COMPUTE p = q1 ** 2.\n{REVERSAL}\nCOMPUTE o = q1 * y.", "o p q1"),
        ("COMPUTE x = LENGTH(x) + q1.", "x y"),
        ("DESCRIPTIVES x (z).\nDELETE VARIABLES x.\nRENAME VARIABLES (z = x).", "x y"),
    ],
)
def test_raw_repeats_a_change_in_place(trained, score, batches_of, steps, variables):
    report = trained(steps, variables)
    batches_of(7)
    assert_same(done := score(DATA, "--raw"), report)
    assert "warning" not in done.stderr.lower()


def test_new_cases_get_the_constants_and_codes_of_the_training_cases(trained, score):
    def by_hand(cases):
        codes = cases["t"].map({"high": 1, "it's": 2, "low": 3})
        return cases.assign(z=(cases["x"] - DATA["x"].mean()) / DATA["x"].std(), n=codes)

    new = NEW.replace("high", "unheard of")
    trained("", "z n y", by_hand(DATA))
    expected = score(by_hand(new))
    trained("DESCRIPTIVES x (z).\nAUTORECODE t /INTO n.", "z n y")
    assert_same(done := score(new), expected)
    assert "no code to 'unheard of' in t" in done.stderr
    assert expected.added["Dis_1"][new["t"] == "unheard of"].isna().all()


def test_a_change_in_place_is_taken_as_made_with_a_warning(trained, score):
    report, ready = trained(REVERSAL, "q1 y"), DATA.assign(q1=6 - DATA["q1"])
    assert_same(unsaid := score(ready), report)
    assert all(word in unsaid.stderr for word in ("q1", "--raw", "--prepared"))
    assert_same(said := score(ready, "--prepared"), report)
    assert "--raw" not in said.stderr
    assert "--raw" in report.messages("note")[-1]


def test_a_change_in_place_is_repeated_for_a_total_that_the_data_lacks(trained, score):
    report = trained(f"{REVERSAL}\nCOMPUTE p = q1 + 2 * q3.")
    assert_same(unsaid := score(DATA), report)
    assert "--prepared" in unsaid.stderr
    assert_same(score(DATA.assign(q1=6 - DATA["q1"]), "--prepared"), report)


def test_a_value_from_before_a_change_needs_raw_data(trained, score):
    trained(f"COMPUTE p = q1 ** 2.\n{REVERSAL}", "p q1")
    done = score(DATA)
    assert (done.code, done.stdout) == (1, "")
    assert "before it changed q1" in done.stderr and "--raw" in done.stderr


def test_a_computed_variable_that_the_data_has_is_taken_unless_the_data_is_raw(trained, score):
    report = trained("COMPUTE l = LN(x).\nCOMPUTE p = l * 2.")
    assert_same(score(DATA.assign(p=2 * np.log(DATA["x"]), x=1)), report)
    assert_same(score(DATA.assign(l=np.log(DATA["x"])).drop(columns="x")), report)
    assert_same(score(DATA.assign(p=0), "--raw"), report)


def test_the_data_needs_only_what_the_predictors_depend_on(trained, score):
    report = trained("RECODE q1 TO q4 (1=2)(ELSE=COPY) INTO p r2 r3 r4.\nRANK x.")
    assert_same(done := score(DATA[["q1", "y"]]), report)
    assert done.stdout.startswith("q1,y,Dis_1,")
    lacking = score(DATA[["x", "y"]])
    assert lacking.code == 1 and "needs p, or q1 to compute it from" in lacking.stderr


def test_computed_groups_give_the_hit_rate_where_the_data_allows(run, score):
    steps = "RECODE g (1=1)(2,3=2) INTO h.\nDISCRIMINANT GROUPS=h /VARIABLES=y"
    report = run(f"{steps} /STATISTICS=TABLE /OUTFILE=MODEL('m.json').", DATA)
    rate = report.table("Classification Results").footnotes[0]
    percent = next(word for word in str(rate).split() if word.endswith("%"))
    assert percent.strip("'\"") in score(DATA).stderr
    without = score(DATA[["y"]])
    assert without.code == 0 and "Classification Results" not in without.stderr


@pytest.mark.parametrize(
    ("steps", "named"),
    [
        ("RANK x /RANK INTO r.", "RANK on line 1"),
        ("COMPUTE r = x - LAG(x).", "LAG"),
        ("COMPUTE r = x + RV.NORMAL(0, 1).", "random"),
        ("COMPUTE r = x + $CASENUM.", "$CASENUM"),
        ("COMPUTE r = x + $JDATE.", "$JDATE"),
        ("SORT CASES BY q1.\nSPLIT FILE BY q1.\nDESCRIPTIVES x (r).\nSPLIT FILE OFF.", "line 3"),
        ("COMPUTE r = SUM(r, x).\nLEAVE r.", "the case before"),
        ("IF (q1 > 2) #last = y.\nCOMPUTE r = #last.", "the case before"),
        ("COMPUTE r = x.\nLOOP #i = 1 TO 2.\nCOMPUTE r = r * 2.\nEND LOOP.", "LOOP on line 2"),
        ("VECTOR v = q1 TO q4.\nCOMPUTE r = v(g).", "COMPUTE on line 2"),
        ("AGGREGATE /OUTFILE=* MODE=ADDVARIABLES /BREAK=t /r=MEAN(x).", "AGGREGATE"),
        ("SHIFT VALUES VARIABLE=x RESULT=r LAG=1.", "SHIFT VALUES"),
        ("EXECUTE.\nMATCH FILES /FILE=* /FILE='data.csv' /RENAME=(x=r).", "MATCH FILES"),
        ("DO IF UNIFORM(1) < 2.\nCOMPUTE r = x.\nEND IF.", "random"),
    ],
)
def test_a_step_that_needs_more_than_the_case_is_named(trained, score, tmp_path, steps, named):
    report = trained(f"{steps}\nCOMPUTE p = r / 2.")
    assert any(named in text and "m.json" in text for text in report.messages("warning"))
    done = score(DATA)
    assert done.code == 1 and named in done.stderr
    ready = pd.read_csv(tmp_path / "saved.csv")[["r", "y"]]
    assert_same(score(ready), report)


def test_raw_refuses_a_change_in_place_that_is_not_stored(trained, score):
    trained("COMPUTE x = x - LAG(y).\nCOMPUTE x = 2 * x.", "x y")
    assert "not even --raw" in score(DATA).stderr
    done = score(DATA, "--raw")
    assert done.code == 1 and "LAG" in done.stderr and "--prepared" in done.stderr


def test_codes_that_only_the_new_file_declares_missing_count_too(trained, score, tmp_path):
    report = trained("MISSING VALUES q2 (9).\nRECODE q2 (1=0).\nCOMPUTE p = MEAN(q1, q2).")
    new = DATA.assign(q2=DATA["q2"].replace(9, 77))
    pyreadstat.write_sav(new, path := tmp_path / "new.sav", missing_ranges={"q2": [77]})
    assert_same(score(path, "--raw"), report)


def test_other_codes_are_noticed_in_what_a_predictor_is_computed_from(trained, score, tmp_path):
    for name, labels in {"old": {1: "no", 2: "yes"}, "new": {1: "yes", 2: "no"}}.items():
        pyreadstat.write_sav(DATA, tmp_path / f"{name}.sav", variable_value_labels={"q1": labels})
    trained("COMPUTE p = q1 + q3.", data=tmp_path / "old.sav")
    assert "other codes" not in score(tmp_path / "old.sav").stderr
    assert "q1 has the model's labels under other codes" in score(tmp_path / "new.sav").stderr


def test_a_computed_variable_may_be_categorical(trained, score):
    steps = "STRING p (A5).\nRECODE q1 (1,2='few')(3='some')(ELSE='many') INTO p."
    report = trained(steps, more="/CATEGORICAL=p")
    assert_same(score(DATA), report)


@pytest.mark.parametrize("variables", ["p y", "q2 y"])
def test_a_code_that_the_job_made_an_answer_stays_one(trained, score, tmp_path, variables):
    pyreadstat.write_sav(DATA, path := tmp_path / "d.sav", missing_ranges={"q2": [9]})
    report = trained("MISSING VALUES q2 ().\nCOMPUTE p = q2 + q1.", variables, path)
    assert_same(score(path), report)
    assert report.added["Dis_1"].notna().all()


def test_a_chain_of_steps_may_be_longer_than_the_stack(trained, score):
    report = trained("COMPUTE p = x.\nDO REPEAT k = 1 TO 1100.\nCOMPUTE p = p + 1.\nEND REPEAT.")
    assert_same(score(DATA), report)


def test_the_flags_need_apply_and_exclude_each_other(cli):
    assert cli("job.sps", "--raw").code == 2
    assert cli("--apply", "m.json", "d.csv", "--raw", "--prepared").code == 2


def test_raw_warns_of_a_model_that_may_have_forgotten_its_steps(score):
    model = FROZEN / "linear.json"
    names = [each["name"] for each in json.loads(model.read_text())["variables"]]
    done = score(pd.DataFrame({name: [1.0] for name in names}), "--raw", model=model)
    assert done.code == 0 and "--raw has no effect" in done.stderr


@pytest.mark.parametrize(
    ("field", "value", "fault"),
    [
        ("command", "SAVE OUTFILE='copy.sav'", "can only be COMPUTE"),
        ("command", "INCLUDE FILE='job.sps'", "can only be COMPUTE"),
        ("command", "LOOP", "can only be COMPUTE"),
        ("command", "COMPUTE p = x.\nSAVE OUTFILE='copy.sav'", "preparation[1]"),
        ("command", "COMPUTE p = !twice", "preparation[1]"),
        ("command", "COMPUTE p = LAG(x)", "LAG"),
        ("command", "COMPUTE p = UNI(1)", "random"),
        ("command", "COMPUTE p = y", "no variable y"),
        ("command", "COMPUTE p = 'a'", "cannot take text"),
        ("command", "RECODE x x (1=2)", "one variable"),
        ("command", "COMPUTE p = " + "ABS(" * 5000 + "x" + ")" * 5000, "too deeply"),
        ("previous", 1, "an earlier step"),
        ("conditions", [[7, True]], "an earlier step"),
        ("is_text", True, "preparation[1]"),
        ("kind", "shell", "column, command or omitted"),
        ("settings", {}, "is missing"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_changed_step_is_refused(trained, score, tmp_path, field, value, fault):
    trained("COMPUTE p = LN(x).")
    model = json.loads((tmp_path / "m.json").read_text())
    model["preparation"][1][field] = value
    (tmp_path / "m.json").write_text(json.dumps(model))
    done = score(DATA)
    assert (done.code, done.stdout) == (1, "")
    assert "damaged" in done.stderr and fault in done.stderr
    assert not list(tmp_path.glob("copy*"))


SIGNS = st.sampled_from(["+", "-", "*", "/", "**", "<", "~=", "&", "|"])
EXPRESSIONS = st.recursive(
    st.sampled_from(["x", "2", "1E-20", ".1", "'a''b'", "$SYSMIS"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, SIGNS, inner),
        st.builds("({} {})".format, st.sampled_from(["-", "NOT"]), inner),
        st.builds("MAX({}, {})".format, inner, inner),
    ),
    max_leaves=8,
)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(EXPRESSIONS)
def test_an_expression_is_spelt_so_that_it_parses_to_the_same_tree(expression):
    def shape(command):
        return [
            (type(part), len(part)) if isinstance(part, tuple) else part
            for part in walk(command.value)
            if isinstance(part, str | float | tuple)
        ]

    (command,) = parse_job(f"COMPUTE y = {expression}.").commands
    (again,) = parse_job(f"{spelt(command)}.").commands
    assert shape(again) == shape(command)
