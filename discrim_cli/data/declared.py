"""Makes columns that have been read into the variables that a job declares for them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from discrim_cli.data.dataset import Batch, Column, Dataset, Step
from discrim_cli.data.dates import read_temporal, temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.numerals import is_missing
from discrim_cli.data.origins import Use
from discrim_cli.data.reading import Reading, Remark
from discrim_cli.data.settings import Settings
from discrim_cli.errors import Span
from discrim_cli.syntax.fields import AUTO


def is_number(variable: Variable) -> bool:
    """Whether its format says to read plain numbers."""
    return not (variable.is_text or variable.format == AUTO or temporal(variable.format))


def declared_use(variable: Variable) -> Use | None:
    """A date is taken as found: a workbook holds it as a number."""
    if variable.format == AUTO:
        return None
    return Use.TEXT if variable.is_text else Use.NUMBERS if is_number(variable) else Use.AS_FOUND


def as_declared(
    reading: Reading, declared: Sequence[Variable], file: str, settings: Settings
) -> Reading:
    """Take the columns by name, but in the job's order, which its uses of TO rely on."""
    dataset, remarks = reading.dataset, [*reading.remarks]
    variables, converted = [], []
    for variable in declared:
        column = dataset.dictionary.find(variable.name)
        assert column is not None
        found = replace(column, name=variable.name)
        if variable.format != AUTO:
            form = {"format": variable.format, "decimals": variable.decimals}
            found = replace(found, is_text=variable.is_text, **form)  # type: ignore[arg-type]
            if column.is_text:
                converted.append(found)
                remarks += _unread_dates(dataset, found, file, settings)
        variables.append(found)
    weight = dataset.dictionary.weight
    if weight and weight not in (variable.key for variable in variables):
        variables.append(dataset.dictionary.by_key[weight])
    dictionary = replace(dataset.dictionary, variables=tuple(variables))
    dataset = replace(dataset, dictionary=dictionary).then(
        lambda: partial(_convert, converted, settings)
    )
    return Reading(dataset, tuple(remarks))


def first_cases(count: int) -> Step:
    def step(batch: Batch) -> Batch:
        nonlocal count
        kept = batch.where(np.arange(batch.size) < count)
        count -= kept.size
        return kept

    return step


def _convert(variables: Sequence[Variable], settings: Settings, batch: Batch) -> Batch:
    columns = {}
    for each in variables:
        column = batch.columns[each.key]
        columns[each.key] = _cut(column, each) if each.is_text else _dates(column, each, settings)
    return batch.with_columns(columns)


def _cut(column: Column, variable: Variable) -> Column:
    """Text is as long as its format at most."""
    width = re.fullmatch(r"A(\d+)", variable.format)
    if width and max(map(len, column), default=0) > int(width[1]):
        return np.char.rstrip(column.astype(f"U{width[1]}")).astype(object)
    return column


def _dates(column: Column, variable: Variable, settings: Settings) -> Column:
    seconds = {text: read_temporal(text, variable.format, settings) for text in set(column)}
    return np.fromiter(map(seconds.__getitem__, column), np.float64, len(column))


def _unread_dates(
    dataset: Dataset, variable: Variable, file: str, settings: Settings
) -> list[Remark]:
    for batch in () if variable.is_text else dataset.batches():
        column = batch.columns[variable.key]
        for text in dict.fromkeys(column[np.isnan(_dates(column, variable, settings))]):
            if not is_missing(text):
                cause = (
                    f"{variable.name} has {text[:40]!r}, which does not fit {variable.format};"
                    " such values count as missing"
                )
                return [Remark(True, cause, Span(file), "Correct the data or the format.")]
    return []
