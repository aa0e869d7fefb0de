"""Gathers a file's fields block by block, and types each once the last block is in."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from discrim_cli.data.cells import Cells
from discrim_cli.data.dataset import Batch, blank
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.findings import Findings, Locate
from discrim_cli.data.headers import Field
from discrim_cli.data.numerals import Kind, Notation, is_missing
from discrim_cli.data.origins import AbsentTexts, Face
from discrim_cli.data.reading import ReadOptions, Remark
from discrim_cli.data.store import Store
from discrim_cli.progress import tracked

_CELLS_AT_ONCE = 1 << 18


class MissingText(Enum):
    """How a format shows that a text is missing."""

    SPELT = auto()  # blank, NA and their like
    BLANK = auto()  # it has nulls of its own, and so no others
    DECLARED = auto()  # its dictionary says


class Piece(NamedTuple):
    """One block of one column, in each form that it may yet be needed in."""

    numbers: NDArray[np.float64] | None
    cells: Cells | None = None
    kinds: NDArray[np.uint8] | None = None  # None where all are plain numbers or missing

    @classmethod
    def parse(cls, cells: Cells, notation: Notation) -> Piece:
        numbers, kinds = cells.numbers(notation)
        return cls(numbers, cells, kinds if kinds.max(initial=0) > Kind.MISSING else None)

    @classmethod
    def parse_columns(cls, columns: Sequence[pa.StringArray], notation: Notation) -> list[Piece]:
        """The same for many short columns of one length, at far less cost for each."""
        pieces: list[Piece] = []
        rows = np.arange(len(columns[0]) if columns else 0, dtype=np.int32)
        step = _CELLS_AT_ONCE // (len(rows) + 1) + 1
        for some in (columns[start : start + step] for start in range(0, len(columns), step)):
            joined = Cells(pa.concat_arrays(some), np.arange(len(some) * len(rows), dtype=np.int32))
            numbers, kinds = joined.numbers(notation)
            numbers, kinds = numbers.reshape(len(some), -1), kinds.reshape(len(some), -1)
            are_plain = (kinds.max(axis=1) <= Kind.MISSING).tolist()
            pieces += (
                cls(values, Cells(texts, rows), None if is_plain else own)
                for values, texts, own, is_plain in zip(numbers, some, kinds, are_plain)
            )
        return pieces


class _OnDemand:
    """Remarks that are worked out only for the few columns that come to need them."""

    def __init__(self, remarks: Callable[[], Iterator[Remark]]) -> None:
        self._remarks = remarks

    def __iter__(self) -> Iterator[Remark]:
        return self._remarks()


class Collector:
    """Takes blocks of pieces, one piece a field. A piece without numbers makes its field text."""

    def __init__(
        self,
        fields: Sequence[Field],
        options: ReadOptions,
        missing_text: MissingText = MissingText.SPELT,
        *,
        keeps_leading_blanks: bool = False,
    ) -> None:
        self._tidy: Callable[[str], str] = _comparable if keeps_leading_blanks else _trimmed
        self._options = options
        self._missing_text = missing_text
        self._store: Store[tuple[list[Piece], int]] = Store()
        self._findings = [Findings(field, options.decimal is None) for field in fields]

    def add(self, pieces: Sequence[Piece], size: int, locate: Locate) -> None:
        kept = []
        for found, (numbers, cells, kinds) in zip(self._findings, pieces):
            found.review(numbers, cells, kinds, locate)
            is_text, may_be_text = found.stays_text, found.may_be_text
            kept.append(Piece(None if is_text else numbers, cells if may_be_text else None))
        forms = {id(form): form for piece in kept for form in piece if form is not None}
        self._store.append((kept, size), sum(form.nbytes for form in forms.values()))

    def faces(self) -> dict[Field, Face]:
        """A field without a header has none unless it holds something."""
        return {
            found.field: self._face(at, found)
            for at, found in enumerate(self._findings)
            if found.field.header or found.field.is_declared or found.holds_values
        }

    def batches(self) -> Iterator[Batch]:
        keys = [(found.field.key, found.is_text) for found in self._findings]
        for pieces, size in tracked(self._store, "Passing over the blocks of cases"):
            columns = {}
            for (key, is_text), (numbers, cells, _) in zip(keys, pieces):
                if is_text:
                    columns[key] = cells.strings(self._tidy) if cells else blank(True, size)
                elif numbers is not None:
                    columns[key] = numbers
            yield Batch(columns, size)

    def _face(self, at: int, found: Findings) -> Face:
        field = found.field
        return Face(
            Variable(field.name, field.key, found.is_text, header=field.header),
            tuple(found.remarks()),
            _OnDemand(found.merged_codes),
            found.obstacle,
            found.is_spelt,
            cache(partial(self._absent, at)) if found.is_text else AbsentTexts,
        )

    def _absent(self, at: int) -> AbsentTexts:
        counts: Counter[str] = Counter()
        for pieces, _ in self._store:
            if cells := pieces[at].cells:
                for text, count in cells.counts():
                    counts[self._tidy(text)] += count
        notation = Notation(self._options.decimal or ".", self._options.na)
        named = tuple(filter(notation.is_named_missing, counts)) if notation.na else ()
        guessed = {t: n for t, n in counts.items() if self._looks_absent(t) and t not in named}
        return AbsentTexts(named, guessed)

    def _looks_absent(self, text: str) -> bool:
        if self._missing_text is MissingText.SPELT:
            return is_missing(text)
        return self._missing_text is MissingText.BLANK and not text


def _comparable(text: str) -> str:
    """Make texts that look the same equal."""
    if text.isascii():
        return text.rstrip()
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ").rstrip()


def _trimmed(text: str) -> str:
    return _comparable(text).lstrip()
