"""Reads a delimited text file: blocks of lines are parsed on two threads and gathered in order."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from discrim_cli.data.columns import Collector
from discrim_cli.data.dataset import Dataset
from discrim_cli.data.headers import by_position
from discrim_cli.data.numerals import Notation
from discrim_cli.data.origins import Demand
from discrim_cli.data.reading import Reading, ReadOptions, Remark
from discrim_cli.data.selection import ColumnChoice
from discrim_cli.data.source import FIRST_CHUNK
from discrim_cli.data.text.decimal_mark import DecimalMark
from discrim_cli.data.text.decoding import Block, Decoder
from discrim_cli.data.text.layout import find_layout
from discrim_cli.data.text.parsing import BlockParser
from discrim_cli.data.threads import in_order
from discrim_cli.errors import Span

_PREVIEW_ROWS = 200
_COLUMN_BYTES = 1 << 10
_LARGEST_BLOCK = 1 << 25


def text_headers(chunks: Iterator[bytes], name: str, options: ReadOptions) -> list[str]:
    blocks = Decoder(name, options.encoding).blocks(chunks)
    return find_layout(blocks, name, options)[0].headers


def read_text(
    chunks: Iterator[bytes], name: str, options: ReadOptions, demand: Demand, *, preview: bool
) -> Reading:
    decoder = Decoder(name, options.encoding)
    layout, blocks = find_layout(decoder.blocks(chunks), name, options)
    headers = by_position(options.names, layout.headers)
    choice = ColumnChoice(headers, demand, Span(name, layout.header_line))
    decimal = DecimalMark(layout.delimiter, options.decimal)
    paired = decimal.paired(_joined(blocks, min(layout.width * _COLUMN_BYTES, _LARGEST_BLOCK)))
    if preview:  # later rows may settle the mark, and either will do to tell numbers from text
        paired = ((block, mark or ".") for block, mark in decimal.paired(islice(blocks, 1)))
    parser = BlockParser(layout, choice.fields, _PREVIEW_ROWS if preview else None)
    tasks = (partial(parser.parse, block, Notation(mark, options.na)) for block, mark in paired)
    collector = Collector(choice.fields, options)
    for parsed in in_order(tasks):
        if parsed.size:
            collector.add(parsed.pieces, parsed.size, parsed.locate)
    dataset = Dataset(choice.dictionary(collector.faces()), collector.batches)

    remarks = [*decoder.remarks, *layout.remarks, *choice.remarks]
    if decimal.mark == "," and not options.decimal:
        remarks.append(Remark(False, f"Numbers in {name} have decimal commas."))
    if decimal.assumed_point:
        note = f"Points in {name} were read as decimal points; --decimal , reads 1.234 as 1234."
        remarks.append(Remark(False, note))
    return Reading(dataset, tuple(remarks))


def _joined(blocks: Iterator[Block], least: int) -> Iterator[Block]:
    """Each column of a block has a fixed cost, so a wide file needs large blocks."""
    if least <= FIRST_CHUNK:
        yield from blocks
    for first in blocks:
        parts, size = [first.data], len(first.data)
        while size < least and (block := next(blocks, None)):
            parts.append(block.data)
            size += len(block.data)
        yield Block(b"".join(parts), first.line)
