"""A report as an Excel workbook: a sheet of contents, then a sheet for each table."""

from __future__ import annotations

import io
import re
from datetime import datetime
from typing import Any

from discrim_cli.render.characters import printable
from discrim_cli.render.diagnostic import sentences
from discrim_cli.render.excel.book import DIGIT, Book, make_room, write_text
from discrim_cli.render.excel.table import table_parts, write_table
from discrim_cli.render.outline import UNTITLED, illustrated, numbered
from discrim_cli.render.style import Style
from discrim_cli.report.chart import Chart
from discrim_cli.report.model import Document, Heading, Message, Paragraph, Table

_LONGEST_NAME = 31
_TEXT_WIDTH = 100  # characters
_HEADING_SIZES = {1: 14, 2: 12}


def render(document: Document, style: Style) -> bytes:
    content, title = io.BytesIO(), printable(document.title or UNTITLED)
    book = Book(content)
    # A workbook must have a date; a fixed one gives the same bytes on every run.
    book.workbook.set_properties({"title": title[:255], "created": datetime(2000, 1, 1)})
    contents = _Contents(book, title)
    for number, item in numbered(illustrated(document, style.figures)):
        if isinstance(item, Heading):
            contents.add_heading(item)
        elif isinstance(item, Message):
            contents.add_words(item.kind.title(), sentences(item))
        elif isinstance(item, Paragraph):
            contents.add_words("", item.text)
        elif isinstance(item, Table):
            for part, grid in enumerate(table_parts(item, style.decimals), 1):
                place = f"{number}.{part}" if part > 1 else str(number)
                name = item.title + " (continued)" * (part > 1)
                sheet = contents.add_sheet(f"Table {number}", place, name)
                write_table(book, sheet, f"Table {number}. {name}", grid, item.footnotes)
        elif not item.graphic_only:
            _insert(item, contents.add_sheet(f"Figure {number}", f"F{number}", item.title))
    book.workbook.close()
    return content.getvalue()


def _insert(chart: Chart, sheet: Any) -> None:
    from discrim_cli.render.figures import figure_bytes

    picture = io.BytesIO(figure_bytes(chart, "png"))
    options = {"image_data": picture, "description": printable(chart.description)}
    sheet.insert_image(0, 0, "figure.png", options)


class _Contents:
    """The first sheet: the report's words in their order, with a link to each other sheet."""

    def __init__(self, book: Book, title: str) -> None:
        self._book, self._row = book, 0
        self._sheet = book.sheet("Contents")
        self._sheet.set_column(0, 0, 11)
        self._sheet.set_column(1, 1, _TEXT_WIDTH)
        write_text(self._sheet, 0, 0, title, book.format(bold=True, font_size=16))

    def add_heading(self, heading: Heading) -> None:
        self._row += 2
        look = self._book.format(bold=True, font_size=_HEADING_SIZES.get(heading.level, 11))
        write_text(self._sheet, self._row, 0, heading.text, look)

    def add_words(self, kind: str, text: str) -> None:
        self._row += 1
        look = self._book.format(valign="top", text_wrap=True)
        write_text(self._sheet, self._row, 0, kind, look)
        write_text(self._sheet, self._row, 1, text, look)
        make_room(self._sheet, self._row, [(text, _TEXT_WIDTH * DIGIT)])

    def add_sheet(self, kind: str, place: str, title: str) -> Any:
        # These signs are forbidden in a sheet's name, or would need quoting in a link to it.
        words = re.sub(r"[^\w ,.()-]|[^\0-\uffff]", "", title.replace("_x", " x")).split()
        name = " ".join([place, *words])[:_LONGEST_NAME].strip()
        self.add_words(kind, "")
        self._sheet.write_url(self._row, 1, f"internal:'{name}'!A1")
        write_text(self._sheet, self._row, 1, title, self._book.workbook.get_default_url_format())
        return self._book.sheet(name)
