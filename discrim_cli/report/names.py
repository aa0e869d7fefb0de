"""The words that stand for the engine's indices, and columns that many tables share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from discrim_cli.engine.arrays import Indices, Matrix
from discrim_cli.engine.significance import FTest
from discrim_cli.report.model import Column, Format, Label


@dataclass(frozen=True)
class Names:
    grouping: str
    groups: tuple[str, ...]
    variables: tuple[str, ...]
    decimals: tuple[int, ...]  # of each variable's own format

    def of(self, variables: Iterable[int]) -> list[str]:
        return [self.variables[i] for i in variables]


class CaseNames(NamedTuple):
    title: str
    of: Callable[[Indices], list[str]]  # from the cases' numbers


def numbered(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def listed(words: Sequence[str]) -> str:
    """a, b and c."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: float, noun: str) -> str:
    return f"{count:,.10g} {noun}{'' if count == 1 else 's'}"


def matrix_columns(
    matrix: Matrix, labels: Sequence[str], *above: str, format: Format = Format.STATISTIC
) -> list[Column]:
    return [Column((*above, label), values, format) for label, values in zip(labels, matrix.T)]


def function_columns(matrix: Matrix) -> list[Column]:
    return matrix_columns(matrix, numbered(matrix.shape[1]), "Function")


def f_columns(tests: Sequence[FTest], *above: str, statistic: str = "F") -> list[Column]:
    """A row for each test."""
    head: Label = above
    return [
        Column((*head, statistic), [test.statistic for test in tests]),
        Column((*head, "df1"), [test.df1 for test in tests], Format.COUNT),
        Column((*head, "df2"), [test.df2 for test in tests], Format.COUNT),
        Column((*head, "Sig."), [test.sig for test in tests], Format.SIGNIFICANCE),
    ]
