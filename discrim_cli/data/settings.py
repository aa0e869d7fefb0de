"""What SET has chosen. PRESERVE and RESTORE keep and bring back the whole record."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import count
from typing import TypeVar

from discrim_cli.data.dataset import Column
from discrim_cli.syntax.formats import VariableFormat

Years = TypeVar("Years", int, Column)

OWN_DECIMAL_MARKS = {"COMMA": ".", "DOLLAR": ".", "DOT": ","}  # formats that heed no setting


@dataclass(frozen=True)
class Seeds:
    """Gives each run of transformations that draws random numbers a seed of its own."""

    first: int = 2_000_000
    # Preserved settings share the counter, so RESTORE never makes the same numbers come twice.
    _turns: Iterator[int] = field(default_factory=lambda: count(1))
    # Under --spss-draws, the last counts the numbers used so far, or says why it cannot.
    drawn: list[Callable[[], int] | str] = field(default_factory=lambda: [int])

    def take(self) -> tuple[int, int]:
        return next(self._turns), self.first


@dataclass(frozen=True)
class Settings:
    seeds: Seeds = field(default_factory=Seeds)
    decimal: str | None = None  # until one is set: a point, or the mark that a file shows
    epoch: int | None = None  # the first of the years that two digits can mean; None is automatic
    fuzz_bits: int = 6  # how much error RND and TRUNC forgive
    format: VariableFormat | None = None  # of new numeric variables, if not the usual F8.2
    generator: str = "MC"  # SET RNG, which only --spss-draws heeds
    odd_seed: str = ""  # a setting after which SPSS's sequence is not known
    leading_zero: bool = False  # 0.5 rather than .5
    most_loops: int = 40  # turns of a LOOP that has no index
    locale: str = ""  # known only to say that it chooses no decimal mark

    @property
    def first_year(self) -> int:
        return self.epoch or date.today().year - 69

    def full_year(self, two_digits: Years) -> Years:
        year: Years = self.first_year + (two_digits - self.first_year) % 100
        return year

    def decimal_in(self, kind: str) -> str:
        """The decimal mark of a kind of format, such as F."""
        return OWN_DECIMAL_MARKS.get(kind) or self.decimal or "."
