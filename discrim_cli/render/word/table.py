"""A table in APA style, as WordprocessingML: python-docx is too slow for a long one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from discrim_cli.render.grid import Box, Grid, grid_of
from discrim_cli.render.grid_fit import inset, length, narrowest, panel_columns, widths_within
from discrim_cli.render.layout import lay_out
from discrim_cli.render.word.styles import MARGIN, TABLE_TYPE_SIZES, page_size
from discrim_cli.render.word.text import KEPT, caption, general_note, mark_run, paragraph, run
from discrim_cli.report.model import Table

_MOST_ROWS_KEPT = 30  # a table this short stays on one page, as does a group of half as many rows
_PANEL_TYPE_SIZE = 9
_CELL_MARGIN = 40  # like every length that is fitted, in hundredths of the type size
# A computer without Times sets the page in DejaVu Serif, and no number may wrap there either.
_WIDER_FONT = 1.25
_RULE = 'w:val="single" w:sz="6" w:space="0" w:color="auto"'


class Fitted(NamedTuple):
    panels: list[Grid]
    type_size: int
    landscape: bool
    paper: str


def fitted(table: Table, decimals: int | None, paper: str) -> Fitted:
    """Whole on an upright page if it can be. Only a long table is worth turning the page for."""
    layout = lay_out(table, decimals)
    whole = grid_of(table, layout)
    least = narrowest(whole)
    is_long = len(table.rows) > _MOST_ROWS_KEPT
    for landscape in (False, True) if is_long else (False,):
        for size in TABLE_TYPE_SIZES:
            if sum(least) <= _page(size, landscape, paper):
                return Fitted([whole], size, landscape, paper)
    parts = panel_columns(layout, least, _page(_PANEL_TYPE_SIZE, False, paper))
    return Fitted([grid_of(table, layout, part) for part in parts], _PANEL_TYPE_SIZE, False, paper)


def _page(type_size: int, landscape: bool, paper: str) -> int:
    room = page_size(paper, landscape)[0] - 2 * MARGIN
    return int(room * 5 / type_size / _WIDER_FONT)


def table_blocks(table: Table, number: int, fit: Fitted) -> Iterator[str]:
    yield from caption("Table", number, table.title)
    for index, grid in enumerate(fit.panels):
        if index:
            yield paragraph("Caption", run(f"Table {number} (continued)"))
        if grid.width and (grid.header or grid.body):
            yield _table(grid, fit, bool(table.footnotes) and grid is fit.panels[-1])
    if general := [text for text, mark in table.footnotes if not mark]:
        yield general_note(" ".join(general))
    for text, mark in table.footnotes:
        if mark:
            yield paragraph("Note", mark_run(mark) + run(f" {text}"))


def _table(grid: Grid, fit: Fitted, has_notes: bool) -> str:
    size = fit.type_size
    fitting = widths_within(grid, _page(size, fit.landscape, fit.paper))
    widths = [int(each * _WIDER_FONT * size / 5) for each in fitting]
    margin = f'w:w="{_CELL_MARGIN * size // 5}" w:type="dxa"'
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    rows = "".join(_Rows(grid, widths, size).xml(has_notes))
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f"<w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders>"
        '<w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar><w:left {margin}/><w:right {margin}/></w:tblCellMar></w:tblPr>"
        f"<w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )


class _Rows:
    """Word repeats a box in each row that it reaches, where the grid has it once."""

    def __init__(self, grid: Grid, widths: list[int], type_size: int) -> None:
        self._grid, self._widths, self._size = grid, widths, type_size
        self._is_short = len(grid.body) <= _MOST_ROWS_KEPT
        self._mark_rooms = [0] * grid.width  # by column: what all its numbers leave for marks
        for box in grid.boxes():
            if box.mark and box.role == "number":
                room = max(self._mark_rooms[box.column], _mark_length(box.mark))
                self._mark_rooms[box.column] = room

    def xml(self, has_notes: bool) -> Iterator[str]:
        rows, top = [*self._grid.header, *self._grid.body], len(self._grid.header)
        last = len(rows) - 1
        reaching: list[tuple[Box, int]] = []  # each with the row that it starts in
        for row, boxes in enumerate(rows):
            reaching = [(box, start) for box, start in reaching if start + box.down > row]
            reaching += ((box, row) for box in boxes)
            reaching.sort(key=lambda pair: pair[0].column)
            is_tied = (
                self._is_short
                or row in (*range(top + 1), last - 1)
                or any(row + 1 - at < box.down <= _MOST_ROWS_KEPT // 2 for box, at in reaching)
            )
            kept = KEPT * (has_notes if row == last else is_tied)
            spacing = '<w:spacing w:before="120"/>' * (row - top in self._grid.ruled)
            cells = "".join(
                f"<w:tc><w:tcPr>{self._cell_properties(box, row == start)}</w:tcPr>"
                f"{self._content(box, row == start, kept, spacing)}</w:tc>"
                for box, start in reaching
            )
            repeated = "<w:tblHeader/>" * (row < top)
            yield f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{cells}</w:tr>"

    def _cell_properties(self, box: Box, starts_here: bool) -> str:
        width = sum(self._widths[box.column : box.column + box.across])
        xml = f'<w:tcW w:w="{width}" w:type="dxa"/>'
        if box.across > 1:
            xml += f'<w:gridSpan w:val="{box.across}"/>'
        # LibreOffice draws stray rules in the merged cells of a table that runs over a page.
        if box.down > 1 and (self._is_short or box.role == "head"):
            xml += '<w:vMerge w:val="restart"/>' if starts_here else "<w:vMerge/>"
        if box.role == "head":
            xml += f"<w:tcBorders><w:bottom {_RULE}/></w:tcBorders>"
        return xml + '<w:vAlign w:val="bottom"/>' * (box.role in ("head", "spanner"))

    def _content(self, box: Box, starts_here: bool, kept: str, spacing: str) -> str:
        # A paragraph's rule, unlike a cell's, stops short of its neighbour's.
        rule = f"<w:pBdr><w:bottom {_RULE}/></w:pBdr>" * bool(box.role == "spanner" and box.text)
        side, room = "left", inset(box, self._grid)
        if box.alignment == "right":
            for_marks = max(self._mark_rooms[box.column] - _mark_length(box.mark), 0)
            side, room = "right", length(box.padding) + for_marks
        indent = f'<w:ind w:{side}="{room * self._size // 5}"/>' if room else ""
        properties = f'{kept}{rule}{spacing}{indent}<w:jc w:val="{box.alignment}"/>'
        runs = run(box.text) + mark_run(box.mark) if starts_here else ""
        return paragraph(f"Table Text {self._size}", runs, properties)


def _mark_length(mark: str) -> int:
    return length(mark) * 3 // 5 if mark.strip("*") else length(mark)
