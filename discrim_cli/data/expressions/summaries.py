"""Statistics across the variables of one case. They pass over missing arguments."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.expressions.terms import (
    MANY,
    Function,
    Term,
    applied,
    require_one_type,
    trimmed,
)
from discrim_cli.syntax.expression import Call

Statistic = Callable[[Column, Column], Column]
"""Takes a row for each argument, and the number of valid ones in each case."""


def _summary(statistic: Statistic, fewest: int = 1) -> Function:
    def compile(call: Call, arguments: list[Term]) -> Term:
        needed = max(float(call.function.partition(".")[2] or 0), fewest)

        def operation(*columns: Column) -> Column:
            values = np.array(columns)
            valid = np.count_nonzero(~np.isnan(values), axis=0)
            return np.where(valid >= needed, statistic(values, valid), np.nan)

        return applied(operation, arguments, call.span)

    return Function("number, ...", range(fewest, MANY), compile, True, takes_suffix=True)


def _extreme(pick: np.ufunc, pick_text: np.ufunc) -> Function:
    of_numbers = _summary(lambda values, _: pick.reduce(values))

    def compile(call: Call, arguments: list[Term]) -> Term:
        require_one_type(call.function, *arguments)
        if not arguments[0].is_text:
            return of_numbers.compile(call, arguments)
        texts = list(map(trimmed, arguments))
        return Term(
            lambda cases: reduce(pick_text, (text.evaluate(cases) for text in texts)),
            call.span,
            is_text=True,
        )

    return Function("value, ...", range(1, MANY), compile, takes_suffix=True)


def _sum(values: Column, valid: Column) -> Column:
    return np.asarray(np.nansum(values, axis=0))


def _mean(values: Column, valid: Column) -> Column:
    return _sum(values, valid) / valid


def _variance(values: Column, valid: Column) -> Column:
    return np.asarray(_sum((values - _mean(values, valid)) ** 2, valid) / (valid - 1))


def _median(values: Column, valid: Column) -> Column:
    ordered, cases = np.sort(values, axis=0), np.arange(len(valid))  # NaN sorts last
    return np.asarray((ordered[(valid - 1) // 2, cases] + ordered[valid // 2, cases]) / 2)


FUNCTIONS = {
    "SUM": _summary(_sum),
    "MEAN": _summary(_mean),
    "MEDIAN": _summary(_median),
    "VARIANCE": _summary(_variance, 2),
    "SD": _summary(lambda *both: np.sqrt(_variance(*both)), 2),
    "CFVAR": _summary(lambda *both: np.sqrt(_variance(*both)) / _mean(*both), 2),
    "MIN": _extreme(np.fmin, np.minimum),
    "MAX": _extreme(np.fmax, np.maximum),
}
