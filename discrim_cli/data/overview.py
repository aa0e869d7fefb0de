"""What each column of a file holds, for someone who has yet to write a job for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Column, Dataset
from discrim_cli.data.dates import temporal
from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.data.files import read_table
from discrim_cli.data.lookup import Lookup, OpenData
from discrim_cli.data.origins import TO_REHEARSE, Demand, Use
from discrim_cli.data.reading import DataFile, ReadOptions, Remark

MOST_COUNTED = 1_000  # distinct values
_FIRST_CASES = 5_000
_SHARE_OF_NUMBERS = 0.5  # above it, a column's words are strays


class ColumnOverview:
    def __init__(self, variable: Variable) -> None:
        self.variable = variable
        self.valid = self.missing = 0
        self.low, self.high = np.inf, -np.inf
        self.counts: Counter[Value] | None = Counter()  # None past `MOST_COUNTED`
        self.first_cases: Column = np.empty(0)  # NaN where missing; numbers alone

    @property
    def kind(self) -> str:
        variable = self.variable
        return "text" if variable.is_text else "date" if temporal(variable.format) else "number"

    def add(self, column: Column) -> None:
        variable = self.variable
        values = column[~variable.is_missing(column)]
        if variable.is_text:
            values = values[values != ""]
        else:
            self.low = min(self.low, values.min(initial=np.inf))
            self.high = max(self.high, values.max(initial=-np.inf))
            if (room := _FIRST_CASES - len(self.first_cases)) > 0:
                self.first_cases = np.append(
                    self.first_cases, variable.valid_numbers(column[:room])
                )
        self.valid += len(values)
        self.missing += len(column) - len(values)
        if self.counts is not None:
            self.counts.update(values.tolist())
            if len(self.counts) > MOST_COUNTED:
                self.counts = None


class Overview(NamedTuple):
    columns: Sequence[ColumnOverview]
    dataset: Dataset
    remarks: Sequence[Remark]  # about the file as a whole

    @property
    def cases(self) -> int:
        return self.columns[0].valid + self.columns[0].missing if self.columns else 0


def overview_of(file: DataFile, options: ReadOptions) -> Overview:
    """Each column is taken as numbers if a job that names it as a predictor would get some."""
    dataset, remarks = read_table(file, options, Demand(of_all=TO_REHEARSE))
    opened = OpenData(dataset)
    lookup = Lookup(opened, lambda _: None)
    readable = [each for each in dataset.dictionary.variables if not _has_obstacle(each)]
    lookup.numbers(_mostly_numbers(dataset, [each for each in readable if each.is_text]))
    lookup.groups(readable)
    columns = [ColumnOverview(each) for each in lookup.dictionary.variables]
    for batch in dataset.batches():
        for column in columns:
            column.add(batch.columns[column.variable.key])
    return Overview(columns, opened.dataset, remarks)


def _has_obstacle(variable: Variable) -> bool:
    """An unsettled decimal mark is for the job that uses the column to report."""
    return bool(variable.origin and any(face.obstacle for face in variable.origin.faces.values()))


def _mostly_numbers(dataset: Dataset, texts: Sequence[Variable]) -> list[Variable]:
    keys = {}
    for variable in texts:
        face = variable.origin and variable.origin.faces.get(Use.NUMBERS)
        if face and not face.variable.is_text:
            keys[variable.key] = face.variable.key
    numbers: Counter[str] = Counter()
    filled: Counter[str] = Counter()
    coded: set[str] = set()
    for batch in dataset.batches() if keys else ():
        for key, as_numbers in keys.items():
            is_number = ~np.isnan(batch.columns[as_numbers])
            numbers[key] += int(is_number.sum())
            filled[key] += int((batch.columns[key] != "").sum())
            # Codes such as 007 are text on purpose.
            if any(_is_padded(t) for t in set(batch.columns[key][is_number])):
                coded.add(key)
    return [
        each
        for each in texts
        if numbers[each.key] > _SHARE_OF_NUMBERS * filled[each.key] and each.key not in coded
    ]


def _is_padded(text: str) -> bool:
    return len(text) > 1 and text.startswith("0") and text.isdigit()
