"""Another procedure's /SAVE is skipped, and stops only what depends on it."""

import random

import numpy as np
import pandas as pd
import pytest

import discrim_cli
from discrim_cli.errors import JobError

ANALYSIS = "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x y.\n"
RESIDUAL = "REGRESSION /DEPENDENT y /METHOD=ENTER x /SAVE RESID(r).\n"
FACTORS = "FACTOR /VARIABLES x y z /SAVE REG(ALL).\n"


@pytest.fixture(scope="module")
def data():
    rng = np.random.default_rng(5)
    groups = np.repeat([1, 2], 12)
    return {"g": groups, **{name: (rng.normal(size=24) + groups).round(2) for name in "xyz"}}


def analysis_of(names):
    return f"DISCRIMINANT GROUPS=g(1,2) /VARIABLES={names}.\n"


def tables(report):
    """Rounded, as the order of the cases may change the last digits."""
    return [
        (each.title, each.rows, (each.array.round(6) + 0.0).astype(str).tolist())
        for each in report.tables()
    ]


@pytest.mark.parametrize(
    "commands",
    [
        RESIDUAL,
        RESIDUAL + "COMPUTE far=ABS(r)>2.\nVARIABLE LABELS far 'Far'.\nRANK far.\nFORMATS r(F5).\n",
        RESIDUAL + "TEMPORARY.\nSELECT IF r>0.\nLIST.\n",
        RESIDUAL + "FILTER BY r.\nWEIGHT BY r.\nMEANS x.\nFILTER OFF.\nWEIGHT OFF.\n",
        RESIDUAL + "COMPUTE f=r>0.\nFILTER BY f.\nLIST.\nCOMPUTE f=g>0.\n",
        RESIDUAL + "RECODE ALL (99=SYSMIS).\nMISSING VALUES ALL (98).\n",
        RESIDUAL + "DO REPEAT v=ALL.\nIF v>99 v=0.\nEND REPEAT.\n",
        RESIDUAL + "DO IF x>99.\nCOMPUTE x=0.\nELSE IF r>0.\nCOMPUTE z=0.\nEND IF.\n",
        RESIDUAL + "COMPUTE x=x*1.\nCOMPUTE #t=r*r.\nCOMPUTE z=#t.\n",
        RESIDUAL + "DATASET COPY whole.\nSELECT IF r>0.\nDATASET ACTIVATE whole.\n",
        RESIDUAL + "SAVE OUTFILE='out.sav' /DROP=r.\n",
        FACTORS + "RENAME VARIABLES (FAC1_1 TO FAC3_1=a b c).\nCOMPUTE m=MEAN(a TO c).\n",
        FACTORS + "DESCRIPTIVES ALL /SAVE.\nCOMPUTE x=x+0*Zx.\n",
        FACTORS + "MATCH FILES FILE=* /BY g /FIRST=first.\nCOMPUTE a=FAC1_1*first.\n",
        RESIDUAL + "DATASET COPY other.\nMATCH FILES FILE=* /FILE=other /DROP=z.\n",
        RESIDUAL + "AGGREGATE /BREAK=g /m=MEAN(r).\nSHIFT VALUES VARIABLE=r RESULT=l LAG=1.\n",
        RESIDUAL + "VARSTOCASES /MAKE k FROM z.\n",
        RESIDUAL + "LOOP #i=1 TO 2.\nCOMPUTE z=z+r.\nEND LOOP.\n",
        FACTORS + "COMPUTE a=FAC2_1.\nCOMPUTE m=MEAN(FAC1_1 TO FAC2_1).\n",
        RESIDUAL + "SORT CASES BY r (D).\nLIST.\nUSE ALL.\nCOMPUTE z=x.\nEXECUTE.\n",
    ],
)
def test_an_analysis_that_needs_no_unknown_value_is_as_it_would_be_alone(run, data, commands):
    report = run(commands + ANALYSIS, data)
    assert report.code == 0, report.stderr
    assert tables(report) == tables(run(ANALYSIS, data))


@pytest.mark.parametrize(
    "job",
    [
        analysis_of("x r"),
        analysis_of("ALL"),
        "COMPUTE last=x*y.\n" + analysis_of("x TO last"),
        "COMPUTE a=r.\nRECODE a (1=2) INTO b.\nCOUNT x=b(2).\n" + ANALYSIS,
        "IF r>0 x=0.\n" + ANALYSIS,
        "COMPUTE a=r.\nIF z>0 a=1.\n" + analysis_of("a"),
        "DO IF r>0.\nCOMPUTE z=1.\nELSE.\nRECODE x (1=2).\nEND IF.\n" + ANALYSIS,
        "COMPUTE x=LAG(z).\nCOMPUTE z=r.\n" + ANALYSIS,
        "NUMERIC #t.\nCOMPUTE x=#t.\nCOMPUTE #t=r.\n" + ANALYSIS,
        "RENAME VARIABLES (r=x)(x=r).\n" + ANALYSIS,
        "SELECT IF r>0.\nEXECUTE.\n" + ANALYSIS,
        "DO IF r>0.\nSAMPLE .5.\nEND IF.\n" + ANALYSIS,
        "NUMERIC a.\nCOMPUTE x=a.\nCOMPUTE a=r.\nLEAVE a.\n" + ANALYSIS,
        "SORT CASES BY r.\nCOMPUTE x=LAG(x).\n" + ANALYSIS,
        "SORT CASES BY r.\nDISCRIMINANT GROUPS=g(1,2) /VARIABLES=x /PLOT=CASES.\n",
        "SORT CASES BY r.\nN OF CASES 20.\n" + ANALYSIS,
        *(f"{command} BY r.\n{ANALYSIS}" for command in ("WEIGHT", "FILTER", "SPLIT FILE")),
        "DISCRIMINANT GROUPS=g(1,2) /VARIABLES=x /SELECT=r(1).\n",
        "RANK x BY r.\n" + analysis_of("Rx"),
        "TEMPORARY.\nSELECT IF r>0.\nDESCRIPTIVES x /SAVE.\n" + analysis_of("Zx"),
        "FILTER BY r.\nRANK x.\nFILTER OFF.\n" + analysis_of("Rx"),
        "DESCRIPTIVES x r /SAVE.\n" + analysis_of("Zr"),
        "DESCRIPTIVES x r /SAVE /MISSING=LISTWISE.\n" + analysis_of("Zx"),
        "LOOP #i=1 TO 2.\nCOMPUTE x=z.\nCOMPUTE z=r.\nEND LOOP.\n" + ANALYSIS,
        "COMPUTE a=r.\nLOOP #i=1 TO 2.\nCOMPUTE x=a.\nCOMPUTE a=1.\nEND LOOP.\n" + ANALYSIS,
        "LOOP #i=1 TO 3.\nCOMPUTE x=x+1.\nEND LOOP IF r>0.\n" + ANALYSIS,
        "LOOP #i=1 TO 3.\nCOMPUTE x=x+1.\nDO IF r>0.\nBREAK.\nEND IF.\nEND LOOP.\n" + ANALYSIS,
        "LOOP #i=1 TO 3.\nCOMPUTE x=x+1.\nDO IF r>0.\nBREAK.\nEND IF.\n"
        "DO IF z>9.\nBREAK.\nEND IF.\nEND LOOP.\n" + ANALYSIS,
        "LOOP i=1 TO r.\nEND LOOP.\n" + analysis_of("x i"),
        "VECTOR v=x TO z.\nCOMPUTE v(1+(r>0))=0.\n" + ANALYSIS,
        "VECTOR v=z TO r.\nCOMPUTE x=v(2).\n" + ANALYSIS,
        "AGGREGATE /BREAK=r /m=MEAN(x).\n" + analysis_of("m"),
        "AGGREGATE OUTFILE=* MODE=ADDVARIABLES OVERWRITE=YES /x=MAX(r).\n" + ANALYSIS,
        "AGGREGATE OUTFILE=* /BREAK=g r /x y=MEAN(x y).\n" + ANALYSIS,
        "AGGREGATE OUTFILE='out.sav' /BREAK=g /m=FIRST(r).\n",
        "SHIFT VALUES VARIABLE=r RESULT=l LAG=1.\n" + analysis_of("l"),
        "SPSSINC CREATE DUMMIES VARIABLE=r ROOTNAME1=d.\n" + analysis_of("d_1 d_2"),
        "MATCH FILES FILE=* /BY r /FIRST=first.\n" + analysis_of("x first"),
        "DATASET COPY b.\nADD FILES FILE=* /FILE=b /RENAME=(r x=x r).\n" + ANALYSIS,
        "DATASET COPY b.\nSELECT IF r>0.\nADD FILES FILE=b /FILE=*.\n" + ANALYSIS,
        "VARSTOCASES /MAKE k FROM z r.\n" + ANALYSIS,
        "VARSTOCASES /MAKE k FROM z r /NULL=KEEP.\n" + analysis_of("k"),
        "COMPUTE id=$CASENUM.\nCASESTOVARS /ID=id /INDEX=r.\n" + ANALYSIS,
        "COMPUTE id=TRUNC(($CASENUM-1)/2).\nCASESTOVARS /ID=id.\n" + analysis_of("x.1 r.2"),
        "SAVE OUTFILE='out.sav'.\n",
        "FILTER BY r.\nSAVE OUTFILE='out.sav' /KEEP=x /UNSELECTED=DELETE.\n",
    ],
)
def test_a_result_that_needs_an_unknown_value_names_it_and_its_procedure(run, data, job, tmp_path):
    report = run(RESIDUAL + job, data)
    assert report.code == 2
    (error,) = report.messages("error")
    assert " r, which REGRESSION at" in error
    assert not (tmp_path / "out.sav").exists()


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("REGRESSION /DEP y /ENTER x /SAVE PRED ZRESID", "ZRE_1"),
        ("REGRESSION /DEP y /ENTER x /SAVE DFBETA", "DFB1_1"),
        ("QUICK CLUSTER x y /SAVE CLUSTER DISTANCE", "QCL_2"),
        ("FACTOR /VAR x y z /SAVE REG(2 score)", "score2"),
        ("CLUSTER x y /SAVE CLUSTER(2,4)", "CLU3_1"),
        ("TWOSTEP CLUSTER /CONTINUOUS VARIABLES=x /SAVE VARIABLE=kind", "kind"),
        ("TREE g BY x /SAVE NODEID PREDVAL", "PredictedValue"),
    ],
)
def test_a_saved_variable_is_known_by_the_name_that_spss_gives_it(run, data, command, name):
    # Were the name taken for new, IF would make a variable that could be analysed.
    report = run(f"{command}.\nIF x>0 {name}=y.\n{analysis_of(name)}", data)
    (error,) = report.messages("error")
    assert f"needs {name}, which {command.split()[0]}" in error


def test_all_takes_in_variables_whose_number_is_not_known(run, data):
    assert "the variables that FACTOR" in run(FACTORS + analysis_of("ALL"), data).stderr


def test_a_merge_does_not_pass_another_files_values_for_the_saved_ones(run, data):
    other = "DATASET COPY b.\nDATASET NAME a.\nDATASET ACTIVATE b.\nCOMPUTE FAC1_1=z.\n"
    job = f"{other}DATASET ACTIVATE a.\n{FACTORS}ADD FILES FILE=* /FILE=b.\n"
    assert "needs FAC1_1, which FACTOR" in run(job + analysis_of("x FAC1_1"), data).stderr


def test_the_cases_are_written_without_unknown_variables(run, data, tmp_path):
    job = RESIDUAL + "COMPUTE a=r.\nCOMPUTE b=x.\nEXECUTE.\n"
    report = run(job, data, "--cases", tmp_path / "out.csv")
    assert list(pd.read_csv(tmp_path / "out.csv")) == ["g", "x", "y", "z", "b"]
    assert any(note.endswith(": r, a.") for note in report.messages("note"))


@pytest.mark.parametrize(
    "ending",
    [
        RESIDUAL + "SELECT IF r>0.\n",
        "FLIP.\nCOMPUTE m=var001.\n",
        "SPSSINC TRANS RESULT=new.\nCOMPUTE m=new.\n",
        "COMPUTE m=NCDF.BETA(x,1,2,3).\n",
    ],
)
def test_what_follows_the_last_result_stops_only_those_who_want_the_cases(
    run, data, ending, tmp_path
):
    report = run(ANALYSIS + ending, data)
    assert (report.code, tables(report)) == (0, tables(run(ANALYSIS, data)))
    assert report.messages("warning")
    assert run(ANALYSIS + ending, data, "--cases", tmp_path / "out.csv").code == 2
    from_python = discrim_cli.run(ANALYSIS + ending, pd.DataFrame(data))
    with pytest.raises(JobError):
        _ = from_python.cases


def test_opening_a_file_ends_what_was_unknown(run, data):
    opening = "GET DATA /TYPE=TXT /FILE='data.csv' /DELIMITERS=',' /FIRSTCASE=2"
    opening += " /VARIABLES=g F1 x F8 y F8 z F8.\n"
    expected = tables(run(opening + ANALYSIS, data))
    for before in (RESIDUAL, opening + "FLIP.\nCOMPUTE m=var001.\n"):
        report = run(before + opening + ANALYSIS, data)
        assert (report.code, tables(report)) == (0, expected)


STEPS = (
    *("COMPUTE {0}={1}+{2}.", "COMPUTE {0}=SQRT(ABS({1})).", "IF {1}>1.5 {0}={2}."),
    *("COMPUTE {0}=SUM({1},LAG({2})).", "RECODE {1} (LO THRU 1=1)(ELSE=COPY) INTO {0}."),
    "DO IF {1}>1.\nCOMPUTE {0}={0}+1.\nELSE.\nCOMPUTE {2}={2}*2.\nEND IF.",
    *("SELECT IF {1}>0.", "FILTER BY {1}.", "FILTER OFF.", "SORT CASES BY {1}."),
    *("RENAME VARIABLES ({0} {1}={1} {0}).", "TEMPORARY.\nSELECT IF {1}>1.\nLIST."),
    "RANK {1} /RANK INTO t.\nCOMPUTE {0}=t.\nDELETE VARIABLES t.",
    "LOOP #i=1 TO 2.\nCOMPUTE {0}={0}+{1}.\nCOMPUTE {1}={2}.\nEND LOOP.",
    "AGGREGATE /BREAK=g /t=MEAN({1}).\nCOMPUTE {0}={0}-t/2.\nDELETE VARIABLES t.",
    "DATASET COPY b.\nADD FILES FILE=* /FILE=b /RENAME=({0} {1}={1} {0}).",
)
SAVERS = (
    ("REGRESSION /DEP x /ENTER y /SAVE RESID(s{0}).", "s{0}"),
    ("FACTOR /VARIABLES x y z /SAVE REG(1 f{0}_).", "f{0}_1"),
    ("QUICK CLUSTER x y /SAVE CLUSTER(c{0}).", "c{0}"),
)


def test_a_job_with_saves_anywhere_gives_the_tables_of_any_saved_values_or_is_refused(run, data):
    """The same job is run with each procedure replaced by a COMPUTE of arbitrary values."""
    outcomes = []
    for seed in range(60):
        rng = random.Random(seed)
        names, skipping, computing = ["x", "y", "z"], [], []
        for place in range(6):
            if rng.random() < 0.3:
                command, name = (text.format(place) for text in rng.choice(SAVERS))
                names.append(name)
                skipping.append(command)
                computing.append(f"EXECUTE.\nCOMPUTE {name}=MOD($CASENUM*7,5).\nEXECUTE.")
            else:
                skipping.append(rng.choice(STEPS).format(*rng.sample(names, 3)))
                computing.append(skipping[-1])
        last = analysis_of(rng.choice(["x y", "x y", "y z", "x z", "ALL"]))
        report = run("\n".join([*skipping, last]), data)
        outcomes.append(report.code == 2)
        if report.code == 2:
            assert "would save" in report.stderr, skipping
        else:
            assert tables(report) == tables(run("\n".join([*computing, last]), data)), skipping
    assert 10 < sum(outcomes) < 50
