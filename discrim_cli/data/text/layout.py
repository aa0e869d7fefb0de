"""Finds a text file's delimiter and header."""

from __future__ import annotations

import math
import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from discrim_cli.data.footer_rows import LAST_ROWS, find_footer
from discrim_cli.data.header_row import Row, find_header
from discrim_cli.data.reading import ReadOptions, Remark
from discrim_cli.data.text.decoding import Block
from discrim_cli.data.text.rows import SPACES, last_rows, split_rows, unpadded, whole_rows
from discrim_cli.errors import DataError, JobError, Span

# A tie goes to the earlier: commas and spaces are the likeliest to stand inside a value.
_DELIMITERS = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma", SPACES: "space"}
_SAMPLE_ROWS = 100
_SAMPLE_BYTES = 1 << 16
_FEWEST_LINES = 10


class TextLayout(NamedTuple):
    name: str
    delimiter: str
    headers: list[str]
    header_line: int
    width: int  # of each row of data
    remarks: list[Remark]  # whole once the last row is read


def find_layout(
    blocks: Iterator[Block], name: str, options: ReadOptions
) -> tuple[TextLayout, Iterator[Block]]:
    """Judge the layout by the first lines. Also gives the rows below the header, in blocks."""
    delimiter = options.delimiter
    if delimiter and options.names and options.skip is not None:
        return _declared_layout(blocks, name, delimiter, len(options.names), options.skip)
    head = _head(blocks)
    if declared := re.match(rb'"?sep=([\t -~])"?[ ,;\t]*\n', head.data, re.IGNORECASE):
        head = Block(head.data[declared.end() :], head.line + 1)
    if delimiter:
        chosen = _named_delimiter(delimiter)
    elif declared:
        chosen = _named_delimiter(declared[1].decode())
    else:
        chosen = max(_DELIMITERS, key=lambda candidate: _regularity(_sample(head, candidate)))
        if not _regularity(_sample(head, chosen)):
            chosen = ","
    rows = _sample(head, chosen)
    if not rows:
        remedy = "It needs a row of variable names, and below it a row for each case."
        raise DataError("the file is empty: 0 variables and 0 cases", Span(name), remedy)
    top, end, headers, notes = find_header(rows, name, "line", options.wanted)
    first = rows[top]
    if end > top and _has_row_names(head, chosen, first, rows[end:]):
        headers = ["", *headers]
        notes.append(f"The rows of {name} begin with names, as R writes them; that column is V1.")
    width = _width(headers, rows[end:])
    if not delimiter and chosen not in ",\t":
        notes.insert(0, f"Fields in {name} are separated by {describe(chosen)}.")
    remarks = [Remark(False, note) for note in notes]
    layout = TextLayout(name, chosen, (headers + [""] * width)[:width], first.line, width, remarks)

    start = rows[end - 1].next_line if end > top else first.line
    return layout, _body(chain([_from_line(head, start)], blocks), layout)


def describe(delimiter: str) -> str:
    return f"{_DELIMITERS[delimiter]}s" if delimiter in _DELIMITERS else repr(delimiter)


def _declared_layout(
    blocks: Iterator[Block], name: str, delimiter: str, count: int, skip: int
) -> tuple[TextLayout, Iterator[Block]]:
    """The job says where the cases begin. Fields beyond the `count` that it names are left."""
    blocks = (_from_line(block, skip + 1) for block in blocks)
    head = _head(blocks)
    first = next(iter(_sample(head, delimiter)), Row([""] * count, head.line, 0))
    if (width := len(first.cells)) < count:
        raise DataError(
            f"the row has {width} field{'s' * (width != 1)}, but the job names {count}",
            Span(name, first.line),
            f"If they are not separated by {describe(delimiter)}, name what does with --delimiter.",
        )
    layout = TextLayout(name, delimiter, [""] * width, first.line, width, [])
    return layout, _body(chain([head], blocks), layout)


def _from_line(block: Block, line: int) -> Block:
    if line <= block.line:
        return block
    return Block(block.data.split(b"\n", line - block.line)[-1], line)


def _body(blocks: Iterator[Block], layout: TextLayout) -> Iterator[Block]:
    rows = whole_rows(blocks, layout.delimiter, layout.name)
    return _without_footer((unpadded(block, layout.delimiter) for block in rows), layout)


def _without_footer(blocks: Iterator[Block], layout: TextLayout) -> Iterator[Block]:
    """Each block waits until enough follows it to show that the footer does not begin there."""
    held: deque[Block] = deque()
    for block in blocks:
        held.append(block)
        while len(held) > 1 and (
            block.line - held[1].line >= LAST_ROWS
            or sum(len(each.data) for each in held) - len(held[0].data) >= _SAMPLE_BYTES
        ):
            yield held.popleft()
    if not held:
        return
    tail = Block(b"".join(block.data for block in held), held[0].line)
    rows = last_rows(tail, layout.delimiter, LAST_ROWS)
    size, remarks = find_footer(rows, layout.headers, layout.name)
    layout.remarks.extend(remarks)
    end = rows[-size].line if size else math.inf
    for block in held:
        if block.line < end:
            rest = _from_line(block, int(end)).data if size else b""
            yield Block(block.data[: len(block.data) - len(rest)], block.line)


def _has_row_names(head: Block, delimiter: str, header: Row, rows: list[Row]) -> bool:
    """Whether each row has one field more than the header, and a first that no other row has."""
    # Without R's quotes, a further comma in each row is more likely a decimal one.
    if delimiter == "," and not _from_line(head, header.line).data.startswith(b'"'):
        return False
    return (
        all(len(row.cells) == len(header.cells) + 1 for row in rows)
        and any(row.cells[-1].strip() for row in rows)
        and len({row.cells[0] for row in rows}) == len(rows) > 1
    )


def _head(blocks: Iterator[Block]) -> Block:
    data, line = b"", 1
    for block in blocks:
        if not data.strip():
            data, line = b"", block.line
        data += block.data
        if len(data) >= _SAMPLE_BYTES and data.strip().count(b"\n") >= _FEWEST_LINES:
            break
    return Block(data, line)


def _named_delimiter(text: str) -> str:
    by_name = {"\\t": "\t"} | {name: delimiter for delimiter, name in _DELIMITERS.items()}
    delimiter = by_name.get(text.lower(), text)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        remedy = "Give --delimiter one ASCII character, or tab or space."
        raise JobError(f"{text!r} cannot separate fields", remedy=remedy)
    return delimiter


def _sample(head: Block, delimiter: str) -> list[Row]:
    """The first rows that hold anything but a comment."""
    start = len(head.data) - len(head.data.lstrip())
    end = len(head.data) - len(head.data[start:].split(b"\n", _FEWEST_LINES)[-1])
    end = head.data.find(b"\n", max(end, start + _SAMPLE_BYTES)) + 1 or len(head.data)
    rows = split_rows(unpadded(Block(head.data[:end], head.line), delimiter), delimiter)
    sample = list(islice((row for row in rows if "".join(row.cells).strip()), _SAMPLE_ROWS))
    while len(sample) > 1 and sample[0].cells[0].startswith(("#", "```")):
        following = sample[1].cells
        if len(sample[0].cells) == len(following) > 1 and not following[0].startswith("#"):
            break  # a header may begin with # as well
        del sample[0]
    return sample


def _regularity(rows: list[Row]) -> float:
    """The share of the rows that have the commonest number of fields, if that is several."""
    widths = Counter(len(row.cells) for row in rows)
    several = max((count for width, count in widths.items() if width > 1), default=0)
    return several / len(rows) if several and 3 * several >= widths[1] else 0.0


def _width(headers: list[str], rows: list[Row]) -> int:
    """The header's width, unless it or else every row ends in delimiters that the other lacks."""
    widths = {len(row.cells) for row in rows}
    if len(widths) == 1:
        width = widths.pop()
        spare = chain(headers[width:], *(row.cells[len(headers) :] for row in rows))
        if not "".join(spare).strip():
            return width
    return len(headers)
