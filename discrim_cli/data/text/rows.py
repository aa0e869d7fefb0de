"""Where rows and fields begin and end, given the delimiter."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

from discrim_cli.data.header_row import Row
from discrim_cli.data.text.decoding import LONGEST_ROW, Block, count_byte
from discrim_cli.errors import DataError, Span

SPACES = " "  # as a delimiter, any run of spaces and tabs

_IN_QUOTES = rb'"[^"]*(?:""[^"]*)*'

csv.field_size_limit(LONGEST_ROW)


def split_rows(block: Block, delimiter: str) -> Iterator[Row]:
    """Split in Python, to judge a layout or locate a fault. Lines with nothing on them are none."""
    lines = (line[0].decode() for line in re.finditer(rb".*\n", block.data))
    reader = csv.reader(lines, delimiter=delimiter)
    line = block.line
    for cells in reader:
        next_line = block.line + reader.line_num
        if cells:
            yield Row(cells, line, next_line)
        line = next_line


def unpadded(block: Block, delimiter: str) -> Block:
    """Remove the spaces that would hide an opening quote or count as further delimiters."""
    data, edge = block.data, _escaped(delimiter)
    if delimiter == SPACES:
        if b'"' in data:
            data = re.sub(rb'((?<!\S)%s")|(?<![^ \t\n])[ \t]+' % _IN_QUOTES, rb"\1", data)
        data = data.replace(b"\t", b" ")
        while b'"' not in data and b"  " in data:
            data = data.replace(b"  ", b" ")
        data = data.replace(b" \n", b"\n").replace(b"\n ", b"\n").lstrip(b" ")
    elif b'"' in data and b" " in data and b' "' in data:
        data = re.sub(rb'(?<![^%s\n]) *(%s")' % (edge, _IN_QUOTES), rb"\1", data)
    return Block(data, block.line)


def without_empty_rows(block: Block, delimiter: str) -> Block:
    """Clear the lines that hold only delimiters and spaces, or a Markdown fence."""
    empty = rb'\n(?:(?:[%s \t]|"")+|```\w*)(?=\n)' % _escaped(delimiter)
    return Block(re.sub(empty, b"\n", b"\n" + block.data)[1:], block.line)


def whole_rows(blocks: Iterable[Block], delimiter: str, name: str) -> Iterator[Block]:
    """Cut the blocks anew so that none ends inside quotes."""
    rest = Block(b"", 0)
    for block in blocks:
        if rest.data:
            block = Block(rest.data + block.data, rest.line)
        end = _end_of_rows(block.data, delimiter)
        rest = Block(block.data[end:], block.line_at(end) if end < len(block.data) else 0)
        if end:
            yield Block(block.data[:end], block.line)
        if len(rest.data) > LONGEST_ROW:
            break
    if rest.data:
        raise _open_quote(Span(name, rest.line))


def check_quotes(block: Block, delimiter: str, name: str) -> None:
    """Refuse a stray quote that has swallowed the rows up to the next one."""
    for field in _quoted_fields(block.data, delimiter):
        after = block.data[field.end() : field.end() + 1]
        if b"\n" in field[0] and after not in b" \n" + delimiter.encode():
            raise _open_quote(Span(name, block.line_at(field.start())))


def last_rows(block: Block, delimiter: str, count: int) -> list[Row]:
    """The non-empty rows within about `count` lines of the last that holds anything."""
    start = len(block.data.rstrip(b'\n" \t' + delimiter.encode()))
    for _ in range(count):
        start = max(block.data.rfind(b"\n", 0, start), 0)
    start = _end_of_rows(block.data[: start + 1], delimiter) if start else 0
    rows = split_rows(Block(block.data[start:], block.line_at(start)), delimiter)
    return [row for row in rows if "".join(row.cells).strip() and row.cells[0][:3] != "```"]


def _end_of_rows(data: bytes, delimiter: str) -> int:
    if b'"' not in data or count_byte(data, b'"') % 2 == 0:
        return len(data)
    # The odd quote may be a mere character, as in 5'10", or may open a field that goes on.
    row_start = outside = 0
    for field in _quoted_fields(data, delimiter):
        row_start = data.rfind(b"\n", outside, field.start()) + 1 or row_start
        outside = field.end()
        if not field["closed"]:
            return row_start
    return len(data)


def _quoted_fields(data: bytes, delimiter: str) -> Iterator[re.Match[bytes]]:
    padding = b"" if delimiter == SPACES else b" *"
    start = rb"(?<![^%s\n])%s" % (_escaped(delimiter), padding)
    return re.finditer(start + _IN_QUOTES + rb'(?P<closed>"?)', data)


def _escaped(delimiter: str) -> bytes:
    return re.escape(delimiter).encode()


def _open_quote(span: Span) -> DataError:
    remedy = 'Close it or remove it. Inside quotes, write a quote twice: "".'
    return DataError("a quote opens in this row and is not closed", span, remedy)
