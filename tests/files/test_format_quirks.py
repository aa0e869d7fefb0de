"""Files that the reading and writing libraries, left to themselves, get wrong."""

import datetime
import shutil
import struct
import subprocess
import unicodedata

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

from discrim_cli.data import frames
from discrim_cli.data.files import read_table
from discrim_cli.data.origins import Demand, Use
from discrim_cli.data.reading import DataFile, ReadOptions
from tests.files.sas_file import sas7bdat

needs_pspp = pytest.mark.skipif(not shutil.which("pspp"), reason="needs GNU PSPP")


@pytest.fixture
def copy(run, tmp_path):
    """`copy(data, "csv")` gives the report, and the file that the cases are written to."""

    def call(data, kind, *flags, job="EXECUTE."):
        path = tmp_path / f"out.{kind}"
        report = run(job, data, "--cases", path, *flags)
        assert report.code == 0, report.stderr
        return report, path

    return call


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def patch(path, changes):
    content = path.read_bytes()
    for old, new in changes.items():
        assert old in content
        content = content.replace(old, new.ljust(len(old)))
    path.write_bytes(content)


def variables_of(file):
    return read_table(
        file, ReadOptions(), Demand(of_all=frozenset({Use.AS_FOUND}))
    ).dataset.dictionary.variables


@pytest.mark.parametrize("is_declared", [True, False])
@pytest.mark.parametrize(
    ("page", "words"), [(1255, ["שלום", "בית", "עיר"]), (1258, ["Huê\u0301", "Vinh", "nơi"])]
)
def test_letters_stay_in_their_own_texts(page, words, is_declared, copy, tmp_path):
    path = tmp_path / "in.sav"
    frame = pd.DataFrame({"place": ["first", "second"], "x": [1.0, 2.0]})
    pyreadstat.write_sav(frame, path, column_labels=["label", None], file_label="title")
    stand_ins = [b"first", b"second", b"label"]
    patch(path, {old: word.encode(f"cp{page}") for old, word in zip(stand_ins, words)})
    if is_declared:
        patch(path, {struct.pack("i", 65001): struct.pack("i", page)})
        record = struct.pack("4i", 7, 20, 1, 5) + b"UTF-8"
        path.write_bytes(path.read_bytes().replace(record, b""))
    report, out = copy(path, "sav", *([] if is_declared else ["--encoding", f"windows-{page}"]))
    cases, about = pyreadstat.read_sav(out)
    assert list(cases) == ["place", "x"]
    assert [*cases.place, about.column_labels[0]] == [
        unicodedata.normalize("NFC", word) for word in words
    ]
    assert not report.messages("warning")


@pytest.mark.parametrize("place", ["value", "label"])
@pytest.mark.parametrize("kind", ["sav", "dta", "xport"])
def test_one_bad_byte_costs_neither_the_file_nor_other_texts(kind, place, copy, tmp_path):
    path = tmp_path / "in"
    frame = pd.DataFrame({"x": [1.0, 2.0], "s": ["a value", "süß"]})
    getattr(pyreadstat, f"write_{kind}")(frame, path, column_labels=[None, "a label"])
    patch(path, {f"a {place}".encode(): f"aé{place}".encode("cp1252")})
    report, out = copy(path, "csv")
    assert lines(out) == ["x,s", "1,aévalue" if place == "value" else "1,a value", "2,süß"]
    (warning,) = report.messages("warning")
    assert f"aé{place}" in warning


def test_names_with_an_at_sign_survive_with_all_that_names_them(copy):
    job = """VALUE LABELS @1 'a long text' 'AA'.
MISSING VALUES @1 ('none').
WEIGHT BY @2020."""
    _, out = copy("1,2020,AB,a@b\na long text,2,3,4\nnone,5,6,7\n", "zsav", job=job)
    cases, about = pyreadstat.read_sav(out, user_missing=True)
    assert cases.iloc[0].to_dict() == {"@1": "a long text", "@2020": 2, "AB": 3, "a@b": 4}
    assert about.variable_value_labels == {"@1": {"a long text": "AA"}}
    assert about.missing_ranges == {"@1": [{"lo": "none", "hi": "none"}]}


@needs_pspp
def test_pspp_reads_unusual_names(copy, tmp_path):
    job = "RENAME VARIABLES (a b c = @1 m² @é).\nVALUE LABELS @é 'a long text' 'L'."
    copy("a,b,c\n1,2,a long text\n", "sav", job=job)
    script = "GET FILE='out.sav'.\nLIST.\nFREQUENCIES @é.\n"
    (tmp_path / "p.sps").write_text(script, encoding="utf-8")
    command = ["pspp", "--syntax-encoding=utf-8", "-o", "p.csv", "p.sps"]
    subprocess.run(command, cwd=tmp_path, timeout=60, check=True)
    output = "\n".join(lines(tmp_path / "p.csv"))
    assert "@1,m²,@é" in output
    assert "Valid,L,1" in output
    assert "warning" not in output


def test_stata_gets_the_format_and_names_that_every_edition_opens(copy):
    _, out = copy("a,b\n1,2\n", "dta", job="RENAME VARIABLES (a b = @1 m²).")
    assert b"<release>118<" in out.read_bytes()
    assert list(pd.read_stata(out)) == ["_1", "m2"]


def test_the_last_day_of_9999_is_a_date_and_the_next_is_not(copy, run, tmp_path):
    path = tmp_path / "in.parquet"
    day, moment = datetime.date.max, datetime.datetime(9999, 12, 31, 23, 59, 59)
    table = pa.table({"d": [day], "t": [moment]})
    pq.write_table(table, path, use_deprecated_int96_timestamps=True, store_schema=False)
    assert lines(copy(path, "csv")[1])[1] == "9999-12-31,9999-12-31 23:59:59"
    assert pq.read_table(copy(path, "parquet")[1]).to_pylist() == table.to_pylist()
    sheet = openpyxl.load_workbook(copy(path, "xlsx")[1]).active
    assert (sheet["A2"].value.date(), sheet["B2"].value) == (day, moment)
    assert "too large" in run("COMPUTE d = d + 86400.", path, "--cases", tmp_path / "a.csv").stderr


def test_a_nested_column_becomes_text_whatever_it_holds(copy, tmp_path):
    kind = pa.list_(pa.struct({"t": pa.timestamp("us"), "s": pa.string()}))
    pq.write_table(pa.table({"n": pa.array([[{"t": 2**62, "s": "é"}]], kind)}), tmp_path / "in")
    out = copy(tmp_path / "in", "parquet")[1]
    assert pd.read_parquet(out).n[0] == f'[{{"t": {2**62}, "s": "é"}}]'


@pytest.mark.parametrize("version", [5, 8])
def test_each_member_of_a_transport_file_is_read_alone(version, copy, run, tmp_path):
    members = {"ADULTS": {"x": [1.0, 2.0]}, "YOUNG": {"y": [3.0], "z": [4.0]}}
    path, content = tmp_path / "in.xpt", b""
    for name, columns in members.items():
        frame = pd.DataFrame(columns)
        pyreadstat.write_xport(frame, path, table_name=name, file_format_version=version)
        content += path.read_bytes()[240 if content else 0 :]
    path.write_bytes(content)
    report, out = copy(path, "csv")
    assert lines(out) == ["x", "1", "2"]
    assert "also holds YOUNG" in report.messages("note")[0]
    report, out = copy(path, "csv", "--sheet", "young")
    assert lines(out) == ["y,z", "3,4"]
    assert not report.messages("warning")
    assert "ADULTS, YOUNG" in run("EXECUTE.", path, "--sheet", "old", "--cases", out).stderr


def test_rows_that_sas_has_deleted_are_no_cases(copy, tmp_path):
    rows = [(1, "אב".encode("cp1255")), (2, b"gone"), (3, "גד".encode("cp1255"))]
    (tmp_path / "in").write_bytes(sas7bdat(rows, deleted=[1], character_set=65))  # Hebrew
    assert lines(copy(tmp_path / "in", "csv")[1]) == ["X,S", "1,אב", "3,גד"]


def test_sas_formats_tell_what_a_number_counts(copy, tmp_path):
    shown = {  # the number 366, in a count that starts at 1960, a leap year
        **dict.fromkeys(["YYQ6.", "MMYYS7.", "NLDATE20.", "YEAR4.", "IS8601DA10."], "1961-01-01"),
        **dict.fromkeys(["DTDATE9.", "NLDATM30.", "E8601DN10."], "1960-01-01 00:06:06"),
        **dict.fromkeys(["MMSS5.", "HOUR2."], "00:06:06"),
        **dict.fromkeys(["BEST12.", "DAYS3.", "YEARGRP4."], "366"),
    }
    formats = {f"v{at}": format for at, format in enumerate(shown)}
    frame = pd.DataFrame({name: [366.0] for name in formats})
    pyreadstat.write_xport(frame, tmp_path / "in", variable_format=formats)
    assert lines(copy(tmp_path / "in", "csv")[1])[1].split(",") == list(shown.values())


@pytest.mark.parametrize(
    ("content", "word"),
    [
        (b"\x1c" + bytes(7) + b"ENCRYPTEDSAV\x15" + bytes(15) + bytes(range(64)), "encrypted"),
        (b"PARE\x20\0\0\0" + bytes(range(64)) + b"PARE", "encrypted"),
        (b"\xd0\xcf\x11\xe0" + bytes(508) + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"**COMPRESSED** " * 5 + b"*****LIB CONTROL", "CPORT"),
    ],
    ids=["sav", "parquet", "xlsx", "cport"],
)
def test_a_locked_file_is_not_called_damaged(content, word, run, tmp_path):
    (tmp_path / "in").write_bytes(content)
    report = run("EXECUTE.", tmp_path / "in", "--cases", tmp_path / "out.csv")
    assert report.code == 1
    assert word in report.messages("error")[0]


def test_an_encrypted_parquet_column_is_called_so(run, tmp_path):
    encryption = pytest.importorskip("pyarrow.parquet.encryption")

    class Keys(encryption.KmsClient):
        def wrap_key(self, key, master):
            return key.hex()

    settings = encryption.EncryptionConfiguration(
        footer_key="f", column_keys={"c": ["a"]}, plaintext_footer=True
    )
    factory = encryption.CryptoFactory(lambda _: Keys())
    locks = factory.file_encryption_properties(encryption.KmsConnectionConfig(), settings)
    pq.write_table(pa.table({"a": [1.5]}), tmp_path / "in", encryption_properties=locks)
    report = run("EXECUTE.", tmp_path / "in", "--cases", tmp_path / "out.csv")
    assert report.messages("error") == ["the Parquet file is encrypted"]


def test_an_encrypted_job_is_called_so(cli, tmp_path):
    (tmp_path / "job.sps").write_bytes(b"\x1c" + bytes(7) + b"ENCRYPTEDSPS\x15" + bytes(99))
    assert "the job is encrypted" in cli(tmp_path / "job.sps").stderr


@pytest.mark.parametrize(
    ("kind", "job", "words"),
    [
        ("sav", f"VARIABLE LABELS x '{'é' * 128}'.", "label of x is cut"),
        ("sav", f"VARIABLE LABELS x '{'é' * 127}'.", None),
        ("dta", f"VARIABLE LABELS x '{'é' * 81}'.", "label of x is cut"),
        ("dta", f"VARIABLE LABELS x '{'é' * 80}'.", None),
        ("sav", f"VALUE LABELS x 1 '{'é' * 61}'.", "value labels of x are cut"),
        ("dta", "VALUE LABELS x 1.5 'a' /s 'a' 'b'.", "value labels of x, s are left out"),
        ("dta", f"RENAME VARIABLES x = {'y' * 33}.", "too long"),
        ("sav", "MISSING VALUES s ('ééééé').", "missing values of s become valid"),
        ("sav", "MISSING VALUES s ('éééé').", None),
        *(
            (kind, "FORMATS x (DATE11).", "dates in x lose their time")
            for kind in ("csv", "dta", "parquet", "xlsx")
        ),
        ("sav", "FORMATS x (DATE11).", None),
        ("csv", "FORMATS x (DATETIME20).", None),
    ],
    ids=lambda each: str(each)[:16],
)
def test_whatever_is_cut_gets_a_warning(kind, job, words, copy):
    report, _ = copy("x,s\n13000000000,ééééé\n", kind, job=job)
    assert [words in warning for warning in report.messages("warning")] == [True] * bool(words)


def test_measurement_levels_are_kept(copy, tmp_path):
    levels = {"a": "nominal", "b": "ordinal", "c": "scale", "s": "ordinal"}
    frame = pd.DataFrame({"a": [1.0], "b": [1.0], "c": [1.0], "s": ["x"]})
    pyreadstat.write_sav(frame, tmp_path / "in", variable_measure=levels)
    assert pyreadstat.read_sav(copy(tmp_path / "in", "sav")[1])[1].variable_measure == levels
    _, out = copy(tmp_path / "in", "sav", job="VARIABLE LEVEL a (scale) /b c (NOM).")
    levels.update(a="scale", b="nominal", c="nominal")
    assert pyreadstat.read_sav(out)[1].variable_measure == levels


def test_ordered_categories_keep_their_order(tmp_path):
    frame = pd.DataFrame(
        {
            "word": pd.Categorical(["high", "low", None], ["low", "high"], ordered=True),
            "plain": pd.Categorical(["high", "low", None], ["low", "high"]),
            "code": pd.Categorical([1, 2, 3], [3, 1, 2], ordered=True),
            "band": pd.cut([15, 7, 7], [5, 10, 20]),
        }
    )
    orders = [("low", "high"), (), (3, 1, 2), ("(5, 10]", "(10, 20]")]
    with frames.as_file(frame) as file:
        assert [each.order for each in variables_of(file)] == orders
    frame[["word", "plain"]].to_parquet(tmp_path / "in", row_group_size=1)
    assert [each.order for each in variables_of(DataFile("in", tmp_path / "in"))] == orders[:2]
