"""Gathers a job's mistakes into one refusal, without those that only follow from others."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace

from discrim_cli.errors import JobError
from discrim_cli.report.model import Origin
from discrim_cli.runner.session import Session
from discrim_cli.syntax.commands import ANALYSES
from discrim_cli.syntax.expression import Call
from discrim_cli.syntax.faults import Faulty
from discrim_cli.syntax.nodes import Caution, Command, Footprint, InputFile, Name, Plan, walk
from discrim_cli.syntax.other_commands import PROCEDURES
from discrim_cli.syntax.skipping import OPENING, UnrunCommand, is_result, places

MOST_SHOWN = 30
_SPSS_FUNCTION = re.compile(r"(N?[CP]DF|IDF|SIG|RV)\.\w+|(STR)?APPLYMODEL")


def with_functions_checked(plan: Plan) -> Plan:
    """That needs no data. After the last result, a function that only SPSS has is passed over."""
    calls = [[part for part in walk(each) if isinstance(part, Call)] for each in plan.commands]
    if not any(calls):
        return plan
    from discrim_cli.data.expressions.compiler import unsupported_function

    if not any(unsupported_function(call) for own in calls for call in own):
        return plan
    # A vector's element looks like a call.
    names = {v.name.value.upper() for each in walk(plan) for v in getattr(each, "vectors", ())}
    last_result = max((at for at, each in enumerate(plan.commands) if is_result(each)), default=-1)
    commands = list(plan.commands)
    for at, command in enumerate(plan.commands):
        for call in (each for each in calls[at] if each.function not in names):
            if error := unsupported_function(call):
                if 0 <= last_result < at and _SPSS_FUNCTION.fullmatch(call.function):
                    return replace(
                        plan, commands=(*commands[:at], *cut_short(error, commands[at:]))
                    )
                commands[at] = Faulty(
                    command.span, error, plan.footprints.get(command.span, Footprint())
                )
                break
    return replace(plan, commands=tuple(commands))


def cut_short(error: JobError, rest: Sequence[Command]) -> Iterator[Command]:
    """In place of a command that cannot be run and all that follows it, which has no result."""
    span = rest[0].span
    text = f"the job ends here, as {error.cause}"
    yield Caution(error.span or span, text, "No analysis comes after this.")
    yield UnrunCommand(span, error, hides_data=True)
    yield from (each for each in rest if isinstance(each, Faulty))


def follows_from(earlier: Sequence[Faulty], command: Command, session: Session) -> bool:
    """Whether the command names a variable that is missing because a faulty one would make it."""
    known = session.active.dataset.dictionary if session.active else None
    names = (part.text.casefold() for part in walk(command) if isinstance(part, Name))
    missing = {name for name in names if not (known and known.find(name))}
    return any(missing & (each.footprint.makes or set()) for each in earlier)


def opens_files(commands: Sequence[Command], plan: Plan) -> bool:
    """Whether one of them might take the command line's data in place of its own."""
    names = (plan.footprints.get(each.span, Footprint()).name for each in commands)
    has_inputs = any(isinstance(part, InputFile) for part in walk(tuple(commands)))
    return has_inputs or any(name in OPENING for name in names)


def ending_temporary(fault: Faulty, session: Session) -> Faulty:
    """As in SPSS, a procedure that is wrong leaves TEMPORARY in force for the next one."""
    from discrim_cli.runner.unknowns import NeedsUnknown

    assert session.active is not None
    # Unless the job goes on, the other mistakes are those that it would have with this one mended.
    is_taken_as_run = isinstance(fault.error, NeedsUnknown) or not session.options.keeps_going
    if is_taken_as_run and fault.footprint.name in (*ANALYSES, *PROCEDURES, "SAVE"):
        with suppress(JobError):
            session.active.read()
    return replace(fault, footprint=fault.footprint._replace(changes_data=True))


def warn_of_skipped(faults: Sequence[Faulty], command: Command, session: Session) -> None:
    spans = dict.fromkeys(each.span for each in faults if each.footprint.changes_data)
    if spans and is_result(command):
        session.document.origin = Origin(command.span.line)
        session.document.warn(
            f"this result may not be what the job intends: what was skipped at"
            f" {places(list(spans), command.span.file)} might have changed the data",
            command.span,
            "Mend that, and run the job again.",
        )


def refusal(commands: Sequence[Command], *obstacles: JobError) -> JobError | None:
    """The first mistake, with the others attached."""
    faults = [each for each in commands if isinstance(each, Faulty)]
    errors = [*(each.error for each in faults if each.is_own), *obstacles]
    errors = list({(each.span, each.cause): each for each in errors}.values())
    if not errors:
        return None
    if hidden := len(errors[MOST_SHOWN:]):
        errors[MOST_SHOWN:] = [JobError(f"{hidden} further mistakes are not shown")]
    first = errors[0]
    first.others = tuple(errors[1:])
    first.can_be_skipped = not (obstacles or any(each.ends_job for each in faults))
    return first


def checkpoint(session: Session) -> Callable[[], None]:
    """Gives the function that takes back what a command did to the data before it failed."""
    workspace, name, shelf = session.active, session.active_name, dict(session.shelf)
    state = dict(vars(workspace)) if workspace else {}
    program = {k: copy(value) for k, value in vars(workspace.program).items()} if workspace else {}
    stand_in, stood_in_for = session.stand_in, session.tables.stood_in_for
    saved, awaiting = dict(session.tables.saved), list(session.awaiting_data)

    def restore() -> None:
        session.active, session.active_name, session.shelf = workspace, name, shelf
        session.stand_in, session.tables.stood_in_for = stand_in, stood_in_for
        session.tables.saved, session.awaiting_data = saved, awaiting
        if workspace:
            vars(workspace).update(state)
            vars(workspace.program).update(program)

    return restore
