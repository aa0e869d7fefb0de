"""The order of values, and of cases by their values."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import INPUT_ORDER, Batch, Column, Dataset, concatenated, in_batches


def distinct(column: Column) -> tuple[Column, NDArray[np.intp]]:
    """The values in rising order, with system-missing first, and each case's index among them."""
    if column.dtype != object:
        values, codes = np.unique(np.where(np.isnan(column), -np.inf, column), return_inverse=True)
        return np.where(np.isinf(values), np.nan, values), codes
    texts = sorted(set(column), key=_alphabetical)
    index = {text: at for at, text in enumerate(texts)}
    return np.array(texts, object), np.fromiter(map(index.get, column), np.intp, len(column))


def _alphabetical(text: str) -> tuple[str, str]:
    """Accents and letter case only break ties."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each)), text


def combinations(columns: Iterable[Column], size: int) -> NDArray[np.intp]:
    """Numbers the cases from 0, alike where they agree in every column."""
    combined = np.zeros(size, np.intp)
    for column in columns:
        values, codes = distinct(column)
        combined = np.unique(combined * len(values) + codes, return_inverse=True)[1]
    return combined


def sorted_cases(data: Dataset, keys: Sequence[tuple[str, bool]]) -> Dataset:
    """Each key comes with whether it descends. Ties keep their order."""
    parts = list(data.batches())
    if not parts:
        return Dataset(data.dictionary, tuple)
    cases = concatenated(parts)
    del parts
    columns = {INPUT_ORDER: np.arange(float(cases.size)), **cases.columns}
    codes = [distinct(columns[key])[1] * (-1 if down else 1) for key, down in keys]
    order = np.lexsort(codes[::-1])
    return in_batches(data.dictionary, Batch(columns, cases.size).at(order))
