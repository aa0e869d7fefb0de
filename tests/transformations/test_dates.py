"""The date functions and the formats, against GNU PSPP on generated cases with missing values."""

import random
from datetime import date, timedelta

UNITS = ("years", "quarters", "months", "weeks", "days", "hours", "minutes", "seconds")
PARTS = [
    "DATE",
    "TDAY",
    "TIME",
    "HOUR",
    "MINUTE",
    "SECOND",
    "YEAR",
    "QUARTER",
    "MONTH",
    "WEEK",
    "JDAY",
    "MDAY",
    "WKDAY",
]
DATE_FORMATS = [
    "DATE11",
    "ADATE10",
    "EDATE10",
    "SDATE10",
    "JDATE7",
    "QYR8",
    "MOYR8",
    "WKYR10",
    "DATETIME17",
    "DATETIME23.2",
    "YMDHMS19",
]
NUMBER_FORMATS = [
    "F8.2",
    "F3.1",
    "N5",
    "COMMA10.2",
    "COMMA6",
    "DOT10.2",
    "DOLLAR10.2",
    "PCT8.1",
    "E10.3",
]


def _data():
    draw = random.Random(1)

    def moment():
        first = date(draw.choice([1900, 1999, 2000, 2020]), draw.randint(1, 12), 1)
        day = first + timedelta(draw.choice([-2, -1, 0, 14, 28]))
        time = draw.choice([0, draw.randrange(86400) + 0.25])
        return (day - date(1582, 10, 14)).days * 86400 + time

    def row():
        day, month = draw.choice([1, 5, 29, 31]), draw.choice([1, 2, 4, 12, 13])
        year = draw.choice([0, 29, 30, 85, 1600, 2024])
        x = round(draw.gauss(0, 1) * 10 ** draw.randint(-1, 6), 7)
        values = moment(), moment(), day, month, year, draw.randint(-30, 30), x
        return " ".join("." if draw.random() < 0.05 else str(value) for value in values)

    rows = "\n".join(row() for _ in range(80))
    return (
        "SET MXWARNS=9999 MXERRS=9999.\n"
        f"DATA LIST LIST /a b d m y n x (F20).\nBEGIN DATA\n{rows}\nEND DATA.\n"
    )


def test_the_date_functions_agree_with_pspp(pspp_agrees):
    calls = [
        *("DATE.DMY(d, m, y)", "DATE.MDY(m, d, y)", "DATE.MOYR(m, y)", "DATE.QYR(m, y)"),
        *("DATE.WKYR(d, y)", "DATE.YRDAY(y, d)", "YRMODA(y, m, d)", "TIME.HMS(d, m, n)"),
        *(f"XDATE.{part}(a)" for part in PARTS),
        *(f"DATEDIFF(a, b, '{unit}')" for unit in UNITS),
        *(f"DATESUM(a, n, '{unit}')" for unit in UNITS),
        *(f"DATESUM(a, n, '{unit}', 'rollover')" for unit in UNITS[:3]),
    ]
    computed = "".join(f"COMPUTE r{at} = {call}.\n" for at, call in enumerate(calls))
    pspp_agrees([_data() + computed])


def test_what_is_written_by_a_format_and_read_back_agrees_with_pspp(pspp_agrees):
    pairs = [
        *(("a", format) for format in DATE_FORMATS),
        *(("x", format) for format in NUMBER_FORMATS),
        *(("d * 4321", format) for format in ("TIME8", "DTIME11", "MTIME8")),
        ("MOD(m, 7) + 1", "WKDAY3"),
        ("MOD(m, 12) + 1", "MONTH9"),
    ]
    converted = "".join(
        f"STRING s{at} (A24).\nCOMPUTE s{at} = STRING({value}, {format}).\n"
        f"COMPUTE r{at} = NUMBER(s{at}, {format.partition('.')[0]}).\n"
        f"COMPUTE s{at} = CONCAT('|', s{at}).\n"
        for at, (value, format) in enumerate(pairs)
    )
    pspp_agrees([_data() + converted])


def test_data_list_reads_periods_and_intervals_as_pspp_does(pspp_agrees):
    pspp_agrees(
        [
            "DATA LIST LIST /j (JDATE7) q (QYR8) m (MOYR8) w (WKYR10) d (DTIME11) t (MTIME5).\n"
            "BEGIN DATA\n2020060 3Q2020 feb-2020 10WK2020 '2 03:04:05' 05:30\n. . . . . .\n"
            "END DATA.\nFORMATS ALL (F20)."
        ]
    )
