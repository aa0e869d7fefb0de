"""The elements of a VECTOR. Each case may mean another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column, blank
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.expressions.terms import Cases, Term, WrongType, require_numbers
from discrim_cli.errors import Span


def chosen_elements(
    variables: Sequence[Variable], index: Term, cases: Cases
) -> Iterator[tuple[Variable, NDArray[np.bool_]]]:
    """Each variable with the cases that mean it. An index that is missing or outside means none."""
    places = np.floor(index.evaluate(cases) + 1e-9)
    places = np.where((places >= 1) & (places <= len(variables)), places, 0).astype(np.intp)
    for at in np.flatnonzero(np.bincount(places)[1:]).tolist():
        yield cases.dictionary.by_key[variables[at].key], places == at + 1


def require_one_kind(variables: Sequence[Variable], span: Span) -> None:
    names = {variable.is_text: variable.name for variable in variables}
    if len(names) > 1:
        cause = f"in this vector {names[True]} holds text, but {names[False]} holds numbers"
        raise WrongType(cause, span, "Give the texts and the numbers a vector each.")


def element(variables: Sequence[Variable], index: Term, span: Span) -> Term:
    require_numbers("a vector's index", index)
    require_one_kind(variables, span)
    is_text = variables[0].is_text

    def values(cases: Cases, *, as_stored: bool = is_text) -> Column:
        result = blank(is_text, cases.batch.size)
        for variable, where in chosen_elements(variables, index, cases):
            column = cases.batch.columns[variable.key][where]
            result[where] = column if as_stored else variable.valid_numbers(column)
        return result

    def is_missing(cases: Cases) -> Column:
        result = np.zeros(cases.batch.size, bool)
        for variable, where in chosen_elements(variables, index, cases):
            result[where] = variable.is_missing(cases.batch.columns[variable.key][where])
        return result

    stored = partial(values, as_stored=True)
    return Term(values, span, is_text, stored=stored, is_missing=is_missing if is_text else None)
