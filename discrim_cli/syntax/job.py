"""A whole job's text to its plan."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax import commands
from discrim_cli.syntax.clause import Clause, parse_clause
from discrim_cli.syntax.data_list import InlineLines, new_names
from discrim_cli.syntax.directives import ChangeFolder, DoRepeat, FileHandle, Include
from discrim_cli.syntax.faults import Faulty, footprint_of
from discrim_cli.syntax.file_names import FileNames, FileUses, Relocation
from discrim_cli.syntax.limits import MOST_MISTAKES, Allowance, LimitReached
from discrim_cli.syntax.nodes import (
    AllNames,
    Caution,
    Command,
    Footprint,
    InputFile,
    NameRange,
    OutputFile,
    Plan,
    walk,
)
from discrim_cli.syntax.paths import find_file, is_relocated
from discrim_cli.syntax.reader import ClauseReader
from discrim_cli.syntax.repeat import Lookup, Repeat, open_ranges, repeated
from discrim_cli.syntax.skipping import SkippedProcedure, Skipper, UnrunCommand
from discrim_cli.syntax.source import decode_job
from discrim_cli.syntax.tokens import text_of


def parse_job(job: str | bytes, file: str = "job") -> Plan:
    """The plan of a job that must have no mistake. Raises the first."""
    plan = plan_job(job, file)
    if fault := next((each for each in plan.commands if isinstance(each, Faulty)), None):
        raise fault.error
    return plan


def plan_job(job: str | bytes, file: str) -> Plan:
    """Parse every command up to FINISH. One that is wrong becomes a `Faulty`.

    `file` is the name that messages give the job. Its folder is where relative names start.
    """
    return _Planner(file).plan(job)


class _Planner:
    def __init__(self, file: str) -> None:
        self._job = file
        self._folder = Path(file).parent
        self._allowance = Allowance()
        self._nodes: list[Command] = []
        self._reader = ClauseReader(self._allowance, self._nodes.append)
        self._skipper = Skipper()
        self._names = FileNames()
        self._uses = FileUses(self._folder)
        self._included: list[InputFile] = []
        self._open = [os.path.realpath(file)]
        self._is_finished = False
        self._footprints: dict[Span, Footprint] = {}
        self._faults: list[Faulty] = []

    def plan(self, job: str | bytes) -> Plan:
        self._allowance.read(len(job), Span(self._job))
        text = decode_job(job, self._job, self._nodes.append) if isinstance(job, bytes) else job
        try:
            self._add_all(self._reader.clauses(text, self._job))
        except JobError as error:
            self._nodes.append(
                Faulty(error.span or Span(self._job), error, Footprint(), ends_job=True)
            )
        for source in (self._job, *(file.name for file in self._included)):
            self._uses.refuse_writing(source)
        skipped = list(self._skipper.warning(self._job))
        if not skipped and all(isinstance(node, Caution) for node in self._nodes):
            remedy = "See discrim --help for an example."
            raise JobError("the job has no commands", Span(self._job), remedy)
        nodes = self._skipper.settled(self._nodes, self._footprints)
        return Plan((*skipped, *nodes), tuple(self._included), self._footprints)

    def _add_all(self, clauses: Iterator[Clause]) -> None:
        while not self._is_finished and (clause := next(clauses, None)):
            footprint = self._footprints[clause.span] = footprint_of(clause)
            try:
                self._take(clause, clauses)
            except LimitReached:
                raise
            except JobError as error:
                self._add_fault(Faulty(clause.span, error, footprint))

    def _add_fault(self, fault: Faulty) -> None:
        cautions = () if self._faults else [e for e in self._nodes if isinstance(e, Caution)]
        for each in cautions[-1:]:  # it may be the cause, and Python's callers see no report
            remedy = f"{fault.error.remedy}\nAt {each.span}, {each.text}. {each.remedy}"
            fault = replace(fault, error=JobError(fault.error.cause, fault.error.span, remedy))
        self._faults.append(fault)
        self._nodes.append(fault)
        if len(self._faults) == MOST_MISTAKES:
            cause = f"the job has reached the limit of {MOST_MISTAKES} mistakes"
            raise LimitReached(cause, fault.span, "Is it a file of SPSS syntax?")

    def _take(self, clause: Clause, following: Iterator[Clause]) -> None:
        if clause.error:
            raise clause.error
        if clause.name == commands.FINISH:
            self._is_finished = True
        elif clause.name == commands.BEGIN_DATA:
            self._attach_data(clause)
        elif clause.name == commands.END_REPEAT:
            raise JobError("END REPEAT has no DO REPEAT", clause.span, "Remove it, or add one.")
        elif clause.name not in commands.COMMANDS:
            if clause.name == "INPUT PROGRAM":  # its transformations are not for the active data
                _pass_input_program(clause, following)
            self._nodes += self._skipper.skip(clause)
        elif clause.name == "DO REPEAT":
            body = _repeat_body(clause, following)  # first, as it goes with a head that is wrong
            head = parse_clause(clause)
            assert isinstance(head, DoRepeat)
            self._repeat(head, body)
        else:
            self._add(clause)

    def _add(self, clause: Clause) -> None:
        match node := parse_clause(clause):
            case ChangeFolder():
                self._names = self._names.moved(node.folder)
            case FileHandle():
                self._names = self._names.with_handle(node)
            case Include():
                self._include(node)
            case SkippedProcedure():
                self._skipper.note_skipped(clause)
                self._nodes.append(node)
            case _:
                self._skipper.note_run(clause)
                if clause.name in (
                    "DATASET NAME",
                    "DATASET COPY",
                    "DATASET DECLARE",
                    "DATASET ACTIVATE",
                ):
                    self._names = self._names.with_dataset(text_of(clause.tokens[0]))
                for macro in getattr(node, "macros", ()):
                    self._reader.macros.name_list(macro.text)
                node = self._names.with_datasets_apart(node)
                self._check_files(clause, node)
                node = self._names.resolved(node)
                self._nodes += [each for file in _files(node) for each in self._uses.add(file)]
                self._nodes.append(node)

    def _check_files(self, clause: Clause, node: Command) -> None:
        """Refuse what depends on a command that was left out."""
        if clause.name in commands.ANALYSES:
            self._skipper.require_same_data(clause)
        if clause.name == "DATASET ACTIVATE" and clause.tokens:
            self._skipper.require_written(text_of(clause.tokens[0]), clause.tokens[0].span)
        for file in _files(node):
            if isinstance(file, InputFile):
                self._skipper.require_written(*file)
            else:
                self._skipper.require_same_data(clause)
                self._skipper.note_written(file.name)

    def _attach_data(self, clause: Clause) -> None:
        """Give the lines to the last command that can read them, however much stands between."""
        if clause.body is None:
            remedy = "Start the data on the next line, outside any macro."
            raise JobError("BEGIN DATA must stand alone", clause.span, remedy)
        for index, node in reversed(list(enumerate(self._nodes))):
            if isinstance(node, Faulty) and node.footprint.name in ("DATA LIST", "MATRIX DATA"):
                return
            if self._footprints.get(node.span, Footprint()).name == "INPUT PROGRAM":
                return
            if hasattr(node, "file") and hasattr(node, "inline"):
                if node.file or node.inline:
                    break
                lines = InlineLines(clause.span.line + 1, clause.body)
                self._nodes[index] = replace(node, inline=lines)  # type: ignore[call-arg]
                return
        raise JobError(
            "no DATA LIST is waiting for this data",
            clause.span,
            "Put a DATA LIST without FILE before BEGIN DATA.",
        )

    def _include(self, command: Include) -> None:
        self._skipper.require_written(*command.file)
        name, span = self._names.path(command.file.name), command.file.span
        path = find_file(name, self._folder) or find_file(name, Path(self._open[-1]).parent)
        if path is None or not path.is_file():
            cause = f"there is no file {name} beside the job or in the working folder"
            raise JobError(cause, span, "Correct the path, or put the file beside the job.")
        real = os.path.realpath(path)
        if real in self._open:
            raise JobError(f"{path} includes itself", span, "Remove this command.")
        self._allowance.include(len(self._open), span)
        try:
            self._allowance.read(path.stat().st_size, span)
            text = decode_job(path.read_bytes(), str(path), self._nodes.append, command.encoding)
        except OSError as error:
            cause = f"cannot read {path}: {str(error.strerror).lower()}"
            raise JobError(cause, span, "Check the file's permissions.") from None
        if is_relocated(name, path):
            self._nodes.append(Relocation(span, f"{path} is read in place of {name}."))
        if command.moves:
            self._names = self._names.moved(os.path.abspath(path.parent))
        self._included.append(InputFile(real, span))
        self._open.append(real)
        self._add_all(self._reader.clauses(text, str(path), is_batch=command.is_batch))
        self._open.pop()

    def _repeat(self, head: DoRepeat, body: Sequence[Clause]) -> None:
        ranges, start = open_ranges(head), len(self._nodes)
        self._add_all(repeated(head, body, _likely_names, self._allowance, exact=not ranges))
        if ranges:
            sample = tuple(self._nodes[start:])
            expand = partial(_expand_repeat, head, body, self._names)
            told = dict.fromkeys(e for e in sample if isinstance(e, Caution | UnrunCommand))
            faults: list[Command] = [each for each in sample if isinstance(each, Faulty)]
            self._nodes[start:] = [*told, *(faults or [Repeat(head.span, ranges, sample, expand)])]


def _files(node: Command) -> list[InputFile | OutputFile]:
    return [each for each in walk(node) if isinstance(each, InputFile | OutputFile)]


def _repeat_body(head: Clause, clauses: Iterable[Clause]) -> list[Clause]:
    body: list[Clause] = []
    for clause in clauses:
        if clause.name == commands.END_REPEAT:
            parse_clause(clause)
            return body
        if clause.name in (*commands.DIRECTIVES, *commands.ANALYSES, commands.BEGIN_DATA):
            cause = f"{clause.name} cannot stand inside DO REPEAT"
            raise JobError(cause, clause.span, "Put END REPEAT before it.")
        body.append(clause)
    raise JobError("DO REPEAT has no END REPEAT", head.span, "Close it with END REPEAT.")


def _pass_input_program(head: Clause, clauses: Iterable[Clause]) -> None:
    if not any(clause.name == "END INPUT PROGRAM" for clause in clauses):
        remedy = "Close it with END INPUT PROGRAM."
        raise JobError("INPUT PROGRAM has no END INPUT PROGRAM", head.span, remedy)


def _likely_names(names: NameRange | AllNames) -> list[str]:
    """Enough of a list to check the commands' syntax, and to tell which columns they need."""
    if isinstance(names, AllNames):
        return ["@all"]
    try:
        return [name.text for name in new_names((names,))]
    except JobError:
        return [end.text for end in names]


def _expand_repeat(
    head: DoRepeat, body: Sequence[Clause], names: FileNames, lookup: Lookup
) -> list[Command]:
    clauses = repeated(head, body, lookup, Allowance(), exact=True)
    supported = (clause for clause in clauses if clause.name in commands.COMMANDS)
    return [names.resolved(parse_clause(clause)) for clause in supported]
