"""Works out a macro's body for one call: its arguments, functions, !DO, !IF and !LET."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from itertools import count, takewhile

from discrim_cli.errors import JobError
from discrim_cli.syntax.limits import Allowance, require_shallow_macros
from discrim_cli.syntax.macro_definition import PERIOD, Cursor, macro_keyword
from discrim_cli.syntax.macro_text import TEXT_FUNCTIONS, macro_tokens, without_quotes, worked_out
from discrim_cli.syntax.tokens import MACRO_WORD, PlacedToken

Tokens = Sequence[PlacedToken]

_FUNCTIONS = (*TEXT_FUNCTIONS, "!EVAL", "!NULL")
_OPENERS = {"!DOEND": "!DO", "!BREAK": "!DO", "!THEN": "!IF", "!ELSE": "!IF", "!IFEND": "!IF"}
_RELATIONS: dict[str, Callable[[str, str], bool]] = {
    spelling: getattr(operator, spellings[1:3].lower())
    for spellings in ("!EQ =", "!NE <> ~= ¬=", "!LT <", "!LE <=", "!GT >", "!GE >=")
    for spelling in spellings.split()
}
_CONNECTIVES = ((("!OR", "|"), any), (("!AND", "&"), all))  # from the loosest


class MacroCall:
    """`expand` replaces the calls of other macros, which only !EVAL needs at this stage."""

    def __init__(
        self,
        call: PlacedToken,
        arguments: Mapping[str, Tokens],
        macros: Container[str],
        expand: Callable[[Tokens, int], Tokens],
        allowance: Allowance,
    ) -> None:
        self._call = call
        self._arguments = arguments
        self._macros = macros
        self._expand = expand
        self._allowance = allowance
        self._variables: dict[str, str] = {}
        self._open_loops = 0
        self._is_breaking = False

    def filled(self, body: Tokens, depth: int) -> list[PlacedToken]:
        require_shallow_macros(depth, self._call, self._call.span)
        result: list[PlacedToken] = []
        cursor = Cursor(body, self._call.span)
        while cursor.rest and not self._is_breaking:
            token = cursor.rest.popleft()
            cursor.span = token.span
            made = self._replacement(token, cursor, depth) if token.type == MACRO_WORD else [token]
            is_block = token.upper() in ("!DO", "!IF")  # which has counted what it made
            self._allowance.expand(1 if is_block else 1 + sum(map(len, made)), self._call.span)
            result += made
        return result

    def _replacement(self, token: PlacedToken, cursor: Cursor, depth: int) -> Tokens:
        word = token.upper()
        if word in self._arguments:
            return self._arguments[word]
        if word in self._variables or self._function_named(word):
            return macro_tokens(self._text(token, cursor, depth), token.span)
        if word in self._macros:
            return [token]
        if word == "!DO":
            return self._loop(token, cursor, depth + 1)
        if word == "!IF":
            return self._choice(token, cursor, depth + 1)
        if word == "!LET":
            name = self._variable(cursor)
            cursor.take("=")
            self._variables[name] = self._operand(cursor, depth)
        elif word == "!BREAK" and self._open_loops:
            self._is_breaking = True
        elif word in _OPENERS:
            raise JobError(f"{word} has no {_OPENERS[word]}", token.span, "Remove it, or add one.")
        elif word in ("!OFFEXPAND", "!ONEXPAND"):
            raise JobError(f"{word} is not supported in macros", token.span, "Remove it.")
        else:
            return [token]
        return []

    def _function_named(self, word: str) -> str | None:
        return None if word in self._macros else macro_keyword(word, _FUNCTIONS)

    def _text(self, token: PlacedToken, cursor: Cursor, depth: int) -> str:
        """Functions work on text: what they give need not be whole tokens until the outermost."""
        require_shallow_macros(depth, token, token.span)
        word = token.upper()
        if word in self._arguments:
            text = " ".join(self._arguments[word])
        elif word in self._variables:
            text = self._variables[word]
        elif function := self._function_named(word):
            text = "" if function == "!NULL" else self._result(function, token, cursor, depth + 1)
        else:
            text = str(token)
        self._allowance.expand(len(text), self._call.span)
        return text

    def _result(self, function: str, name: PlacedToken, cursor: Cursor, depth: int) -> str:
        inside = Cursor(cursor.parenthesised(), name.span)
        texts: list[str] = []
        while inside.peek():
            texts.append(self._text(inside.take(), inside, depth))
            if inside.peek():
                inside.take(")" if function == "!EVAL" else ",")
        if function == "!EVAL":
            return " ".join(self._expand(macro_tokens("".join(texts), name.span), depth))
        return worked_out(function, name, texts)

    def _operand(self, cursor: Cursor, depth: int) -> str:
        require_shallow_macros(depth, self._call, cursor.span)
        if cursor.peek().upper() in ("!NOT", "~", "¬"):
            cursor.take()
            return str(int(not _is_true(self._comparison(cursor, depth + 1))))
        if cursor.peek() != "(":
            return self._text(cursor.take(), cursor, depth)
        cursor.take()
        text = self._expression(cursor, depth + 1)
        cursor.take(")")
        return text

    def _expression(self, cursor: Cursor, depth: int, rank: int = 0) -> str:
        if rank == len(_CONNECTIVES):
            return self._comparison(cursor, depth)
        signs, combine = _CONNECTIVES[rank]
        texts = [self._expression(cursor, depth, rank + 1)]
        while cursor.peek().upper() in signs:
            cursor.take()
            texts.append(self._expression(cursor, depth, rank + 1))
        return str(int(combine(map(_is_true, texts)))) if texts[1:] else texts[0]

    def _comparison(self, cursor: Cursor, depth: int) -> str:
        """Even numbers are compared as text."""
        text = self._operand(cursor, depth)
        while relation := _RELATIONS.get(cursor.peek().upper()):
            cursor.take()
            other = self._operand(cursor, depth)
            text = str(int(relation(without_quotes(text), without_quotes(other))))
        return text

    def _variable(self, cursor: Cursor) -> str:
        if not cursor.peek().startswith("!"):
            raise cursor.mistake("a name that begins with !")
        name = cursor.take()
        if name.upper() in self._arguments:
            cause = f"{name} is an argument, and cannot be given a value"
            raise JobError(cause, name.span, "Choose another name.")
        return name.upper()

    def _choice(self, opener: PlacedToken, cursor: Cursor, depth: int) -> Tokens:
        is_met = _is_true(self._expression(cursor, depth))
        while cursor.rest and cursor.rest[0].type == PERIOD:
            cursor.rest.popleft()
        _require(cursor, "!THEN")
        then, otherwise = self._block(opener, cursor, "!IFEND", "!ELSE")
        return self.filled(then if is_met else otherwise, depth)

    def _loop(self, opener: PlacedToken, cursor: Cursor, depth: int) -> Tokens:
        name = self._variable(cursor)
        if cursor.peek().upper() == "!IN":
            cursor.take()
            values: Iterator[str] = map(str, self.filled(cursor.parenthesised(), depth))
        else:
            values = self._series(cursor, depth)
        body, _ = self._block(opener, cursor, "!DOEND")
        result: list[PlacedToken] = []
        self._open_loops += 1
        for value in takewhile(lambda _: not self._is_breaking, values):
            self._allowance.turn(opener.span)
            self._variables[name] = value
            result += self.filled(body, depth)
        self._open_loops -= 1
        self._is_breaking = False
        return result

    def _series(self, cursor: Cursor, depth: int) -> Iterator[str]:
        first = self._number(cursor, "=", depth)
        last = self._number(cursor, "!TO", depth)
        step = self._number(cursor, "!BY", depth) if cursor.peek().upper() == "!BY" else 1
        if not step:
            raise JobError("!DO cannot count by 0", cursor.span, "Give another step after !BY.")
        turns = takewhile(lambda turn: turn <= (last - first) / step + 1e-9, count())
        return (f"{first + turn * step:.15g}" for turn in turns)

    def _number(self, cursor: Cursor, keyword: str, depth: int) -> float:
        _require(cursor, keyword)
        text = without_quotes(self._operand(cursor, depth))
        try:
            if math.isfinite(number := float(text)):
                return number
        except ValueError:
            pass
        remedy = "Give numbers, as in !DO !i = 1 !TO 5."
        raise JobError(f"!DO needs a number, but this is {text[:40]!r}", cursor.span, remedy)

    def _block(
        self, opener: PlacedToken, cursor: Cursor, closer: str, divider: str = ""
    ) -> tuple[Tokens, Tokens]:
        """What stands before and after its own `divider`, up to its own `closer`."""
        parts: tuple[list[PlacedToken], list[PlacedToken]] = ([], [])
        level, is_after = 0, False
        while cursor.rest:
            word = (token := cursor.rest.popleft()).upper()
            if not level and word == closer:
                self._allowance.expand(sum(map(len, parts)), self._call.span)
                return parts
            if not (level or is_after) and word == divider:
                is_after = True
            else:
                level += (word == opener.upper()) - (word == closer)
                parts[is_after].append(token)
        raise JobError(f"{opener} has no {closer}", opener.span, f"Close it with {closer}.")


def _require(cursor: Cursor, keyword: str) -> None:
    if cursor.peek().upper() != keyword:
        raise cursor.mistake(keyword)
    cursor.take()


def _is_true(text: str) -> bool:
    return without_quotes(text) != "0"
