"""A batch of the active data, as the arrays that an analysis reads."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discrim_cli.data.dataset import Batch, Column, Dataset, coalesced
from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.sample.indicators import Indicator, codings_of
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.discriminant.sample.subfiles import NUMBER, Subfile
from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector


def rows(x: Matrix, keep: Mask) -> Matrix:
    """Some cases, still stored variable by variable."""
    return x if keep.all() else x.T.compress(keep, axis=1).T


@dataclass(frozen=True)
class CaseArrays:
    """Each array has an element, or a row, for every case of the batch."""

    roles: Roles
    batch: Batch
    numbers: Indices  # each case's place in the active data, from 1

    @classmethod
    def of(cls, roles: Roles, batch: Batch, start: int, subfile: Subfile) -> CaseArrays:
        """The subfile's part of a batch that has `start` cases before it."""
        if NUMBER in batch.columns:
            return cls(roles, batch, batch.columns[NUMBER])
        members = subfile.members(batch, roles.dictionary)
        return cls(roles, batch.where(members), np.flatnonzero(members) + (start + 1))

    def _is_user_missing(self, variable: Variable) -> Mask:
        if self.roles.command.missing.has("INCLUDE"):
            return np.zeros(self.batch.size, dtype=bool)
        return variable.missing.mask(self.batch.columns[variable.key])

    @cached_property
    def _categories(self) -> dict[str, Vector]:
        codings = codings_of(self.roles.predictors)
        return {key: coding.places(self.batch.columns[key]) for key, coding in codings.items()}

    @cached_property
    def has_unknown_category(self) -> Mask:
        unknown = np.zeros(self.batch.size, dtype=bool)
        for places in self._categories.values():
            unknown |= places < 0
        return unknown

    @cached_property
    def x(self) -> Matrix:
        """The predictors, NaN where missing."""
        by_variable = np.empty((len(self.roles.predictors), self.batch.size))
        for row, variable in zip(by_variable, self.roles.predictors):
            if isinstance(variable, Indicator):
                row[:] = variable.values(self._categories[variable.key])
                continue
            row[:] = self.batch.columns[variable.key]
            if any(variable.missing):
                row[self._is_user_missing(variable)] = np.nan
        return by_variable.T

    @cached_property
    def complete(self) -> Mask:
        return np.asarray(~np.isnan(self.x.T.max(axis=0, initial=0)))

    @cached_property
    def weights(self) -> Vector:
        key = self.roles.dictionary.weight
        if key is None:
            return np.ones(self.batch.size)
        return self.roles.dictionary.by_key[key].valid_numbers(self.batch.columns[key])

    @cached_property
    def included(self) -> Mask:
        return self.roles.dictionary.passes_filter(self.batch.columns, self.batch.size)

    @cached_property
    def active(self) -> Mask:
        """The cases that the command sees at all."""
        return self.included & (self.weights > 0)

    @cached_property
    def selected(self) -> Mask:
        if self.roles.select is None:
            return np.ones(self.batch.size, dtype=bool)
        variable, value = self.roles.select
        return np.asarray(self.batch.columns[variable.key] == value)

    @property
    def factors(self) -> list[Column]:
        return [self.batch.columns[factor.key] for factor in self.roles.factors]

    @cached_property
    def _in_range(self) -> Mask:
        valid = np.ones(self.batch.size, dtype=bool)
        ranges = (factor.range for factor in self.roles.command.groups)
        for variable, column, codes in zip(self.roles.factors, self.factors, ranges):
            valid &= ~self._is_user_missing(variable)
            if codes:
                valid &= (column >= codes[0]) & (column <= codes[1])
            else:
                valid &= column != "" if variable.is_text else ~np.isnan(column)
        return valid

    @cached_property
    def fractional_codes(self) -> Mask:
        """Within a range, only whole numbers are group codes."""
        fractional = np.zeros(self.batch.size, dtype=bool)
        for factor, column in zip(self.roles.command.groups, self.factors):
            if factor.range:
                fractional |= column != np.floor(column)
        return fractional & self._in_range

    @cached_property
    def has_group(self) -> Mask:
        return self._in_range & ~self.fractional_codes

    @cached_property
    def analysed(self) -> Mask:
        """The cases from which the functions are estimated."""
        return self.active & self.selected & self.has_group & self.complete


def read_cases(roles: Roles, data: Dataset, subfile: Subfile) -> Iterator[CaseArrays]:
    start = 0
    # Merging a batch's p × p products must not cost more than computing them.
    for batch in coalesced(data.batches(), 2 * len(roles.predictors)):
        yield CaseArrays.of(roles, batch, start, subfile)
        start += batch.size
