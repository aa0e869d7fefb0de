"""What a report holds. Values are unrounded; only a renderer rounds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, Literal, NamedTuple

import numpy as np

from discrim_cli.errors import DiscrimError, Span
from discrim_cli.report.chart import Chart

Label = tuple[str, ...]
"""The labels of one row or column, outermost first. Labels of one table may differ in depth."""


class Format(Enum):
    STATISTIC = "statistic"  # three decimals, no leading zero
    MEASURE = "measure"  # to the decimals that its spread deserves: never in E notation
    COUNT = "count"  # a whole number; decimals only where weights make it fractional
    PERCENT = "percent"  # one decimal
    SIGNIFICANCE = "significance"  # a probability: never in E notation


class Cell(NamedTuple):
    """A value with its format. NaN and None are an empty cell."""

    value: float | str | None
    format: Format = Format.STATISTIC
    decimals: int | None = None  # in place of the format's own
    mark: str = ""  # the mark of the footnote that explains this cell


class Footnote(NamedTuple):
    text: str
    mark: str = ""  # "*", "a", ...; none if it speaks of the whole table


class Column(NamedTuple):
    """Plain values take the column's format; a `Cell` keeps its own."""

    label: str | Label
    values: Sequence[float | str | Cell | None] | Iterable[Any]
    format: Format = Format.STATISTIC

    def cells(self) -> list[Cell]:
        values, format = self.values, self.format
        if isinstance(values, np.ndarray) and values.dtype == float:
            # Cells never change, so equal ones can be shared: a count may recur 100,000 times.
            numbers = values.tolist()
            cells = {number: Cell(number, format) for number in set(numbers) if number == number}
            empty = Cell(None, format)
            return [cells.get(number, empty) for number in numbers]
        return [_plain(each if isinstance(each, Cell) else Cell(each, format)) for each in values]


def _plain(cell: Cell) -> Cell:
    if cell.value is None or isinstance(cell.value, str):
        return cell
    number = float(cell.value)
    return Cell(None if math.isnan(number) else number, *cell[1:])


class Table:
    """Nested row and column labels around a grid of cells, which is kept by column."""

    def __init__(
        self,
        title: str,
        rows: Iterable[str | Label],
        columns: Iterable[Column],
        *,
        row_titles: Label = (),
        row_marks: Mapping[int, str] | None = None,
        footnotes: Iterable[str | Footnote] = (),
    ) -> None:
        columns = list(columns)
        self.title = title
        self.row_titles = row_titles  # a heading for each level of the row labels, or ""
        self.rows = [_label(row) for row in rows]
        self.row_marks = dict(row_marks or {})  # by row index: a footnote mark for its label
        self.columns = [_label(column.label) for column in columns]
        self.cells = [column.cells() for column in columns]
        self.footnotes = [Footnote(note) if isinstance(note, str) else note for note in footnotes]
        self.excerpt: Table | None = None  # what a page shows in its place
        if any(len(cells) != len(self.rows) for cells in self.cells):
            raise ValueError(f"the columns of {title!r} do not match its rows")

    @property
    def values(self) -> list[list[float | str | None]]:
        """The unrounded values, by row."""
        return [[cells[row].value for cells in self.cells] for row in range(len(self.rows))]


def _label(label: str | Label) -> Label:
    return (label,) if isinstance(label, str) else label


@dataclass(frozen=True)
class Heading:
    """Level 1 opens a command, 2 a subfile or an analysis, 3 a group of tables."""

    text: str
    level: int = 1


@dataclass(frozen=True)
class Message:
    """`text` is a lower-case clause for an error or a warning, and whole sentences for a note."""

    kind: Literal["note", "warning", "error"]
    text: str
    span: Span | None = None
    remedy: str = ""

    @classmethod
    def of(cls, error: DiscrimError) -> Message:
        return cls("error", error.cause, error.span, error.remedy)


class Italic(str):
    """A part of a paragraph set in italics. The type is the mark, so no text can pose as one."""


class Paragraph:
    """Running prose, joined from its parts: `Paragraph("Here ", Italic("p"), " = .03.")`."""

    def __init__(self, *parts: str) -> None:
        self.parts = parts

    @property
    def text(self) -> str:
        return "".join(self.parts)


class Listing(Paragraph):
    """Syntax, whose lines are kept as they are."""

    @property
    def lines(self) -> list[str]:
        return self.text.split("\n")


Item = Table | Chart | Heading | Message | Paragraph


class Origin(NamedTuple):
    """What made an item: the command's line, and the analysis and subfile within it."""

    line: int | None = None
    analysis: int | None = None
    split: str | None = None


@dataclass
class Document:
    """The items of a report, in order. Each item added is stamped with the current `origin`."""

    title: str = ""
    entries: list[tuple[Item, Origin]] = field(default_factory=list)
    origin: Origin = field(default_factory=Origin)

    def add(self, *items: Item) -> None:
        self.entries.extend((item, self.origin) for item in items)

    def note(self, text: str) -> None:
        self.add(Message("note", text))

    def warn(self, text: str, span: Span | None = None, remedy: str = "") -> None:
        self.add(Message("warning", text, span, remedy))

    @property
    def items(self) -> list[Item]:
        return [item for item, _ in self.entries]

    @property
    def abridged(self) -> Document:
        """With each table's excerpt in its place."""
        entries = [
            (item.excerpt if isinstance(item, Table) and item.excerpt else item, origin)
            for item, origin in self.entries
        ]
        return replace(self, entries=entries)

    @property
    def plain_entries(self) -> list[tuple[Item, Origin]]:
        """The entries for a format that has no pictures."""
        return [
            (item, origin)
            for item, origin in self.entries
            if not (isinstance(item, Chart) and item.graphic_only)
        ]
