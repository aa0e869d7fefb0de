"""Replaces each call of a macro with its body. Every token keeps the place where it was written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from discrim_cli.errors import JobError, Span, did_you_mean
from discrim_cli.syntax.limits import Allowance, require_shallow_macros
from discrim_cli.syntax.macro_body import MacroCall
from discrim_cli.syntax.macro_definition import PERIOD, Cursor, Macro, Parameter
from discrim_cli.syntax.macro_text import with_signs_apart, with_signs_joined
from discrim_cli.syntax.tokens import MACRO_WORD, PlacedToken, placed

Arguments = Mapping[str, Sequence[PlacedToken]]


class Macros:
    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        self._macros: dict[str, Macro] = {}
        self._lists: set[str] = set()

    def define(self, macro: Macro) -> None:
        body = tuple(with_signs_joined(macro.body))
        self._macros[macro.name.upper()] = macro._replace(body=body)

    def name_list(self, name: str) -> None:
        """The macro stands for variables that only the data can name, and so is kept as a name."""
        self._lists.add(name.upper())
        self._macros.pop(name.upper(), None)

    def commands(self, tokens: Sequence[PlacedToken]) -> list[list[PlacedToken]]:
        """The commands that one command's tokens expand to."""
        if not any(word in self._macros or word in self._lists for word in map(str.upper, tokens)):
            return [list(tokens)] if tokens else []
        expanded = with_signs_apart(self._expanded(with_signs_joined(tokens), 0))
        named = (placed("NAME", e, e.span) if e.upper() in self._lists else e for e in expanded)
        runs = groupby(named, lambda token: token.type == PERIOD)
        commands = (_unmarked(list(run)) for is_period, run in runs if not is_period)
        return [command for command in commands if command]

    def refuse_unknown(self, tokens: Iterable[PlacedToken]) -> None:
        for token in tokens:
            if token.type == MACRO_WORD:
                near = did_you_mean(token, (macro.name for macro in self._macros.values()))
                remedy = near or "Define it before this line, with DEFINE."
                raise JobError(f"there is no macro {token}", token.span, remedy)

    def _expanded(self, tokens: Sequence[PlacedToken], depth: int) -> list[PlacedToken]:
        result: list[PlacedToken] = []
        cursor = Cursor(tokens, Span(""))
        while cursor.rest:
            if macro := self._macros.get(cursor.peek().upper()):
                call = cursor.take()
                require_shallow_macros(depth, call, call.span)
                arguments = _arguments(macro, cursor)
                filler = MacroCall(call, arguments, self._macros, self._expanded, self._allowance)
                body = filler.filled(macro.body, depth)
                result += self._expanded(body, depth + 1)
            else:
                result.append(cursor.rest.popleft())
        return result


def _unmarked(command: list[PlacedToken]) -> list[PlacedToken]:
    """A comment or an indenting sign after !DO or !THEN comes to the front only on expansion."""
    if command[0] == "*" or command[0].upper() == "COMMENT":
        return []
    is_indented = command[0] in ("+", "-", ".") and command[1:] and command[1].type == "NAME"
    return command[1:] if is_indented else command


def _arguments(macro: Macro, cursor: Cursor) -> Arguments:
    arguments: dict[str, Sequence[PlacedToken]] = {}
    named: dict[str, Parameter] = {}
    for parameter in macro.parameters:
        given = list(_argument(parameter, cursor)) if parameter.is_positional else []
        arguments[parameter.name] = given or with_signs_joined(parameter.default)
        if not parameter.is_positional:
            named[parameter.name] = parameter
    positional = (each.name for each in macro.parameters if each.is_positional)
    arguments["!*"] = [token for name in positional for token in arguments[name]]
    while cursor.peek(1) == "=" and (chosen := named.pop(f"!{cursor.peek().upper()}", None)):
        cursor.take()
        cursor.take("=")
        arguments[chosen.name] = list(_argument(chosen, cursor))
    return arguments


def _argument(parameter: Parameter, cursor: Cursor) -> Iterator[PlacedToken]:
    if not cursor.peek():
        return
    if parameter.length is not None:
        yield from (cursor.take() for _ in range(parameter.length))
        return
    if parameter.opener:
        cursor.take(parameter.opener)
    while cursor.peek() not in ("", parameter.closer):
        yield cursor.take()
    if parameter.closer and (parameter.opener or cursor.peek()):
        cursor.take(parameter.closer)
