"""Macros and DO REPEAT against the same commands written out by hand."""

import pytest

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.job import parse_job
from discrim_cli.syntax.nodes import rewritten


def meaning(job):
    return rewritten(parse_job(job).commands, (Span,), lambda span: None)


EXPANSIONS = [
    ("DEFINE !v () a b !ENDDEFINE.\nMISSING VALUES !V (9).", "MISSING VALUES a b (9)."),
    ("define v()\n\n a\n b\n\n!enddefine\nMISSING VALUES v (9).", "MISSING VALUES a b (9)."),
    ("DEFINE !v () a !ENDDEFINE.\nTITLE '!v'.", "TITLE '!v'."),
    ("DEFINE !v () a !ENDDEFINE.\nDEFINE !v () b !ENDDEFINE.\nWEIGHT BY !v.", "WEIGHT BY b."),
    ("DEFINE !v () !w !ENDDEFINE.\nDEFINE !w () b !ENDDEFINE.\nWEIGHT BY !v.", "WEIGHT BY b."),
    (
        "DEFINE !m ().\n* it's two.\nWEIGHT BY a.\n\nWEIGHT\n OFF.\n!ENDDEFINE.\n!m.",
        "WEIGHT BY a.\nWEIGHT OFF.",
    ),
    (
        "DEFINE !m (!POS !TOKENS(1) /!POS !CHAREND('/') /!POS !ENCLOSE('[',']') /!POS !CMDEND)\n"
        "MISSING VALUES !1 (!2) !3 (!4).\n!ENDDEFINE.\n!m a 1 2 / [b TO c] -1, 9.",
        "MISSING VALUES a (1 2) b TO c (-1 9).",
    ),
    (
        "DEFINE !m (!POS !TOK(1) /!POS !TOK(2)) MISSING VALUES !* (0) !ENDDEFINE.\n!m a b c.",
        "MISSING VALUES a b c (0).",
    ),
    (
        "DEFINE !m (v=!CHAREND('/') /code=!DEFAULT(9) !TOKENS(1))\nMISSING VALUES !v (!code).\n"
        "!ENDDEFINE.\n!m v=a b.\n!m CODE=1 v=c /.",
        "MISSING VALUES a b (9).\nMISSING VALUES c (1).",
    ),
    (
        "DEFINE !m (n=!TOKENS(1) /t=!TOKENS(1))\n"
        "VAR LABELS !CONCAT(q,!n,'_',!UNQUOTE(!t)) !QUOTE(!CONCAT('Bob''s ',!t)).\n"
        "!ENDDEFINE.\n!m n=01 t='x'.",
        'VAR LABELS q01_x "Bob\'s x".',
    ),
    ("DEFINE !p () 'a/' !ENDDEFINE.\nTITLE !p + 'b'.", "TITLE 'a/b'."),
    (
        "DEFINE !v () a !ENDDEFINE.\n"
        "DEFINE !m () TITLE !QUOTE(!v) + !QUOTE(!EVAL(!v)) !ENDDEFINE.\n!m.",
        "TITLE '!va'.",
    ),
    ("DEFINE !unused () !DO !i=1 !TO 3 !DOEND !ENDDEFINE.\nTITLE Hi!there.", "TITLE 'Hi!there'."),
    (
        "DO REPEAT v=a b c /n=-1.5 2 TO 3 /t='x' 'y' 'z'.\nVALUE LABELS V n t.\nEND REPEAT PRINT.",
        "VALUE LABELS a -1.5 'x'.\nVALUE LABELS b 2 'y'.\nVALUE LABELS c 3 'z'.",
    ),
    (
        "DEFINE !v () a b !ENDDEFINE.\nDO REPEAT x=!v.\n+ SELECT IF x.\nWEIGHT BY x.\nEND REPEAT.",
        "SELECT IF a.\nWEIGHT BY a.\nSELECT IF b.\nWEIGHT BY b.",
    ),
    (
        "DEFINE !m () !DO !i=1 !TO 9\n* Don't stop yet.\n!IF (!i = 3) !THEN !BREAK !IFEND\n"
        "+ SELECT IF x > !i.\n!DOEND\n!ENDDEFINE.\n!m.",
        "SELECT IF x > 1.\nSELECT IF x > 2.",
    ),
    (
        "DEFINE !m () !LET !t=!QUOTE(!CONCAT(a,' ',b))\nTITLE !t.\n!ENDDEFINE.\n!m.",
        "TITLE 'a b'.",
    ),
]


@pytest.mark.parametrize(("job", "by_hand"), EXPANSIONS)
def test_an_expansion_equals_the_commands_written_out(job, by_hand):
    assert meaning(job) == meaning(by_hand)


DOUBLING = "".join(f"DEFINE !m{n} () !m{n + 1} !m{n + 1} !ENDDEFINE.\n" for n in range(40))
LONG = "a" * 20_000
MISTAKES = [
    ("DEFINE !m ()\nWEIGHT BY a b.\n!ENDDEFINE.\n!m.", "job:2:13", "does not expect b"),
    ("DEFINE !m (!POS !CMDEND) WEIGHT BY !1 !ENDDEFINE.\n!m a b.", "job:2:6", "not expect b"),
    ("DEFINE !m ()\n!IF (1) !THEN a\n!ENDDEFINE.\n!m.", "job:2:1", "!IF has no !IFEND"),
    ("DEFINE !m () !BREAK !ENDDEFINE.\n!m.", "job:1:14", "!BREAK has no !DO"),
    ("DEFINE !m () !OFFEXPAND !ENDDEFINE.\n!m.", "job:1:14", "!OFFEXPAND is not supported"),
    ("DEFINE !m () !QUOTE(!SUBSTR(a,0)) !ENDDEFINE.\n!m.", "job:1:21", "cannot take these"),
    ("DEFINE !m (a=!CMDEND) !LET !a=1 !ENDDEFINE.\n!m.", "job:1:28", "!a is an argument"),
    ("DEFINE !m () !DO !i=1 !TO x !DOEND !ENDDEFINE.\n!m.", "job:1:27", "needs a number"),
    ("DEFINE !m () !DO !i=1 !TO 2 !BY 0 !DOEND !ENDDEFINE.\n!m.", "job:1:33", "count by 0"),
    ("DEFINE !m () !DO !i=1 !TO 1e99 !DOEND !ENDDEFINE.\n!m.", "job:1:14", "limit of 20,000"),
    (
        "DEFINE !m () !LET !a=x !DO !i=1 !TO 99 !LET !a=!CONCAT(!a,!a) !DOEND !ENDDEFINE.\n!m.",
        "job:2:1",
        "limit of 1,000,000",
    ),
    ("DEFINE !m (a=!NOEXPAND !CMDEND) !ENDDEFINE.", "job:1:14", "does not expect !NOEXPAND"),
    ("DEFINE !m (a=!TOKENS(x)) !ENDDEFINE.", "job:1:23", "!TOKENS cannot take"),
    ("DEFINE !m (!POS !TOKENS(2)) !ENDDEFINE.\n!m a.", "job:2:4", "ends too soon"),
    ("DEFINE !m () a.", "job:1:1", "no !ENDDEFINE"),
    ("DEFINE (a) !ENDDEFINE.", "job:1:8", "does not expect ("),
    ("WEIGHT BY !w.", "job:1:11", "no macro !w"),
    ("DEFINE !m () !m !ENDDEFINE.\n!m.", "job:1:14", "deeper than the limit of 50"),
    (f"DEFINE !m40 () {LONG} !ENDDEFINE.\n{DOUBLING}!m0.", "job:41:", "limit of 1,000,000"),
    ("DO REPEAT n=1 TO 1000000000.\nEND REPEAT.", "job:1:13", "limit of 1,000,000"),
    ("DO REPEAT a=x y /b=1.\nEND REPEAT.", "job:1:18", "list of b has 1 items"),
    ("DO REPEAT a=x.\nWEIGHT BY a.", "job:1:1", "no END REPEAT"),
    ("DO REPEAT a=x.\nDO REPEAT b=y.", "job:2:1", "cannot stand inside"),
    ("END REPEAT.", "job:1:1", "no DO REPEAT"),
]


@pytest.mark.parametrize(("job", "place", "cause"), MISTAKES, ids=[each[2] for each in MISTAKES])
def test_a_mistake_points_at_where_it_was_written(job, place, cause):
    with pytest.raises(JobError) as caught:
        parse_job(job)
    assert str(caught.value.span).startswith(place)
    assert cause in caught.value.cause
