"""Whatever is given, the answer is a result or a message. A traceback or a warning fails."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

DATA = "g,a,b\n" + "".join(f"{n % 3 + 1},{n * 7 % 11 + n % 3},{n * n % 7}\n" for n in range(18))
EXTREMES = ["0", "1", "-1", ".5", "1e-300", "1e150", "1e308", "2147483648", "99999999999999999999"]
PREPARATIONS = [
    "EXECUTE",
    "COMPUTE a = (a - 5) * #",
    "IF $CASENUM = 7 a = #",
    "COMPUTE w = #.\nWEIGHT BY w",
    "COMPUTE w = #.\nWEIGHT BY w.\nRANK a /NORMAL /SAVAGE.\nDESCRIPTIVES b /SAVE",
    "COMPUTE b = LAG(a, #)",
    "N OF CASES #",
    "SAMPLE # FROM #",
    "DO REPEAT r = 1 TO #.\nCOMPUTE a = a + r.\nEND REPEAT",
    "LOOP i = # TO # BY #.\nCOMPUTE a = a + i.\nEND LOOP IF a > 20",
    "VECTOR v = a TO b.\nCOMPUTE v(#) = v(#) * #",
    "DEFINE !m () !DO !i = # !TO # !BY # !LET !t = !BLANKS(#) !DOEND !ENDDEFINE.\n!m",
    "COMPUTE w = #.\nWEIGHT BY w.\nAGGREGATE /BREAK=g /m=MEDIAN(a) /s=SD(a) /p=PIN(b, #, #)",
    "SHIFT VALUES VARIABLE=a RESULT=c SHIFT=#",
    "COMPUTE k = g * #.\nSORT CASES k.\nMATCH FILES FILE=* /BY k /FIRST=f",
    "VARSTOCASES /MAKE v FROM a b /INDEX=i(#) /KEEP=ALL",
    "COMPUTE i = $CASENUM * #.\nCOMPUTE n = $CASENUM.\nCASESTOVARS /ID=n /INDEX=i /VIND",
    "COMPUTE k = g * #.\nSPSSINC CREATE DUMMIES VARIABLE=k ROOTNAME1=k /OPTIONS MAXVARS=#",
]
SUBCOMMANDS = [
    "/STATISTICS=ALL EXTRA CROSSVALID",
    "/PRIORS=#,1,#",
    "/METHOD=RAO /MAXSTEPS=# /VIN=#",
    "/CONTRAST=(#,-1,0)",
    "/RULE=KNN(#)",
    "/VALIDATE=KFOLD(#)",
    "/PLOT=CASES(#) /SAVE=PROBS",
]
quick = settings(
    derandomize=True,
    max_examples=90,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text(DATA)


def assert_explained(process):
    assert (process.code != 0) == ("error: " in process.stderr), process.stderr


@quick
@given(st.sampled_from(PREPARATIONS), st.sampled_from(SUBCOMMANDS), st.data())
def test_any_number_in_a_job(cli, preparation, subcommand, choices):
    job = f"{preparation}.\nDISCRIMINANT GROUPS=g(1,3) /VARIABLES=a b {subcommand}."
    while "#" in job:
        job = job.replace("#", choices.draw(st.sampled_from(EXTREMES)), 1)
    assert_explained(cli("-e", job, "data.csv"))


@quick
@given(st.binary(max_size=40))
def test_any_bytes_as_a_job(cli, content):
    assert_explained(cli("-", "data.csv", stdin=content))


@quick
@given(
    st.sampled_from([b"", b"$FL2@(#)", b"<stata_dta>", b"PK\3\4", b"PAR1\x15", b"\x1f\x8b"]),
    st.binary(max_size=200),
)
def test_any_bytes_after_the_mark_of_any_format(cli, mark, content):
    assert_explained(cli("-e", "EXECUTE.", "-", "--cases", "cases.csv", stdin=mark + content))


@pytest.mark.parametrize("unit", ["1e-200", "1e200"])
def test_z_scores_of_1_2_3_are_the_same_in_any_unit(cli, unit):
    job = f"N OF CASES 3.\nCOMPUTE x = g * {unit}.\nDESCRIPTIVES x /SAVE."
    rows = cli("-e", job, "data.csv", "--cases", "-").stdout.splitlines()[1:]
    assert [float(row.split(",")[-1]) for row in rows] == pytest.approx([-1, 0, 1])


def test_weights_whose_total_would_overflow_are_refused(cli):
    process = cli("-e", "COMPUTE w = 1e308.\nWEIGHT BY w.\nRANK a.", "data.csv")
    assert process.code == 1
    assert "too large to be added up" in process.stderr


def test_more_sorts_than_python_has_frames(cli):
    job = "SORT CASES b.\nSORT CASES a (D).\n" * 300 + "N OF CASES 1."
    (row,) = cli("-e", job, "data.csv", "--cases", "-").stdout.splitlines()[1:]
    assert int(row.split(",")[1]) == max(int(line.split(",")[1]) for line in DATA.split()[1:])
