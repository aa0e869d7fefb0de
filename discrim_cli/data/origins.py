"""Where a variable comes from, and the forms in which its file can give it.

A cell such as `007` or `<1` is a number, a text or nothing, according to who asks. So a reader
gives a column one *face* for each way in which the job uses it. Each face follows from the cells
alone, and no use can change what another sees.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

from discrim_cli.errors import DataError, Span

if TYPE_CHECKING:
    from discrim_cli.data.dictionary import Variable
    from discrim_cli.data.reading import Remark


class Use(Enum):
    """Each value ends the key of its face."""

    AS_FOUND = ""  # numbers if every cell is a plain one, and otherwise text
    NUMBERS = " as numbers"
    TEXT = " as text"


@dataclass(frozen=True)
class Demand:
    """What a job needs of one file. Its rehearsal fills `uses`, and nothing else is parsed."""

    uses: dict[int, set[Use]] = field(default_factory=dict)  # by the column's position
    of_all: frozenset[Use] = frozenset()
    # Variables that the job lists, by name, each with its type unless the cells decide that.
    declared: Mapping[str, Use | None] = field(default_factory=dict)


TO_REHEARSE = frozenset({Use.AS_FOUND, Use.NUMBERS})
"""Enough to tell what any use would meet, since every column can be text."""


class AbsentTexts(NamedTuple):
    """The texts of a column that stand for no value."""

    named: tuple[str, ...] = ()  # by --na
    guessed: Mapping[str, int] = {}  # by their spelling, with their counts


@dataclass(frozen=True)
class Face:
    variable: Variable  # its key and type, and what the file says of it
    remarks: tuple[Remark, ...] = ()  # due when the job first uses it
    as_groups: Iterable[Remark] = ()  # due instead when its values are to be groups
    obstacle: DataError | None = None
    is_spelt: bool = False  # numbers throughout, some of them in words, as TRUE is
    absent: Callable[[], AbsentTexts] = AbsentTexts


@dataclass(frozen=True, eq=False)
class FileColumn:
    name: str  # made from the header, before any job has spelt it otherwise
    place: Span  # of the header; the column counts from 1
    uses: set[Use]  # a part of the file's `Demand`
    faces: Mapping[Use, Face]
    is_declared: bool = False  # the job has stated its type
    twins: tuple[tuple[int, str], ...] = ()  # the columns, with this one, that share its name
    labels_rows: bool = False  # as the first column that R and pandas write
