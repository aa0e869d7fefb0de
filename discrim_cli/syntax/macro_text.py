"""What macros see of text: its tokens, and the functions that work on it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.limits import LONGEST_EXPANSION
from discrim_cli.syntax.tokens import (
    Line,
    PlacedToken,
    joined,
    pattern_of,
    placed,
    quoted,
    scan,
    unquoted,
)


def with_signs_joined(tokens: Iterable[PlacedToken]) -> list[PlacedToken]:
    """To a macro, a negative number is one token."""
    result: list[PlacedToken] = []
    for token in tokens:
        sign = result[-1].span if token.type == "NUMBER" and result[-1:] == ["-"] else None
        if sign and (sign.line, sign.column + 1) == (token.span.line, token.span.column):
            result[-1] = placed("NUMBER", f"-{token}", joined(sign, token.span))
        else:
            result.append(token)
    return result


def with_signs_apart(tokens: Iterable[PlacedToken]) -> Iterator[PlacedToken]:
    """To the grammars, it is two."""
    for token in tokens:
        if token.type == "NUMBER" and token.startswith("-"):
            span = token.span
            yield placed("SYMBOL", "-", replace(span, length=1))
            digits = replace(span, column=span.column + 1, length=max(span.length - 1, 1))
            yield placed("NUMBER", token[1:], digits)
        else:
            yield token


def macro_tokens(text: str, span: Span) -> list[PlacedToken]:
    """The tokens of text that was worked out, all placed at what it came from."""
    tokens = with_signs_joined(scan([Line("", 0, text, text)]))
    return [placed(token.type, token, span) for token in tokens]


def without_quotes(text: str) -> str:
    return unquoted(text) if re.fullmatch(pattern_of("STRING"), text) else text


def _words(text: str) -> list[PlacedToken]:
    return macro_tokens(without_quotes(text), Span(""))


def _count(text: str, least: int = 0) -> int:
    if not least <= (count := int(text)) <= LONGEST_EXPANSION:
        raise ValueError(text)
    return count


def _part(text: str, start: str, length: str | None = None) -> str:
    return text[_count(start, 1) - 1 :][: None if length is None else _count(length)]


class TextFunction(NamedTuple):
    usage: str
    work: Callable[..., str]


TEXT_FUNCTIONS = {
    "!BLANKS": TextFunction("count", lambda count: " " * _count(count)),
    "!CONCAT": TextFunction("text, ...", lambda *texts: "".join(map(without_quotes, texts))),
    "!HEAD": TextFunction("text", lambda text="": "".join(_words(text)[:1])),
    "!INDEX": TextFunction("text, sought", lambda text, sought: str(text.find(sought) + 1)),
    "!LENGTH": TextFunction("text", lambda text="": str(len(text))),
    "!QUOTE": TextFunction("text", lambda text="": quoted(without_quotes(text))),
    "!SUBSTRING": TextFunction("text, start from 1[, length]", _part),
    "!TAIL": TextFunction("text", lambda text="": " ".join(_words(text)[1:])),
    "!UNQUOTE": TextFunction("text", lambda text="": without_quotes(text)),
    "!UPCASE": TextFunction("text", lambda text="": without_quotes(text).upper()),
}


def worked_out(function: str, call: PlacedToken, texts: list[str]) -> str:
    usage, work = TEXT_FUNCTIONS[function]
    try:
        return work(*texts)
    except (TypeError, ValueError):
        cause = f"{call} cannot take these arguments"
        raise JobError(cause, call.span, f"Write {call}({usage}).") from None
