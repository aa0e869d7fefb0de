"""DATA LIST FREE and LIST. Each expected value is the one that was written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discrim_cli.data import source
from discrim_cli.data.data_list import InlineData, ListLayout, read_data_list
from discrim_cli.data.declared import as_declared
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.reading import DataFile, ReadOptions
from discrim_cli.data.settings import Settings
from discrim_cli.errors import DataError
from discrim_cli.syntax.fields import Place

VARIABLES = [Variable("a", "a"), Variable("s", "s", True, format="A4"), Variable("b", "b")]
FREE, LIST = ListLayout(free=True), ListLayout(free=False)


def read(text, layout, **options):
    reading = read_data_list(InlineData("job", 10, text), VARIABLES, layout, ReadOptions(**options))
    return as_declared(reading, VARIABLES, "job", Settings())


def cases(reading):
    return [
        tuple(None if value != value else value for value in case)
        for batch in reading.dataset.batches()
        for case in zip(*(batch.columns[variable.key].tolist() for variable in VARIABLES))
    ]


@pytest.mark.parametrize(
    ("text", "layout", "expected"),
    [
        ("1 x\n2.5 3\ty\n\n.", FREE, [(1, "x", 2.5), (3, "y", None)]),
        ("1, x ,2,\n3,,4", FREE, [(1, "x", 2), (3, "", 4)]),
        ("1 'a, b' 2 3 'it''s' 4 5 o'k 6", FREE, [(1, "a, b", 2), (3, "it's", 4), (5, "o'k", 6)]),
        ('1 "" 2\n\n3 toolong 4', LIST, [(1, "", 2), (3, "tool", 4)]),
        (",007,\n1,x,2,", LIST, [(None, "007", None), (1, "x", 2)]),
        ("1\ta b\t\n\t\t2", ListLayout(False, "\t"), [(1, "a b", None), (None, "", 2)]),
        ("a title\n1;'a;b'; 2", ListLayout(False, ";", skip=1), [(1, "a;b", 2)]),
        ("", FREE, []),
    ],
)
def test_values_fill_the_variables_in_order(text, layout, expected):
    reading = read(text, layout)
    assert cases(reading) == expected
    assert not reading.remarks


def test_a_decimal_comma_does_not_separate_values():
    assert cases(read("1,5 'x' 2,5", LIST, decimal=",")) == [(1.5, "x", 2.5)]


def test_a_word_is_missing_and_located_in_the_job():
    reading = read("1 x 2\n3 y\nabc", FREE)
    assert cases(reading) == [(1, "x", 2), (3, "y", None)]
    assert str(reading.remarks[0].span) == "job:12"


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("1 x 2\n\n3 y", LIST, "job:12: the line has 2 values"),
        ("1 x 2 3\n4 y", LIST, "job:10: the line has 4 values"),
        ("1 x 2\n3", FREE, "job:11: the last case has 1 value,"),
    ],
)
def test_a_case_is_never_padded(text, layout, message):
    with pytest.raises(DataError, match=message):
        read(text, layout)


def test_free_cases_run_across_the_blocks_of_a_file(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "FIRST_CHUNK", 16)
    monkeypatch.setattr(source, "CHUNK", 16)
    path = tmp_path / "data"
    path.write_bytes("".join(f"{n} é\r\n{-n} " for n in range(50)).encode("utf-16"))
    reading = read_data_list(DataFile("data", path), VARIABLES, FREE, ReadOptions())
    assert cases(reading) == [(n, "é", -n) for n in range(50)]


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(
    st.text("1x.,;'\" \t\n\r\x1eé\u00a0", max_size=30),
    st.builds(
        ListLayout,
        free=st.booleans(),
        delimiters=st.sampled_from(["", ";", " ", "\t,"]),
        skip=st.integers(0, 2),
        places=st.sampled_from([(), (), (Place(0, 0, 2, 1), Place(0, 2, 4), Place(1, 1, 3))]),
        records=st.just(2),
    ),
)
def test_any_text_gives_cases_or_a_located_error(text, layout):
    try:
        assert all(len(case) == 3 for case in cases(read(text, layout)))
    except DataError as error:
        assert error.span.line >= 10
