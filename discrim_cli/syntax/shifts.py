"""SHIFT VALUES: its node, and the builder of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from discrim_cli.errors import JobError
from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.nodes import Command, Name


class Shift(NamedTuple):
    variable: Name
    result: Name
    lead: int  # a lag is negative


@dataclass(frozen=True)
class ShiftValues(Command):
    shifts: tuple[Shift, ...]


class ShiftBuilder(Builder):
    def result(self, names: list[Name]) -> Name:
        return names[0]

    def distance(self, parts: list[Any]) -> int:
        word, (value, span) = parts[0], parts[-1]
        if not value.is_integer() or (value < 0 and word != "SHIFT"):
            remedy = "Give a whole number. Only that of SHIFT may be negative."
            raise JobError("this is no number of cases", span, remedy)
        return int(-value if word == "LAG" else value)

    def shift(self, parts: list[Any]) -> Shift:
        return Shift(*sorted(parts, key=lambda part: isinstance(part, int)))

    def shift_values(self, shifts: list[Shift]) -> ShiftValues:
        return ShiftValues(self.command_span, tuple(shifts))
