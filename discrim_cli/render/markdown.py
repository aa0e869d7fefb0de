"""A report as GitHub-flavoured Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from discrim_cli.render.characters import printable, width
from discrim_cli.render.diagnostic import sentences
from discrim_cli.render.grid import Box, Grid, grid_of
from discrim_cli.render.layout import lay_out
from discrim_cli.render.outline import numbered
from discrim_cli.render.pen import Pen
from discrim_cli.render.style import Style
from discrim_cli.render.text.chart import chart_lines
from discrim_cli.report.chart import Chart
from discrim_cli.report.model import (
    Document,
    Heading,
    Italic,
    Item,
    Listing,
    Message,
    Paragraph,
    Table,
)

# An underscore within a word, and a sign with a space after it, mean nothing and stay readable.
_MARKUP = re.compile(r"[\\`*\[\]|~$#]|[<&](?! )|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_OPENS_A_BLOCK = re.compile(r"^(?=[-+>])|^\d+(?=[.)]( |$))")


def render(document: Document, style: Style) -> bytes:
    pen = Pen(replace(style, color=False))
    blocks = [f"# {_escaped(document.title)}"] if document.title else []
    for number, item in numbered(item for item, _ in document.plain_entries):
        blocks += _blocks(item, number, pen, style)
    return "\n".join(f"{block}\n" for block in blocks).encode()


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def _as_paragraph(markdown: str) -> str:
    return _OPENS_A_BLOCK.sub(r"\g<0>\\", markdown.strip())


def _blocks(item: Item, number: int, pen: Pen, style: Style) -> Iterator[str]:
    if isinstance(item, Heading):
        yield f"{'#' * (item.level + 1)} {_escaped(item.text)}"
    elif isinstance(item, Message):
        yield f"> **{item.kind.title()}:** {_escaped(sentences(item))}"
    elif isinstance(item, Listing):
        yield _fenced("\n".join(map(printable, item.lines)))
    elif isinstance(item, Paragraph):
        runs = groupby(item.parts, lambda part: isinstance(part, Italic))
        yield _as_paragraph("".join(_run("".join(parts), italic) for italic, parts in runs))
    elif isinstance(item, Chart):
        yield _fenced("\n".join(chart_lines(item, pen, style.width)))
    else:
        yield from _table_blocks(item, number, pen, style.decimals)


def _fenced(text: str) -> str:
    fence = "`" + max(["``", *re.findall("`+", text)], key=len)
    return f"{fence}text\n{text}\n{fence}"


def _run(text: str, italic: bool) -> str:
    if not (italic and text):
        return _escaped(text)
    # Asterisks are not read as emphasis next to a space or a sign.
    return f"*{_escaped(text)}*" if (text[0] + text[-1]).isalnum() else f"<i>{_escaped(text)}</i>"


def _table_blocks(table: Table, number: int, pen: Pen, decimals: int | None) -> Iterator[str]:
    yield f"**Table {number}.** {_escaped(table.title)}"
    layout = lay_out(table, decimals)
    grid = grid_of(table, layout)
    if grid.width:
        rows = [_heads(grid), *(_row(boxes, grid.width, pen) for boxes in grid.body)]
        yield _pipe_table(rows, [False] * grid.stub + layout.numeric)
    for text, mark in table.footnotes:
        yield _as_paragraph(_escaped(f"{pen.mark(mark)} {text}"))


def _heads(grid: Grid) -> list[str]:
    """Markdown has one row of heads and no spans, so each head names all that stand over it."""
    heads: list[list[str]] = [[] for _ in range(grid.width)]
    for box in (box for row in grid.header for box in row if box.text):
        for column in range(box.column, box.column + (box.across if box.role == "spanner" else 1)):
            heads[column].append(box.text)
    return [_escaped(": ".join(texts)) for texts in heads]


def _row(boxes: list[Box], count: int, pen: Pen) -> list[str]:
    row = [""] * count
    for box in boxes:
        text = box.text if box.role == "number" else _escaped(box.text)
        row[box.column] = text + (box.mark and _escaped(pen.mark(box.mark)))
    return row


def _pipe_table(rows: list[list[str]], numeric: list[bool]) -> str:
    rooms = [max(3, *map(width, column)) for column in zip(*rows)]

    def line(row: list[str]) -> str:
        spaces = (" " * (room - width(text)) for text, room in zip(row, rooms))
        cells = (s + text if right else text + s for text, s, right in zip(row, spaces, numeric))
        return f"| {' | '.join(cells)} |"

    rule = [":".rjust(n, "-") if right else ":".ljust(n, "-") for n, right in zip(rooms, numeric)]
    return "\n".join(map(line, [rows[0], rule, *rows[1:]]))
