"""A file's text to its commands, with macros expanded and old-style options joined on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from discrim_cli.errors import JobError
from discrim_cli.syntax import commands, other_commands
from discrim_cli.syntax.clause import Clause, clause_of, swallowed_commands, unreadable
from discrim_cli.syntax.limits import Allowance, LimitReached
from discrim_cli.syntax.macro_definition import read_definition
from discrim_cli.syntax.macros import Macros
from discrim_cli.syntax.source import Statement, Warn, statements
from discrim_cli.syntax.tokens import Line, PlacedToken, join_strings, placed, scan

_BATCH_START = re.compile(r"[*!]|[-+.]?[^\W\d]|[-+.]\s+[^\W\d]")


class ClauseReader:
    """Reads the files of one job, which share their macros."""

    def __init__(self, allowance: Allowance, warn: Warn) -> None:
        self.macros = Macros(allowance)
        self._warn = warn

    def clauses(self, text: str, file: str, *, is_batch: bool = False) -> Iterator[Clause]:
        return _with_old_options(self._clauses(text, file, is_batch))

    def _clauses(self, text: str, file: str, is_batch: bool) -> Iterator[Clause]:
        # A job without a single period was written for a mainframe.
        by_name = _opens_command if is_batch or not _has_periods(text) else None
        for statement in statements(text, file, _opens_batch_command if is_batch else by_name):
            if statement.is_comment:
                for caution in swallowed_commands(statement.lines, "comment"):
                    self._warn(caution)
                continue
            try:
                if statement.is_definition:
                    self.macros.define(read_definition(statement.lines, by_name))
                else:
                    yield from self._expanded(statement)
            except LimitReached:
                raise
            except JobError as error:
                yield unreadable(error, [], statement.lines)._replace(name=commands.DEFINE)

    def _expanded(self, statement: Statement) -> Iterator[Clause]:
        written = list(scan(statement.lines))
        for tokens in self.macros.commands(written):
            lines = statement.lines if tokens == written else ()
            try:
                clause = self._clause(tokens, lines, statement.body)
            except JobError as error:
                clause = unreadable(error, tokens, lines or statement.lines[:1])
            yield clause

    def _clause(
        self, tokens: list[PlacedToken], lines: tuple[Line, ...], body: str | None
    ) -> Clause:
        self.macros.refuse_unknown(tokens[:1])
        clause = clause_of(join_strings(tokens), lines, body)
        if clause.name in commands.NAMES and not clause.takes_bare_text:
            self.macros.refuse_unknown(tokens)
        if clause.name == commands.DEFINE:
            remedy = "Begin a line with DEFINE, outside any other macro."
            raise JobError("a macro cannot be defined here", clause.span, remedy)
        return clause


def _has_periods(text: str) -> bool:
    lines = (line.strip("\ufeff \t") for line in text.splitlines())
    return any(line.endswith(".") and not line.startswith("*") for line in lines)


def _opens_batch_command(line: Line) -> bool:
    return bool(_BATCH_START.match(line.code))


def _opens_command(line: Line) -> bool:
    return line.code.startswith("*") or bool(commands.name_opening(line.code, commands.ALL_NAMES))


def _with_old_options(clauses: Iterable[Clause]) -> Iterator[Clause]:
    """Make STATISTICS and OPTIONS subcommands of the procedure before them."""
    procedure: Clause | None = None
    for clause in clauses:
        if clause.name in commands.OLD_SUBCOMMANDS:
            if procedure is None:
                cause = f"{clause.name} does not follow a procedure"
                error = JobError(cause, clause.span, "Put it right after its DISCRIMINANT.")
                yield clause._replace(error=error)
                continue
            opening = [placed("SYMBOL", "/", clause.span), placed("NAME", clause.name, clause.span)]
            procedure = procedure._replace(tokens=[*procedure.tokens, *opening, *clause.tokens])
            continue
        if procedure:
            yield procedure
        is_procedure = clause.name in (*commands.ANALYSES, *other_commands.PROCEDURES)
        procedure = clause if is_procedure else None
        if not is_procedure:
            yield clause
    if procedure:
        yield procedure
