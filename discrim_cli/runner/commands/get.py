"""GET and its kin: makes a file that has names of its own the active data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.reading import DataFile, Reading
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.loading.inputs import destination, locate
from discrim_cli.runner.session import Session
from discrim_cli.runner.tracing import renamed
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.get import Drop, Get, Keep, NewFile, Rename, Reshaping
from discrim_cli.syntax.nodes import InputFile, Name, OutputFile
from discrim_cli.syntax.paths import path_key


@handles(Get)
def run_get(session: Session, command: Get) -> None:
    file = data_file(session, command.file)
    given = session.options.reading
    is_copy = file is session.options.data
    options = replace(
        given,
        encoding=given.encoding or (None if is_copy else command.encoding),
        sheet=given.sheet or command.sheet,
        sheet_number=None if given.sheet else command.sheet_number,
        cell_range=command.cell_range,
        has_names=command.has_names,
        names=() if command.has_names is False else None,
        skips_hidden=command.skips_hidden,
        may_lack_sheet=is_copy and not given.sheet,
    )
    dataset, remarks = session.tables.read(file, options, checking=session.checking)
    session.activate(Reading(dataset, remarks))
    reshape(session, session.workspace(command.span), command.reshapings, command.span)
    if command.catalog:
        cause = "the catalog of SAS formats is not read, so its value labels are left out"
        session.document.warn(cause, command.catalog.span, "Give them with VALUE LABELS.")


@handles(NewFile)
def run_new_file(session: Session, command: NewFile) -> None:
    session.activate(Reading(Dataset(Dictionary(), tuple)))


def data_file(session: Session, named: InputFile) -> DataFile:
    """The file that the job names, unless the command line's data stands in for it."""
    tables, stand_in = session.tables, session.options.data
    path = destination(OutputFile(*named), session.options)
    if path in tables.saved:
        return DataFile(str(path), path)
    if session.take_stand_in():
        tables.stood_in_for = path_key(named.name)
    if stand_in and tables.stood_in_for == path_key(named.name):
        return stand_in
    return locate(named, session.options)


def reshape(session: Session, data: Workspace, steps: Sequence[Reshaping], span: Span) -> None:
    """Apply each KEEP, DROP and RENAME in turn."""
    lookup = Lookup(data, session.tell_once)

    def redefine(**changes: Any) -> None:
        data.dataset = replace(data.dataset, dictionary=replace(lookup.dictionary, **changes))

    for step in steps:
        if isinstance(step, Keep):
            redefine(variables=tuple({v.key: v for v in lookup.variables(step.names)}.values()))
        elif isinstance(step, Drop):
            dropped = {each.key for each in lookup.variables(step.names)}
            redefine(
                variables=tuple(v for v in lookup.dictionary.variables if v.key not in dropped)
            )
            if not lookup.dictionary.variables:
                raise JobError("DROP leaves no variables", span, "Keep at least one.")
        elif isinstance(step, Rename):
            lookup.respell(tuple(old for old, _ in step.pairs))
            redefine(variables=tuple(_renamed(lookup.dictionary, step)))
        else:
            names = ", ".join(each.name for each in lookup.dictionary.variables)
            session.document.note(f"The variables are {names}.")
    if (weight := lookup.dictionary.weight) and weight not in lookup.dictionary.by_key:
        cause = "the weight variable is left out, so the cases are no longer weighted"
        session.document.warn(cause, span, "Keep it if they should be.")
        redefine(weight=None)


def _renamed(dictionary: Dictionary, step: Rename) -> list[Variable]:
    new_names: dict[str, Name] = {}
    for old, new in step.pairs:
        variables = dictionary.expand(old)
        if len(variables) != len(new):
            cause = f"RENAME has {len(variables)} old names and {len(new)} new"
            raise JobError(cause, new[0].span, "Give each variable one new name.")
        new_names |= {variable.key: name for variable, name in zip(variables, new)}
    taken = {
        each.name.casefold()
        for each in dictionary.variables
        if not (each.key in new_names or each.is_presumed)
    }
    for name in new_names.values():
        if name.text.casefold() in taken:
            raise JobError(f"two variables would be named {name.text}", name.span, "Rename one.")
        taken.add(name.text.casefold())
    return [
        renamed(each, new_names[each.key]) if each.key in new_names else each
        for each in dictionary.variables
    ]
