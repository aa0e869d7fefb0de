"""SPLIT FILE: the cases that share their values of the split variables, wherever they stand."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Batch, Column, Dataset
from discrim_cli.data.dictionary import Dictionary, Value, Variable
from discrim_cli.discriminant.sample.grouping import Grouping
from discrim_cli.engine.arrays import Mask
from discrim_cli.errors import AnalysisError, Span

MISSING = -math.inf  # stands for a system-missing split value: it equals itself, and sorts first


class Subfile(NamedTuple):
    """With no variables, the whole file."""

    variables: tuple[Variable, ...] = ()
    values: tuple[Value, ...] = ()

    @property
    def label(self) -> str:
        return ", ".join(
            f"{variable.title} = {'.' if value == MISSING else variable.value_title(value)}"
            for variable, value in zip(self.variables, self.values)
        )

    def locating(self, error: AnalysisError) -> AnalysisError:
        """The error, saying which subfile it is about."""
        cause = f"for {self.label}, {error.cause}" if self.label else error.cause
        return AnalysisError(cause, error.span, error.remedy)

    def members(self, batch: Batch, dictionary: Dictionary) -> Mask:
        """The variables are found by name, as a matrix's subfile may be sought among cases."""
        members = np.ones(batch.size, dtype=bool)
        for variable, value in zip(self.variables, self.values):
            own = dictionary.find(variable.name) or variable
            members &= _comparable(batch, own) == value
        return members


def _comparable(batch: Batch, variable: Variable) -> Column:
    column = batch.columns[variable.key]
    return column if variable.is_text else np.where(np.isnan(column), MISSING, column)


def find_subfiles(data: Dataset, variables: Sequence[Variable], span: Span) -> list[Subfile]:
    """In order of their values."""
    if not variables:
        return [Subfile()]
    found = Grouping(len(variables), span, "subfiles", "Split by variables with fewer values.")
    for batch in data.batches():
        keep = data.dictionary.passes_filter(batch.columns, batch.size)
        found.add([_comparable(batch, variable)[keep] for variable in variables])
    return [Subfile(tuple(variables), values) for values in sorted(found.values())] or [Subfile()]
