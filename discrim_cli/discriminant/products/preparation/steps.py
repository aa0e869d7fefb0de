"""A preparation as data. Each step gives one variable its values, from earlier steps."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from discrim_cli.data.dictionary import UserMissing, Value
from discrim_cli.data.settings import Settings


def joined_codes(first: UserMissing, second: UserMissing) -> UserMissing:
    return UserMissing(first.values + second.values, first.ranges + second.ranges)


def codes_beyond(codes: UserMissing, known: UserMissing) -> UserMissing:
    values = tuple(each for each in codes.values if each not in known.values)
    return UserMissing(values, tuple(each for each in codes.ranges if each not in known.ranges))


class Operand(NamedTuple):
    """An earlier step's variable, as it was described when this step read it."""

    place: int
    missing: UserMissing
    labels: Mapping[Value, str]


@dataclass(frozen=True)
class PreparationStep:
    """One with neither a command nor an obstacle is a column of the raw data."""

    name: str
    is_text: bool = False
    format: str = ""
    command: str = ""
    operands: tuple[Operand, ...] = ()
    previous: int | None = None  # the step whose values stay where the command gives none
    conditions: tuple[tuple[int, bool], ...] = ()  # steps that must be true, or must be false
    settings: Settings = field(default_factory=Settings)
    obstacle: str = ""  # why the job's command is not here, as a clause
    is_final: bool = False  # the analysis saw these values under this name
    is_in_place: bool = False  # and the raw data had other values under it
    declared: UserMissing = field(default_factory=UserMissing)  # by the column's own file
    labels: Mapping[Value, str] = field(default_factory=dict)  # likewise
    lists_all: bool = False  # its RECODE names every value that the training cases had

    @property
    def is_column(self) -> bool:
        return not (self.command or self.obstacle)

    @property
    def sources(self) -> list[int]:
        previous = [] if self.previous is None else [self.previous]
        tests = (place for place, _ in self.conditions)
        return [*(operand.place for operand in self.operands), *tests, *previous]


@dataclass(frozen=True)
class Preparation:
    steps: Sequence[PreparationStep] = ()
    is_recorded: bool = True  # older files say nothing of their job's steps

    @property
    def finals(self) -> dict[str, int]:
        """The places of the variables that the analysis saw, by name in folded case."""
        return {step.name.casefold(): at for at, step in enumerate(self.steps) if step.is_final}

    def leading_to(self, places: Iterable[int]) -> list[PreparationStep]:
        """These steps and all that they depend on, in order."""
        needed = set(places)
        for place in reversed(range(max(needed, default=-1) + 1)):
            if place in needed:
                needed.update(self.steps[place].sources)
        return [self.steps[place] for place in sorted(needed)]
