"""AUTORECODE, which numbers the values of all the cases, whatever the filter, weight or split."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from discrim_cli.data.dataset import Batch, Column
from discrim_cli.data.dictionary import UserMissing, Value, Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.ordering import distinct
from discrim_cli.errors import Span
from discrim_cli.report.model import Cell, Footnote, Format, Table
from discrim_cli.report.model import Column as TableColumn
from discrim_cli.report.names import listed
from discrim_cli.runner.commands.additions import Additions
from discrim_cli.runner.commands.assignment import require_as_many
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.nodes import Name, Number, Text
from discrim_cli.syntax.procedures import Autorecode
from discrim_cli.syntax.recode import Recode, RecodeRule, Recoding


@handles(Autorecode)
def run_autorecode(session: Session, command: Autorecode) -> None:
    lookup = session.lookup(command.span)
    sources = lookup.found(lookup.variables(command.sources))
    additions = Additions(session, command.span)
    require_as_many(len(sources), len(command.targets), command.targets[0].span)
    if command.group and len({source.is_text for source in sources}) > 1:
        remedy = "Recode them in two commands."
        raise WrongType("GROUP cannot join text with numbers", command.span, remedy)
    cases, names = additions.read(source.key for source in sources), iter(command.targets)
    for group in [sources] if command.group else [[source] for source in sources]:
        columns, values, labels, missing = _coded(group, cases, command)
        rules = _rules(values, command.span)
        if command.prints and labels:
            session.document.add(_code_table(group, labels, missing))
        for source, column in zip(group, columns):
            name = next(names)
            recoding = Recoding((Name(source.name, name.span),), rules, (name,))
            variable = replace(
                additions.named(name),
                derivation=Derivation(command.span, (source,), Recode(command.span, (recoding,))),
                label=source.label,
                value_labels=labels,
                missing=missing,
                format=f"F{len(str(len(labels)))}.0",
                decimals=0,
            )
            additions.add(variable, column)
    additions.save("AUTORECODE")


def _rules(values: Sequence[Value], span: Span) -> tuple[RecodeRule, ...]:
    """The RECODE that gives the same codes to other cases."""
    olds = (Text(each, span) if isinstance(each, str) else Number(each, span) for each in values)
    return tuple(RecodeRule((old,), Number(code + 1.0, span)) for code, old in enumerate(olds))


def _code_table(
    sources: Sequence[Variable], labels: dict[Value, str], missing: UserMissing
) -> Table:
    codes = np.array(list(labels))
    marks = np.where(missing.mask(codes), "a", "").tolist()
    cells = [Cell(code, Format.COUNT, mark=mark) for code, mark in zip(codes, marks)]
    return Table(
        f"Automatic Recode of {listed([source.name for source in sources])}",
        labels.values(),
        [TableColumn("New Value", cells)],
        row_titles=("Old Value",),
        footnotes=[Footnote("User-missing.", "a")] if any(marks) else [],
    )


def _coded(
    sources: Sequence[Variable], cases: Batch, command: Autorecode
) -> tuple[list[Column], list[Value], dict[Value, str], UserMissing]:
    """User-missing values take the last codes, and stay missing."""
    values, indices = distinct(np.concatenate([cases.columns[each.key] for each in sources]))
    judge = next((source for source in sources if any(source.missing)), sources[0])
    is_missing = judge.missing.mask(values)
    if judge.is_text and command.blank_is_missing:
        is_missing |= values == ""
    order = np.flatnonzero(values == values)[:: -1 if command.descending else 1]
    order = order[np.argsort(is_missing[order], kind="stable")]
    codes = np.full(len(values), np.nan)
    codes[order] = np.arange(1, len(order) + 1)
    known = {value: text for each in sources[::-1] for value, text in each.value_labels.items()}
    title = replace(judge, value_labels=known).value_title
    labels: dict[Value, str] = dict(zip(codes[order].tolist(), map(title, values[order].tolist())))
    first_missing = len(order) - float(is_missing.sum()) + 1
    missing = UserMissing(ranges=((first_missing, float(len(order))),) if is_missing.any() else ())
    return np.split(codes[indices], len(sources)), values[order].tolist(), labels, missing
