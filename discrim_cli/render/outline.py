"""A report's title, and the order and the numbers that its tables and figures have in a file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count, groupby

from discrim_cli.report.chart import Chart
from discrim_cli.report.model import Document, Item, Table

UNTITLED = "Report"


def numbered(items: Iterable[Item]) -> Iterator[tuple[int, Item]]:
    """Tables, charts and all other items are each counted by themselves, from 1."""
    tables, charts, others = count(1), count(1), count(1)
    for item in items:
        own = tables if isinstance(item, Table) else charts if isinstance(item, Chart) else others
        yield next(own), item


def illustrated(document: Document, figures: bool = True) -> Iterator[Item]:
    """The items, with each chart after the table of its analysis that it shows, or left out."""
    for _, entries in groupby(document.entries, key=lambda entry: entry[1]):
        items = [item for item, _ in entries if figures or not isinstance(item, Chart)]
        tables = {item.title: at for at, item in enumerate(items) if isinstance(item, Table)}
        places = []
        for at, item in enumerate(items):
            titles = item.beside if isinstance(item, Chart) else ()
            places.append(next((tables[title] + 0.5 for title in titles if title in tables), at))
        yield from (items[at] for at in sorted(range(len(items)), key=places.__getitem__))
