"""SET, PRESERVE and RESTORE, and what they bear on."""

from datetime import datetime, timedelta

import pytest

from discrim_cli.errors import JobError

ONE = "DATA LIST LIST /x.\nBEGIN DATA\n2\nEND DATA.\n"
COMMA = "SET DECIMAL=COMMA.\n"
YEARS = (
    "DATA LIST LIST /d (EDATE8).\nBEGIN DATA\n01.02.40\nEND DATA.\n"
    "COMPUTE a = XDATE.YEAR(d).\nCOMPUTE b = XDATE.YEAR(DATE.DMY(1, 2, 40)).\n"
    "COMPUTE c = XDATE.YEAR(NUMBER('1.2.40', EDATE8)).\n"
)


def _messages(result):
    return [each for each in result.session.document.items if each.kind == "warning"]


@pytest.mark.parametrize(
    ("layout", "line"),
    [
        ("FREE /x y", "1,75 70,5"),
        ("LIST /x y", "1,75 70,5"),
        ("FIXED /x 1-4 y 5-8 (1)", "1,75 705"),
    ],
)
def test_a_decimal_comma_governs_inline_data_and_files(after, tmp_path, layout, line):
    (path := tmp_path / "values.txt").write_text(line + "\n")
    for job in (
        f"DATA LIST {layout}.\nBEGIN DATA\n{line}\nEND DATA.",
        f"DATA LIST FILE='{path}' {layout}.",
    ):
        result = after(COMMA + job)
        assert result.columns == {"x": [1.75], "y": [70.5]}
        assert not _messages(result)


@pytest.mark.parametrize(("mark", "expected"), [("COMMA", 1.234), ("DOT", 1234)])
def test_the_decimal_mark_settles_what_a_file_leaves_open(after, tmp_path, mark, expected):
    (path := tmp_path / "values.txt").write_text("1,234;2\n")
    job = f"GET DATA /TYPE=TXT /FILE='{path}' /DELIMITERS=';' /VARIABLES=x F8 y F8."
    assert after(f"SET DECIMAL {mark}.\n{job}")["x"] == [expected]


def test_a_file_that_stands_in_keeps_its_own_mark(after):
    job = "GET DATA /TYPE=TXT /FILE='a.txt' /DELIMITERS=';' /FIRSTCASE=2 /VARIABLES=x F8 y F8."
    assert after(COMMA + job, "x,y\n1.5,2\n")["x"] == [1.5]


def test_some_formats_have_a_mark_of_their_own(after):
    job = "DATA LIST LIST /a (COMMA9) b (DOT9) c (DOLLAR9).\nBEGIN DATA\n1,234.5 1.234,5 $1.5\n"
    assert after(f"{COMMA}{job}END DATA.").columns == {"a": [1234.5], "b": [1234.5], "c": [1.5]}


def test_a_decimal_comma_governs_conversions(after):
    result = after(
        f"{COMMA}{ONE}STRING s t (A4).\nCOMPUTE s = STRING(x / 8, F4.2).\nCOMPUTE t = s.\n"
        "COMPUTE n = NUMBER(s, F4).\nRECODE s (CONVERT) INTO r.\nALTER TYPE t (F4.2)."
    )
    assert result.columns == {"x": [2], "s": [" ,25"], "t": [0.25], "n": [0.25], "r": [0.25]}


def test_a_decimal_comma_governs_a_typed_matrix(after):
    job = "MATRIX DATA VARIABLES=ROWTYPE_ a b.\nBEGIN DATA\nMEAN 1,5 2,5\nEND DATA."
    assert after(COMMA + job)["b"] == [2.5]


def test_a_decimal_comma_governs_a_written_csv(after, tmp_path):
    path = tmp_path / "out.csv"
    after(f"{COMMA}{ONE}COMPUTE y = x / 8.\nSAVE TRANSLATE OUTFILE='{path}' /TYPE=CSV.")
    assert path.read_text("utf-8-sig").split() == ["2;0,25"]


def test_commas_under_a_foreign_locale_ask_for_a_decimal_mark(after):
    job = "SET LOCALE='de_DE'.\nDATA LIST FREE /x.\nBEGIN DATA\n1,5\nEND DATA."
    assert len(_messages(after(job))) == 1
    assert not _messages(after(COMMA + job))
    assert not _messages(after(job.replace("de_DE", "en_US")))


@pytest.mark.parametrize(("epoch", "year"), [(1940, 1940), (1941, 2040), (1800, 1840)])
def test_the_epoch_gives_two_digit_years_their_century(after, epoch, year):
    result = after(f"SET EPOCH={epoch}.\n{YEARS}")
    assert result["a"] == result["b"] == result["c"] == [year]


def test_the_automatic_epoch_reaches_thirty_years_ahead(after):
    last = datetime.now().year + 30
    years = "".join(
        f"COMPUTE y{n} = XDATE.YEAR(DATE.MOYR(1, {(last + n) % 100})).\n" for n in (0, 1)
    )
    result = after(f"SET EPOCH=1800.\nSET EPOCH=AUTO.\n{ONE}{years}")
    assert (result["y0"], result["y1"]) == ([last], [last - 99])


def test_restore_brings_back_every_setting(after):
    result = after(
        "SET EPOCH=1900.\nPRESERVE.\nSET EPOCH=2000 DECIMAL=COMMA FORMAT=F5.1.\nRESTORE.\n"
        f"{YEARS}COMPUTE n = NUMBER('1.5', F3)."
    )
    assert (result["a"], result["n"]) == ([1940], [1.5])
    assert result.dictionary.find("n").format == "F8.2"


def test_a_setting_does_not_reach_back_past_a_reading_of_the_data(after):
    result = after(f"SET EPOCH=1900.\n{YEARS}EXECUTE.\nSET EPOCH=2000.")
    assert result["a"] == result["b"] == result["c"] == [1940]


def test_format_fuzz_bits_and_leading_zero(after):
    result = after(
        f"SET FORMAT=F6.3 FUZZBITS=0 LEADZERO=ON.\n{ONE}COMPUTE t = TRUNC(.3 / .1).\n"
        "NUMERIC n.\nSTRING s (A3).\nCOMPUTE s = STRING(.5, F3.1)."
    )
    assert (result["t"], result["s"]) == ([2], ["0.5"])
    assert result.dictionary.find("t").format == result.dictionary.find("n").format == "F6.3"


@pytest.mark.parametrize("setting", ["DECIMAL=POINT", "EPOCH=30", "FUZZBITS=99", "FORMAT=A8"])
def test_a_senseless_setting_is_refused(after, setting):
    with pytest.raises(JobError, match=r"no such value|numeric format"):
        after(f"SET {setting}.\n{ONE}")


def test_pspp_agrees_on_when_a_setting_takes_hold(pspp_agrees):
    pspp_agrees(
        [
            f"SET EPOCH=1900.\n{ONE}COMPUTE y = DATE.DMY(1, 2, x).\nSET EPOCH=2000.",
            f"{COMMA}{ONE}COMPUTE y = NUMBER('1,5', F3).\nEXECUTE.\nSET DECIMAL=DOT.",
        ]
    )


def test_a_date_can_be_labelled_and_declared_missing(after):
    result = after(
        "DATA LIST LIST /d (ADATE10).\nBEGIN DATA\n01/15/2020\n02/15/2020\nEND DATA.\n"
        "VALUE LABELS d '01/15/2020' 'First'.\nMISSING VALUES d ('2/15/2020').\n"
        "STRING s (A5).\nCOMPUTE s = VALUELABEL(d).\nCOMPUTE m = MISSING(d)."
    )
    assert (result["s"], result["m"]) == (["First", ""], [0, 1])


def test_the_system_variables_tell_the_time(after):
    result = after(
        f"{ONE}COMPUTE t = $TIME.\nCOMPUTE j = $JDATE.\nCOMPUTE d = NUMBER($DATE11, DATE11)."
    )
    now = (datetime.now() - datetime(1582, 10, 14)) / timedelta(days=1)
    assert result["t"][0] / 86400 == pytest.approx(now, abs=0.01)
    assert [result["j"][0], result["d"][0] / 86400] == pytest.approx([now - 0.5] * 2, abs=0.51)


def test_function_names_may_be_shortened(after):
    result = after(f"{ONE}COMPUTE y = NUM(SUB('123', x), F2) + XDA.MON(86400) + MEA.2(x, 4).")
    assert result["y"] == [23 + 10 + 3]
    with pytest.raises(JobError, match="not supported"):
        after(f"{ONE}COMPUTE y = DAT(x, x, 'days').")


def test_declared_text_keeps_its_leading_blanks(after, pspp_agrees):
    uses = "COMPUTE a = s = ' 7'.\nCOMPUTE b = INDEX(s, '7').\nRECODE s ('7'=1) (' 7'=2) INTO c."
    jobs = [
        f"DATA LIST FIXED /s 1-2 (A) x 4.\nBEGIN DATA\n 7 1\n7  2\nEND DATA.\n{uses}",
        f"DATA LIST LIST /s (A2) x (F1).\nBEGIN DATA\n' 7' 1\n  7 2\nEND DATA.\n{uses}",
    ]
    for job in jobs:
        expected = {"s": [" 7", "7"], "x": [1, 2], "a": [1, 0], "b": [2, 1], "c": [2, 1]}
        assert after(job).columns == expected
    pspp_agrees([f"{job}\nEXECUTE.\nDELETE VARIABLES s." for job in jobs])
