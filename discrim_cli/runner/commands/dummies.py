"""SPSSINC CREATE DUMMIES, for main effects. No program is run."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.lookup import absent_texts
from discrim_cli.data.ordering import distinct
from discrim_cli.errors import DataError
from discrim_cli.report.model import Column as TableColumn
from discrim_cli.report.model import Table
from discrim_cli.runner.commands.additions import Additions
from discrim_cli.runner.commands.assignment import lasting, require_as_many
from discrim_cli.runner.commands.presuming import presumed_names
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.dummies import CreateDummies
from discrim_cli.syntax.expression import Call, Chain, Expression, Operator, Prefixed
from discrim_cli.syntax.nodes import Name, Number, Text
from discrim_cli.syntax.transformations import Compute

MOST_DUMMIES = 1_000  # for one variable


@handles(CreateDummies)
def run_create_dummies(session: Session, command: CreateDummies) -> None:
    span, lookup = command.span, session.lookup(command.span)
    sources = lookup.groups(lasting(each, span) for each in lookup.variables(command.variables))
    for names in filter(None, (command.roots, command.macros)):
        require_as_many(len(sources), len(names), names[0].span)
    additions = Additions(session, span)
    cases = additions.read(source.key for source in sources)
    numbers, made, lists = count(1), [], []  # the numbers run on from one variable to the next
    for source, (root, place) in zip(sources, command.roots):
        own = []
        if session.checking:
            for text in presumed_names(session, rf"{re.escape(root)}_\d+") or [f"{root}_1"]:
                variable = additions.overwriting(Name(text, place))
                own.append(
                    replace(variable, is_presumed=True, derivation=Derivation(span, (source,)))
                )
                additions.add(own[-1], np.zeros(0))
        for label, value, column in _dummies(command, source, cases.columns[source.key]):
            name = Name(f"{root}_{next(numbers)}", place)
            derivation = Derivation(span, (source,), _formula(command, source, name, value))
            own.append(replace(additions.overwriting(name), label=label, derivation=derivation))
            additions.add(own[-1], column)
        omits = command.omits_first and not (session.checking or _is_scale(command, source))
        lists.append(tuple(each.name for each in own[omits:]))
        made += own
    additions.save("SPSSINC CREATE DUMMIES")
    labels = TableColumn("Label", [each.label for each in made])
    if made:
        session.document.add(Table("Variable Creation", [each.name for each in made], [labels]))
    dictionary = session.dictionary(span)
    named = {macro.text.upper(): names for macro, names in zip(command.macros, lists)}
    session.redefine(replace(dictionary, lists={**dictionary.lists, **named}))


def _is_scale(command: CreateDummies, source: Variable) -> bool:
    return command.uses_levels and source.level == "SCALE" and not source.is_text


def _dummies(
    command: CreateDummies, source: Variable, column: Column
) -> Iterator[tuple[str, Value | None, Column]]:
    """Each one's label, the value that it marks, and its own values. A scale is only copied."""
    if not len(column):
        return
    if _is_scale(command, source):
        yield source.name, None, source.valid_numbers(column)
        return
    absent = absent_texts(source)
    values = [
        value for value in distinct(column)[0].tolist() if value == value and value not in absent
    ]
    values = values[:: -1 if command.descending else 1][: command.most]
    if len(values) > MOST_DUMMIES:
        cause = (
            f"{source.name} has {len(values):,} values, and the limit is {MOST_DUMMIES:,} dummies"
        )
        raise DataError(cause, command.span, "RECODE it into fewer categories first.")
    is_missing = source.is_missing(column)
    title = source.value_title if command.uses_labels else source.value_text
    for value in values:
        yield f"{source.name}={title(value)}", value, np.where(is_missing, np.nan, column == value)


def _formula(command: CreateDummies, source: Variable, name: Name, value: Value | None) -> Compute:
    """The command that gives the same values to other cases."""
    span = command.span
    own = Name(source.name, span)
    if value is None:
        return Compute(span, name, own)
    marked: Expression = Text(value, span) if isinstance(value, str) else Number(value, span)
    is_valid = Prefixed(Operator("NOT", span), Call("MISSING", span, (own,)))
    return Compute(span, name, Chain(own, ((Operator("EQ", span), marked),)), is_valid)
