"""The results that a write-up quotes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from discrim_cli.engine.box import BoxTest
from discrim_cli.engine.chance import Chance
from discrim_cli.engine.contrasts import ContrastTests
from discrim_cli.engine.model import Model
from discrim_cli.engine.normality import Mardia
from discrim_cli.engine.outliers import Outliers
from discrim_cli.engine.significance import WilksTest
from discrim_cli.report.names import Names
from discrim_cli.report.processing import AnalysisCounts

ALPHA = 0.05


class Resampled(NamedTuple):
    """A hit rate from resamples that repeat the whole analysis, in percent."""

    method: str
    percent_correct: float
    interval: tuple[float, float]
    chance: float


@dataclass
class DraftFindings:
    """What the data or the job could not give is left at its default."""

    model: Model
    names: Names
    program: str
    data_chose_variables: bool
    counts: AnalysisCounts | None  # none for a matrix
    least_tolerance: float | None = None
    box: BoxTest | None = None
    outliers: Outliers | None = None
    normality: Mardia | None = None
    contrasts: Mapping[str, ContrastTests] = field(default_factory=dict)
    effects: Mapping[str, WilksTest] = field(default_factory=dict)
    original: Chance | None = None
    left_out: Chance | None = None
    unselected: Chance | None = None
    resampled: Sequence[Resampled] = ()
    permutation_sig: float | None = None  # of Wilks' Λ

    @property
    def significant_count(self) -> int:
        """How many leading functions may be interpreted. A permutation test has the last word."""
        if self.permutation_sig is not None and self.permutation_sig > ALPHA:
            return 0
        failed = [not sig < ALPHA for sig in self.model.unrotated.roots.tests.sig]
        return failed.index(True) if any(failed) else len(failed)
