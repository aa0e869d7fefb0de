"""The DATASET commands, which keep several datasets open at once."""

from __future__ import annotations

import re

from discrim_cli.errors import JobError, did_you_mean
from discrim_cli.runner.commands.assignment import permanent_data
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.settings import (
    DatasetActivate,
    DatasetClose,
    DatasetCopy,
    DatasetDeclare,
    DatasetName,
)

UNNAMED = "(no name)"  # on the shelf: the data that was left for a dataset, without being named


@handles(DatasetName)
def run_dataset_name(session: Session, command: DatasetName) -> None:
    session.active_name = command.name.value.casefold()
    session.shelf.pop(session.active_name, None)


@handles(DatasetActivate)
def run_dataset_activate(session: Session, command: DatasetActivate) -> None:
    text, span = command.name
    name = text.casefold()
    if name == session.active_name:
        return
    # Pasted jobs use the name that SPSS gave a file when it was opened from the menu.
    is_given = re.fullmatch(r"\D+\d+", name) and name not in session.shelf
    key = UNNAMED if is_given else name
    if dataset := session.shelf.get(key):
        del session.shelf[key]
        if session.active and session.active_name is None and key != UNNAMED:
            session.active_name = UNNAMED
        session.switch_to(dataset, name)
        if key == UNNAMED:
            session.document.note(f"{text} is taken to be the data that was open without a name.")
    elif name in session.shelf:
        remedy = "The command that would fill it is skipped or missing."
        raise JobError(f"the dataset {text} has been declared, but has no data", span, remedy)
    elif session.active_name is None and not any(session.shelf.values()):
        session.active_name = name
        if session.active:
            session.document.note(f"{text} is taken to be the data that is open.")
    else:
        known = [*session.shelf, *filter(None, [session.active_name])]
        remedy = did_you_mean(name, known) or "Open its file, and name it with DATASET NAME."
        raise JobError(f"there is no dataset {text}", span, remedy)


@handles(DatasetCopy)
def run_dataset_copy(session: Session, command: DatasetCopy) -> None:
    name = command.name.value.casefold()
    session.shelf[name] = permanent_data(session, "DATASET COPY", command.span)
    if name == session.active_name:
        session.active_name = None


@handles(DatasetDeclare)
def run_dataset_declare(session: Session, command: DatasetDeclare) -> None:
    name = command.name.value.casefold()
    if name != session.active_name:
        session.shelf.setdefault(name, None)


@handles(DatasetClose)
def run_dataset_close(session: Session, command: DatasetClose) -> None:
    """The active data only loses its name."""
    name = command.name.value.casefold() if command.name else session.active_name
    session.shelf = {
        each: data for each, data in session.shelf.items() if each != name and not command.every
    }
    if name == session.active_name:
        session.active_name = None
