"""RECODE and COUNT: their nodes, and the builder of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from lark import Token

from discrim_cli.syntax.nodes import Command, Keyword, Name, Number, Text, VariableList
from discrim_cli.syntax.ranges import RangeBuilder, ValueRange

Match = Number | Text | ValueRange | Keyword


class RecodeRule(NamedTuple):
    matches: tuple[Match, ...]
    result: Number | Text | Keyword


class Recoding(NamedTuple):
    sources: VariableList
    rules: tuple[RecodeRule, ...]
    targets: VariableList = ()  # INTO


class Criterion(NamedTuple):
    variables: VariableList
    matches: tuple[Match, ...]


@dataclass(frozen=True)
class Recode(Command):
    recodings: tuple[Recoding, ...]


@dataclass(frozen=True)
class Count(Command):
    counts: tuple[tuple[Name, tuple[Criterion, ...]], ...]


class RecodeBuilder(RangeBuilder):
    missing = sysmis = copy_value = RangeBuilder.keyword

    def anything(self, tokens: list[Token]) -> tuple[Match, ...]:
        return (self.keyword(tokens),)

    def matches(self, parts: list[Any]) -> tuple[Any, ...]:
        return tuple(parts)

    rules = matches

    def rule(self, parts: list[Any]) -> RecodeRule:
        return RecodeRule(*parts)

    def convert(self, tokens: list[Token]) -> RecodeRule:
        keyword = self.keyword(tokens)
        return RecodeRule((keyword,), keyword)

    def recoding(self, parts: list[Any]) -> Recoding:
        return Recoding(*parts)

    def recode(self, recodings: list[Recoding]) -> Recode:
        return Recode(self.command_span, tuple(recodings))

    def criterion(self, parts: list[Any]) -> Criterion:
        return Criterion(*parts)

    def counting(self, parts: list[Any]) -> tuple[Name, tuple[Criterion, ...]]:
        return parts[0], tuple(parts[1:])

    def count(self, counts: list[tuple[Name, tuple[Criterion, ...]]]) -> Count:
        return Count(self.command_span, tuple(counts))
