"""The commands that declare, rename, retype and delete variables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Dictionary, UserMissing, Value, Variable
from discrim_cli.data.expressions.conversion import fitted, plain, reader, writer
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.program import Program
from discrim_cli.data.settings import Settings
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.commands.assignment import (
    create,
    lasting,
    permanent_data,
    require_as_many,
    with_format,
)
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.runner.tracing import renamed
from discrim_cli.syntax.formats import VariableFormat, parse_format
from discrim_cli.syntax.nodes import Name
from discrim_cli.syntax.variables import (
    AlterType,
    Declare,
    DeleteVariables,
    Formats,
    Formatted,
    Leave,
    RenameVariables,
)


@handles(Declare)
def run_declare(session: Session, command: Declare) -> None:
    dictionary = session.dictionary(command.span)
    variables = _new_variables(dictionary, [name for name, _ in command.variables])
    formats = (format or session.settings.format for _, format in command.variables)
    create(session, list(map(with_format, variables, formats)), command.span)


def _new_variables(dictionary: Dictionary, names: Iterable[Name]) -> list[Variable]:
    variables: dict[str, Variable] = {}
    for name in names:
        if name.text.casefold() in variables:
            raise JobError(f"{name.text} is named twice", name.span, "Rename one of them.")
        variables[name.text.casefold()] = dictionary.new_variable(name)
    return list(variables.values())


@handles(Leave)
def run_leave(session: Session, command: Leave) -> None:
    program = session.workspace(command.span).program
    created = {variable.key for variable in program.created}
    for variable in session.dictionary(command.span).expand(command.variables):
        if variable.key not in created:
            cause = f"LEAVE cannot carry {variable.name} over: it has values already"
            raise JobError(cause, command.span, "Name a variable made since the last procedure.")
        program.carried[variable.key] = variable


@handles(Formats)
def run_formats(session: Session, command: Formats) -> None:
    lookup, changed = session.lookup(command.span), []
    for names, format, _ in command.lists:
        for variable in lookup.typed(lookup.variables(names), format.is_text):
            if variable.is_text != format.is_text:
                cause = f"{variable.name} holds {'text' if variable.is_text else 'numbers'}"
                remedy = "Change its type with ALTER TYPE."
                raise WrongType(f"{cause}, and cannot have this format", format.span, remedy)
            if not (variable.is_text or command.for_writing):
                changed.append(with_format(variable, format))
    session.redefine(lookup.dictionary.updated(*changed))


@handles(RenameVariables)
def run_rename_variables(session: Session, command: RenameVariables) -> None:
    session.lookup(command.span).respell(tuple(old for old, _ in command.renamings))
    dictionary = session.dictionary(command.span)
    pairs: list[tuple[Variable, Name]] = []
    for old, new in command.renamings:
        variables = [lasting(each, command.span) for each in dictionary.expand(old)]
        require_as_many(len(variables), len(new), new[0].span)
        pairs += zip(variables, new)
    if len({variable.key for variable, _ in pairs}) < len(pairs):
        raise JobError("a variable is renamed twice", command.span, "Name each once.")
    # All the old names are given up first, so that two variables can swap theirs.
    dictionary = dictionary.updated(*(replace(variable, name="") for variable, _ in pairs))
    for named, (_, name) in zip(_new_variables(dictionary, (name for _, name in pairs)), pairs):
        lasting(named, name.span)
    session.redefine(dictionary.updated(*(renamed(*pair) for pair in pairs)))


@handles(DeleteVariables)
def run_delete_variables(session: Session, command: DeleteVariables) -> None:
    session.lookup(command.span).respell(command.variables)
    dictionary = permanent_data(session, "DELETE VARIABLES", command.span).dictionary
    deleted = {variable.key for variable in dictionary.expand(command.variables)}
    kept = tuple(variable for variable in dictionary.variables if variable.key not in deleted)
    if not kept:
        raise JobError("this would delete every variable", command.span, "Keep at least one.")
    session.redefine(
        replace(
            dictionary,
            variables=kept,
            weight=None if dictionary.weight in deleted else dictionary.weight,
            filter=None if dictionary.filter in deleted else dictionary.filter,
            split=tuple(key for key in dictionary.split if key not in deleted),
        )
    )


@handles(AlterType)
def run_alter_type(session: Session, command: AlterType) -> None:
    permanent_data(session, "ALTER TYPE", command.span)
    for names, format, only in command.lists:
        lookup = session.lookup(command.span)
        variables = lookup.variables(names)
        lookup.untouched(variables)
        for variable in variables:
            if only is None or _has_format(variable, only):
                if format.is_text and not variable.format:  # its file has it as it was written
                    (variable,) = lookup.texts([variable])
                _alter(session, lookup.settle(variable), format)


def _has_format(variable: Variable, format: VariableFormat) -> bool:
    own = _format_of(variable, format.span)
    return own.kind == format.kind and format.width in (0, own.width)


def _format_of(variable: Variable, span: Span) -> VariableFormat:
    return parse_format(variable.format or ("A" if variable.is_text else "F"), span)


def _alter(session: Session, variable: Variable, format: VariableFormat) -> None:
    workspace = session.workspace(format.span)
    dictionary, key = workspace.dataset.dictionary, variable.key
    altered, settings = with_format(variable, format), session.settings
    if variable.is_text != format.is_text:
        if key in (dictionary.weight, dictionary.filter):
            cause = f"{variable.name} weights or filters the cases, and must stay numeric"
            raise JobError(cause, format.span, "Turn the weight or the filter off first.")
    elif not variable.is_text:
        session.redefine(dictionary.updated(altered))
        return
    if not format.is_text:
        convert = reader(format, implies_decimals=False)
    else:
        own = _format_of(variable, format.span)
        own = own._replace(width=min(own.width, format.width or own.width))
        write = writer(own) if own.width and not own.is_text else plain

        def convert(column: Column, settings: Settings, /) -> Column:
            return fitted(column if variable.is_text else write(column, settings), altered.width)

    def converted(values: Iterable[Value]) -> list[Value]:
        column = np.array(list(values), object if variable.is_text else np.float64)
        return list(convert(column, settings).tolist())

    labels = zip(converted(variable.value_labels), variable.value_labels.values())
    formula = AlterType(format.span, (Formatted((Name(variable.name, format.span),), format),))
    ran = Program(ran_with=(dictionary, settings))
    altered = replace(
        altered,
        derivation=Derivation(format.span, (variable,), formula, program=ran),
        value_labels={value: label for value, label in labels if value == value},
        missing=UserMissing(tuple(v for v in converted(variable.missing.values) if v == v)),
    )
    dataset = workspace.dataset.then(
        lambda: lambda batch: batch.with_columns({key: convert(batch.columns[key], settings)})
    )
    workspace.dataset = replace(dataset, dictionary=dictionary.updated(altered))
