"""Matches one command's tokens against its grammar, and explains where they do not fit.

What a word is depends on where it stands, so tokens are fed to the parser one by one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lark import Lark, Token, Tree
from lark.parsers.lalr_analysis import Shift

from discrim_cli.errors import JobError, Span, did_you_mean
from discrim_cli.syntax.tokens import PlacedToken, abbreviates, placed

RESERVED = frozenset(
    ["ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"]
)
_END = "$END"
_KINDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "text in quotes",
    _END: "the end of the command",
}
_STRAY_SYMBOLS = {
    **dict.fromkeys("'\"", "Close the quotes on the same line."),
    **dict.fromkeys("‘’“”", "Use straight quotes: ' or \"."),
    **dict.fromkeys("−–—", "Use a plain minus sign: -."),
    ".": "A period ends a command only at the end of a line.",
}


class CommandParser:
    """Parses one command, whose `name` stands at `span`."""

    def __init__(self, grammar: Lark, start: str, name: str, span: Span) -> None:
        self._name = name
        self._last_span = span
        self._parser = grammar.parse_interactive("", start)
        self._literals = {
            terminal.pattern.value: terminal
            for terminal in grammar.terminals
            if terminal.pattern.type == "str"
        }

    def parse(self, tokens: Iterable[PlacedToken]) -> Tree[Token]:
        for token in tokens:
            if terminal := self._terminal(token):
                self._parser.feed_token(terminal)
            elif token != ",":
                raise self._misplaced(token)
            self._last_span = token.span
        if not self._accepts(_END):
            last = self._last_span
            end = replace(last, column=last.column + last.length, length=1)
            raise JobError(f"{self._name} ends too soon", end, self._expected())
        tree: Tree[Token] = self._parser.feed_token(Token(_END, ""))
        return tree

    def _terminal(self, token: PlacedToken) -> PlacedToken | None:
        """The token as the grammar can take it here, if it can."""
        literal = token.upper()
        if not (literal in self._literals and self._accepts(self._literals[literal].name)):
            if literal not in RESERVED and self._accepts(token.type):
                return token
            if token.type != "NAME" or not (literal := self._abbreviated_by(token)):
                return None
        return placed(self._literals[literal].name, literal, token.span)

    def _abbreviated_by(self, word: PlacedToken) -> str:
        keywords = self._accepted(each for each in self._literals if abbreviates(word, each))
        best = max((self._literals[keyword].priority for keyword in keywords), default=0)
        keywords = [keyword for keyword in keywords if self._literals[keyword].priority == best]
        # LOW may stand for LOWEST beside LO, and COEF for both COEFF and COEFFICIENTS.
        if keywords and not all(keyword.startswith(keywords[0]) for keyword in keywords):
            cause = f"{word} could mean {_alternatives(keywords)}"
            raise JobError(cause, word.span, "Write more of the keyword.")
        return keywords[0] if keywords else ""

    def _accepted(self, literals: Iterable[str]) -> list[str]:
        return sorted(each for each in literals if self._accepts(self._literals[each].name))

    def _accepts(self, terminal: str) -> bool:
        """Follow the reductions that `terminal` would cause: an LALR state alone may promise more.

        Lark's own `accepts` copies the parser once for each terminal, too slow for every token.
        """
        state = self._parser.parser_state
        table, stack = state.parse_conf.states, list(state.state_stack)
        while terminal in table[stack[-1]]:
            action, rule = table[stack[-1]][terminal]
            if action is Shift:
                return True
            del stack[len(stack) - len(rule.expansion) :]
            stack.append(table[stack[-1]][rule.origin.name][1])
            if terminal == _END and stack[-1] == state.parse_conf.end_state:
                return True
        return False

    def _misplaced(self, token: PlacedToken) -> JobError:
        remedy = _STRAY_SYMBOLS.get(str(token), "")
        if token.upper() in RESERVED and self._accepts("NAME"):
            remedy = f"{token.upper()} is a reserved word, and cannot name a variable."
        elif token.type == "NUMBER" and self._accepts("NAME") and not self._accepts("LPAR"):
            remedy = f"A name cannot begin with a digit: a column headed {token} is @{token}."
        elif token.type == "NAME":
            remedy = did_you_mean(token, self._accepted(self._literals))
        cause = f"{self._name} does not expect {_shown(token)} here"
        return JobError(cause, token.span, remedy or self._expected())

    def _expected(self) -> str:
        literals = [_shown(literal) for literal in self._accepted(self._literals)]
        kinds = [words for kind, words in _KINDS.items() if self._accepts(kind)]
        return f"Expected {_alternatives([*literals, *kinds])}."


def _shown(text: str) -> str:
    is_sign = len(text) <= 2 and not any(character.isalnum() for character in text)
    return repr(str(text)) if is_sign else str(text)


def _alternatives(words: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
