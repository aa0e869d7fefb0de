"""What a resample draws: single cases, or subjects with all their cases."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discrim_cli.engine.arrays import Indices, Mask, Vector
from discrim_cli.engine.validation import draws


@dataclass(frozen=True)
class SingleCases:
    groups: Indices
    complete: Mask
    noun = "case"

    @cached_property
    def strata(self) -> Indices:
        """The groups, with each one's incomplete cases apart."""
        return 2 * self.groups + ~self.complete

    @property
    def counts(self) -> Indices:
        """In each group, the units that can train."""
        return np.bincount(self.groups[self.complete])

    def rows(self, units: Indices) -> Indices:
        return units

    def by_case(self, values: Vector) -> Vector:
        return values

    def regroupings(self, count: int, random: np.random.Generator) -> Iterator[Indices]:
        """Each case's group, in each of `count` permutations."""
        for order in draws.permutations(self.complete.astype(np.intp), count, random):
            yield self.groups[order]


@dataclass(frozen=True)
class Subjects:
    groups: Indices
    complete: Mask
    owners: Indices  # each case's subject, numbered from 0 without gaps
    noun = "subject"

    @cached_property
    def memberships(self) -> Mask:
        """Subjects × groups."""
        table = np.zeros((self.owners.max() + 1, self.groups.max() + 1), dtype=bool)
        table[self.owners, self.groups] = True
        return table

    @cached_property
    def is_nested(self) -> Mask:
        """Which subjects are in one group only."""
        return np.asarray(self.memberships.sum(axis=1) == 1)

    @cached_property
    def strata(self) -> Indices:
        """Subjects of the same groups are alike."""
        kinds: Indices = np.unique(~self.memberships, axis=0, return_inverse=True)[1].ravel()
        return kinds

    @property
    def counts(self) -> Indices:
        counts: Indices = self.memberships.sum(axis=0)
        return counts

    def rows(self, units: Indices) -> Indices:
        chosen = np.zeros(len(self.strata), dtype=bool)
        chosen[units] = True
        return np.flatnonzero(chosen[self.owners])

    def by_case(self, values: Vector) -> Vector:
        return values[self.owners]

    def regroupings(self, count: int, random: np.random.Generator) -> Iterator[Indices]:
        """Nested subjects trade their groups. A crossed one's cases trade theirs."""
        own, nested = self.memberships.argmax(axis=1), np.flatnonzero(self.is_nested)
        crossed = np.flatnonzero(~self.is_nested[self.owners])
        blocks = 2 * self.owners[crossed] + ~self.complete[crossed]
        for order in draws.permutations(blocks, count, random):
            dealt = own.copy()
            dealt[nested] = random.permutation(own[nested])
            groups = dealt[self.owners]
            groups[crossed] = self.groups[crossed][order]
            yield groups
