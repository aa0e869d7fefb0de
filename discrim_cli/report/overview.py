"""The table that `--describe` prints."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from discrim_cli.report.model import Column, Format, Table
from discrim_cli.report.names import counted


class VariableLine(NamedTuple):
    name: str
    title: str  # its label, or a header that is spelt otherwise
    kind: str
    missing: int
    values: str


def variables_table(lines: Sequence[VariableLine], cases: int) -> Table:
    has_titles = any(line.title for line in lines)
    return Table(
        "Variables",
        [(line.name, line.title) if has_titles else line.name for line in lines],
        [
            Column("Type", [line.kind for line in lines]),
            Column("Missing", [line.missing for line in lines], Format.COUNT),
            Column("Values", [line.values for line in lines]),
        ],
        row_titles=("Name", "Header or Label") if has_titles else ("Name",),
        footnotes=[f"The file has {counted(cases, 'case')}. A job uses the names as shown here."],
    )
