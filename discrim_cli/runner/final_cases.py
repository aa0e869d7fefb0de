"""The cases as they are handed over when a job has ended."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, count, filterfalse

import numpy as np

from discrim_cli.data.dataset import INPUT_ORDER, Batch, Dataset, concatenated
from discrim_cli.errors import JobError
from discrim_cli.runner.session import Session


def cases_obstacle(session: Session) -> JobError | None:
    """Why the cases as the job would leave them are not known."""
    for error in (each.error for each in session.unrun if each.hides_data):
        remedy = f"The cases at the job's end are asked for. {error.remedy}"
        return JobError(error.cause, error.span, remedy)
    if doubt := session.active and session.active.permanent_dictionary.doubt:
        from discrim_cli.runner.unknowns import refusal

        return refusal(doubt, "the file of cases", doubt.through or doubt.unknown.span)
    return None


def without_unknown(dataset: Dataset, session: Session) -> Dataset:
    dictionary = dataset.dictionary
    if not (unknown := [each for each in dictionary.variables if each.unknown]):
        return dataset
    names = (each.name for each in unknown)
    session.document.note(f"The cases lack what skipped procedures would give: {', '.join(names)}.")
    known = tuple(each for each in dictionary.variables if not each.unknown)
    weight = None if dictionary.weight in {each.key for each in unknown} else dictionary.weight
    return replace(dataset, dictionary=replace(dictionary, variables=known, weight=weight))


def with_held_back(dataset: Dataset) -> Dataset:
    """Show what was saved without being asked for, under names that the job has left free."""
    dictionary = dataset.dictionary
    for variable in dictionary.held_back:
        stem = variable.name.rpartition("_")[0]
        names = chain([variable.name], (f"{stem}_{number}" for number in count(1)))
        name = next(filterfalse(dictionary.is_taken, names))
        dictionary = dictionary.updated(replace(variable, name=name))
    return replace(dataset, dictionary=replace(dictionary, held_back=()))


def in_input_order(dataset: Dataset) -> Dataset:
    """Undo any sorting. Cases that were never sorted still come a batch at a time."""
    return Dataset(dataset.dictionary, partial(_unsorted, dataset))


def _unsorted(dataset: Dataset) -> Iterator[Batch]:
    batches = dataset.batches()
    if (first := next(batches, None)) is None:
        return
    if INPUT_ORDER not in first.columns:
        yield from chain([first], batches)
        return
    columns, size = concatenated([first, *batches])
    order = np.argsort(columns[INPUT_ORDER], kind="stable")
    yield Batch(columns, size).at(order)
