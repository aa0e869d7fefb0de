"""Follows the values that skipped procedures would have saved, and refuses what needs one.

Such a variable is an empty column with a mark. A lookup records each mark that a command meets. A
command that is not listed here and meets one leaves all the cases in doubt, so none can leak.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from discrim_cli.data.dictionary import Dictionary, UnknownVariable, Variable
from discrim_cli.data.program import KEPT, Program
from discrim_cli.data.unknown import Reliance
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.session import Session
from discrim_cli.syntax import (
    dictionary,
    loops,
    procedures,
    recode,
    settings,
    transformations,
    variables,
)
from discrim_cli.syntax.aggregation import Aggregate
from discrim_cli.syntax.data_list import DataList
from discrim_cli.syntax.discriminant.plan import Discriminant
from discrim_cli.syntax.dummies import CreateDummies
from discrim_cli.syntax.file_names import Relocation
from discrim_cli.syntax.get import Get, NewFile
from discrim_cli.syntax.matrix_data import MatrixData
from discrim_cli.syntax.merging import Merge
from discrim_cli.syntax.nodes import AllNames, Caution, Command, Name, NameRange, OutputFile, walk
from discrim_cli.syntax.repeat import Repeat
from discrim_cli.syntax.save import Save
from discrim_cli.syntax.shifts import ShiftValues
from discrim_cli.syntax.skipping import SkippedProcedure, UnrunCommand

_PASSING_NOTHING_ON = (
    *(dictionary.MissingValues, dictionary.ValueLabels, dictionary.VariableLabels),
    *(dictionary.EditorSetting, dictionary.Title, dictionary.VariableLevel, Caution, Relocation),
    *(dictionary.Filter, dictionary.SplitFile, dictionary.Weight),  # until a procedure heeds them
    *(variables.AlterType, variables.Declare, variables.DeleteVariables, variables.Formats),
    *(variables.RenameVariables, recode.Recode, Repeat, SkippedProcedure, UnrunCommand),
    *(transformations.EndIf, transformations.Execute, transformations.Temporary),
    *(Get, NewFile, DataList, MatrixData, settings.Set, settings.Preserve, settings.Restore),
    *(settings.DatasetActivate, settings.DatasetClose, settings.DatasetCopy),
    *(settings.DatasetDeclare, settings.DatasetName, loops.Vectors, loops.Break),
)
_ASSIGNING = (
    *(
        transformations.Compute,
        transformations.ComputeElement,
        transformations.SelectIf,
        recode.Count,
    ),
    *(transformations.SampleExactly, transformations.SampleFraction),
)
_BRANCHING = (transformations.DoIf, transformations.Else, loops.Loop)
_ADDING = (
    procedures.Autorecode,
    procedures.Descriptives,
    procedures.Rank,
    ShiftValues,
    CreateDummies,
)


class NeedsUnknown(JobError):
    """A result depends on what a skipped procedure would have saved."""


def run_following(session: Session, command: Command, run: Callable[[], None]) -> None:
    asked = session.asked
    assert asked is not None
    _name_saved_variables(session, command)
    asked.clear()
    workspace = session.active
    before = workspace.dataset.dictionary if workspace else Dictionary()
    start = len(workspace.program.assigned) if workspace else 0
    open_loops = workspace.program.open_loops if workspace else []
    try:
        run()
    except JobError as error:
        if asked and isinstance(command, Discriminant | Save):
            raise refusal(asked[0], _result_name(command), command.span) from None
        raise _with_saver_named(error, before) from None
    if not (workspace := session.active):
        return
    # A variable says more than a doubt about the cases does.
    need = min(asked, key=lambda each: each.through is not None, default=None)
    if isinstance(command, Discriminant | Save):
        _check_result(session, command, before, need)
    elif isinstance(command, _ADDING):
        _follow_additions(session, command, before, need)
    elif isinstance(command, Aggregate):
        _follow_aggregate(session, command, before, need)
    elif isinstance(command, loops.EndLoop):  # what one turn leaves, the next may read
        keys = workspace.program.assigned[open_loops[-1].first_assigned :]
        needs = (_need_of(before.by_key[key]) for key in keys if key in before.by_key)
        if need := need or open_loops[-1].need or next(filter(None, needs), None):
            _mark_assigned(session, keys, need, command.span, before)
    elif isinstance(command, Merge):
        _follow_merge(session, command, before)
    elif isinstance(command, _ASSIGNING):
        _follow_assignment(session, command, workspace.program.assigned[start:], before, need)
    elif isinstance(command, _BRANCHING):
        block = workspace.program.open_blocks[-1]
        block.need = block.need or need
    elif isinstance(command, procedures.SortCases):
        if need and not before.disorder:
            disorder = need._replace(through=command.span)
            session.redefine(replace(workspace.dataset.dictionary, disorder=disorder))
    elif isinstance(command, variables.Leave):
        carried = (before.by_key[key] for key in workspace.program.carried)
        if left := next((_need_of(e) for e in carried if e.unknown and not e.is_scratch), None):
            _mark(session, workspace.program.assigned, left, command.span)
    elif isinstance(command, transformations.UseCases) and not command.cases:
        return
    elif not isinstance(command, _PASSING_NOTHING_ON) and (need := need or before.disorder):
        _mark(session, [KEPT], need, command.span)
    _follow_places(session, command, need)


def _check_result(
    session: Session, command: Discriminant | Save, seen: Dictionary, need: Reliance | None
) -> None:
    if isinstance(command, Save):
        need = need or _condition(seen, False, not command.keeps_unselected) or seen.disorder
    else:
        shows_order = command.plot.has("CASES") or seen.split
        need = need or _condition(seen, True, True) or (seen.disorder if shows_order else None)
    if need:
        raise refusal(need, _result_name(command), command.span)
    if seen.disorder:
        session.note_once(
            f"The cases could not be sorted by {seen.disorder.name}, which is unknown."
            " Case numbers and random samples follow the order that they had before."
        )


def _follow_additions(
    session: Session, command: Command, before: Dictionary, need: Reliance | None
) -> None:
    heeds = not isinstance(command, procedures.Autorecode)
    if isinstance(command, procedures.Descriptives) and not _condition(before, True, True):
        for made in session.dictionary(command.span).variables:  # each from its own source
            step = made.derivation
            inputs = step.inputs if step and step.span == command.span else ()
            if own := next(filter(None, map(_need_of, inputs)), None):
                _mark(session, [made.key], own, command.span)
        return
    need = need or (before.disorder if isinstance(command, ShiftValues) else None)
    if need := need or _condition(before, heeds, heeds):
        # A file's column has a new key too, when it is first needed as another type.
        now = session.dictionary(command.span).variables
        added = [each.key for each in now if not (each.key in before.by_key or each.origin)]
        added += (
            each.key for each in now if each.derivation and each.derivation.span == command.span
        )
        _mark(session, added, need, command.span)


def _follow_aggregate(
    session: Session, command: Aggregate, before: Dictionary, need: Reliance | None
) -> None:
    picks = any(each.function in ("FIRST", "LAST") for each in command.aggregations)
    need = need or _condition(before, True, True)
    if not (need := need or (before.disorder if picks or command.is_presorted else None)):
        return
    if command.file is None:
        _follow_additions(session, command, before, need)
    elif isinstance(command.file, OutputFile):
        raise refusal(need, _result_name(command), command.span)
    elif made := session.shelf.get(name := command.file.value.casefold()):
        doubt = need._replace(through=need.through or command.span)
        session.shelf[name] = replace(made, dictionary=replace(made.dictionary, doubt=doubt))
    else:
        _mark(session, [KEPT], need, command.span)


def _follow_merge(session: Session, command: Merge, before: Dictionary) -> None:
    """Values take their marks along. Only a key decides about the cases."""
    keys = {part.text.casefold() for part in walk(command.keys) if isinstance(part, Name)}
    has_list = any(isinstance(part, NameRange | AllNames) for part in walk(command.keys))
    for need in session.asked or ():
        if need.through or has_list or need.name.casefold() in keys:
            _mark(session, [KEPT], need, command.span)
    # Another file may have a variable that was saved here too, and that the job has not yet named.
    open_data = [before, *(each.dictionary for each in session.shelf.values() if each)]
    marks = [each.unknown for known in open_data for each in known.variables if each.unknown]
    for variable in session.dictionary(command.span).variables if command.files[1:] else ():
        for mark in (each for each in marks if each.could_name(variable.name)):
            need = Reliance(variable.name, replace(mark, name=variable.name))
            _mark(session, [variable.key], need, command.span)


def _follow_places(session: Session, command: Command, need: Reliance | None) -> None:
    """What goes by a case's place, or by its turn to draw, depends on the cases before it."""
    workspace = session.active
    assert workspace is not None
    program, known = workspace.program, workspace.dataset.dictionary
    looks_back = program.lags or program.carried or program.numbers_cases
    if known.disorder and (looks_back or program.streams or program.limit or known.use):
        _mark(session, [KEPT], known.disorder, command.span)
    need = workspace.dataset.dictionary.doubt or _branch_need(program) or need
    if program.spss_draw and need:
        raise refusal(need, "--spss-draws", program.spss_draw)


def follow_recoding(session: Session, source: Variable, target: Variable, span: Span) -> None:
    """RECODE makes each variable from one other, however many it lists."""
    if need := _need_of(source) or _branch_need(session.workspace(span).program):
        _mark_assigned(session, [target.key], need, span, session.dictionary(span))


def refusal(need: Reliance, result: str, span: Span) -> NeedsUnknown:
    name, unknown, through = need
    maker = f"{unknown.procedure} at {unknown.span.file}:{unknown.span.line}"
    if not unknown.name:
        what = f"the variables that {maker} would save"
    elif name.casefold() == unknown.name.casefold():
        what = f"{name}, which {maker} would save"
    else:
        what = f"{name}, which comes from {unknown.name}, which {maker} would save"
    remedy = f"Run {unknown.procedure} in SPSS, and give discrim the data that it leaves."
    if through:
        what = f"cases that line {through.line} selects or arranges by {what}"
    else:
        remedy += " If ALL, TO or a whole file takes the variable in, list only those you need."
    return NeedsUnknown(f"{result} needs {what}; discrim does not run it", span, remedy)


def _result_name(command: Command) -> str:
    return "the analysis" if isinstance(command, Discriminant) else "the written file"


def _need_of(variable: Variable) -> Reliance | None:
    return Reliance(variable.name, variable.unknown) if variable.unknown else None


def _condition(dictionary: Dictionary, counts_cases: bool, filters: bool) -> Reliance | None:
    """What is unknown about which cases a procedure sees, and how it counts them."""
    keys = [dictionary.filter] * filters + [dictionary.weight, *dictionary.split] * counts_cases
    needs = (_need_of(dictionary.by_key[key]) for key in keys if key in dictionary.by_key)
    return dictionary.doubt or next(filter(None, needs), None)


def _branch_need(program: Program) -> Reliance | None:
    return next((block.need for block in program.open_blocks if block.need), None)


def _follow_assignment(
    session: Session, command: Command, keys: list[str], before: Dictionary, need: Reliance | None
) -> None:
    program = session.workspace(command.span).program
    if need := need or _branch_need(program):
        _mark_assigned(session, keys, need, command.span, before)
    elif isinstance(command, transformations.Compute) and not (
        command.condition or program.open_blocks
    ):
        known = session.dictionary(command.span)
        session.redefine(known.updated(*(replace(known.by_key[k], unknown=None) for k in keys)))


def _mark_assigned(
    session: Session, keys: list[str], need: Reliance, span: Span, before: Dictionary
) -> None:
    """Earlier transformations see the value too, if it reaches them through the next case."""
    program = session.workspace(span).program
    passed_on = {*(variable.key for variable, _ in program.lags.values()), *program.carried}
    was_known = {key for key in keys if key in before.by_key and not before.by_key[key].unknown}
    _mark(session, program.assigned if passed_on & was_known else keys, need, span)


def _mark(session: Session, keys: Iterable[str], need: Reliance, span: Span) -> None:
    known = session.dictionary(span)
    for key in dict.fromkeys(keys):
        if key == KEPT:
            doubt = need._replace(through=need.through or span)
            known = replace(known, doubt=known.doubt or doubt)
        elif (variable := known.by_key.get(key)) and not variable.unknown:
            unknown = replace(need.unknown, others="")
            known = known.updated(replace(variable, unknown=unknown))
    session.redefine(known)


def _name_saved_variables(session: Session, command: Command) -> None:
    """Of a procedure that saves any number, each appears when the job first names it."""
    names = list(_names(command))
    if any(each.could_name(name) for each, _ in session.awaiting_data for name in names):
        session.workspace(command.span)
    if not (workspace := session.active):
        return
    for name in names:
        known = workspace.dataset.dictionary
        if known.find(name):
            continue
        for at, each in reversed(list(enumerate(known.variables))):
            if each.unknown and each.unknown.could_name(name):
                unknown = replace(each.unknown, name=name, others="")
                made = Variable(name, known.unused_key(name), unknown=unknown)
                workspace.program.create(made)
                session.redefine(replace(known, variables=_inserted(known.variables, at, made)))
                break


def _inserted(among: tuple[Variable, ...], end: int, made: Variable) -> tuple[Variable, ...]:
    """Among those that its procedure saves, which stand before `end`, in the order of numbers."""

    def order(variable: Variable) -> tuple[Span | None, list[int]]:
        numbers = [int(digits) for digits in re.findall(r"\d+", variable.name)]
        return variable.unknown.span if variable.unknown else None, numbers

    span, numbers = order(made)
    while end and order(among[end - 1])[0] == span and order(among[end - 1])[1] > numbers:
        end -= 1
    return (*among[:end], made, *among[end:])


def _names(command: Command) -> Iterator[str]:
    """With those that a range such as FAC1_1 TO FAC3_1 passes through."""
    for part in walk(command):
        if isinstance(part, Name):
            yield part.text
        elif isinstance(part, NameRange):
            ends = f"{part.first.text} {part.last.text}"
            if found := re.fullmatch(r"(\D+)(\d{1,3})(_\d+)? \1(\d{1,3})(?(3)\3)", ends, re.I):
                stem, first, tail, last = found.groups("")
                yield from (f"{stem}{n}{tail}" for n in range(int(first), int(last)))


def _with_saver_named(error: JobError, known: Dictionary) -> JobError:
    savers = [each.unknown for each in known.variables if each.unknown and each.unknown.others]
    if not (savers and isinstance(error, UnknownVariable)):
        return error
    hint = f"If {savers[-1].procedure} at line {savers[-1].span.line} saves it, that is not run."
    return UnknownVariable(error.cause, error.span, f"{error.remedy}\n{hint}")
