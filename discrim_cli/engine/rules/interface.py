"""What every rule offers, and what it learns from."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pkgutil import resolve_name
from typing import NamedTuple, Protocol

from discrim_cli.catalogue.rules import RuleKind
from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.canonical import Functions
from discrim_cli.engine.moments import Moments


class Sample(NamedTuple):
    """Complete cases with their groups."""

    x: Matrix
    groups: Indices
    weights: Vector

    def where(self, keep: Mask | Indices | slice) -> Sample:
        return Sample(self.x[keep], self.groups[keep], self.weights[keep])

    def blocks(self, size: int) -> Iterator[Sample]:
        return (self.where(slice(start, start + size)) for start in range(0, len(self.x), size))


class Training(NamedTuple):
    """The moments and the sample are in the rule's variables."""

    moments: Moments
    functions: Functions
    priors: Vector
    sample: Sample | None  # for a rule that needs the cases
    full_sizes: Vector | None = None  # in a resample, the groups' weights in the whole sample

    @property
    def cases(self) -> Sample:
        if self.sample is None:
            raise ValueError("this rule learns from the cases, and was given none")
        return self.sample


class Evidence(NamedTuple):
    """Cases × groups."""

    log_densities: Matrix  # up to a constant for each case; -inf rules a group out
    distances: Matrix  # squared Mahalanobis distances to the centroids
    df: int  # of a distance's χ² distribution
    singular: int = 0  # cases whose leaving out makes a covariance matrix singular


class Rule(Protocol):
    parameters: tuple[float, ...]  # as given, or as the rule chose them

    def assess(self, x: Matrix) -> Evidence:
        """`x` has a column for each of the rule's variables."""

    def assess_left_out(self, sample: Sample) -> Evidence:
        """Assess each training case by the rule that the other cases give."""


class RuleMaker(NamedTuple):
    """A kind of rule, with the parameters that are not left to it."""

    kind: RuleKind
    given: tuple[float, ...] = ()

    @property
    def tunes(self) -> bool:
        return self.kind.tunes and not self.given

    @property
    def needs_cases(self) -> bool:
        return self.kind.needs_cases or self.tunes or (self.kind.shrinks and not self.given)

    @property
    def needs_group_matrices(self) -> bool:
        pools = any(value == each.pools_at for each, value in zip(self.kind.parameters, self.given))
        return self.kind.needs_group_matrices and not pools

    def make(self, training: Training) -> Rule:
        fit: Callable[..., Rule] = resolve_name(f"{__package__}.{self.kind.fitted_by}")
        return fit(training, self.given) if self.kind.parameters else fit(training)
