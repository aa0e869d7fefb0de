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
from discrim_cli.syntax import dictionary, procedures, recode, transformations, variables
from discrim_cli.syntax.discriminant.plan import Discriminant
from discrim_cli.syntax.get import Get
from discrim_cli.syntax.nodes import Command, Name, NameRange, walk
from discrim_cli.syntax.repeat import Repeat
from discrim_cli.syntax.save import Save
from discrim_cli.syntax.skipping import SkippedProcedure

_PASSING_NOTHING_ON = (
    *(dictionary.MissingValues, dictionary.ValueLabels, dictionary.VariableLabels),
    *(dictionary.Filter, dictionary.SplitFile, dictionary.Weight),  # until a procedure heeds them
    *(variables.AlterType, variables.Formats, recode.Recode, Repeat, Get, SkippedProcedure),
)
_ASSIGNING = (
    *(transformations.Compute, transformations.SelectIf, recode.Count),
    *(transformations.SampleExactly, transformations.SampleFraction),
)
_BRANCHING = (transformations.DoIf, transformations.Else)
_ADDING = (procedures.Autorecode, procedures.Descriptives, procedures.Rank)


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
    try:
        run()
    except JobError as error:
        if asked and isinstance(command, Discriminant | Save):
            raise refusal(asked[0], _result_name(command), command.span) from None
        raise _with_saver_named(error, before) from None
    if not session.active:
        return
    # The first need is of a variable, and so says more than one of the cases would.
    need = min(asked, key=lambda each: each.through is not None, default=None)
    if isinstance(command, Discriminant | Save):
        heeds = isinstance(command, Discriminant) or not command.keeps_unselected
        if need := need or _condition(before, heeds and isinstance(command, Discriminant), heeds):
            raise refusal(need, _result_name(command), command.span)
    elif isinstance(command, _ADDING):
        heeds = not isinstance(command, procedures.Autorecode)
        added = [key for key in session.dictionary(command.span).by_key if key not in before.by_key]
        if need := need or _condition(before, heeds, heeds):
            _mark(session, [key for key in added if _is_made(session, key)], need, command.span)
    elif isinstance(command, _ASSIGNING):
        _follow_assignment(session, command, session.active.program.assigned[start:], need)
    elif isinstance(command, _BRANCHING):
        block = session.active.program.open_blocks[-1]
        block.need = block.need or need
    elif need and not isinstance(command, _PASSING_NOTHING_ON):
        _mark(session, [KEPT], need, command.span)
    # How many of SPSS's numbers have been used is then unknown too.
    doubt = session.active.dataset.dictionary.doubt or _branch_need(session.active.program)
    if (draw := session.active.program.spss_draw) and (need := doubt or need):
        raise refusal(need, "--spss-draws", draw)


def follow_recoding(session: Session, source: Variable, target: Variable, span: Span) -> None:
    """RECODE makes each variable from one other, however many it lists."""
    if need := _need_of(source) or _branch_need(session.workspace(span).program):
        _mark_assigned(session, [target.key], need, span)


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


def _is_made(session: Session, key: str) -> bool:
    """A file's column is new under another key when it is first needed as another type."""
    assert session.active is not None
    return not session.active.dataset.dictionary.by_key[key].origin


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
    session: Session, command: Command, keys: list[str], need: Reliance | None
) -> None:
    program = session.workspace(command.span).program
    if need := need or _branch_need(program):
        _mark_assigned(session, keys, need, command.span)
    elif isinstance(command, transformations.Compute) and not (
        command.condition or program.open_blocks
    ):
        known = session.dictionary(command.span)
        session.redefine(known.updated(*(replace(known.by_key[k], unknown=None) for k in keys)))


def _mark_assigned(session: Session, keys: list[str], need: Reliance, span: Span) -> None:
    """Earlier transformations see the value too, if it reaches them through the next case."""
    program = session.workspace(span).program
    lagged = {variable.key for variable, _ in program.lags.values()}
    earlier = program.assigned[: len(program.assigned) - len(keys)]
    is_seen_earlier = any(key in lagged or (key in program.carried and earlier) for key in keys)
    _mark(session, program.assigned if is_seen_earlier else keys, need, span)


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
