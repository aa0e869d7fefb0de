"""The plan of one DISCRIMINANT command."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from discrim_cli.errors import Span
from discrim_cli.syntax.nodes import (
    Command,
    InputFile,
    Keyword,
    Name,
    Number,
    OutputFile,
    Text,
    VariableList,
)

SAVED_KINDS = ("CLASS", "SCORES", "PROBS")


class Keywords(tuple[Keyword, ...]):
    """The keywords of a subcommand, which can be asked for by word."""

    def find(self, *words: str) -> Keyword | None:
        """The first that is one of `words`."""
        return next((keyword for keyword in self if keyword.word in words), None)

    def has(self, *words: str) -> bool:
        return self.find(*words) is not None

    def without(self, *words: str) -> Keywords:
        return Keywords(keyword for keyword in self if keyword.word not in words)


NO_KEYWORDS = Keywords()


class Factor(NamedTuple):
    name: Name
    range: tuple[int, int] | None  # none takes every value found


def code_range(factors: Sequence[Factor]) -> tuple[int, int] | None:
    """With a range, a list has a value for each code; without, for each group found."""
    return factors[0].range if len(factors) == 1 else None


class Select(NamedTuple):
    name: Name
    value: Number | Text


class Level(NamedTuple):
    variables: VariableList
    level: int


class Numbers(NamedTuple):
    values: tuple[float, ...]
    span: Span


class KeywordCall(NamedTuple):
    """A method with its arguments, checked, and with their defaults filled in."""

    word: str
    arguments: tuple[float, ...]
    span: Span


class Reduce(NamedTuple):
    word: str  # PCA or PLS
    components: int | None
    standardizes: bool
    span: Span


class Saved(NamedTuple):
    kind: str  # CLASS, SCORES or PROBS
    name: Text | None = None  # of the variable, or the root of several
    by_group: bool = False  # whether probabilities are named for their groups


class ActiveData(NamedTuple):
    """An asterisk in place of a file."""

    span: Span


@dataclass(frozen=True)
class Analysis:
    span: Span
    levels: tuple[Level, ...] = ()  # none means all the variables
    method: Keyword | None = None
    tolerance: Number | None = None
    maxsteps: Number | None = None
    fin: Number | None = None
    fout: Number | None = None
    pin: Number | None = None
    pout: Number | None = None
    vin: Number | None = None
    functions: Numbers | None = None
    priors: Keyword | Numbers | None = None
    save: tuple[Saved, ...] = ()
    outfile: OutputFile | None = None
    contrasts: tuple[Numbers | Keyword, ...] = ()  # the keyword is EACH
    direction: KeywordCall | None = None
    stop: Number | None = None
    r2in: Number | None = None
    r2out: Number | None = None
    rule: tuple[KeywordCall, ...] = ()  # PREDICTIVE is PREDICTIVE(POOLED) or PREDICTIVE(SEPARATE)
    reduce: Reduce | None = None
    costs: Numbers | None = None
    threshold: Number | None = None


@dataclass(frozen=True)
class Discriminant(Command):
    groups: tuple[Factor, ...]
    variables: VariableList
    analyses: tuple[Analysis, ...]
    select: Select | None = None
    exclude: VariableList = ()
    categorical: VariableList = ()
    id: Name | None = None
    positive: Number | Text | None = None
    missing: Keywords = NO_KEYWORDS
    history: Keywords = NO_KEYWORDS
    classify: Keywords = NO_KEYWORDS
    statistics: Keywords = NO_KEYWORDS
    plot: Keywords = NO_KEYWORDS
    case_limit: Number | None = None
    plotted_functions: tuple[Number, Number] | None = None
    rotate: Keywords = NO_KEYWORDS
    matrix_in: InputFile | ActiveData | None = None
    matrix_out: OutputFile | ActiveData | None = None
    validate: tuple[KeywordCall, ...] = ()
    writeup: Keyword | None = None
    summary: Keyword | None = None
    subjects: Name | None = None
    weights: Keyword | None = None
    old_numbers: tuple[str, ...] = ()  # how each number of STATISTICS and OPTIONS was read

    @property
    def wants_verdict(self) -> bool:
        return bool(self.summary or self.writeup)

    @property
    def is_brief(self) -> bool:
        return bool(self.summary and self.summary.word == "BRIEF")

    @property
    def is_sampled(self) -> bool:
        return self.weights is not None and self.weights.word == "SAMPLING"
