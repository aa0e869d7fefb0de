"""DATA LIST: values without a header, in the order that the job declares."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.cells import Cells
from discrim_cli.data.columns import Collector, Piece
from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dates import format_type, temporal
from discrim_cli.data.declared import declared_use, is_number
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.fixed_columns import fixed_cases, with_implied_decimals, without_gaps
from discrim_cli.data.headers import Field
from discrim_cli.data.numerals import Notation
from discrim_cli.data.origins import Demand, Use
from discrim_cli.data.reading import DataFile, Reading, ReadOptions
from discrim_cli.data.selection import ColumnChoice
from discrim_cli.data.settings import OWN_DECIMAL_MARKS
from discrim_cli.data.source import read_chunks
from discrim_cli.data.text.decoding import Block, Decoder
from discrim_cli.errors import DataError, Span
from discrim_cli.syntax.fields import Place

Values = NDArray[np.object_]  # of bytes
Lines = NDArray[np.intp]  # the line that each value is on

_QUOTED = r"""'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*["]"""
_LINE_END = b"\x1e"  # stands among the values for the end of a line
_AFTER_DELIMITER = b"\x01"  # ends a line that has either an empty last value or a spare delimiter


class InlineData(NamedTuple):
    """The lines between BEGIN DATA and END DATA."""

    file: str
    first_line: int
    text: str


class ListLayout(NamedTuple):
    free: bool  # cases pay no heed to lines; otherwise each has a line of its own
    delimiters: str = ""  # each of these ends a value; "" means spaces and commas
    skip: int = 0  # lines
    places: tuple[Place, ...] = ()  # of the fields, if they are fixed
    records: int = 1


def read_data_list(
    source: DataFile | InlineData,
    variables: Sequence[Variable],
    layout: ListLayout,
    options: ReadOptions,
    *,
    preview: bool = False,
) -> Reading:
    """Text comes at its full length and dates as text: `as_declared` takes it from there."""
    if isinstance(source, InlineData):
        name, offset, encoding = source.file, source.first_line - 1, None
        chunks = iter([source.text.encode(errors="replace")])
    else:
        name, offset, encoding = source.name, 0, options.encoding
        chunks = read_chunks(source, preview=preview)
    decoder = Decoder(name, encoding)
    notation = Notation(options.decimal or ".", options.na)
    blocks = (block._replace(line=block.line + offset) for block in decoder.blocks(chunks))
    first_line = offset + layout.skip + 1
    if layout.places:
        runs = fixed_cases(blocks, layout.places, layout.records, first_line, name)
    else:
        values = (_split(block, layout, notation, first_line) for block in blocks)
        runs = _cases(values, len(variables), layout.free, name)
    declared = {each.name: declared_use(each) for each in variables}
    demand = Demand(of_all=frozenset(Use), declared=declared)
    choice = ColumnChoice(list(declared), demand, Span(name))
    collector = Collector(choice.fields, options, keeps_leading_blanks=True)
    for columns, lines in islice(runs, 1 if preview else None):
        places = layout.places or repeat(None)
        pieces = list(map(partial(_piece, notation), columns, variables, places))
        wanted = [pieces[field.position] for field in choice.fields]
        collector.add(wanted, len(lines), partial(_locate, name, lines))
    dataset = Dataset(choice.dictionary(collector.faces()), collector.batches)
    return Reading(dataset, (*decoder.remarks, *choice.remarks))


def _piece(notation: Notation, cells: Cells, variable: Variable, place: Place | None) -> Piece:
    if variable.is_text or temporal(variable.format):
        return Piece(None, cells)
    if decimal := OWN_DECIMAL_MARKS.get(format_type(variable.format)):
        notation = notation._replace(decimal=decimal)
    piece = Piece.parse(without_gaps(cells) if place and is_number(variable) else cells, notation)
    if place and place.implied_decimals and piece.numbers is not None:
        numbers = with_implied_decimals(piece.numbers, cells, place.implied_decimals)
        return piece._replace(numbers=numbers)
    return piece


def _split(
    block: Block, layout: ListLayout, notation: Notation, first_line: int
) -> tuple[Values, Lines]:
    """The block's values, and the line of each."""
    data = block.data.replace(_LINE_END, b" ")
    commas = "" if notation.decimal == "," else ","
    if not layout.free:
        for mark in map(str.encode, (layout.delimiters or commas).replace(" ", "")):
            data = data.replace(mark + b"\n", mark + _AFTER_DELIMITER + b"\n")
    if layout.delimiters or any(mark in data for mark in b"'\"" + commas.encode()):
        found = _value_pattern(layout, commas).findall(data.decode())
        data = "\0".join(found).replace("\n", _LINE_END.decode()).encode()
        if b"'" in data or b'"' in data:
            data = re.sub(rb"""(?<![^\0])(['"])([^\0]*)\1(?![^\0])""", _unquoted, data)
        tokens = data.split(b"\0")
    else:
        tokens = data.replace(b"\n", b" %s " % _LINE_END).split()
    values = np.array(tokens, dtype=object)
    ends = values == _LINE_END
    lines = block.line + np.cumsum(ends)
    kept = ~ends & (lines >= first_line)
    return values[kept], lines[kept]


def _value_pattern(layout: ListLayout, commas: str) -> re.Pattern[str]:
    """Its group is a value, which may be empty, or a line end."""
    if not layout.delimiters:
        # A comma belongs to the value before it, so one that has none marks an empty value.
        value = rf"(?:{_QUOTED})(?=[\s{commas}])|[^\s{commas}]+" + "|(?=,)" * bool(commas)
        return re.compile(rf"[^\S\n]*(\n|{value})(?:(?<!\n)[^\S\n]*{commas})?")
    marks = re.escape(layout.delimiters)
    space = rf"[^\S\n{marks}]*"
    value = rf"(?:{_QUOTED})(?={space}[{marks}\n])|[^{marks}\n]+|(?=[{marks}])"
    return re.compile(rf"{space}(\n|{value})(?:(?<!\n){space}[{marks}])?")


def _unquoted(value: re.Match[bytes]) -> bytes:
    return value[2].replace(value[1] * 2, value[1])


def _cases(
    blocks: Iterable[tuple[Values, Lines]],
    width: int,
    free: bool,
    name: str,
) -> Iterator[tuple[list[Cells], Lines]]:
    """Arrange the values in columns, and their lines in rows, one a case."""
    spare: tuple[Values, Lines] = np.empty(0, object), np.empty(0, np.intp)
    for values, lines in blocks:
        values, lines = np.concatenate([spare[0], values]), np.concatenate([spare[1], lines])
        if not free:
            values, lines = _one_case_a_line(values, lines, width, name)
        end = len(values) - len(values) % width
        spare = values[end:], lines[end:]
        if end:
            columns = values[:end].reshape(-1, width).T
            yield (
                [Cells.from_utf8(each.tolist()) for each in columns],
                lines[:end].reshape(-1, width),
            )
    if count := len(spare[0]):
        raise DataError(
            f"the last case has {_values(count)}, but DATA LIST names {width}",
            Span(name, int(spare[1][0])),
            "A value is lacking or extra, here or above. Write a period for a missing value.",
        )


def _one_case_a_line(values: Values, lines: Lines, width: int, name: str) -> tuple[Values, Lines]:
    trailing = values == _AFTER_DELIMITER
    kept = ~trailing | (np.arange(len(lines)) - np.searchsorted(lines, lines) < width)
    values, lines = np.where(trailing, b"", values)[kept], lines[kept]
    numbers, counts = np.unique(lines, return_counts=True)
    if (counts != width).any():
        first = np.argmax(counts != width)
        raise DataError(
            f"the line has {_values(int(counts[first]))}, but DATA LIST names {width}",
            Span(name, int(numbers[first])),
            "Write a period for a missing value, or use FREE if cases span lines.",
        )
    return values, lines


def _values(count: int) -> str:
    return f"{count} value{'s' * (count != 1)}"


def _locate(name: str, lines: Lines, row: int, field: Field) -> Span:
    return Span(name, int(lines[row, field.position]))
