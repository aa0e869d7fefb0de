"""A report as text for a terminal, a pipe or a file."""

from __future__ import annotations

from discrim_cli.render.characters import width, wrap
from discrim_cli.render.diagnostic import message_lines
from discrim_cli.render.pen import Pen
from discrim_cli.render.style import Style
from discrim_cli.render.text.chart import chart_lines
from discrim_cli.render.text.table import table_lines
from discrim_cli.report.chart import Chart
from discrim_cli.report.model import Document, Heading, Item, Listing, Message, Paragraph

_LONGEST_LINE_OF_PROSE = 100


def render(document: Document, style: Style) -> bytes:
    pen = Pen(style)
    blocks = [_item_lines(item, pen, style) for item, _ in document.plain_entries]
    if document.title:
        title = wrap(pen.spell(document.title), style.width)
        blocks.insert(0, [pen.paint(line, "title") for line in title])
    return "\n".join("\n".join(lines) + "\n" for lines in blocks).encode()


def _item_lines(item: Item, pen: Pen, style: Style) -> list[str]:
    if isinstance(item, Heading):
        return _heading_lines(item, pen, style.width)
    if isinstance(item, Message):
        return message_lines(item, pen, style.width, style.width)
    if isinstance(item, Listing):
        lines = list(map(pen.spell, item.lines))
        return [
            p
            for line in lines
            for p in ([line] if width(line) <= style.width else wrap(line, style.width, 4))
        ]
    if isinstance(item, Paragraph):
        return wrap(pen.spell(item.text), min(style.width, _LONGEST_LINE_OF_PROSE))
    if isinstance(item, Chart):
        return chart_lines(item, pen, style.width)
    return table_lines(item, pen, style)


def _heading_lines(heading: Heading, pen: Pen, page: int) -> list[str]:
    lines = wrap(pen.spell(heading.text), page)
    length = page if heading.level <= 2 else max(map(width, lines))
    rule = pen.rule(length, "━" if heading.level == 1 else "═")
    return [*(pen.paint(line, "heading") for line in lines), rule]
