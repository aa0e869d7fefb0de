"""What a field's cells show about its type, and what its owner should hear about them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.cells import Cells
from discrim_cli.data.headers import Field
from discrim_cli.data.numerals import Kind, decimal_marks
from discrim_cli.data.reading import Remark
from discrim_cli.errors import DataError, Span

Locate = Callable[[int, Field], Span]
"""The place in the file of a block's row and field."""

_BOUND = re.compile(r"(?P<side>[<>≤≥]=?) *(?P<limit>\d*[.,]?\d+(?:[eE][-+]?\d+)?)")
_UNDETECTED = re.compile(r"< *[A-Z]+|n\.?d\.?|b\.?d\.?l?\.?|[bl]lo[dq]|lo[dq]|trace", re.IGNORECASE)
_MOST_CODES = 200  # more distinct numbers than these are measurements
_MOST_BOUNDS = 8
_MOST_WAITING = 2_000  # rows whose codes are looked at only if the field comes to define groups


class Findings:
    def __init__(self, field: Field, detects_mark: bool) -> None:
        self.field = field
        self._detects_mark = detects_mark
        self.stays_text = field.is_text
        self._numbers = self._words = self._spelt = 0
        self._is_dressed = False
        self._first_word: tuple[str, Span] | None = None
        self._first_spelt: tuple[str, float] | None = None
        self._bounds: dict[str, None] = {}
        self._codes: dict[str, float] | None = {}
        self._waiting: list[tuple[NDArray[np.float64], Cells]] = []
        self._rows = 0
        self._ambiguity: DataError | None = None
        self._other_mark: DataError | None = None

    @property
    def may_be_text(self) -> bool:
        return not (self.field.is_number and (self._numbers or self.field.is_declared))

    @property
    def is_text(self) -> bool:
        """Words without a single number are text, and a command that needs numbers will say so."""
        return self.stays_text or (self.may_be_text and bool(self._words))

    @property
    def holds_values(self) -> bool:
        return self.is_text or bool(self._numbers or self._words or self._ambiguity)

    @property
    def is_spelt(self) -> bool:
        return bool(self._spelt) and not (self._words or self._is_dressed)

    @property
    def obstacle(self) -> DataError | None:
        is_worded = self._words and not self.field.is_number
        return self._other_mark or (None if is_worded else self._ambiguity)

    def review(
        self,
        numbers: NDArray[np.float64] | None,
        cells: Cells | None,
        kinds: NDArray[np.uint8] | None,
        locate: Locate,
    ) -> None:
        field = self.field
        if field.is_text:
            return
        if numbers is not None and not (field.is_number and self._numbers):
            self._numbers += len(numbers) - int(np.count_nonzero(np.isnan(numbers)))
        if not field.is_number and (numbers is None or kinds is not None):
            self.stays_text = True
        if cells and numbers is not None:
            if kinds is not None:
                self._review_kinds(numbers, cells, kinds, locate)
            elif not (field.is_number or self.stays_text or self._codes is None):
                self._waiting.append((numbers, cells))
                self._rows += len(numbers)
                if self._rows > _MOST_WAITING:
                    self._review_codes()

    def _review_kinds(
        self, numbers: NDArray[np.float64], cells: Cells, kinds: NDArray[np.uint8], locate: Locate
    ) -> None:
        field, counts = self.field, np.bincount(kinds, minlength=len(Kind))
        self._words += int(counts[Kind.WORD])
        self._spelt += int(counts[Kind.SPELT])
        self._is_dressed |= bool(counts[Kind.DRESSED])
        if counts[Kind.AMBIGUOUS] and not self._ambiguity:
            row = int(np.argmax(kinds == Kind.AMBIGUOUS))
            self._ambiguity = _ambiguous(field, cells.text(row), locate(row, field))
        if counts[Kind.SPELT] and not self._first_spelt:
            row = int(np.argmax(kinds == Kind.SPELT))
            self._first_spelt = cells.text(row), float(numbers[row])
        rows = np.flatnonzero(kinds == Kind.WORD if field.is_number else kinds > Kind.SPELT)
        if len(rows) and not self._first_word:
            self._first_word = cells.text(rows[0]), locate(int(rows[0]), field)
        if field.is_number and not self._other_mark:
            _, firsts = np.unique(cells.codes[rows], return_index=True)
            for row in rows[np.sort(firsts)].tolist():
                self._review_word(cells.text(row), row, locate)

    def _review_word(self, word: str, row: int, locate: Locate) -> None:
        if _BOUND.fullmatch(word) or _UNDETECTED.fullmatch(word):
            self._bounds[word] = None
        elif self._detects_mark and not self._other_mark and "%" not in word:  # noqa: SIM102
            # A number with the other mark casts doubt on every 1,234 in the column.
            if decimal_marks(word):
                self._other_mark = _mixed_marks(self.field, word, locate(row, self.field))

    def _review_codes(self) -> None:
        waiting, self._waiting = self._waiting, []
        for numbers, cells in waiting:
            firsts = np.unique(cells.codes, return_index=True)[1]
            if self._codes is None or len(np.unique(numbers[firsts])) > _MOST_CODES:
                self._codes = None
                return
            texts = cells.texts.to_pylist()
            for code, number in zip(cells.codes[firsts].tolist(), numbers[firsts].tolist()):
                self._codes[texts[code].strip()] = number
            if len(self._codes) > _MOST_CODES:
                self._codes = None

    def remarks(self) -> Iterator[Remark]:
        name = self.field.name
        if self._first_spelt and self.field.is_number:
            text, number = self._first_spelt
            note = f"In {name}, {_quoted(text)} is read as {number:g}, and so on"
            yield Remark(False, f"{note} ({self._spelt:,} of its values).")
        if not self._first_word:
            return
        word, span = self._first_word
        if not self.is_text:
            yield Remark(True, self._lost_words(word), span, self._remedy_for_words())
        # Codes such as 007 are text on purpose.
        elif self._numbers > self._words and (self._words or not word.isdigit()):
            cause = (
                f"{name} is mostly numbers, but is read as text because of {_quoted(word)}:"
                " it sorts and compares as text, and ALL passes over it"
            )
            remedy = f"Name a missing value with --na, or add ALTER TYPE {name} (F8.2)."
            yield Remark(True, cause, span, remedy)

    def _lost_words(self, first: str) -> str:
        name = self.field.name
        if self._words == 1:
            return f"{name} has {_quoted(first)}, which is not a number; it counts as missing"
        return (
            f"{name} has {self._words:,} values that are not numbers and count as missing;"
            f" the first is {_quoted(first)}"
        )

    def _remedy_for_words(self) -> str:
        if not self._bounds:
            return "Correct the data, or name what stands for a missing value with --na."
        name, bounds = self.field.name, list(self._bounds)[:_MOST_BOUNDS]
        rules = " ".join(f"('{bound}'={_stand_in(bound):.12g})" for bound in bounds)
        first = "Read it with an A format, give" if self.field.is_declared else "Give"
        return (
            "Values beyond a limit of detection are not missing at random, so leaving them out"
            f" biases the groups. {first} them a value, such as half of a lower limit, and analyse"
            f" the new variable: RECODE {name} {rules} (CONVERT) INTO {name}_n."
        )

    def merged_codes(self) -> Iterator[Remark]:
        """1.1 and 1.10 may be two codes, where 1 and 1.0 are surely one."""
        self._review_codes()
        spellings: dict[float, str] = {}
        for text, number in () if self.is_text else (self._codes or {}).items():
            own = re.sub(r"^\+|[.,]0*$|^0(?=[.,]\d)", "", text)
            if number == number and (other := spellings.setdefault(number, own)) != own:
                name = self.field.name
                cause = f"{name} has both {other} and {own}, which are one number and one group"
                remedy = f"If they are different codes, add ALTER TYPE {name} (A20) before this."
                yield Remark(True, cause, None, remedy)
                return


def _stand_in(bound: str) -> float:
    found = _BOUND.fullmatch(bound)
    if not found:
        return 0
    limit = float(found["limit"].replace(",", "."))
    return limit / 2 if found["side"][0] in "<≤" else limit


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def _ambiguous(field: Field, text: str, span: Span) -> DataError:
    return DataError(
        f"{field.name} has {_quoted(text)}, and nothing in the file shows whether that mark sets"
        " off decimals or thousands",
        span,
        "Name the decimal mark with --decimal . or --decimal ,",
    )


def _mixed_marks(field: Field, text: str, span: Span) -> DataError:
    return DataError(
        f"{field.name} has {_quoted(text)}, but the file is being read with the other decimal mark",
        span,
        "Correct the value, or name the decimal mark with --decimal . or --decimal ,"
        " (a number with the other mark then counts as missing).",
    )
