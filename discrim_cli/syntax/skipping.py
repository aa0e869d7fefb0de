"""Decides whether a command that is not supported can be left out, and lists those that were."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax import other_commands
from discrim_cli.syntax.clause import Clause, swallowed_commands
from discrim_cli.syntax.faults import Faulty
from discrim_cli.syntax.nodes import Caution, Command, Footprint, OutputFile, walk
from discrim_cli.syntax.saved_names import SavedNames, save_subcommands, saved_names
from discrim_cli.syntax.tokens import PlacedToken, abbreviates, text_of

_MATRIX_WRITES = re.compile(r"^\W*(M?SAVE?|WRITE?)\b", re.IGNORECASE | re.MULTILINE)
_ELSEWHERE = "Remove it, or run it in SPSS and give discrim the data that it leaves."
_LINES_LISTED = 5
OPENING = ("GET", "GET DATA", "GET SAS", "GET STATA", "IMPORT", "DATA LIST", "MATRIX DATA")
_BEYOND_THE_DATA = ("SET", "PRESERVE", "RESTORE", "TITLE", "SUBTITLE")


@dataclass(frozen=True)
class SkippedProcedure(Command):
    """It prints nothing, but counts as having read the data."""

    name: str = ""
    saves: SavedNames | None = None


@dataclass(frozen=True)
class UnrunCommand(Command):
    """It would or might change the data, but no result comes of that data."""

    error: JobError  # for when one does
    hides_data: bool  # for certain, so that the commands after it have nothing to work on


def is_result(command: Command) -> bool:
    """Whether it is an analysis, or writes a file."""
    is_analysis = type(command).__name__ == "Discriminant"  # whose module is slow to import
    return is_analysis or any(isinstance(part, OutputFile) for part in walk(command))


class Skipper:
    def __init__(self) -> None:
        self._skipped: dict[str, list[Span]] = {}
        self._unwritten: dict[str, Clause] = {}  # by the file or dataset that it would write
        self._changes: list[UnrunCommand] = []  # that a result would now depend on
        self._refused: dict[Span, JobError] = {}
        self._fresh_starts: set[Span] = set()
        self._keeps_other_data = False

    def skip(self, clause: Clause) -> Iterator[Command]:
        name, span = clause.name, clause.span
        outputs = list(_outputs(clause.tokens))
        writes_matrix = name == "MATRIX" and _MATRIX_WRITES.search(clause.body or "")
        if name in other_commands.DATA_COMMANDS:
            yield self._unrun(clause, f"{name} changes the data, and is not supported", span)
        elif name in other_commands.PROGRAMS or writes_matrix:
            remedy = "Remove it if it only prints; otherwise give discrim the data that it leaves."
            error = JobError(f"{name} is never run, and could change the data", span, remedy)
            self._changes.append(UnrunCommand(span, error, hides_data=False))
            yield self._changes[-1]
        elif name in other_commands.PROCEDURES:
            if "*" in outputs:
                cause = f"{name} is not supported, and here it changes the active data"
                yield self._unrun(clause, cause, next((each.span for each in outputs), span))
            else:
                saves = save_subcommands(clause.tokens)
                yield SkippedProcedure(span, name, saved_names(name, saves) if saves else None)
        self._unwritten |= {_key(text_of(token)): clause for token in outputs}
        self.note_skipped(clause)
        yield from swallowed_commands(clause.lines, name)

    def note_skipped(self, clause: Clause) -> None:
        self._skipped.setdefault(clause.name, []).append(clause.span)

    def note_run(self, clause: Clause) -> None:
        """Opening a file puts an end to what was done to data that had no name."""
        self._keeps_other_data |= clause.name.startswith("DATASET")
        is_within = "FILE TYPE" in self._skipped
        if clause.name in OPENING and not (self._keeps_other_data or is_within):
            self._changes = [each for each in self._changes if not each.hides_data]
            self._fresh_starts.add(clause.span)

    def require_same_data(self, dependant: Clause) -> None:
        """What may change the data can be left out only if no result comes after it."""
        place = f"{dependant.span.file}:{dependant.span.line}"
        for span, error in ((each.span, each.error) for each in self._changes):
            remedy = f"{dependant.name} at {place} comes after it. {error.remedy}"
            self._refused[span] = JobError(error.cause, error.span, remedy)
        self._changes = []

    def settled(
        self, nodes: Iterable[Command], footprints: Mapping[Span, Footprint]
    ) -> list[Command]:
        """The plan without the work on data that is hidden, and with each refusal in its place."""
        kept: list[Command] = []
        hider: Command | None = None
        for node in nodes:
            if hider and node.span in self._fresh_starts and not isinstance(node, Caution):
                kept.remove(hider)
                hider = None
            if isinstance(node, UnrunCommand) and node.span in self._refused:
                kept.append(Faulty(node.span, self._refused[node.span], Footprint()))
            elif not hider:
                kept.append(node)
                hider = node if isinstance(node, UnrunCommand) and node.hides_data else None
            elif isinstance(node, Caution | Faulty) or (
                footprints.get(node.span, Footprint()).name in _BEYOND_THE_DATA
            ):
                kept.append(node)
        return kept

    def require_written(self, name: str, span: Span) -> None:
        """A file left by an earlier run in SPSS may no longer be what the job describes."""
        if writer := self._unwritten.get(_key(name)):
            raise JobError(
                f"{name} is written by {writer.name} at {writer.span.file}:{writer.span.line},"
                " which is not supported",
                span,
                f"If it exists already and is up to date, remove that {writer.name}.",
            )

    def note_written(self, name: str) -> None:
        self._unwritten.pop(_key(name), None)

    def warning(self, job: str) -> Iterator[Caution]:
        spans_of = {
            name: [span for span in spans if span not in self._refused]
            for name, spans in self._skipped.items()
        }
        if listed := [
            f"{name} ({places(spans, job)})" for name, spans in spans_of.items() if spans
        ]:
            text = f"these commands were skipped: {', '.join(listed)}"
            yield Caution(Span(job), text, "Of SPSS's procedures, discrim runs DISCRIMINANT.")

    def _unrun(self, clause: Clause, cause: str, span: Span) -> UnrunCommand:
        error = JobError(cause, span, _ELSEWHERE)
        self._changes.append(UnrunCommand(clause.span, error, hides_data=True))
        return self._changes[-1]


def _outputs(tokens: Sequence[PlacedToken]) -> Iterator[PlacedToken]:
    """The targets in OUTFILE='f', OUT(*), OUTFILE=COV('f') CORR(name) and the like."""
    words = ["", *(token.upper() for token in tokens), ""]
    is_output = False
    for before, word, after, token in zip(words, words[1:], words[2:], tokens):
        is_target = before in ("(", "=", "OUTFILE") and after != "("
        if word in ("/", "IN"):
            is_output = False
        elif word == "OUTFILE" or (
            abbreviates(word, "OUTFILE") and (before == "/" or after == "(")
        ):
            is_output = True
        elif is_output and is_target and (token.type in ("NAME", "STRING") or word == "*"):
            yield token


def _key(name: str) -> str:
    return PureWindowsPath(name).name.casefold()


def places(spans: Sequence[Span], job: str) -> str:
    lines = list(
        dict.fromkeys(f"{'' if each.file == job else f'{each.file}:'}{each.line}" for each in spans)
    )
    more = f" and {len(lines) - _LINES_LISTED} more" if len(lines) > _LINES_LISTED else ""
    return f"line{'s' if len(lines) > 1 else ''} {', '.join(lines[:_LINES_LISTED])}{more}"
