"""Expressions: their nodes, and the builder of them."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from lark import Token, Tree

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.nodes import Name, NameRange, Number, Text
from discrim_cli.syntax.tokens import abbreviates

MOST_LEVELS = 100

_TAKE_A_FORMAT = ("NUMBER", "STRING")
_SPELLINGS = {
    "|": "OR",
    "&": "AND",
    "~": "NOT",
    "¬": "NOT",
    "=": "EQ",
    "<>": "NE",
    "~=": "NE",
    "¬=": "NE",
    "<": "LT",
    "<=": "LE",
    ">": "GT",
    ">=": "GE",
}


class Operator(NamedTuple):
    name: str  # the keyword, for an operator that has one
    span: Span


class Prefixed(NamedTuple):
    operator: Operator
    operand: Expression


class Chain(NamedTuple):
    """Operators of one rank, applied from left to right. Flat, so that its length is free."""

    first: Expression
    rest: tuple[tuple[Operator, Expression], ...]


class Call(NamedTuple):
    function: str  # in upper case, with any suffix: MEAN.3
    span: Span
    arguments: tuple[Expression | NameRange, ...]


Expression: TypeAlias = Number | Text | Name | Prefixed | Chain | Call


class ExpressionBuilder(Builder):
    constant = Builder.number
    argument_range = Builder.name_range

    def transform(self, tree: Tree[Token]) -> Any:
        level = [tree]
        for _ in range(MOST_LEVELS + 1):  # one for the command itself
            level = [child for each in level for child in each.children if isinstance(child, Tree)]
        if level:
            cause = f"the expression is nested too deeply: the limit is {MOST_LEVELS} levels"
            raise JobError(
                cause, self.command_span, "Compute a part of it in a command of its own."
            )
        return super().transform(tree)

    def _operator(self, tokens: list[Token]) -> Operator:
        sign = str(tokens[0])
        return Operator(_SPELLINGS.get(sign, sign), self.span(tokens[0]))

    or_sign = and_sign = not_sign = relation = sum_sign = product_sign = power_sign = _operator

    def _chain(self, parts: list[Any]) -> Chain:
        return Chain(parts[0], tuple(zip(parts[1::2], parts[2::2])))

    expression = conjunction = comparison = sum = product = power = _chain

    def prefixed(self, parts: list[Any]) -> Prefixed:
        return Prefixed(*parts)

    def call(self, parts: list[Any]) -> Call:
        name, *arguments = parts
        takes_format = any(abbreviates(name.text, each) for each in _TAKE_A_FORMAT)
        if takes_format and isinstance(arguments[-1], Name):
            arguments[-1] = Text(*arguments[-1])  # F8.2 names no variable
        return Call(name.text.upper(), name.span, tuple(arguments))
