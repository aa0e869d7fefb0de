"""Delimited text. Each expected value is the one that was written into the file."""

import gzip
import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discrim_cli.data import source, store
from discrim_cli.data.dictionary import Dictionary
from discrim_cli.data.files import header_names, read_table
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.origins import TO_REHEARSE, Demand
from discrim_cli.data.reading import DataFile, Reading, ReadOptions
from discrim_cli.data.text import layout
from discrim_cli.errors import DataError, DiscrimError, JobError, Span
from discrim_cli.runner.loading.table_reader import TableReader
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.nodes import Name, NameRange

CLEAN = "g,x,y\ncafé,1.5,-2\nb c,1234.25,3\ncafé,-0.5,4000\n"
VALUES = {"g": ["café", "b c", "café"], "x": [1.5, 1234.25, -0.5], "y": [-2, 3, 4000]}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
STDIN = DataFile("data", None)


def uses(numbers="x y", categories="g", everything=False):
    """What a job would do with its `Lookup`. It gives the variables to be looked at."""

    def use(lookup):
        def named(names):
            ends = [[Name(end, Span("job")) for end in name.split(":")] for name in names.split()]
            return lookup.variables(tuple(NameRange(*e) if e[1:] else e[0] for e in ends))

        used = [*lookup.groups(named(categories)), *lookup.numbers(named(numbers))]
        lookup.untouched(lookup.dictionary.variables if everything else ())
        return lookup.dictionary.variables if everything else tuple(used)

    return use


def read_for(file, options, use):
    tables = TableReader()
    for checking in (True, False):
        dataset, remarks = tables.read(file, options, checking=checking)
        data, remarks = Workspace(dataset), [*remarks]
        used = use(Lookup(data, remarks.append))
    return Reading(replace(data.dataset, dictionary=Dictionary(used)), tuple(remarks))


def values(reading):
    batches = list(reading.dataset.batches())
    return {
        variable.name: [
            None if value != value else value
            for batch in batches
            for value in batch.columns[variable.key].tolist()
        ]
        for variable in reading.dataset.dictionary.variables
    }


def warnings(reading):
    return [f"{remark.span}: {remark.text}" for remark in reading.remarks if remark.is_warning]


@pytest.fixture(params=["one block", "many blocks"])
def read(request, tmp_path, monkeypatch):
    if request.param == "many blocks":
        monkeypatch.setattr(source, "FIRST_CHUNK", 17)
        monkeypatch.setattr(source, "CHUNK", 23)
        monkeypatch.setattr(layout, "_SAMPLE_BYTES", 40)
        monkeypatch.setattr(store, "MEMORY_BUDGET", 100)

    def read(content, demand=None, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_for(DataFile("data", path), ReadOptions(**options), demand or uses())

    return read


SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "one stray byte": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    "decomposed accent": CLEAN.replace("é", "e\u0301", 1),
    "no-break space": CLEAN.replace(" ", "\u00a0"),
    "padded with zero bytes": CLEAN.replace("é", "é\0\0\0\0"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "two gzips": b"".join(gzip.compress(p.encode(), mtime=0) for p in (CLEAN[:9], CLEAN[9:])),
    "pipes": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "spaces": '  g   x  y\n café 1.5\t-2 \n"b c"  1234.25 3\ncafé -0.5 4000\n',
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": 'g,x,y\ncafé,"1,5",-2\nb c,"1234,25",3\ncafé,"-0,5",4000\n',
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "thousands commas": CLEAN.replace("1234.25", '"1,234.25"').replace("4000", '"4,000"'),
    "thousands points": EUROPEAN.replace("1234", "1.234").replace("4000", "4.000"),
    "thousands spaces": EUROPEAN.replace("1234", "1\u202f234").replace("4000", "4 000"),
    "typographic minus": CLEAN.replace("-", "−"),
    "accounting": CLEAN.replace("-2", "(2)").replace("-0.5", "0.5-").replace("4000", "$4000"),
    "padded": CLEAN.replace(",", " , "),
    "quoted and padded": '"' + CLEAN.replace(",", '", "').replace("\n", '"\n"')[:-1],
    "title": "Results, 2024\n\n" + CLEAN,
    "title with delimiters": "Results,,\n,,\n" + CLEAN,
    "comments": "# one\n# two, three, four, five\n# six\n" + CLEAN,
    "spanning heads": "Who,Scores,\n" + CLEAN,
    "empty rows": CLEAN.replace("-2\n", "-2\n\n,,\n   \n") + ",,\n\n",
    "empty columns": "," + CLEAN.replace("\n", ",,\n,")[:-1],
    "rows end in a comma": "g,x,y\n" + CLEAN[6:].replace("\n", ",\n"),
    "header ends in a comma": CLEAN.replace("y", "y,"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_values_written(read, form):
    reading = read(SAVED_AS[form], uses(everything=True))
    assert values(reading) == VALUES
    assert not warnings(reading)


def test_only_what_is_not_plain_gets_a_note(read):
    assert read(CLEAN).remarks == ()
    notes = " ".join(remark.text for remark in read(f"Title\n{EUROPEAN}".encode("cp1252")).remarks)
    for detected in ("Windows-1252", "semicolons", "line 2", "decimal commas"):
        assert detected in notes


def test_another_code_page_is_warned_of_and_can_be_named(read):
    content = "g,x,y\nмосква,1,2\n".encode("cp1251")
    assert "--encoding" in read(content).remarks[0].remedy
    assert values(read(content, encoding="cp1251"))["g"] == ["москва"]


@pytest.mark.parametrize("spelling", ["", " ", ".", "NA", "n/A", "#NULL!", " NA ", '""', "-99"])
def test_missing_values_pass_without_a_warning(read, spelling):
    reading = read(f"g,x,y\n{spelling},{spelling},1\na,2, -99\n", na=("-99",))
    kept = spelling.strip(' "')
    assert values(reading) == {"g": [kept, "a"], "x": [None, 2], "y": [1, None]}
    assert set(reading.dataset.dictionary.variables[0].missing.values) == {kept}
    assert not warnings(reading)


@pytest.mark.parametrize("word", ["abc", "inf", "1e999", "1_000", "0x10", "10²"])
def test_words_among_numbers_are_missing_counted_and_located(read, word):
    rows = "a,1,2\n" * 20
    reading = read(f'g,x,y\n{rows}\n"two\nlines",1,2\na,1,{word}\n{rows}a,1,{word}\n')
    assert values(reading)["y"] == [2] * 21 + [None] + [2] * 20 + [None]
    (warning,) = warnings(reading)
    assert warning.startswith("data:25:3: y has 2 values")
    assert word in warning


def test_a_case_that_lacks_every_used_value_is_still_a_case(read):
    assert values(read("id,x\n1,2\n2,\n,\n3,4\n", uses("x", ""))) == {"x": [2, None, 4]}


def test_cases_are_counted_when_no_column_is_used(read):
    assert sum(batch.size for batch in read(CLEAN, uses("", "")).dataset.batches()) == 3


def test_a_late_decimal_comma_is_handled_as_an_early_one(read):
    reading = read("g;x;y\n" + "1;2;3\n" * 300 + "1;1.234;3\n" + "1;2;3\n" * 30 + "1;2,5;3\n")
    assert values(reading)["x"] == [2] * 300 + [1234] + [2] * 30 + [2.5]


def test_a_late_word_makes_the_whole_column_text_as_it_was_written(read):
    reading = read("g,x,y\n" + "1.50,2,3\n" * 300 + "other,2,3\n")
    assert values(reading)["g"] == ["1.50"] * 300 + ["other"]


def test_columns_that_pass_through_stay_intact(read):
    content = "id,long,land,n,x\n007,12345678901234567,NA,NA,01\n12,1,DE,2.5,02\n"
    assert values(read(content, uses("x", "", everything=True))) == {
        "id": ["007", "12"],
        "long": ["12345678901234567", "1"],
        "land": ["NA", "DE"],
        "n": [None, 2.5],
        "x": [1, 2],
    }


def test_quotes_hold_delimiters_and_line_ends_and_a_lone_one_is_a_character(read):
    texts = ["a,b", 'say "so"', "one\ntwo\nthree\nfour\nfive\nsix\nseven"] * 9
    quoted = "".join('"{}",1,2\n'.format(text.replace('"', '""')) for text in texts)
    reading = read("g,x,y\n" + quoted + "5'10\",1,2\n" + "a,1,2\n" * 9)
    assert values(reading)["g"] == [*texts, "5'10\"", *"a" * 9]


@pytest.mark.parametrize("content", ["g;x;y\n1;1.234;2\n", 'g,x,y\n1,"1,234",2\n'])
def test_an_ambiguous_mark_is_refused_until_it_is_named(read, content):
    with pytest.raises(DataError, match=r"data:2:2: x has '1.234'(.|\n)*--decimal"):
        read(content)
    assert sorted(values(read(content, decimal=mark))["x"][0] for mark in ".,") == [1.234, 1234]
    assert values(read(content, uses("y")))["y"] == [2]


def test_three_decimals_are_decimals_among_tabs_and_commas(read):
    for delimiter in "\t,":
        content = ("g,x,y\n" + "1,1.234,56.789\n" * 150).replace(",", delimiter)
        assert values(read(content))["x"] == [1.234] * 150


def test_a_last_row_of_totals_is_left_out_unless_it_is_a_group(read):
    assert values(read(CLEAN + "Total,1,2\n")) == VALUES
    assert not warnings(read("g,x,y\nTotal,1,2\npartial,1,2\nTotal,1,2\n"))


@pytest.mark.parametrize(
    ("bad", "encoding", "becomes"),
    [(b"\0", None, "\ufffd"), (b"\xff", "utf-8", "\ufffd"), (b"\xff", None, "ÿ")],
)
def test_one_bad_byte_spoils_one_value(read, bad, encoding, becomes):
    content = "g,x,y\nкошка,1,2\nсобака".encode() + bad + b"s,3,4\n"
    reading = read(content, encoding=encoding)
    assert values(reading) == {"g": ["кошка", f"собака{becomes}s"], "x": [1, 3], "y": [2, 4]}
    assert [warning[:7] for warning in warnings(reading)] == ["data:3:"]


MANY = "g,x,y\n" + "a,1.5,2\n" * 40


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MANY + "\na,1\n", "data:43: the row has 2 fields, but line 1 has 3"),
        (MANY + "a,1,2,3\na,1,2\n", "data:42: the row has 4 fields"),
        ("g,x,y\na,1\na,1,2\n", "data:2: the row has 2 fields"),
        ("g,x,y\na,1,2,3\na,1,2,3\n", "data:2: the row has 4 fields"),
        (MANY + '"a,1,2\na,1,2\n', "data:42: a quote opens"),
        (MANY + '"a,1,2\n"b,1,2\n', "data:42: a quote opens"),
        (MANY + 'a,"1,5",2\n', "data:42:2: x has '1,5'.*other decimal mark"),
        ("", "empty"),
        (" \n,,\n", "empty"),
        (gzip.compress(MANY.encode(), mtime=0)[:-9], "cut short"),
        (gzip.compress(MANY.encode(), mtime=0)[:-8] + bytes(8), "damaged"),
        (MANY.encode("utf-16") + b"\0\xdc" * 6, "not UTF-16"),
        (MANY + "\0" * 6, "data:42: the file holds zero bytes"),
        ("g,x,X,y\n1,2,3,4\n", r'x could be any of the columns 2 \("x"\) and 3'),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "file",
)
def test_a_faulty_file_is_refused_with_its_place_and_cause(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


@pytest.mark.parametrize("option", [{"encoding": "klingon"}, {"delimiter": "ab"}])
def test_a_meaningless_option_is_a_usage_error(read, option):
    with pytest.raises(JobError):
        read(CLEAN, **option)


def test_a_file_that_cannot_be_opened_is_named(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(DataError, match="it: cannot read"):
            read_for(DataFile("it", path), ReadOptions(), uses())


def test_a_file_without_names_loses_no_case(read):
    reading = read("1.5,a\n2.5,a\n", uses("", "", everything=True))
    assert values(reading) == {"V1": [1.5, 2.5], "V2": ["a", "a"]}


def test_only_used_columns_are_read_and_a_range_skips_empty_ones(read):
    reading = read("id,a,,b,c,d\n1,2,,3,4,5\n", uses("a:c", ""))
    assert values(reading) == {"a": [2], "b": [3], "c": [4]}
    assert not {"id", "d"} & {key.split()[0] for key in next(reading.dataset.batches()).columns}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_pipe_is_read_whole_after_previews_and_passed_over_twice(monkeypatch, pack):
    monkeypatch.setattr(source, "FIRST_CHUNK", 100)
    monkeypatch.setattr(source, "CHUNK", 1000)
    monkeypatch.setattr(layout, "_SAMPLE_BYTES", 100)
    content = "g,x,y\n" + "".join(f"a,{number},1\n" for number in range(3000))
    pipe = io.BytesIO(pack(content.encode()))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe))
    assert header_names(STDIN, ReadOptions()) == ["g", "x", "y"]
    preview = read_table(STDIN, ReadOptions(), Demand(of_all=TO_REHEARSE), preview=True)
    assert pipe.tell() < len(pipe.getvalue()) / 2
    reading = read_for(STDIN, ReadOptions(), uses())
    assert [each.is_text for each in preview.dataset.dictionary.variables] == [True, False, False]
    assert values(reading)["x"] == values(reading)["x"] == list(range(3000))


@pytest.mark.parametrize("mark", ".,")
def test_many_numbers_are_read_to_the_bit_with_or_without_a_word_among_them(tmp_path, mark):
    random = np.random.default_rng(1)
    numbers = (random.normal(size=12_000) * 10.0 ** random.integers(-120, 120, 12_000)).tolist()
    rows = "".join(f"{number!r};{number!r};{number!r}\n" for number in numbers)
    path = tmp_path / "data"
    path.write_text(f"g;x;y\n{rows}1;abc;-9\n".replace(".", mark))
    got = values(read_for(DataFile("data", path), ReadOptions(na=("-9",)), uses()))
    assert got == {"g": [*numbers, 1], "x": [*numbers, None], "y": [*numbers, None]}


def test_a_small_file_loads_no_heavy_library(tmp_path):
    (tmp_path / "data").write_text(EUROPEAN + "a;NA;abc\n", encoding="utf-8")
    program = f"""
import pathlib, sys
from discrim_cli.data.files import *
file = DataFile("data", pathlib.Path({str(tmp_path / "data")!r}))
from discrim_cli.data.origins import Use
demand = Demand(of_all=frozenset(Use))
list(read_table(file, ReadOptions(), demand).dataset.batches())
print({{"pandas", "pyarrow.compute"}} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


PARTS = [*(c.encode() for c in 'gxy10,,;\t ."\n\n\r#-é\ufeff'), b"\xff", b"NA", b"1,234", b"sep="]


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from(PARTS), max_size=40).map(b"".join))
def test_any_bytes_give_a_table_or_an_error_that_names_the_file(content):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
        try:
            reading = read_for(STDIN, ReadOptions(), uses("", "", everything=True))
        except DiscrimError as error:
            assert error.span.file == "data"
        else:
            assert len({len(column) for column in values(reading).values()}) <= 1
