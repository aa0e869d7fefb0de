"""DATA LIST and GET DATA for text: finds where the cases are, and makes them the active data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from discrim_cli.data.data_list import InlineData, ListLayout, read_data_list
from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dates import format_type
from discrim_cli.data.declared import as_declared, declared_use, first_cases
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.files import header_names, is_text_file
from discrim_cli.data.headers import count_named
from discrim_cli.data.origins import Demand
from discrim_cli.data.reading import DataFile, Reading, ReadOptions
from discrim_cli.data.selection import unread_table
from discrim_cli.data.settings import OWN_DECIMAL_MARKS
from discrim_cli.errors import DataError, Span
from discrim_cli.runner.commands.get import data_file
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import NoData, Session
from discrim_cli.syntax.data_list import DataList
from discrim_cli.syntax.fields import AUTO, ListField


@handles(DataList)
def run_data_list(session: Session, command: DataList) -> None:
    variables = [_variable(field) for field in command.fields]
    kept = [each for each, field in zip(variables, command.fields) if not field.is_skipped]
    source = _source(session, command)
    if isinstance(source, InlineData):
        name, reading = source.file, _read_values(session, command, variables, source)
    elif session.checking and source.path in session.tables.saved:
        name, reading = source.name, _foreseen(variables, session.tables.saved[source.path])
    else:
        name, reading = source.name, _read_file(session, command, variables, kept, source)
    dataset, remarks = as_declared(reading, kept, name, session.settings)
    if command.most_cases:
        dataset = dataset.then(partial(first_cases, command.most_cases))
    session.activate(Reading(dataset, remarks))


def _variable(field: ListField) -> Variable:
    name = field.name.text
    return Variable(name, name, field.is_text, format=field.format, decimals=field.decimals)


def _source(session: Session, command: DataList) -> DataFile | InlineData:
    if command.file:
        return data_file(session, command.file)
    if file := session.take_stand_in():
        if command.inline:
            session.document.note(f"{file.name} is read in place of the lines after BEGIN DATA.")
        return file
    if command.inline:
        _warn_of_locale(session, command.inline[1], command.span)
        return InlineData(command.span.file, *command.inline)
    raise NoData(
        "DATA LIST has nothing to read",
        command.span,
        "Add FILE='...' or BEGIN DATA, or name a data file after the job: discrim JOB DATA.",
    )


def _warn_of_locale(session: Session, text: str, span: Span) -> None:
    settings = session.settings
    is_foreign = settings.locale and not settings.locale.casefold().startswith(("en", "os"))
    has_mark = settings.decimal or session.options.reading.decimal
    if is_foreign and not has_mark and re.search(r"\d,\d", text) and not re.search(r"\d\.\d", text):
        cause = "SET LOCALE chooses no decimal mark here, so these commas are not decimal commas"
        session.document.warn(cause, span, "Add SET DECIMAL=COMMA, or SET DECIMAL=DOT.")


def _read_file(
    session: Session,
    command: DataList,
    variables: Sequence[Variable],
    kept: Sequence[Variable],
    file: DataFile,
) -> Reading:
    if file in session.tables.piped:
        return session.tables.piped[file]
    is_copy, is_text = file is session.options.data, is_text_file(file)
    names = tuple(variable.name for variable in variables)
    wanted = frozenset(variable.name for variable in kept)
    options = _options(session, command) if is_text else session.options.reading
    options = replace(options, wanted=wanted)
    if is_copy and session.settings.decimal:  # SET speaks of the job's own file
        options = replace(options, decimal=session.options.reading.decimal)
    header: list[str] = []
    if is_copy or not (is_text and command.skip):
        try:
            header = header_names(file, options)
        except DataError:
            if not is_text:  # text need not be a table at all
                raise
    if count_named(header, wanted) == len(wanted):
        if command.skip > 1:
            cause = (
                f"{file.name} is read from its header on, though the job skips {command.skip} lines"
            )
            session.document.warn(cause, command.span, "Delete any rows there that are not cases.")
    elif not is_text:
        if len(header) != len(names):
            lacking = next(name for name in names if not count_named(header, {name}))
            remedy = f"It needs the job's {len(names)} variables, by name or else in their order."
            raise DataError(f"the file has no column {lacking}", Span(file.name), remedy)
        options = replace(options, names=names)
        session.document.note(f"The columns of {file.name} take the job's names, in order.")
    elif command.is_csv:
        delimiter = options.delimiter or command.delimiters
        options = replace(options, names=names, skip=command.skip, delimiter=delimiter)
    else:
        return _read_values(session, command, variables, file)
    declared = {variable.name: declared_use(variable) for variable in kept}
    return session.tables.read(file, options, checking=session.checking, declared=declared)


def _read_values(
    session: Session,
    command: DataList,
    variables: Sequence[Variable],
    source: DataFile | InlineData,
) -> Reading:
    if session.checking and all(variable.format != AUTO for variable in variables):
        return _foreseen(variables, Dictionary())
    options = _options(session, command)
    places = tuple(field.place for field in command.fields if field.place)
    delimiters = command.delimiters or options.delimiter or ""
    layout = ListLayout(command.free, delimiters, command.skip, places, command.records)
    return read_data_list(source, variables, layout, options, preview=session.checking)


def _foreseen(variables: Sequence[Variable], known: Dictionary) -> Reading:
    """The variables without cases. What is `known` of the file settles those that are AUTO."""
    typed = (
        replace(each, is_text=(known.find(each.name) or each).is_text, format="")
        if each.format == AUTO
        else each
        for each in variables
    )
    loose = unread_table(Dictionary(tuple(typed)), Demand(), "").variables
    # Only a variable without a stated type can be converted.
    own = (new if old.format == AUTO else old for old, new in zip(variables, loose))
    return Reading(Dataset(Dictionary(tuple(own)), tuple))


def _options(session: Session, command: DataList) -> ReadOptions:
    given = session.options.reading
    # UTF-8 is what detection assumes, and detection also reads a copy in another encoding.
    encoding = None if (command.encoding or "").upper() in ("UTF8", "UTF-8") else command.encoding
    types = {format_type(field.format) for field in command.fields}
    decimal = session.settings.decimal
    if command.is_csv:  # one mark serves the whole file, and is detected if the job leaves doubt
        own = {OWN_DECIMAL_MARKS[kind] for kind in types & OWN_DECIMAL_MARKS.keys()}
        decimal = "," if own == {","} else None if own - {decimal} else decimal
    return replace(given, encoding=given.encoding or encoding, decimal=given.decimal or decimal)
