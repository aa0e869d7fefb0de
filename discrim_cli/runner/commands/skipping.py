"""What stands in the plan for commands that are not run."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from itertools import count, filterfalse

from discrim_cli.data.dataset import blank, positional
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.unknown import Unknown
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.skipping import SkippedProcedure, UnrunCommand


@handles(SkippedProcedure)
def run_skipped_procedure(session: Session, command: SkippedProcedure) -> None:
    """It still reads the data, which ends TEMPORARY."""
    if session.active:
        session.procedure_data(command.span)
    if not command.saves:
        return
    session.asked = [] if session.asked is None else session.asked
    unknown = Unknown(command.name, command.span, session.asked, others=command.saves.others)
    add = partial(_add_unknown, session, command.saves.names, unknown)
    if session.active and session.active.dataset.dictionary.variables:
        add()
    else:  # the job may yet open a file of its own
        session.awaiting_data.append((unknown, add))


@handles(UnrunCommand)
def run_unrun_command(session: Session, command: UnrunCommand) -> None:
    session.unrun.append(command)


def _add_unknown(session: Session, names: tuple[str, ...], unknown: Unknown) -> None:
    known, made = session.dictionary(unknown.span), []
    for name in names or [f"(saved by {unknown.procedure})"]:
        if re.fullmatch("[A-Z]{3}_", name):
            name = next(filterfalse(known.is_taken, (f"{name}{number}" for number in count(1))))
        while not names and known.is_taken(name):
            name += "'"
        if not known.is_taken(name):  # SPSS saves over no variable
            mark = replace(unknown, name=name if names else "")
            made.append(Variable(name, known.unused_key(name), unknown=mark))
            known = known.updated(made[-1])
    empty = positional(lambda start, stop: {each.key: blank(False, stop - start) for each in made})
    session.append_variables(made, empty)
