"""The commands that change the cases: their nodes, and the builder of them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from discrim_cli.errors import JobError
from discrim_cli.syntax.expression import Expression, ExpressionBuilder
from discrim_cli.syntax.nodes import Command, Name, Number, Text


@dataclass(frozen=True)
class Compute(Command):
    target: Name
    value: Expression
    condition: Expression | None = None  # IF


@dataclass(frozen=True)
class ComputeElement(Command):
    vector: Text
    index: Expression
    value: Expression
    condition: Expression | None = None


@dataclass(frozen=True)
class DoIf(Command):
    condition: Expression


@dataclass(frozen=True)
class Else(Command):
    condition: Expression | None = None  # ELSE IF


@dataclass(frozen=True)
class EndIf(Command):
    pass


@dataclass(frozen=True)
class SelectIf(Command):
    condition: Expression


@dataclass(frozen=True)
class SampleFraction(Command):
    fraction: float


@dataclass(frozen=True)
class SampleExactly(Command):
    count: int
    among: int


@dataclass(frozen=True)
class NOfCases(Command):
    count: int


@dataclass(frozen=True)
class UseCases(Command):
    cases: tuple[float, float] | None  # the first and the last; None is USE ALL
    is_permanent: bool = False


@dataclass(frozen=True)
class Temporary(Command):
    pass


@dataclass(frozen=True)
class Execute(Command):
    pass


def positive_count(number: Number) -> int:
    if number.value < 1 or not number.value.is_integer():
        raise JobError("this must be a count", number.span, "Give a whole number, 1 or more.")
    return int(number.value)


class TransformationBuilder(ExpressionBuilder):
    def compute(self, parts: list[Any], condition: Expression | None = None) -> Command:
        target, *index, value = parts
        if index:
            return ComputeElement(self.command_span, Text(*target), index[0], value, condition)
        return Compute(self.command_span, target, value, condition)

    def compute_if(self, parts: list[Any]) -> Command:
        return self.compute(parts[1:], parts[0])

    def do_if(self, parts: list[Expression]) -> DoIf:
        return DoIf(self.command_span, parts[0])

    def else_if(self, parts: list[Expression]) -> Else:
        return Else(self.command_span, *parts)

    otherwise = else_if

    def end_if(self, _: list[Any]) -> EndIf:
        return EndIf(self.command_span)

    def select_if(self, parts: list[Expression]) -> SelectIf:
        return SelectIf(self.command_span, parts[0])

    def sample(self, numbers: list[Number]) -> SampleFraction | SampleExactly:
        if len(numbers) == 2:
            count, among = map(positive_count, numbers)
            if count <= among:
                return SampleExactly(self.command_span, count, among)
        elif 0 < numbers[0].value <= 1:
            return SampleFraction(self.command_span, numbers[0].value)
        remedy = "Give a fraction, as in SAMPLE .25, or two counts, as in SAMPLE 50 FROM 200."
        raise JobError("no such sample can be drawn", numbers[0].span, remedy)

    def n_of_cases(self, numbers: list[Number]) -> NOfCases:
        return NOfCases(self.command_span, positive_count(numbers[0]))

    def first_case(self, numbers: list[Number]) -> float:
        return positive_count(numbers[0]) if numbers else 1

    def last_case(self, numbers: list[Number]) -> float:
        return positive_count(numbers[0]) if numbers else math.inf

    def use(self, parts: list[Any]) -> UseCases:
        if not parts:
            return UseCases(self.command_span, None)
        first, last, *permanent = parts
        if first > last:
            remedy = f"Write {last} THRU {first}."
            raise JobError("the range of cases runs backwards", self.command_span, remedy)
        return UseCases(self.command_span, (first, last), bool(permanent))

    def temporary(self, _: list[Any]) -> Temporary:
        return Temporary(self.command_span)

    def execute(self, _: list[Any]) -> Execute:
        return Execute(self.command_span)
