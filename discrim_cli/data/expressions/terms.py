"""A compiled piece of an expression. True is 1, false is 0, and missing is NaN."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Batch, Column
from discrim_cli.data.dictionary import Dictionary
from discrim_cli.data.settings import Settings
from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.expression import Call

MANY = sys.maxsize
PLACE = "# place"
"""The key of each case's place, from 1, among the cases that enter the transformations."""

Seed = tuple[int, ...]


class WrongType(JobError):
    """Text stands where a number must, or a number where text must."""


class Cases(NamedTuple):
    """A batch with the dictionary and the settings as they are when the data is read.

    In SPSS, MISSING VALUES and SET also bear on the transformations that are still waiting.
    """

    batch: Batch
    dictionary: Dictionary
    seed: Seed
    settings: Settings
    tallies: Mapping[str, float]  # the last value of each running count before this batch


class Term(NamedTuple):
    evaluate: Callable[[Cases], Column]
    span: Span
    is_text: bool = False
    key: str | None = None  # if the term is a bare variable
    # If it is a vector's element: its values with their user-missing codes, and where it has none.
    stored: Callable[[Cases], Column] | None = None
    is_missing: Callable[[Cases], Column] | None = None


class Function(NamedTuple):
    usage: str  # its arguments, for messages
    counts: range  # how many it takes
    compile: Callable[[Call, list[Term]], Term]
    takes_numbers: bool = False  # and nothing else
    takes_suffix: bool = False  # as in MEAN.3

    def argument(self, place: int) -> str:
        """What `usage` calls it."""
        names = [name.strip("[] ") for name in self.usage.split(",") if "..." not in name]
        return names[min(place, len(names) - 1)]


def numeric(operation: Callable[..., Column], usage: str = "number", optional: int = 0) -> Function:
    def compile(call: Call, arguments: list[Term]) -> Term:
        return applied(operation, arguments, call.span)

    count = len(usage.split(","))
    return Function(usage, range(count - optional, count + 1), compile, takes_numbers=True)


def applied(operation: Callable[..., Column], operands: list[Term], span: Span) -> Term:
    """The number that `operation` makes of its operands."""
    return Term(lambda cases: finite(operation, *(each.evaluate(cases) for each in operands)), span)


def finite(operation: Callable[..., Column], *columns: Column) -> Column:
    """The result as numbers, missing where it is undefined or overflows."""
    with np.errstate(all="ignore"):
        result = np.asarray(operation(*columns), dtype=np.float64)
    return np.where(np.isfinite(result), result, np.nan)


def require_numbers(user: str, *terms: Term) -> None:
    for term in terms:
        if term.is_text:
            remedy = (
                "Compare it with text, as in name = 'Ann', or convert it with NUMBER. For dates"
                " such as 2020-03-04, first write ALTER TYPE name (SDATE10)."
            )
            raise WrongType(f"{user} needs a number, but this is text", term.span, remedy)


def require_one_type(user: str, first: Term, *others: Term) -> None:
    for other in others:
        if other.is_text != first.is_text:
            remedy = "Write text in quotes, and numbers without."
            raise WrongType(f"{user} cannot compare text with a number", other.span, remedy)


def trimmed(term: Term) -> Term:
    """Trailing spaces count for nothing in a comparison. A variable's text has none."""
    if not term.is_text or term.key:
        return term
    return term._replace(evaluate=lambda cases: _rstrip(term.evaluate(cases), " "))


_rstrip: Callable[..., Column] = np.frompyfunc(str.rstrip, 2, 1)
