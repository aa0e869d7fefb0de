"""A transformation of one variable as text that parses to the same command."""

from __future__ import annotations

import math
from collections.abc import Iterable

from discrim_cli.syntax.expression import Call, Chain, Expression, Prefixed
from discrim_cli.syntax.nodes import Command, Keyword, Name, NameRange, Number, Text, walk
from discrim_cli.syntax.ranges import ValueRange
from discrim_cli.syntax.recode import Count, Match, Recode
from discrim_cli.syntax.tokens import quoted
from discrim_cli.syntax.transformations import Compute
from discrim_cli.syntax.variables import AlterType, RenameVariables

_SIGNS = {"EQ": "=", "NE": "<>", "LT": "<", "LE": "<=", "GT": ">", "GE": ">="}
# How tightly each binds, as in the grammar.
_CHAIN_RANKS = {"OR": 1, "AND": 2, **dict.fromkeys(_SIGNS, 4), "+": 5, "-": 5, "*": 6, "/": 6}
_NEGATION, _SIGN, _POWER = 3, 7, 8


def spelt(command: Command) -> str:
    match command:
        case Compute(target=target, value=value, condition=condition):
            start = f"IF ({_expression(condition)})" if condition else "COMPUTE"
            return f"{start} {target.text} = {_expression(value)}"
        case Recode(recodings=((sources, rules, targets),)):
            parts = (
                "(CONVERT)"
                if isinstance(result, Keyword) and result.word == "CONVERT"
                else f"({_values(matches)}={_values([result])})"
                for matches, result in rules
            )
            into = f" INTO {_names(targets)}" if targets else ""
            return f"RECODE {_names(sources)} {' '.join(parts)}{into}"
        case Count(counts=((target, criteria),)):
            parts = (f"{_names(names)} ({_values(matches)})" for names, matches in criteria)
            return f"COUNT {target.text} = {' '.join(parts)}"
        case AlterType(lists=((names, format, None),)):
            written = str(format) if format.width else format.kind
            return f"ALTER TYPE {_names(names)} ({written})"
        case RenameVariables(renamings=((old, new),)):
            return f"RENAME VARIABLES ({_names(old)} = {_names(new)})"
    raise ValueError(f"{type(command).__name__} is no transformation of one variable")


def _names(names: object) -> str:
    return " ".join(part.text for part in walk(names) if isinstance(part, Name))


def _values(matches: Iterable[Match]) -> str:
    def value(match: Match) -> str:
        if isinstance(match, ValueRange):
            return f"{value(match.low)} THRU {value(match.high)}"
        if isinstance(match, Number) and math.isinf(match.value):
            return "LO" if match.value < 0 else "HI"
        return match.word if isinstance(match, Keyword) else _expression(match)

    return ", ".join(map(value, matches))


def _expression(node: Expression | NameRange, least_rank: int = 0) -> str:
    """In parentheses if it binds more loosely than `least_rank`."""
    match node:
        case Number(value):
            return repr(value).removesuffix(".0")
        case Text(value):
            return quoted(value)
        case Name(text):
            return text
        case NameRange(first, last):
            return f"{first.text} TO {last.text}"
        case Call(function, _, arguments):
            return f"{function}({', '.join(map(_expression, arguments))})"
        case Prefixed(operator, operand):
            rank, sign = (_NEGATION, "NOT ") if operator.name == "NOT" else (_SIGN, operator.name)
            text = sign + _expression(operand, rank)
        case Chain(first, rest):
            rank = _CHAIN_RANKS.get(rest[0][0].name, _POWER)
            text = _expression(first, rank + 1) + "".join(
                f" {_SIGNS.get(operator.name, operator.name)} {_expression(operand, rank + 1)}"
                for operator, operand in rest
            )
    return text if rank >= least_rank else f"({text})"
