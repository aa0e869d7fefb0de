"""Each function, against a hand calculation and against GNU PSPP."""

import math

import numpy as np
import pytest

from discrim_cli.data.expressions.functions import FUNCTIONS
from discrim_cli.errors import JobError

DATA = """\
DATA LIST LIST /a b c none coded (F8.2) s (A12).
BEGIN DATA
2 4 9 . 99 'Ab cab'
END DATA.
MISSING VALUES coded (99).
VALUE LABELS a 2 'two'.
"""
NUMBERS = {
    "ABS(-a)": 2,
    "ARCOS(0)": math.pi / 2,
    "ARSIN(1)": math.pi / 2,
    "ARSIN(a)": None,
    "ARTAN(1)": math.pi / 4,
    "COS(0) + SIN(ARSIN(.5)) + TAN(ARTAN(a))": 3.5,
    "LN(EXP(a)) + LG10(1000) + SQRT(c)": 8,
    "LNGAMMA(b)": math.log(6),
    "MOD(-c, b)": -1,
    "MOD(0, none)": 0,
    "0 * none": 0,
    "0 / none": 0,
    "0 ** 0": None,
    "0 ** none": 0,
    "none ** 0": 1,
    "a / 0": None,
    "coded + 1": None,
    "RND(2.5)": 3,
    "RND(-2.5)": -3,
    "RND(2.49)": 2,
    "RND(4.57, .1)": 4.6,
    "RND(9.62 - 5.82 - 9.21 + 6.91)": 2,
    "TRUNC(-2.7)": -2,
    "TRUNC(.3 / .1)": 3,
    "TRUNC(c, b)": 8,
    "CDFNORM(0) + PROBIT(.5)": 0.5,
    "CDF.NORMAL(5, 3, a)": (1 + math.erf(0.5**0.5)) / 2,
    "IDF.NORMAL(CDFNORM(1), 3, a)": 5,
    "CDF.CHISQ(b, 2)": 1 - math.exp(-2),
    "SIG.CHISQ(b, 2)": math.exp(-2),
    "IDF.CHISQ(.75, 2)": 2 * math.log(4),
    "CDF.T(1, 1)": 0.75,
    "IDF.T(.75, 1)": 1,
    "CDF.F(3, 2, 2)": 0.75,
    "SIG.F(3, 2, 2)": 0.25,
    "IDF.F(.75, 2, 2)": 3,
    "DATE.DMY(15, 10, 1582)": 86400,
    "YRMODA(1582, 10, 16)": 2,
    "YRMODA(1, 1, 1) - YRMODA(1900, 1, 1)": 365,
    "DATE.MOYR(11, 1582)": 18 * 86400,
    "DATE.QYR(2, 1583)": (79 + 90) * 86400,
    "DATE.WKYR(2, 1583)": (79 + 7) * 86400,
    "DATE.YRDAY(1583, 2)": (79 + 1) * 86400,
    "TIME.DAYS(a) + TIME.HMS(1, 2, 3)": 2 * 86400 + 3723,
    "CTIME.HOURS(5400) + CTIME.MINUTES(30) + CTIME.SECONDS(a)": 4,
    "XDATE.DATE(90061) + XDATE.TDAY(90061)": 86401,
    "XDATE.TIME(90061)": 3661,
    "100 * XDATE.HOUR(90123) + 10 * XDATE.MINUTE(90123) + XDATE.SECOND(90123)": 123,
    "XDATE.QUARTER(DATE.DMY(1, 7, 2000))": 3,
    "XDATE.WEEK(DATE.DMY(8, 1, 2000))": 2,
    "XDATE.JDAY(DATE.DMY(31, 12, 2000))": 366,
    "XDATE.WKDAY(DATE.DMY(1, 1, 2000))": 7,
    "DATEDIFF(DATE.DMY(28, 2, 2001), DATE.DMY(1, 3, 1990), 'years')": 10,
    "XDATE.MDAY(DATESUM(DATE.DMY(31, 1, 2001), 1, 'months'))": 28,
    "XDATE.MDAY(DATESUM(DATE.DMY(31, 1, 2001), 1, 'months', 'rollover'))": 3,
    "NUMBER('1.5D2', E8.0) + NUMBER('2+1', F8.0)": 170,
    "NUMBER('16-X-1582', DATE11)": 2 * 86400,
    "NUMBER('05:30', MTIME5)": 330,
    "CTIME.DAYS(DATE.MDY(3, 1, 2000) - DATE.DMY(1, 2, 2000))": 29,
    "XDATE.YEAR(DATE.DMY(31, 12, 1999))": 1999,
    "XDATE.MONTH(DATE.DMY(31, 12, 1999))": 12,
    "XDATE.MDAY(DATE.DMY(31, 12, 1999))": 31,
    "SUM(a TO coded)": 15,
    "SUM(none, coded)": None,
    "MEAN(a TO coded)": 5,
    "MEAN.3(a TO coded)": 5,
    "MEAN.4(a TO coded)": None,
    "MEDIAN(c, a, none, b)": 4,
    "MEDIAN(a, b)": 3,
    "VARIANCE(a TO none)": 13,
    "VAR(a, none)": None,
    "SD(a TO c)": 13**0.5,
    "CFVAR(a, b, c)": 13**0.5 / 5,
    "MIN(none, b, c) + MAX(a TO coded)": 13,
    "MAX.2(a, none)": None,
    "NMISS(a TO coded) + 10 * NVALID(a TO coded)": 32,
    "MISSING(coded) + SYSMIS(coded) + VALUE(coded)": 100,
    "ANY(a, 1, 2) + RANGE(b, a, c)": 2,
    "INDEX(s, 'b')": 2,
    "RINDEX(s, 'b')": 6,
    "INDEX(s, 'x')": 0,
    "INDEX(s, 'ac', 1)": 4,
    "LENGTH(RTRIM(s))": 6,
    "NUMBER('12.5', F8.0)": 12.5,
    "NUMBER('125', F8.1)": 12.5,
    "NUMBER('1259', F3.0)": 125,
    "NUMBER('1,250', COMMA8.0)": 1250,
    "NUMBER('1.250,5', DOT8.0)": 1250.5,
    "NUMBER(s, F8.0)": None,
    "CONCAT('a', ' ') = 'a'": 1,
}
TEXTS = {
    "CONCAT(RTRIM(s), ' ', 'x')": "Ab cab x",
    "CONCAT(UPCASE('e'), LOWER('AB'))": "Eab",
    "SUBSTR(s, 4)": "cab",
    "SUBSTR(s, 2, 3)": "b c",
    "SUBSTR(s, 20, 3)": "",
    "LTRIM('  x')": "x",
    "LTRIM('00x0', '0')": "x0",
    "RTRIM('0x00', '0')": "0x",
    "LPAD('7', 3, '0')": "007",
    "CONCAT(RPAD('7', 3), '|')": "7  |",
    "REPLACE(s, 'b', 'XY')": "AXY caXY",
    "REPLACE(s, 'b', '', 1)": "A cab",
    "MIN('b', 'a', 'c')": "a",
    "STRING(a, F5.2)": " 2.00",
    "STRING(-.125, F5.2)": " -.13",
    "STRING(2.5, F1.0)": "3",
    "STRING(123.456, F5.2)": "123.5",
    "STRING(123, F2.0)": "**",
    "STRING(none, F3.0)": "  .",
    "STRING(c, N3)": "009",
    "STRING(1234.5, DOLLAR10.2)": " $1,234.50",
    "STRING(123456789, F8.2)": "1.2E+008",
    "STRING(86400, ADATE10)": "10/15/1582",
    "LPAD('abc', -1)": "abc",
    "VALUELABEL(a)": "two",
    "'much too long for twelve'": "much too lon",
}
# PSPP lacks these, or differs: it pads text to its width, changes the case of ASCII letters
# alone, takes 0/0 for 0, and takes no fuzz bits for the default six.
NOT_IN_PSPP = {
    "0 / 0": None,
    "CHAR.LPAD('7', 6, 'ab')": "abab7",
    "CHAR.RPAD('7', 5, 'ab')": "7abab",
    "TIME.HMS(1.5) + TIME.HMS(0, 90)": 10800,
    "NUMBER('16101582', EDATE10) + NUMBER('16OCT1582', DATE9)": 4 * 86400,
    "NUMBER('31.02.2001', EDATE10)": None,
    "STRING(59.999, TIME11.2)": "00:01:00.00",
    "MEAN.3(a, b)": None,
    "MOD(0, 0)": None,
    "RND(9.62 - 5.82 - 9.21 + 6.91, 1, 0)": 1,
    "UPCASE('é')": "É",
    "CHAR.LENGTH('é ') + 10 * LENGTH('é')": 21,
    "CHAR.INDEX('ébé', 'b') + 10 * CHAR.RINDEX('ébé', 'é')": 32,
    "CONCAT(s, UPPER('x'))": "Ab cabX",
    "CHAR.SUBSTR(CHAR.RPAD(CHAR.LPAD('é', 2, '-'), 3, '+'), 2)": "é+",
    "'elevenbytesé'": "elevenbytes",
}
SHARED = NUMBERS | TEXTS


def _job(expression, expected):
    declaration = "STRING r (A12).\n" if isinstance(expected, str) else ""
    return f"{DATA}{declaration}COMPUTE r = {expression}."


@pytest.mark.parametrize(("expression", "expected"), (SHARED | NOT_IN_PSPP).items())
def test_a_function_gives_the_value_worked_out_by_hand(after, expression, expected):
    assert after(_job(expression, expected))["r"] == [pytest.approx(expected, abs=1e-9)]


def test_pspp_gives_the_same_values(pspp_agrees):
    pspp_agrees([_job(*each) for each in SHARED.items()])


def test_every_function_has_a_hand_calculation():
    tested = " ".join(SHARED | NOT_IN_PSPP)
    assert [name for name in FUNCTIONS if f"{name}(" not in tested] == []


@pytest.mark.parametrize(
    ("expression", "mean", "variance"),
    [
        ("UNIFORM(6)", 3, 3),
        ("NORMAL(2)", 0, 4),
        ("RV.UNIFORM(1, 7)", 4, 3),
        ("RV.NORMAL(5, 2)", 5, 4),
        ("RV.BERNOULLI(.2)", 0.2, 0.16),
        ("RV.BINOM(10, .2)", 2, 1.6),
        ("RV.POISSON(3)", 3, 3),
        ("RV.EXP(2)", 0.5, 0.25),
        ("RV.CHISQ(4)", 4, 8),
        ("RV.T(12)", 0, 1.2),
        ("UNIFORM(6) - UNIFORM(6)", 0, 6),
    ],
)
def test_draws_have_the_moments_of_their_distribution(after, expression, mean, variance):
    draws = np.array(after(f"COMPUTE r = {expression} + 0 * x.", "x\n" + "1\n" * 10_000)["r"])
    assert abs(draws.mean() - mean) < 4 * math.sqrt(variance / len(draws))
    assert draws.var() == pytest.approx(variance, rel=0.1)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("MEAN(a, s)", "needs a number"),
        ("LENGTH(a)", "needs text"),
        ("LOWER(s)", "STRING r"),
        ("NUMBER(s, CCA11)", "not supported"),
        ("NUMBER(s, 8)", "needs a format"),
        ("DATEDIFF(a, b, 'yeers')", "no unit 'yeers'"),
        ("DATEDIFF(a, b, s)", "unit in quotes"),
        ("DATESUM(a, b, 'days', 'near')", "no method"),
        ("LAG(a, b)", "fixed count"),
        ("ABS(" * 101 + "a" + ")" * 101, "100 levels"),
    ],
)
def test_a_senseless_call_is_refused(after, expression, message):
    with pytest.raises(JobError) as caught:
        after(f"{DATA}COMPUTE r = {expression}.")
    assert message in str(caught.value)


def test_an_expression_at_the_depth_limit_runs(after):
    assert after(f"{DATA}COMPUTE r = {'ABS(' * 100}a{')' * 100}.")["r"] == [2]
