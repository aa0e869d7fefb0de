"""Merges, AGGREGATE, loops and macros, on generated cases with gaps, beside GNU PSPP."""

import random

import pytest


def cases(seed, names="k x y w s", count=24, keys=None):
    """Sorted by the first variable. 9 is user-missing in the second."""
    draw, (key, first, second, weight, text) = random.Random(seed), names.split()
    keys = keys or sorted(draw.choices(range(-1, 9), k=count))

    def number():
        return draw.choice([".", 9, *range(-3, 6), round(draw.gauss(0, 3), 2)])

    rows = "\n".join(
        f"{'.' if each < 0 else each} {number()} {number()}"
        f" {draw.randint(1, 3)} {draw.choice('abc')}"
        for each in keys
    )
    return (
        f"DATA LIST LIST /{key} {first} {second} {weight} (F8.2) {text} (A2).\n"
        f"BEGIN DATA\n{rows}\nEND DATA.\nMISSING VALUES {first} (9).\n"
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_merges(pspp_agrees, tmp_path, seed):
    other, table = (f"'{tmp_path / name}.sav'" for name in ("other", "table"))
    files = (
        f"{cases(seed + 10, 'k x z v t', 15)}SAVE OUTFILE={other}.\n"
        f"{cases(seed + 20, 'k p q r u', keys=[-1, 1, 2, 4, 7, 11])}SAVE OUTFILE={table}.\n"
        f"{cases(seed)}"
    )
    commands = [
        f"MATCH FILES /FILE=* /FILE={other}",
        f"MATCH FILES /FILE=* /IN=a /FILE={other} /IN=b /BY k /FIRST=f /LAST=l",
        f"MATCH FILES /FILE={other} /RENAME=(x z=z2 x2) /FILE=* /BY k /DROP=v s",
        f"MATCH FILES /FILE=* /TABLE={table} /IN=found /BY k /KEEP=u k p TO q",
        f"MATCH FILES /TABLE={table} /RENAME=(p=y) /FILE={other} /FILE=* /RENAME=(y=y2) /BY k",
        "SORT CASES k (D) s.\nMATCH FILES /FILE=* /BY k (D) s /FIRST=f /LAST=l",
        f"ADD FILES /FILE=* /IN=a /FILE={other} /RENAME=(t=s) /FILE={table}",
        f"ADD FILES /FILE={other} /FILE=* /IN=a /BY k /FIRST=f /LAST=l /DROP=y",
        f"ADD FILES /FILE=* /FILE={other}.\nCOMPUTE twice = 2 * x",
    ]
    pspp_agrees([f"{files}{command}." for command in commands])


@pytest.mark.parametrize("seed", [1, 2])
def test_aggregate(pspp_agrees, seed):
    names = ["SUM", "MEAN", "SD", "MIN", "MAX", "FIRST", "LAST", "N", "NU", "NMISS", "NUMISS"]
    plain = [f"{name}(x)" for name in names]
    tests = ["PGT(x,1)", "PLT(y,0)", "FIN(x,0,3)", "FOUT(y,3,0)", "PIN(s,'a ','b ')"]
    more = ["MEAN.(x)", "MEDIAN(x)", "MAX(s)", "FIRST(s)", "N", "NU"]
    every = " ".join(f"/v{n}={each}" for n, each in enumerate([*plain, *tests, *more]))
    commands = [
        f"AGGREGATE OUTFILE=* /BREAK=k {every}",
        f"WEIGHT BY w.\nAGGREGATE OUTFILE=* /BREAK=s {every}",
        f"AGGREGATE OUTFILE=* MODE=ADDVARIABLES /BREAK=k {every}",
        "AGGREGATE OUTFILE=* /MISSING=COLUMNWISE /BREAK=k /a b=SUM(x y) /n=N(x)",
        "AGGREGATE OUTFILE=* /BREAK=s (D) k (A) /a 'First' b 'Second'=MEAN(x TO y)",
        "AGGREGATE OUTFILE=* /PRESORTED /BREAK=s /n=N",
        "COMPUTE f = y > 0.\nFILTER BY f.\nAGGREGATE OUTFILE=* /BREAK=s /m=MEAN(x)",
    ]
    pspp_agrees([f"{cases(seed, count=40)}{command}." for command in commands])


def test_loops(pspp_agrees):
    jobs = [
        # PSPP takes a missing bound for a very low number.
        "COMPUTE t=0.\nLOOP i=SUM(x,0) TO y.\nCOMPUTE t=t+i.\nEND LOOP.",
        "COMPUTE t=0.\nLOOP #i=5 TO SUM(x,0) BY -2 IF t<7.\nCOMPUTE t=t+#i.\nEND LOOP.",
        "COMPUTE t=0.\nLOOP #i=1 TO 4 BY y.\nCOMPUTE t=t+1.\nEND LOOP IF t>5.",
        "COMPUTE t=x.\nLOOP.\nCOMPUTE t=t+1.\nEND LOOP IF t>y.",
        "COMPUTE t=0.\nLOOP IF x>0.\nCOMPUTE t=t+1.\nEND LOOP.",
        "SET MXLOOPS=7.\nCOMPUTE t=0.\nLOOP.\nCOMPUTE t=t+w.\nEND LOOP.\nEXECUTE.\nSET MXLOOPS=40.",
        "COMPUTE t=0.\nLOOP #i=1 TO 50.\nLOOP #j=1 TO w.\nDO IF #j>x.\nBREAK.\nEND IF.\n"
        "COMPUTE t=t+#i*#j.\nEND LOOP.\nEND LOOP.",
        "DO IF y>0.\nLOOP #i=1 TO w.\nCOMPUTE #sum=#sum+1.\nEND LOOP.\nEND IF.\nCOMPUTE t=#sum.",
        "VECTOR v=x TO w /a b(3).\nLOOP #i=1 TO 3.\nCOMPUTE a(4-#i)=v(#i)*2.\n"
        "IF (v(#i)>0) b(#i)=v(w).\nEND LOOP.",
        "VECTOR v=x TO w.\nCOMPUTE a=v(k)+0.\nCOMPUTE b=MISSING(v(w)).\nCOMPUTE v(k)=100.",
        "VECTOR t(3,A2).\nCOMPUTE t(w)=CONCAT(RTRIM(s),'yz').\nSTRING u (A2).\nCOMPUTE u=t(2).",
    ]
    pspp_agrees([cases(3) + job for job in jobs])


def test_macros(pspp_agrees):
    bodies = [
        "!DO !v !IN (!2) COMPUTE !CONCAT(!v,_,!LENGTH(!2))=!v*!1.\n!DOEND",
        "!DO !i=3 !TO !1 !BY -2.5 COMPUTE x=x*2+!i.\n!DOEND",
        "!IF (!1 !EQ -2 !AND !NOT (!HEAD(!2) = y) | 0) !THEN COMPUTE a=1.\n"
        "!ELSE COMPUTE b=1.\n!IFEND",
        "!IF (10 < 2) !THEN !IF (a = A) !THEN COMPUTE a=1.\n!ELSE COMPUTE b=1.\n!IFEND !IFEND",
        "!LET !n=!NULL !DO !v !IN (!TAIL(!2)) !LET !n=!CONCAT(!n,!BLANKS(2)) !DOEND\n"
        "COMPUTE a=!LENGTH(!n)+!INDEX(!2,w)/10.",
        "STRING a (A9).\nCOMPUTE a=!QUOTE(!UPCASE(!CONCAT(!SUBSTR(!2,3),!SUBSTR(banana,2,2),!1))).",
    ]
    define = "DEFINE !m (!POS !TOKENS(1) /!POS !CMDEND)\n{}\n!ENDDEFINE.\n!m -2 x y w."
    pspp_agrees([cases(4) + define.format(body) for body in bodies])
