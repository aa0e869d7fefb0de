"""The commands that describe variables: missing values, labels, and their part in procedures."""

from __future__ import annotations

import math
from dataclasses import replace

from discrim_cli.data.dates import NAMED, format_type, read_temporal, temporal
from discrim_cli.data.dictionary import UserMissing, Value, Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lookup import Lookup, absent_texts
from discrim_cli.data.origins import Use
from discrim_cli.runner.commands.assignment import lasting
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.dictionary import (
    EditorSetting,
    Filter,
    MissingValues,
    SplitFile,
    ValueLabels,
    VariableLabels,
    VariableLevel,
    Weight,
)
from discrim_cli.syntax.nodes import Name, Number, Text


@handles(MissingValues)
def run_missing_values(session: Session, command: MissingValues) -> None:
    lookup = session.lookup(command.span)
    for names, values, ranges in command.codes:
        variables, changed = lookup.variables(names), []
        if ranges:
            variables = lookup.numbers(variables)
        elif not values or any(isinstance(value, Text) for value in values):
            lookup.untouched(variables)
        for variable in variables:
            if ranges and variable.is_text:
                cause = f"{variable.name} holds text, which has no ranges"
                raise WrongType(cause, ranges[0].low.span, "List its missing values in quotes.")
            # Only an empty list makes values of NA and its like.
            absent = absent_texts(variable) if values else ()
            missing = UserMissing(
                tuple(
                    dict.fromkeys(
                        (*(_value_of(session, variable, each) for each in values), *absent)
                    )
                ),
                tuple((low.value, high.value) for low, high in ranges),
            )
            use = variable.use or (None if values else Use.AS_FOUND)
            changed.append(replace(variable, missing=missing, use=use))
        session.redefine(lookup.dictionary.updated(*changed))


@handles(VariableLabels)
def run_variable_labels(session: Session, command: VariableLabels) -> None:
    lookup = session.lookup(command.span)
    for names, label in command.labels:
        changed = [replace(variable, label=label) for variable in lookup.variables(names)]
        session.redefine(lookup.dictionary.updated(*changed))


@handles(ValueLabels)
def run_value_labels(session: Session, command: ValueLabels) -> None:
    lookup = session.lookup(command.span)
    for names, labels in command.sets:
        variables, changed = lookup.variables(names), []
        if any(isinstance(code, Text) for code, _ in labels):
            lookup.untouched(variables)
        for variable in variables:
            kept = variable.value_labels if command.keeps_others else {}
            given = {_value_of(session, variable, code): text for code, text in labels}
            changed.append(replace(variable, value_labels={**kept, **given}))
        session.redefine(lookup.dictionary.updated(*changed))


@handles(VariableLevel)
def run_variable_level(session: Session, command: VariableLevel) -> None:
    lookup = session.lookup(command.span)
    for names, level in command.levels:
        changed = [replace(variable, level=level) for variable in lookup.variables(names)]
        session.redefine(lookup.dictionary.updated(*changed))


@handles(EditorSetting)
def run_editor_setting(session: Session, command: EditorSetting) -> None:
    session.lookup(command.span).variables(command.variables)  # only the names can be wrong


@handles(Weight)
def run_weight(session: Session, command: Weight) -> None:
    if command.variable or session.active:
        lookup = session.lookup(command.span)
        key = command.variable and _numeric_key(lookup, command.variable, "weight")
        session.redefine(replace(lookup.dictionary, weight=key))
    else:  # the job may yet open a file of its own
        session.stand_in_is_weighted = False


@handles(Filter)
def run_filter(session: Session, command: Filter) -> None:
    if command.variable:
        lookup = session.lookup(command.span)
        key = _numeric_key(lookup, command.variable, "filter")
        session.redefine(replace(lookup.dictionary, filter=key, use=None))
    elif session.active:
        session.redefine(replace(session.dictionary(command.span), filter=None))


@handles(SplitFile)
def run_split_file(session: Session, command: SplitFile) -> None:
    if command.variables or session.active:
        lookup = session.lookup(command.span)
        variables = lookup.found(lookup.variables(command.variables))
        keys = dict.fromkeys(lasting(each, command.span).key for each in variables)
        session.redefine(replace(lookup.dictionary, split=tuple(keys)))


def _numeric_key(lookup: Lookup, name: Name, verb: str) -> str:
    variable = lasting(lookup.numbers([lookup.variable(name)])[0], name.span)
    if variable.is_text:
        cause = f"{variable.name} holds text, and cannot {verb} the cases"
        raise WrongType(cause, name.span, "Name a numeric variable.")
    return lookup.settle(variable).key


def _value_of(session: Session, variable: Variable, code: Number | Text) -> Value:
    """A code as the variable holds it. Quotes are optional where the meaning is plain."""
    if variable.is_text:
        return code.value.rstrip(" ") if isinstance(code, Text) else f"{code.value:.15g}"
    kind = format_type(variable.format)
    if isinstance(code, Text) and (temporal(kind) or kind in NAMED):
        if not math.isnan(number := read_temporal(code.value, kind, session.settings)):
            return number
        if not code.value.replace(".", "", 1).isdecimal():
            cause = f"{variable.name} has the format {variable.format}, which this does not fit"
            raise WrongType(cause, code.span, "Write it as the data does.")
    try:
        return float(code.value)
    except ValueError:
        cause = f"{variable.name} holds numbers, but this is text"
        raise WrongType(cause, code.span, "Give a number.") from None
