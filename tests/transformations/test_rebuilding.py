"""Merges, restructuring, AGGREGATE, SHIFT VALUES, dummies and loops. Values are by hand."""

from pathlib import Path

import pandas as pd
import pytest

import discrim_cli
from discrim_cli.data.lineage import ancestors

WIDE = "id,g,a,b,c\n1,u,1,2,3\n2,v,,5,\n3,u,,,\n"
LONG = "id,t,g,x,y\n1,1,u,10,5\n1,3,u,30,\n2,1,v,11,6\n2,2,v,21,7\n"
FIRST = "id,g,x\n1,a,1\n2,a,2\n3,b,4\n4,b,7\n"
ANALYSIS = "DISCRIMINANT GROUPS=g /VARIABLES=x /STATISTICS=MEAN."


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cases(cli):
    """The lines of --cases, after a whole run with its rehearsal."""

    def call(job, data=FIRST, **files):
        for name, text in {"data": data, **files}.items():
            Path(f"{name}.csv").write_text(text)
        call.process = process = cli("-e", job, "data.csv", "--cases", "out.csv")
        return (
            Path("out.csv").read_text("utf-8-sig").split() if process.code == 0 else process.stderr
        )

    return call


BY_HAND = [
    (WIDE, "VARSTOCASES /MAKE v FROM a TO c /INDEX=k /COUNT=n /ID=row /DROP=g",
     "row,id,n,k,v 1,1,3,1,1 1,1,3,2,2 1,1,3,3,3 2,2,1,2,5"),
    (WIDE, "VARSTOCASES /MAKE v FROM a b /MAKE w FROM b c /INDEX=k(w) /KEEP=g /NULL=KEEP",
     "g,k,v,w u,b,1,2 u,c,2,3 v,b,,5 v,c,5, u,b,, u,c,,"),
    (WIDE, "VARSTOCASES /MAKE v FROM a b c id /INDEX=p(2) q(2).\nSELECT IF g = 'v'",
     "g,p,q,v v,1,2,5 v,2,2,2"),
    (LONG, "CASESTOVARS /ID=id /INDEX=t /DROP=y.\nCOMPUTE m = MEAN(x.1 TO x.3)",
     "id,g,x.1,x.2,x.3,m 1,u,10,,30,20 2,v,11,21,,16"),
    (LONG, "CASESTOVARS /ID=id /DROP=t /GROUPBY=INDEX /SEPARATOR='_' /RENAME y=z /COUNT=n",
     "id,g,n,x_1,z_1,x_2,z_2 1,u,2,10,5,30, 2,v,2,11,6,21,7"),
    (LONG, "SELECT IF t < 3.\nCASESTOVARS /ID=id /INDEX=t /FIXED=g /AUTOFIX=NO /DROP=y"
     " /VIND ROOT=i", "id,g,i1,i2,x.1,x.2 1,u,1,0,10, 2,v,1,1,11,21"),
    ("id,m,x\n1,hb,3\n1,fe,4\n2,hb,5\n", "CASESTOVARS /ID=id /INDEX=m.\nCOMPUTE d = fe - hb",
     "id,fe,hb,d 1,4,3,1 2,,5,"),
    ("id,t,x\n1,1,\n1,2,4\n2,1,5\n", "CASESTOVARS /ID=id /INDEX=t", "id,x 1,4 2,5"),
    (FIRST, "SPLIT FILE BY g.\nSHIFT VALUES VARIABLE=x RESULT=p LAG=1 /VARIABLE=g RESULT=q SHIFT=1",
     "id,g,x,p,q 1,a,1,,a 2,a,2,1, 3,b,4,,b 4,b,7,4,"),
    (FIRST, "SHIFT VALUES VARIABLE=x RESULT=p LEAD=3 /VARIABLE=x RESULT=q LAG=9",
     "id,g,x,p,q 1,a,1,7, 2,a,2,, 3,b,4,, 4,b,7,,"),
    ("g,x\nb,1\na,2\nb,6\n", "AGGREGATE OUTFILE=* MODE=ADDVARIABLES OVERWRITE=YES /BREAK=g"
     " /x=MEAN(x) /n=CGT(x,1) /o=COUT(x,2,6)", "g,x,n,o b,3.5,1,1 a,2,1,0 b,3.5,1,1"),
    (FIRST, "TEMPORARY.\nSELECT IF x < 7.\nAGGREGATE /total=SUM(x)",
     "id,g,x,total 1,a,1,7 2,a,2,7 3,b,4,7 4,b,7,"),
    (FIRST, "AGGREGATE OUTFILE='m.sav' /BREAK=g /m=MEAN(x).\n"
     "MATCH FILES FILE=* /TABLE='m.sav' /BY g", "id,g,x,m 1,a,1,1.5 2,a,2,1.5 3,b,4,5.5 4,b,7,5.5"),
    (FIRST, "DATASET DECLARE d.\nAGGREGATE OUTFILE='d' /BREAK=g /m=MAX(x).\nDATASET ACTIVATE d",
     "g,m a,2 b,7"),
    (FIRST, "DATASET COPY d.\nSELECT IF x = 7.\nADD FILES FILE=* /FILE=d /IN=old /KEEP=x",
     "x,old 7,0 1,1 2,1 4,1 7,1"),
    ("g,x\nb,1\nNA,2\na,\n", "SPSSINC CREATE DUMMIES VARIABLE=g x ROOTNAME1=p q /OPTIONS"
     " MACRONAME1='!p !q'.\nDELETE VARIABLES g x.\nCOUNT n = !p !q (1)",
     "p_1,p_2,q_3,q_4,n 0,1,1,0,1 ,,0,1,1 1,0,,,0"),
    ("x\n1\n5\n", "SPSSINC CREATE DUMMIES VARIABLE=x ROOTNAME1=p /OPTIONS ORDER=D MAXVARS=1.\n"
     "VARIABLE LEVEL x (SCALE).\nSPSSINC CREATE DUMMIES VARIABLE=x ROOTNAME1=q",
     "x,p_1,q_1 1,0,1 5,1,5"),
    ("a,b\n9,\n", "MISSING VALUES a (9).\nVECTOR v=a TO b.\nCOMPUTE p=SYSMIS(v(1)).\n"
     "COMPUTE q=SYSMIS(v(2)).\nCOMPUTE r=VALUE(v(1))", "a,b,p,q,r 9,,0,1,9"),
    ("a,b\n,2\n1,\n1,2\n", "LOOP i=a TO b.\nCOMPUTE t=i.\nEND LOOP", "a,b,i,t ,2,, 1,,1, 1,2,2,2"),
    (FIRST, "LOOP #i=2 TO 4.\nSELECT IF #i NE x.\nEND LOOP", "id,g,x 1,a,1 4,b,7"),
    (LONG, "CASESTOVARS /ID=id /INDEX=t.\nSAVE OUTFILE='w.sav'.\nGET FILE='w.sav' /KEEP=y.2 g",
     "y.2,g ,u 7,v"),
    (LONG, "STRING m (A1).\nRECODE t (1='p') (ELSE='q') INTO m.\nALTER TYPE g (A1).\n"
     "CASESTOVARS /ID=id /INDEX=m /DROP=t y.\nCOMPUTE d = q - p",
     "id,g,p,q,d 1,u,10,30,20 2,v,11,21,10"),
]  # fmt: skip


@pytest.mark.parametrize("size", [None, 2])
@pytest.mark.parametrize(("data", "job", "expected"), BY_HAND)
def test_the_cases_are_those_worked_out_by_hand(cases, batches_of, size, data, job, expected):
    if size:
        batches_of(size)
    assert cases(f"{job}.", data) == expected.split()


MERGED = "MATCH FILES /FILE=* /{}='b.csv' /BY id."
REFUSALS = [
    (MERGED.format("FILE"), "id,z\n2,1\n1,1\n", "b.csv is not sorted by id: case 2 (id = 1)"),
    (MERGED.format("TABLE"), "id,z\n1,1\n1,2\n", "case 2 (id = 1) repeats a key"),
    (MERGED.format("FILE"), "key,z\n1,1\n", "b.csv has no variable id"),
    ("STRING z (A1).\nDATASET COPY d.\nALTER TYPE z (F1).\nADD FILES FILE=* /FILE=d.", "",
     "z in d holds text, but z in the active data holds numbers"),
    ("MATCH FILES FILE=* /TABLE='b.csv'.", "", "need keys"),
    ("MATCH FILES FILE=* /IN=x.", "", "two variables would be named x"),
    ("AGGREGATE OUTFILE='data.csv' /n=N.", "", "would overwrite"),
    ("AGGREGATE /m=MEAN(g).", "", "g holds text"),
    ("AGGREGATE /x=MEAN(x).", "", "there is a variable x already"),
    ("COMPUTE t = 1.\nCASESTOVARS /ID=g /INDEX=t.", "", "two cases have g = a, t = 1"),
    ("COMPUTE t = MOD(id, 2).\nCASESTOVARS /ID=t.", "", "t = 1 do not stand together"),
    ("IF (x > 1) t = 1.\nCASESTOVARS /ID=id /INDEX=t.", "", "case 1 has no t"),
    ("CASESTOVARS /ID=g /FIXED=x /AUTOFIX=NO.", "", "x is not fixed"),
    ("CASESTOVARS /ID=g.\nCOMPUTE z = x.3.", "", "no variable x.3"),
    ("VARSTOCASES /MAKE v FROM id x /INDEX=k(3).", "", "do not come to the 2 variables"),
    ("SPSSINC CREATE DUMMIES VARIABLE=g x ROOTNAME1=a b ROOTNAME2=c.", "", "interactions"),
    ("LOOP #i=1 TO 1e15.\nEND LOOP.", "", "limit of 25,000"),
    ("LOOP.\nDO IF x.\nEND LOOP.", "", "this DO IF has no END IF"),
    ("DO IF x.\nLOOP.\nEND IF.", "", "this LOOP has no END LOOP"),
    ("LOOP.\nEXECUTE.", "", "this LOOP has no END LOOP"),
    ("BREAK.", "", "no LOOP is open"),
    ("VECTOR v(2).\nEXECUTE.\nCOMPUTE v(1)=1.", "", "there is no vector v"),
]  # fmt: skip


@pytest.mark.parametrize(("job", "other", "cause"), REFUSALS, ids=[each[2] for each in REFUSALS])
def test_a_refusal_names_its_cause(cases, job, other, cause):
    assert cause in " ".join(cases(job, b=other).split())
    assert Path("data.csv").read_text() == FIRST


def test_repeated_keys_lose_no_case_and_get_a_warning(cases):
    rows = cases(MERGED.format("FILE"), b="id,z\n1,5\n1,6\n9,7\n")
    assert rows[1:] == ["1,a,1,5", "1,,,6", "2,a,2,", "3,b,4,", "4,b,7,", "9,,,7"]
    assert "/TABLE" in cases.process.stdout + cases.process.stderr


@pytest.mark.parametrize("before", ["", "ALTER TYPE id (F2)."])
def test_a_key_with_leading_zeros_matches_its_number(cases, before):
    rows = cases(before + "\n" + MERGED.format("TABLE"), b="id,z\n002,5\n004,6\n010,7\n")
    assert [row.rpartition(",")[2] for row in rows] == ["z", "", "5", "", "6"]


def test_a_key_follows_one_that_is_declared_as_text(cases):
    job = "ALTER TYPE id (A1).\n" + MERGED.format("TABLE")
    assert cases(job, b="id,z\n2,5\n")[1:3] == ["1,a,1,", "2,a,2,5"]


def test_keys_that_never_match_get_a_warning(cases):
    assert len(cases(MERGED.format("TABLE"), b="id,z\n8,5\n")) == 5
    assert "no case of b.csv" in cases.process.stdout + cases.process.stderr


def test_a_missing_code_stays_missing_beside_a_column_with_a_stray_word(cases):
    cases("MISSING VALUES x (5 THRU 9).\nSAVE OUTFILE='coded.sav'.")
    job = "ADD FILES FILE=* /FILE='coded.sav'.\nAGGREGATE OUTFILE=* /total=SUM(x)."
    assert cases(job, "x\n10\noops\n20\n") == ["total", "37"]


@pytest.mark.parametrize("mode", ["REPLACE", "ADDVARIABLES"])
def test_one_aggregate_takes_a_column_as_text_and_as_numbers(cases, mode):
    rows = cases(f"AGGREGATE OUTFILE=* MODE={mode} /t=CGT(x,'3') /m=MEAN(x).", "x\n4\n10\n")
    assert rows[-1].split(",")[-2:] == ["1", "7"]


def test_the_given_data_is_the_active_file_wherever_that_stands(cases):
    rows = cases("ADD FILES /FILE='b.csv' /FILE=* /KEEP=id.", b="id\n9\n")
    assert rows == ["id", "9", "1", "2", "3", "4"]


def test_the_given_data_stands_in_for_the_first_file_alone(cases):
    rows = cases("ADD FILES /FILE='absent.sav' /FILE='b.csv' /KEEP=id.", b="id\n9\n")
    assert rows == ["id", "1", "2", "3", "4", "9"]


@pytest.mark.parametrize("before", ["", "SORT CASES BY g.", "COMPUTE x = x + 0."])
@pytest.mark.parametrize("filler", [0, 40_000])
def test_a_stray_word_and_a_missing_text_pass_through_a_merge(run, before, filler):
    Path("b.csv").write_text("g,x\n" + "NA,50\n" * (filler + 1) + "a,6\nb,oops\nb,10\n")
    report = run(f"{before}\nADD FILES FILE=* /FILE='b.csv'.\n{ANALYSIS}", FIRST)
    assert report.table("Group Statistics").array[:, 0] == pytest.approx([3, 7, 5])
    assert any("oops" in text for text in report.messages("warning"))


@pytest.mark.parametrize(
    "job",
    [
        "VARSTOCASES /MAKE x FROM p q.",
        "CASESTOVARS /ID=id /AUTOFIX=NO /FIXED=g.\nCOMPUTE x = q.1.",
        "AGGREGATE OUTFILE=* /BREAK=id g /x=FIRST(q).",
        "SHIFT VALUES VARIABLE=q RESULT=x LAG=0.",
    ],
)
def test_a_reshaped_column_with_a_stray_word_serves_as_numbers(run, job):
    data = "id,g,p,q\n1,a,,1\n2,a,,3\n3,b,,oops\n4,b,,5\n5,b,,9\n6,NA,,4\n"
    means = run(f"{job}\n{ANALYSIS}", data).table("Group Statistics").array[:, 0]
    assert means == pytest.approx([2, 7, 4.5])


def test_saved_predictions_and_row_labels_stay_with_their_cases():
    frame = pd.DataFrame({"id": [4, 3, 2, 1], "g": list("bbaa"), "x": [9, 8, 2, 1]}, list("pqrs"))
    Path("b.csv").write_text("id,z\n1,10\n4,40\n")
    job = f"{ANALYSIS}\nSORT CASES id.\n"
    matched = discrim_cli.run(job + MERGED.format("TABLE"), frame).cases
    assert matched.loc["p", "z"] == 40
    assert list(matched["Dis_1"]) == list(matched["g"]) == list("aabb")
    added = discrim_cli.run(job + "ADD FILES FILE='b.csv' /FILE=*.", frame).cases
    assert list(added.index) == list(range(6))
    assert list(added["Dis_1"][2:]) == list("aabb")


def test_a_model_makes_the_dummies_of_new_cases_itself(cli):
    Path("old.csv").write_text("g,s\n" + "a,u\n" * 3 + "a,v\nb,u\n" + "b,v\n" * 3)
    Path("new.csv").write_text("s\nv\nu\n")
    job = (
        "SPSSINC CREATE DUMMIES VARIABLE=s ROOTNAME1=d /OPTIONS MACRONAME1='!d'.\n"
        "DISCRIMINANT GROUPS=g /VARIABLES=!d /OUTFILE=MODEL('m.json')."
    )
    assert cli("-e", job, "old.csv").code == 0
    rows = cli("--apply", "m.json", "new.csv").stdout.splitlines()[1:]
    assert [row.split(",")[:2] for row in rows] == [["v", "b"], ["u", "a"]]


def test_each_turn_of_a_loop_draws_its_own_numbers(after):
    done = after("VECTOR v(2).\nLOOP #i=1 TO 2.\nCOMPUTE v(#i)=UNIFORM(1).\nEND LOOP.", FIRST)
    assert len({*done["v1"], *done["v2"]}) == 8


MAKERS_OF_Z = [
    "VECTOR v=u TO u.\nCOMPUTE z=v(1)",
    "VECTOR z(1).\nCOMPUTE z(1)=u.\nRENAME VARIABLES z1=z",
    "COMPUTE b=0.\nLOOP #i=1 TO 2.\nCOMPUTE z=b+x.\nCOMPUTE b=u.\nEND LOOP",
    "LOOP #i=1 TO 2.\nCOMPUTE z=#i.\nDO IF u>1.\nBREAK.\nEND IF.\nEND LOOP",
    "LOOP #i=1 TO 2.\nCOMPUTE z=#i.\nEND LOOP IF u>1",
    "LOOP z=1 TO u.\nEND LOOP",
    "AGGREGATE /BREAK=u /z=MEAN(x)",
    "AGGREGATE OUTFILE=* /BREAK=g id /z=MEAN(u)",
    "SHIFT VALUES VARIABLE=u RESULT=z LAG=1",
    "VARSTOCASES /MAKE z FROM x u",
    "MATCH FILES FILE=* /RENAME=(u=z)",
    "DATASET COPY d.\nADD FILES FILE=* /RENAME=(x=z) /FILE=d /RENAME=(u=z)",
    "MATCH FILES FILE=* /BY u /FIRST=z",
]


@pytest.mark.parametrize("job", MAKERS_OF_Z)
def test_what_a_variable_was_made_from_is_followed(after, cases, job):
    made = after(f"COMPUTE u = x * 2.\n{job}.", FIRST).dictionary.find("z")
    assert "u" in {each.name for each in ancestors([made])}
    saver = "REGRESSION /DEPENDENT x /ENTER id /SAVE PRED(u)."
    assert "REGRESSION" in cases(f"{saver}\n{job}.\nDISCRIMINANT GROUPS=g /VARIABLES=z.")


@pytest.mark.parametrize("job", [MAKERS_OF_Z[at] for at in (0, 2, 4, 6, 8, 10)])
def test_an_unknown_value_stops_no_analysis_that_does_without_it(run, job):
    report = run(f"REGRESSION /DEPENDENT x /ENTER id /SAVE PRED(u).\n{job}.\n{ANALYSIS}", FIRST)
    assert report.table("Group Statistics").array[:, 0] == pytest.approx([1.5, 5.5, 3.5])
