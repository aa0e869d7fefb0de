"""One command, from its tokens to its node."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pkgutil import resolve_name
from typing import NamedTuple

from lark.exceptions import VisitError

from discrim_cli.errors import JobError, Span, did_you_mean
from discrim_cli.syntax import commands
from discrim_cli.syntax.grammars import load_grammar
from discrim_cli.syntax.nodes import Caution, Command
from discrim_cli.syntax.parser import CommandParser
from discrim_cli.syntax.tokens import Line, PlacedToken, abbreviates, joined, placed, quoted


class Clause(NamedTuple):
    """A command whose name is known. `tokens` follow the name."""

    name: str
    span: Span
    tokens: list[PlacedToken]
    lines: tuple[Line, ...] = ()  # none if a macro has rewritten it
    body: str | None = None
    error: JobError | None = None  # why it cannot be read; it may then lack a name

    @property
    def takes_bare_text(self) -> bool:
        syntax = commands.COMMANDS.get(self.name)
        return bool(syntax and syntax.takes_bare_text)


def clause_of(tokens: list[PlacedToken], lines: tuple[Line, ...], body: str | None) -> Clause:
    name = commands.command_named(tokens)
    if name is None:
        raise _unknown(tokens)
    length = len(commands.words_of(name))
    span = joined(tokens[0].span, tokens[length - 1].span)
    return Clause(name, span, tokens[length:], lines, body)


def unreadable(error: JobError, tokens: list[PlacedToken], lines: tuple[Line, ...]) -> Clause:
    return Clause("", error.span or lines[0].span(0, 1), tokens, lines, error=error)


def parse_clause(clause: Clause) -> Command:
    name, span, tokens, lines, *_ = clause
    if clause.takes_bare_text and tokens and tokens[0].type != "STRING":
        tokens = [placed("STRING", quoted(_bare_text(clause)), tokens[0].span)]
        if swallowed := next(_command_starts(lines[1:]), None):
            cause = f"{swallowed[0]} would be read as part of the {name.lower()}"
            raise JobError(cause, swallowed[1], _period_remedy(swallowed[1]))
    try:
        return _parse_command(name, span, tokens)
    except JobError as error:
        for _, start in _command_starts(lines[1:]):
            if error.span and start.line <= error.span.line:
                raise JobError(error.cause, error.span, _period_remedy(start)) from None
        raise


def swallowed_commands(lines: Sequence[Line], swallower: str) -> Iterator[Caution]:
    """Point out the commands within lines that are passed over."""
    for name, span in _command_starts(lines[1:]):
        text = f"{name} is part of the {swallower} above it, and does not run"
        yield Caution(span, text, _period_remedy(span))


def _parse_command(name: str, span: Span, tokens: Iterable[PlacedToken]) -> Command:
    syntax = commands.COMMANDS[name]
    grammar = load_grammar(syntax.grammar, commands.start_rules(syntax.grammar))
    tree = CommandParser(grammar, syntax.start, name, span).parse(tokens)
    builder = resolve_name(f"{__package__}.{syntax.builder}")(span)
    try:
        try:
            node: Command = builder.transform(tree)
        except VisitError as wrapper:
            raise wrapper.orig_exc from None
    except RecursionError:
        raise JobError(f"{name} is nested too deeply", span, "Use fewer parentheses.") from None
    return node


def _bare_text(clause: Clause) -> str:
    if not clause.lines:
        return " ".join(clause.tokens)
    start = clause.tokens[0].span
    first, *rest = (line.code for line in clause.lines if line.number >= start.line)
    return " ".join(part.strip() for part in (first[start.column - 1 :], *rest))


def _command_starts(lines: Iterable[Line]) -> Iterator[tuple[str, Span]]:
    """The lines that open with a supported command's full name in the first column."""
    for line in lines:
        if name := commands.name_opening(line.code, commands.NAMES):
            yield name, line.span(0, len(name))


def _period_remedy(next_command: Span) -> str:
    return f"Is a period missing at the end of line {next_command.line - 1}?"


def _unknown(tokens: Sequence[PlacedToken]) -> JobError:
    first = tokens[0]
    continuation = (
        "If this continues the command above, remove the period or blank line that ends it."
    )
    if first.type != "NAME":
        return JobError(f"a command cannot begin with {first}", first.span, continuation)
    openers = (name.split()[0] for name in commands.ALL_NAMES if " " in name)
    is_two_words = any(abbreviates(first, opener) for opener in openers)
    words = [token for token in tokens[: 2 if is_two_words else 1] if token.type == "NAME"]
    name = " ".join(words).upper()
    near = did_you_mean(name, (known for known in commands.ALL_NAMES if known[0] == name[0]))
    span = joined(first.span, words[-1].span)
    return JobError(f"the command {name} is not known", span, near or continuation)
