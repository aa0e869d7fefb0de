"""The commands that come from how the job is written: DO REPEAT, and files that have moved."""

from __future__ import annotations

from functools import partial

from discrim_cli.data.lookup import Lookup
from discrim_cli.runner.handlers import handles, run_command
from discrim_cli.runner.session import Session
from discrim_cli.syntax.data_list import new_names
from discrim_cli.syntax.file_names import Relocation
from discrim_cli.syntax.nodes import AllNames, NameRange
from discrim_cli.syntax.repeat import Repeat


@handles(Repeat)
def run_repeat(session: Session, command: Repeat) -> None:
    for each in command.expand(partial(_names, session.lookup(command.span))):
        run_command(session, each)


@handles(Relocation)
def run_relocation(session: Session, command: Relocation) -> None:
    if not (command.is_first_input and session.options.data):
        session.document.note(command.text)


def _names(lookup: Lookup, names: NameRange | AllNames) -> list[str]:
    """TO follows the data's order, unless both its ends are new."""
    lookup.respell(names)
    if isinstance(names, NameRange) and not any(lookup.dictionary.find(end.text) for end in names):
        return [name.text for name in new_names((names,))]
    return [variable.name for variable in lookup.variables((names,))]
