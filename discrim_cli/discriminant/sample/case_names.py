"""ID: what the tables and charts call each case."""

from __future__ import annotations

from functools import partial

import numpy as np

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine.arrays import Indices
from discrim_cli.report.names import CaseNames


def case_names(grouped: GroupedSample) -> CaseNames:
    if variable := grouped.roles.case_id:
        return CaseNames(variable.title, partial(_identified, grouped, variable))
    return CaseNames("Case Number", lambda numbers: [str(number) for number in numbers])


def _identified(grouped: GroupedSample, variable: Variable, numbers: Indices) -> list[str]:
    """Makes a pass. A case without a value is called by its number."""
    found: dict[int, str] = {}
    for cases in grouped.cases() if len(numbers) else ():
        column = cases.batch.columns[variable.key]
        keep = np.isin(cases.numbers, numbers) & ~variable.is_missing(column)
        titles = map(variable.value_title, column[keep].tolist())
        found.update(zip(cases.numbers[keep].tolist(), titles))
    return [found.get(number) or f"case {number}" for number in numbers.tolist()]
