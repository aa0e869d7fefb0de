"""Column widths and panels that fit a table on the page."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from discrim_cli.render.characters import longest_part, longest_piece, longest_word, width, wrap
from discrim_cli.render.layout import Axis, Head, clipped, divided, extent
from discrim_cli.render.text.cells import ColumnCells

STUB_GAP = 2  # between the levels of the row labels, which together are the stub
_GAP, _ROOMY_GAP = 2, 3
_LONG_TEXT = 48  # a label or text cell wraps here even on a wide page
_SHORT_TEXT = 18  # ... and is not squeezed below this just to save a panel
_SHORT_HEAD = 10  # a head this short stays on one line if there is room
_LONG_WORD = 32
_BEFORE_LONE_SYMBOL = re.compile(r" (?=[^\w ](?: |$))")

Measure = Callable[[str], int]


class Panel(NamedTuple):
    """Some of a table's columns, to be drawn beside its row labels."""

    stub: list[int]  # the width of each level of the row labels
    widths: dict[int, int]  # by column
    gaps: dict[int, int]  # before each column
    heads: list[Head]

    @property
    def width(self) -> int:
        return extent(self.stub, STUB_GAP) + sum(self.widths.values()) + sum(self.gaps.values())

    def room(self, head: Head) -> int:
        columns = range(head.start, head.stop)
        return sum(self.gaps[c] + self.widths[c] for c in columns) - self.gaps[head.start]


@dataclass(frozen=True)
class Content:
    """A table's text as it will be shown."""

    rows: Axis
    row_titles: list[Head]
    columns: Axis
    cells: list[ColumnCells]

    @cached_property
    def _row_labels(self) -> dict[tuple[bool, int], set[str]]:
        labels = defaultdict(set)
        for head in self.rows.heads:
            labels[head.leaf, head.level].add(head.text)
        return labels

    def stub(self, label: Measure, title: Measure) -> list[int]:
        """The width of each level of the row labels, when each text takes what is measured."""
        widths = [0] * self.rows.depth
        for head in self.row_titles:
            widths[head.start] = min(title(head.text), _word(head.text))
        # A leaf may run on through the levels after its own, so it is measured after the rest.
        for (leaf, level), texts in sorted(self._row_labels.items()):
            has = extent(widths[level:], STUB_GAP) if leaf else widths[level]
            widths[-1 if leaf else level] += max(max(map(label, texts)) - has, 0)
        for head in self.row_titles:
            has = extent(widths[head.start : head.stop], STUB_GAP)
            widths[head.stop - 1] += max(title(head.text) - has, 0)
        return widths

    def widths(self, cell: Measure, head: Measure) -> list[int]:
        """The width of each column, when each text takes what is measured."""
        leaves = (leaf.text for leaf in self.columns.heads if leaf.leaf)
        return [
            max(cells.number_width, head(text) + cells.overhang, _most(cell, cells.words.values()))
            for text, cells in zip(leaves, self.cells)
        ]

    def widest(self, measure: Measure) -> int:
        """The most that any one column takes, with the spanners over it."""
        spanners = (measure(head.text) for head in self.columns.heads if not head.leaf)
        return max([*self.widths(measure, measure), *spanners], default=0)

    def panel(self, stub: list[int], widths: list[int], columns: range, gap: int) -> Panel:
        own = {column: widths[column] for column in columns}
        gaps = {column: gap * (column > columns.start or any(stub)) for column in columns}
        return Panel(stub, own, gaps, clipped(self.columns.heads, columns))


def panels(content: Content, page: int) -> list[Panel]:
    """The whole table with the most generous spacing that fits, or else in parts."""
    for whole in _ever_narrower(content, page):
        if _widened(whole, _word).width <= page:
            return [_finished(whole, page)]
    return _in_parts(content, page)


def _ever_narrower(content: Content, page: int) -> Iterator[Panel]:
    everything = range(len(content.cells))
    for gap, head in ((_ROOMY_GAP, _roomy_head), (_GAP, _roomy_head), (_GAP, _word), (_GAP, _part)):
        stub, widths = content.stub(_whole, head), content.widths(_whole, head)
        panel = content.panel(stub, widths, everything, gap)
        yield panel

    floors = content.stub(_squeezed, _part) + content.widths(_squeezed, _part)
    narrow = _shrunk(stub + widths, floors, _widened(panel, _word).width - page)
    panel = content.panel(narrow[: len(stub)], narrow[len(stub) :], everything, _GAP)
    yield panel

    # One-word heads may stand a single space apart, where the numbers under them do not.
    leaves = [head for head in panel.heads if head.leaf]
    closer = {
        right.start: 1
        for left, right in pairwise(leaves)
        if " " not in left.text + right.text
        and not content.cells[right.start].words
        and content.cells[right.start].number_width < panel.widths[right.start]
    }
    yield panel._replace(gaps=panel.gaps | closer)


def _in_parts(content: Content, page: int) -> list[Panel]:
    stub, widths = content.stub(_whole, _word), content.widths(_whole, _word)
    least = content.widths(longest_piece, longest_piece)
    # The row labels give way by degrees: to half the page, then to the widest column's words,
    # and only for a number are their own words broken.
    for floors, wanted in (
        (content.stub(_squeezed, _word), page // 2),
        (content.stub(_word, _word), content.widest(_word)),
        (content.stub(longest_piece, longest_piece), content.widest(longest_piece)),
    ):
        stub = _shrunk(stub, floors, extent(stub, STUB_GAP) + _GAP + wanted - page)
    room = page - extent(stub, STUB_GAP) - _GAP
    widths = [max(min(wanted, room), needed) for wanted, needed in zip(widths, least)]
    whole = content.panel(stub, widths, range(len(widths)), _GAP)
    widths = list(_widened(whole, lambda text: min(_word(text), room)).widths.values())
    roomy = list(map(max, widths, content.widths(_whole, _roomy_head)))
    parts = []
    for columns in divided(content.columns.heads, widths, room, _GAP) or [range(0)]:
        panel = content.panel(stub, roomy, columns, _GAP)
        if panel.width > page:
            panel = content.panel(stub, widths, columns, _GAP)
        parts.append(_finished(panel, page))
    return parts


def _finished(panel: Panel, page: int) -> Panel:
    """Spend what is left of the page on keeping the spanners whole."""
    for measure in (longest_piece, _word, _roomy_head, _one_line):
        wider = _widened(panel, measure)
        if wider.width <= page or measure is longest_piece:
            panel = wider
    return panel


def _widened(panel: Panel, measure: Measure) -> Panel:
    """Widen the columns under each spanner, the narrowest first, until it has what it measures."""
    wider = panel._replace(widths=dict(panel.widths))
    for head in reversed(panel.heads):
        if not head.leaf:
            for _ in range(measure(head.text) - wider.room(head)):
                wider.widths[min(range(head.start, head.stop), key=wider.widths.__getitem__)] += 1
    return wider


def _shrunk(widths: list[int], floors: list[int], excess: int) -> list[int]:
    """Take `excess` from the widest, one at a time, as far as the floors allow."""
    widths = list(widths)
    for _ in range(excess):
        able = [index for index, floor in enumerate(floors) if widths[index] > floor]
        if not able:
            break
        widths[max(able, key=widths.__getitem__)] -= 1
    return widths


def _most(measure: Measure, texts: Iterable[str]) -> int:
    return max(map(measure, set(texts)), default=0)


def _whole(text: str) -> int:
    return min(width(text), _LONG_TEXT)


def _word(text: str) -> int:
    """A lone symbol, such as the bar of P(G=g | D=d), counts with the word before it."""
    return min(longest_word(_BEFORE_LONE_SYMBOL.sub("_", text)), _LONG_WORD)


def _part(text: str) -> int:
    return min(longest_part(text), _LONG_WORD)


def _squeezed(text: str) -> int:
    return max(_word(text), min(width(text), _SHORT_TEXT))


def _one_line(text: str) -> int:
    return min(width(text), _LONG_WORD)


def _roomy_head(text: str) -> int:
    """The narrowest that sets a head in two lines, or in three if it is long."""
    if width(text) <= _SHORT_HEAD:
        return width(text)
    lines = 2 if width(text) <= 24 else 3
    rooms = range(_word(text), _LONG_WORD)
    return next((room for room in rooms if len(wrap(text, room)) <= lines), _LONG_WORD)
