"""Runs the transformations of a LOOP on a whole batch, turn by turn, until every case has left."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column
from discrim_cli.data.expressions.terms import Cases, Term, finite
from discrim_cli.data.program import KEPT, Instruction
from discrim_cli.errors import DataError, Span

MOST_TURNS = 25_000  # of a loop and those within it, for one case

_TURNS = "# turns"
_TRIED_FIRST = 500  # in a larger batch, one case goes ahead: it meets the limit much sooner


@dataclass(frozen=True)
class Repetition:
    span: Span
    running: str  # the key of the mask of the cases that are still in the loop
    reach: Callable[[Cases], NDArray[np.bool_]]
    is_outermost: bool
    index: str | None = None  # its key
    bounds: Sequence[Term] = ()  # first, last and step
    condition: Term | None = None
    body: Sequence[Instruction] = ()
    until: Term | None = None

    def __call__(self, cases: Cases) -> Mapping[str, Column]:
        if self.is_outermost:
            cases = _with(cases, {_TURNS: np.zeros(cases.batch.size)})
            if cases.batch.size > _TRIED_FIRST:
                self._run(cases._replace(batch=cases.batch.part(0, 1)))
        return self._run(cases)

    def _run(self, cases: Cases) -> Mapping[str, Column]:
        running, seed = self.reach(cases), cases.seed
        if self.index:
            first, last, step = (bound.evaluate(cases) for bound in self.bounds)
            # A step such as 0.1 must not lose the last turn to rounding.
            last_turn = finite(lambda: (last - first) / step + 1e-9)
        for turn in count():
            cases = cases._replace(seed=(turn + 1, *seed))  # each turn draws its own numbers
            if self.index:
                going = running & (turn <= last_turn)
                values = finite(partial(_index, turn), first, step) if turn else first
                old = cases.batch.columns[self.index]
                cases = _with(
                    cases, {self.index: np.where(going if turn else running, values, old)}
                )
                running = going
            elif turn >= cases.settings.most_loops:
                break
            if self.condition:
                running = running & (self.condition.evaluate(cases) == 1)
            if not running.any():
                break
            cases = _with(cases, {self.running: running, _TURNS: self._counted(cases, running)})
            for instruction in self.body:
                cases = _with(cases, instruction(cases))
            running = cases.batch.columns[self.running] & cases.batch.columns[KEPT]
            if self.until:
                running = running & (self.until.evaluate(cases) == 0)
        return cases.batch.columns

    def _counted(self, cases: Cases, running: NDArray[np.bool_]) -> Column:
        turns: Column = cases.batch.columns[_TURNS] + running
        if turns.max() > MOST_TURNS:
            cause = f"a case goes round this LOOP more than the limit of {MOST_TURNS:,} times"
            remedy = "Check its bounds and its condition. Loops within loops count together."
            raise DataError(cause, self.span, remedy)
        return turns


def _index(turn: int, first: Column, step: Column) -> Column:
    index: Column = first + turn * step
    return index


def _with(cases: Cases, columns: Mapping[str, Column]) -> Cases:
    return cases._replace(batch=cases.batch.with_columns(columns))
