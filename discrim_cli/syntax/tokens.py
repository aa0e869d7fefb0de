"""Cuts the lines of a command into the lexicon's tokens, each with its place."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from lark import Token

from discrim_cli.errors import Span
from discrim_cli.syntax.grammars import load_grammar

SHORTEST_ABBREVIATION = 3
# Not abbreviations, but real jobs have them: SPSS often reads only a keyword's first letters.
_OTHER_SPELLINGS = {"VARS": ("VARIABLE", "VARIABLES"), "FILES": ("FILE",), "THROUGH": ("THRU",)}
MACRO_WORD = "MACRO_WORD"


class Line(NamedTuple):
    """`code` is `text` with blanks in place of its comments and its closing period."""

    file: str
    number: int
    text: str
    code: str

    def span(self, start: int, end: int) -> Span:
        return Span(self.file, self.number, start + 1, end - start, self.text)


class PlacedToken(Token):
    __slots__ = ("span",)
    span: Span


def placed(kind: str, text: str, span: Span) -> PlacedToken:
    token = PlacedToken(kind, text)
    token.span = span
    return token


def join_strings(scanned: Iterable[PlacedToken]) -> list[PlacedToken]:
    """Make one token of 'a' + 'b'."""
    tokens: list[PlacedToken] = []
    for token in scanned:
        continues_string = len(tokens) > 1 and tokens[-1] == "+" and tokens[-2].type == "STRING"
        if token.type == "STRING" and continues_string:
            first = tokens[-2]
            whole = quoted(unquoted(first) + unquoted(token))
            tokens[-2:] = [placed("STRING", whole, joined(first.span, token.span))]
        else:
            tokens.append(token)
    return tokens


def scan(lines: Iterable[Line]) -> Iterator[PlacedToken]:
    for line in lines:
        for match in _lexicon().finditer(line.code):
            yield placed(str(match.lastgroup), match[0], line.span(*match.span()))


def scan_text(text: str, span: Span) -> list[PlacedToken]:
    """The tokens of text that was worked out, all placed at what it came from."""
    return [placed(str(match.lastgroup), match[0], span) for match in _lexicon().finditer(text)]


@cache
def _lexicon() -> re.Pattern[str]:
    kinds = ("NAME", "NUMBER", "STRING", MACRO_WORD, "SYMBOL")
    return re.compile("|".join(f"(?P<{kind}>{pattern_of(kind)})" for kind in kinds))


def pattern_of(kind: str) -> str:
    return load_grammar("lexicon", ("token",)).get_terminal(kind).pattern.to_regexp()


def abbreviates(word: str, keyword: str) -> bool:
    word = word.upper()
    if keyword in _OTHER_SPELLINGS.get(word, ()):
        return True
    return word == keyword or (len(word) >= SHORTEST_ABBREVIATION and keyword.startswith(word))


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def unquoted(string: str) -> str:
    quote = string[0]
    return string[1:-1].replace(quote * 2, quote)


def text_of(token: PlacedToken) -> str:
    return unquoted(token) if token.type == "STRING" else str(token)


def joined(first: Span, last: Span) -> Span:
    """The span from one to the other, or the first if they are on different lines."""
    if (first.file, first.line) != (last.file, last.line):
        return first
    return replace(first, length=last.column + last.length - first.column)
