"""GET and its kin: makes a file that has names of its own the active data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.reading import DataFile, Reading
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.loading.inputs import destination, locate
from discrim_cli.runner.session import Session
from discrim_cli.syntax.get import Drop, Get, Keep, NewFile, Rename, Reshaping
from discrim_cli.syntax.nodes import InputFile, Name, OutputFile
from discrim_cli.syntax.paths import path_key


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
    session.redefine(reshaped(session, dataset.dictionary, command.reshapings, command.span))
    if command.catalog:
        cause = "the catalog of SAS formats is not read, so its value labels are left out"
        session.document.warn(cause, command.catalog.span, "Give them with VALUE LABELS.")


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


def reshaped(
    session: Session, dictionary: Dictionary, steps: Sequence[Reshaping], span: Span
) -> Dictionary:
    """The dictionary after each KEEP, DROP and RENAME in turn."""
    for step in steps:
        variables = list(dictionary.variables)
        if isinstance(step, Keep):
            variables = list({each.key: each for each in dictionary.expand(step.names)}.values())
            dictionary = replace(dictionary, unread=())
        elif isinstance(step, Drop):
            dropped = {each.key for each in dictionary.expand(step.names)}
            variables = [each for each in variables if each.key not in dropped]
            if not (variables or dictionary.unread):
                raise JobError("DROP leaves no variables", span, "Keep at least one.")
        elif isinstance(step, Rename):
            variables = _renamed(dictionary, step)
        else:
            names = ", ".join(each.name for each in variables)
            session.document.note(f"The variables are {names}.")
        dictionary = replace(dictionary, variables=tuple(variables))
    if dictionary.weight and dictionary.weight not in dictionary.by_key:
        cause = "the weight variable is left out, so the cases are no longer weighted"
        session.document.warn(cause, span, "Keep it if they should be.")
        dictionary = replace(dictionary, weight=None)
    return dictionary


def _renamed(dictionary: Dictionary, step: Rename) -> list[Variable]:
    new_names: dict[str, Name] = {}
    for old, new in step.pairs:
        variables = dictionary.expand(old)
        if len(variables) != len(new):
            cause = f"RENAME has {len(variables)} old names and {len(new)} new"
            raise JobError(cause, new[0].span, "Give each variable one new name.")
        new_names |= {variable.key: name for variable, name in zip(variables, new)}
    taken = {each.name.casefold() for each in dictionary.variables if each.key not in new_names}
    for name in new_names.values():
        if name.text.casefold() in taken:
            raise JobError(f"two variables would be named {name.text}", name.span, "Rename one.")
        taken.add(name.text.casefold())
    return [
        replace(each, name=new_names[each.key].text) if each.key in new_names else each
        for each in dictionary.variables
    ]
