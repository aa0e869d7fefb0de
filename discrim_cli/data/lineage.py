"""What each variable was made from.

A variable that the job makes or changes has a `Derivation`, whose inputs are the variables as
they were then, each with its own. One that is still as its file gave it has none.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from discrim_cli.errors import Span
from discrim_cli.syntax.nodes import Command
from discrim_cli.syntax.tokens import abbreviates

if TYPE_CHECKING:
    from discrim_cli.data.dictionary import Variable
    from discrim_cli.data.program import Program


class Condition(NamedTuple):
    """A test of DO IF or ELSE IF, and how it must come out for a case to reach a command."""

    test: Variable  # not in the data
    holds: bool


@dataclass(frozen=True, eq=False)
class Derivation:
    span: Span  # of the command's name
    inputs: tuple[Variable, ...] = ()
    # A command that makes this one variable from `inputs`, if the step can be written as one.
    formula: Command | None = None
    previous: Variable | None = None  # whose values stay where the step gives none
    conditions: tuple[Condition, ...] = ()
    program: Program | None = None  # in which the step waited for a procedure
    is_total: bool = False  # it gives a value to every case that meets the conditions
    is_blank: bool = False  # the step only declared the variable

    @property
    def sources(self) -> tuple[Variable, ...]:
        tests = (condition.test for condition in self.conditions)
        return (*self.inputs, *tests, *filter(None, [self.previous]))

    @property
    def is_analysis(self) -> bool:
        return any(abbreviates(self.command_name, name) for name in ("DISCRIMINANT", "DSCRIMINANT"))

    @property
    def command_name(self) -> str:
        start = self.span.column - 1
        return self.span.source_line[start : start + self.span.length].upper()


def ancestors(variables: Iterable[Variable]) -> list[Variable]:
    """All that their values depend on, through any number of steps, each as it was then."""
    found: list[Variable] = []
    waiting, seen = list(variables), set()
    while waiting:
        if (derivation := waiting.pop().derivation) and derivation not in seen:
            seen.add(derivation)
            found += derivation.sources
            waiting += derivation.sources
    return found
