"""The transformations between two procedures, run on whole batches.

SPSS takes one case through all of them before it reads the next. That shows only where a case
looks back: in $CASENUM, LAG, scratch variables and LEAVE. Here those are first guessed, and the
batch is run again with what came out until guess and outcome agree. Each round settles at least
one more case, and two rounds settle all unless a value feeds on itself, as a running sum does.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import (
    Batch,
    Column,
    Dataset,
    KnownStage,
    Stage,
    Step,
    blank,
    concatenated,
)
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.expressions.terms import PLACE, Cases, Seed
from discrim_cli.data.lineage import Condition
from discrim_cli.data.settings import Settings
from discrim_cli.data.unknown import Reliance
from discrim_cli.errors import Span
from discrim_cli.syntax.nodes import Name

Instruction = Callable[[Cases], Mapping[str, Column]]
"""Gives the columns that it changes, for every case of the batch."""

KEPT = "# kept"  # cases are dropped at the end, so that every column keeps its length
CASE_NUMBER = "# case number"
DRAWN = "# drawn"  # how many numbers of SPSS's sequence have been used
_ROUNDS = 12
_SHORTEST_WINDOW = 64


@dataclass
class Branching:
    """An open DO IF or LOOP, with the keys of two masks."""

    span: Span
    taken: str  # the cases in the current branch
    undecided: str  # those for which every condition so far was false
    has_else: bool = False
    is_loop: bool = False  # then `taken` is the cases that have not left it
    first_assigned: int = 0  # where its own begin, among the program's `assigned`
    conditions: tuple[Condition, ...] = ()  # of the current branch
    need: Reliance | None = None  # an unknown value in any condition so far


@dataclass
class Program:
    is_temporary: bool = False
    instructions: list[Instruction] = field(default_factory=list)
    created: list[Variable] = field(default_factory=list)
    carried: dict[str, Variable] = field(default_factory=dict)  # begin as the last case left them
    lags: dict[str, tuple[Variable, int]] = field(default_factory=dict)
    tallies: list[str] = field(default_factory=list)  # see `Cases.tallies`
    numbers_cases: bool = False
    has_loops: bool = False
    streams: int = 0  # of random numbers
    spss_draw: Span | None = None  # the last, under --spss-draws
    assigned: list[str] = field(default_factory=list)  # keys, in turn
    limit: int | None = None  # N OF CASES
    open_blocks: list[Branching] = field(default_factory=list)
    vectors: dict[str, tuple[Name, ...]] = field(default_factory=dict)  # by name in upper case
    ran_with: tuple[Dictionary, Settings] | None = None  # once a procedure has read the data

    def __bool__(self) -> bool:
        return bool(self.instructions or self.created or self.limit)

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """What a case must meet to get as far as the next instruction."""
        return tuple(each for block in self.open_blocks for each in block.conditions)

    @property
    def open_loops(self) -> list[Branching]:
        return [block for block in self.open_blocks if block.is_loop]

    def create(self, variable: Variable) -> None:
        self.created.append(variable)
        if variable.is_scratch:
            self.carried[variable.key] = variable

    def case_number(self) -> str:
        """The key of $CASENUM, which counts the cases that are kept for good."""
        if self.is_temporary:
            return PLACE
        self.numbers_cases = True
        return CASE_NUMBER

    def lag(self, variable: Variable, distance: int) -> str:
        key = f"# lag {distance} of {variable.key}"
        self.lags[key] = variable, distance
        return key

    def new_stream(self) -> int:
        self.streams += 1
        return self.streams

    def reach(self) -> Callable[[Cases], NDArray[np.bool_]]:
        """Finds the cases that get as far as the next instruction."""
        # BREAK can take a case out of its loop while it is still in a branch.
        masks = {KEPT, *(block.taken for block in self.open_blocks[-1:] + self.open_loops[-1:])}
        return lambda cases: reduce(np.logical_and, (cases.batch.columns[key] for key in masks))

    def assign(
        self,
        key: str,
        values: Callable[[Cases], Column],
        where: Callable[[Cases], NDArray[np.bool_]] | None = None,
    ) -> None:
        reach = self.reach()
        self.assigned.append(key)

        def instruction(cases: Cases) -> Mapping[str, Column]:
            chosen = reach(cases) & where(cases) if where else reach(cases)
            return {key: np.where(chosen, values(cases), cases.batch.columns[key])}

        self.instructions.append(instruction)

    def known(self, start: Stage, asked: Iterable[str]) -> KnownStage:
        """`asked` are the variables that its commands looked up."""
        makes = frozenset(each.key for each in self.created)
        # A runaway loop is an error, whether or not anything reads what it makes.
        only_makes = makes.issuperset(self.assigned) and not (self.limit or self.has_loops)
        return KnownStage(
            start, frozenset((*asked, *self.assigned, *self.carried)), makes, only_makes
        )

    def start(
        self, dictionary: Dictionary, seed: Seed, settings: Settings, drawn: Callable[[], int] = int
    ) -> Step:
        """The step for one pass. `drawn` counts the draws of earlier transformations."""
        return _Pass(self, dictionary, seed, settings, drawn()).step

    def drawn_by_end(
        self, data: Dataset, seed: Seed, settings: Settings, drawn: Callable[[], int]
    ) -> int:
        own = _Pass(self, data.dictionary, seed, settings, drawn())
        for batch in data.batches():
            own.step(batch)
        return int(own.last[DRAWN][0])


class _Pass:
    def __init__(
        self, program: Program, dictionary: Dictionary, seed: Seed, settings: Settings, drawn: int
    ) -> None:
        self._program = program
        self._dictionary = dictionary
        self._seed = seed
        self._settings = settings
        self._read = self._kept = 0
        self._scratch_keys = {each.key for each in program.created if each.is_scratch}
        self._tallies = dict.fromkeys(program.tallies, 0.0)
        self.last = {
            key: blank(True, 1) if variable.is_text else np.zeros(1)
            for key, variable in program.carried.items()
        }
        if program.spss_draw:
            self.last[DRAWN] = np.full(1, float(drawn))
        self._recent = {key: blank(each.is_text, 0) for key, (each, _) in program.lags.items()}

    def step(self, batch: Batch) -> Batch:
        program = self._program
        limit = program.limit or sys.maxsize
        if (room := limit - self._kept) <= 0:
            return batch.part(0, 0)
        batch = batch.with_columns({v.key: blank(v.is_text, batch.size) for v in program.created})
        lasting = [key for key in batch.columns if key not in self._scratch_keys]
        place = np.arange(1.0, batch.size + 1) + self._read
        self._read += batch.size
        batch = batch.with_columns({KEPT: np.ones(batch.size, bool), PLACE: place})
        parts, start, window = [], 0, batch.size
        while start < batch.size and self._kept < limit:
            part = self._settled(batch.part(start, start + window))
            self._remember(part)
            parts.append(
                Batch({key: part.columns[key] for key in lasting}, part.size).where(
                    part.columns[KEPT]
                )
            )
            start += part.size
            window = max(2 * part.size, _SHORTEST_WINDOW)
        return (parts[0] if len(parts) == 1 else concatenated(parts)).part(0, room)

    def _settled(self, batch: Batch) -> Batch:
        """The outcome for as many of the first cases as a few rounds can settle."""
        guess = self._looking_back(batch.with_columns({DRAWN: np.zeros(batch.size)}))
        for key, last in self.last.items():
            guess[key] = np.repeat(last, batch.size)
        for _ in range(_ROUNDS):
            columns = {**batch.columns, **guess}
            outcome = Batch(columns, batch.size)
            cases = Cases(outcome, self._dictionary, self._seed, self._settings, self._tallies)
            for instruction in self._program.instructions:
                columns.update(instruction(cases))
            found = self._looking_back(outcome)
            if DRAWN in found:  # a count adds up, so one round can settle every case
                own = outcome.columns[DRAWN] - guess[DRAWN]
                found[DRAWN] = self.last[DRAWN] + np.cumsum(own) - own
            wrong = np.zeros(batch.size, bool)
            for key, column in found.items():
                wrong |= (column != guess[key]) & ((column == column) | (guess[key] == guess[key]))
            if not wrong.any():
                return outcome
            guess = found
        return outcome.part(0, int(wrong.argmax()))

    def _looking_back(self, outcome: Batch) -> dict[str, Column]:
        """What each case would see of the earlier ones, if this were their outcome."""
        columns, program = outcome.columns, self._program
        seen = {key: np.concatenate([last, columns[key][:-1]]) for key, last in self.last.items()}
        if not (program.numbers_cases or program.lags):
            return seen
        kept_before = np.cumsum(columns[KEPT]) - columns[KEPT]
        if program.numbers_cases:
            seen[CASE_NUMBER] = kept_before + (self._kept + 1.0)
        for key, (variable, distance) in program.lags.items():
            recent = self._recent[key]
            values = [blank(variable.is_text, 1), recent, columns[variable.key][columns[KEPT]]]
            places = np.maximum(kept_before + (len(recent) + 1 - distance), 0)
            seen[key] = np.concatenate(values)[places]
        return seen

    def _remember(self, outcome: Batch) -> None:
        columns = outcome.columns
        self._kept += int(columns[KEPT].sum())
        self.last = {key: columns[key][-1:] for key in self.last}
        self._tallies = {key: columns[key][-1] for key in self._tallies}
        for key, (variable, distance) in self._program.lags.items():
            values = [self._recent[key], columns[variable.key][columns[KEPT]]]
            self._recent[key] = np.concatenate(values)[-distance:]
