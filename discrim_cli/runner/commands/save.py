"""SAVE, XSAVE and SAVE TRANSLATE: writes the active data."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from discrim_cli.data.dataset import Batch, Dataset
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.writing import WriteOptions, write_as
from discrim_cli.errors import JobError
from discrim_cli.runner.commands.get import reshape
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.loading.inputs import destination
from discrim_cli.runner.remarks import add_remarks
from discrim_cli.runner.session import Session
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.save import Save


@handles(Save)
def run_save(session: Session, command: Save) -> None:
    workspace = session.workspace(command.span)
    if workspace.program.open_blocks and not command.is_procedure:
        remedy = "Write TEMPORARY, SELECT IF with the same condition, and SAVE."
        raise JobError("XSAVE within DO IF or LOOP is not supported", command.span, remedy)
    dataset = workspace.read() if command.is_procedure else workspace.flush()
    if dataset.dictionary.filter and not command.keeps_unselected:
        step = partial(_selected, dataset.dictionary)
        dataset = dataset.then(lambda: step)
    copy = Workspace(dataset)
    reshape(session, copy, command.reshapings, command.span)
    kept = copy.dataset.dictionary
    session.lookup(command.span).untouched(kept.variables)
    if not kept.variables:
        raise JobError("there are no variables to save", command.span, "Read some data first.")
    write_cases(session, replace(dataset, dictionary=kept), command)


def write_cases(session: Session, dataset: Dataset, command: Save) -> None:
    """A rehearsal only notes what the file will hold."""
    kept, dataset = dataset.dictionary, _translated(dataset, command)
    path = destination(command.file, session.options)
    variables = dataset.dictionary.variables
    weight = kept.weight if command.extension in (".sav", ".zsav") else None
    session.tables.saved[path] = Dictionary(variables, weight)
    if session.checking:
        return
    decimal = command.decimal or session.settings.decimal or "."
    is_semicolon = command.extension == ".csv" and session.settings.decimal == decimal == ","
    options = WriteOptions(
        str(path),
        command.extension,
        session.options.guards_formulas,
        has_header=command.header is not None,
        delimiter=command.delimiter or (";" if is_semicolon else None),
        decimal=decimal,
        encoding=command.encoding or "utf-8",
        sheet=command.sheet,
    )
    add_remarks(session.document, write_as(dataset, path, options))
    session.document.note(f"The cases were saved in {path}.")


def _selected(dictionary: Dictionary, batch: Batch) -> Batch:
    return batch.where(dictionary.passes_filter(batch.columns, batch.size))


def _translated(dataset: Dataset, command: Save) -> Dataset:
    """The headers and the cells that a file without a dictionary is to have."""
    if command.extension in (".sav", ".zsav", ".dta"):
        return dataset
    variables = dataset.dictionary.variables
    written = tuple(
        Variable(
            each.title if command.header == "LABELS" else each.name,
            each.key,
            each.is_text or (command.writes_labels and bool(each.value_labels)),
            format=each.format,
        )
        for each in variables
    )

    def translate(batch: Batch) -> Batch:
        columns = {}
        for variable in variables:
            column = batch.columns[variable.key]
            if command.blanks_user_missing:
                blank = "" if variable.is_text else np.nan
                column = np.where(variable.missing.mask(column), blank, column)
            if command.writes_labels and variable.value_labels:
                values, codes = np.unique(column, return_inverse=True)
                titles = [variable.value_title(v) if v == v else "" for v in values.tolist()]
                column = np.array(titles, object)[codes]
            columns[variable.key] = column
        return Batch(columns, batch.size)

    return replace(dataset.then(lambda: translate), dictionary=Dictionary(written))
