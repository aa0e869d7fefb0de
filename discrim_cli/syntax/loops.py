"""LOOP, BREAK and VECTOR: their nodes, and the builder of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from discrim_cli.errors import JobError
from discrim_cli.syntax.data_list import MOST_NEW_VARIABLES
from discrim_cli.syntax.expression import Expression, ExpressionBuilder
from discrim_cli.syntax.formats import VariableFormat, parse_format
from discrim_cli.syntax.nodes import Command, Name, Number, Text, VariableList
from discrim_cli.syntax.transformations import positive_count


class LoopIndex(NamedTuple):
    name: Name
    first: Expression
    last: Expression
    step: Expression | None = None


class Vector(NamedTuple):
    name: Text
    variables: VariableList = ()  # if they exist
    size: int = 0  # if they are to be made
    format: VariableFormat | None = None


@dataclass(frozen=True)
class Loop(Command):
    index: LoopIndex | None = None
    condition: Expression | None = None


@dataclass(frozen=True)
class EndLoop(Command):
    condition: Expression | None = None


@dataclass(frozen=True)
class Break(Command):
    pass


@dataclass(frozen=True)
class Vectors(Command):
    vectors: tuple[Vector, ...]


class LoopBuilder(ExpressionBuilder):
    def loop_index(self, parts: list[Any]) -> LoopIndex:
        return LoopIndex(*parts)

    def loop(self, parts: list[Any]) -> Loop:
        index = parts.pop(0) if parts and isinstance(parts[0], LoopIndex) else None
        return Loop(self.command_span, index, *parts)

    def end_loop(self, parts: list[Expression]) -> EndLoop:
        return EndLoop(self.command_span, *parts)

    def break_loop(self, _: list[Any]) -> Break:
        return Break(self.command_span)

    def old_vector(self, parts: list[Any]) -> list[Vector]:
        return [Vector(Text(*parts[0]), parts[1])]

    def new_vectors(self, parts: list[Any]) -> list[Vector]:
        *names, number = parts[: 1 + [type(part) for part in parts].index(Number)]
        formats = parts[len(names) + 1 :]
        if (count := positive_count(number)) * len(names) > MOST_NEW_VARIABLES:
            remedy = f"The limit is {MOST_NEW_VARIABLES:,}."
            raise JobError("VECTOR makes too many variables", number.span, remedy)
        format = parse_format(*formats[0]) if formats else None
        return [Vector(Text(*name), (), count, format) for name in names]

    def vector(self, parts: list[list[Vector]]) -> Vectors:
        return Vectors(self.command_span, tuple(each for part in parts for each in part))
