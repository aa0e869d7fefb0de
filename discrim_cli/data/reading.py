"""What a reader is asked for, and what it gives back."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from discrim_cli.data.dataset import Dataset
from discrim_cli.errors import Span

CellRange = tuple[int, int, int, int]
"""The top row, left column, bottom row and right column, counted from 1."""


@dataclass(frozen=True)
class ReadOptions:
    """The user's word on what a reader would otherwise detect."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    na: tuple[str, ...] = ()
    # The rest is the job's word.
    wanted: frozenset[str] = frozenset()  # variables, by which a sheet is chosen
    sheet_number: int | None = None  # from 1
    may_lack_sheet: bool = False  # the job names a sheet of another copy of the data
    cell_range: CellRange | None = None
    skips_hidden: bool = False  # rows and columns
    has_names: bool | None = None  # whether a sheet begins with a header
    names: tuple[str, ...] | None = None  # by position, in place of the file's; () is V1, V2...
    skip: int | None = None  # lines of text above the first case


class DataFile(NamedTuple):
    """A file and the name that messages give it. No path means standard input."""

    name: str
    path: Path | None
    numbers_rows: bool = False  # each case is to remember its row, as `GIVEN_ROW`


class Remark(NamedTuple):
    """A reader's warning (a lower-case clause) or note (whole sentences)."""

    is_warning: bool
    text: str
    span: Span | None = None
    remedy: str = ""


class Reading(NamedTuple):
    dataset: Dataset
    remarks: tuple[Remark, ...] = ()
