"""What may be claimed of one analysis. Footnotes, the summary and the draft all read this."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.chance import wilson_interval
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.significance import FTest
from discrim_cli.engine.tails import binomial_lower_tail

ALPHA = 0.05
EFFECTIVE_SIZES = "Each group's weights are rescaled here to sum to its effective size."


class Hazards(NamedTuple):
    """What makes SPSS's tests and its leave-one-out rate mislead. Knowing it takes no resample."""

    learned: str = ""  # a clause, if the groups shaped the predictors: "the variables were chosen"
    is_wide: bool = False  # more predictors than error degrees of freedom
    is_crowded: bool = False  # so many that Bartlett's χ² is far from Rao's F
    is_unequal: bool = False  # in both size and covariance matrix
    subjects: str = ""  # the variable that SUBJECTS names
    seeming_subjects: str = ""  # one that it should perhaps have named
    leaked: str = ""  # the predictors that already know the groups
    is_sampled: bool = False  # WEIGHTS=SAMPLING
    has_doubtful_weights: bool = False  # they seem to be no frequencies, and the job does not say

    @property
    def dependence(self) -> list[str]:
        """The footnotes for any test or rate that takes the cases for independent ones."""
        notes = []
        if self.subjects:
            notes.append(
                f"Cases with one value of {self.subjects} count as independent here, which they"
                " are not. /SUMMARY allows for that."
            )
        if self.seeming_subjects:
            notes.append(
                f"Cases with one value of {self.seeming_subjects} seem to be one subject, but count"
                " as independent here."
            )
        if self.has_doubtful_weights:
            notes.append("The weights count as numbers of cases here, which they seem not to be.")
        return notes

    @property
    def sig_cautions(self) -> list[str]:
        """The footnotes for a table that tests the variables in the analysis."""
        notes = []
        if self.learned:
            notes.append(f"{self.learned.capitalize()} on these cases, so Sig. is too small.")
        if self.is_unequal:
            notes.append("The groups differ in both size and spread, so Sig. may mislead.")
        if self.is_sampled:
            notes.append(EFFECTIVE_SIZES)
        return notes + self.dependence


class SoundTest(NamedTuple):
    """Of the hypothesis that the groups do not differ."""

    name: str  # as within a sentence
    sig: float
    f: FTest | None = None  # none for a permutation test, or for several tests combined
    permutations: int = 0

    @property
    def is_too_close(self) -> bool:
        """Sig. is below α, but by so little that other permutations might well put it above."""
        if not self.permutations or self.sig >= ALPHA:
            return False
        as_extreme = round(self.sig * (self.permutations + 1)) - 1
        return binomial_lower_tail(as_extreme, self.permutations, ALPHA) > ALPHA

    @property
    def enough_to_settle(self) -> int:
        return 10 * (self.permutations + 1) - 1


class SoundRate(NamedTuple):
    """How the analysis does on cases that took no part in it. Shares are from 0 to 1."""

    name: str  # as within a sentence
    correct: float
    confusion: Confusion  # a case that is tested many times counts once
    independent: float  # the cases, subjects or effective cases behind the interval
    probabilities: Callable[[], Matrix]  # cases validated × groups, in the order of the data

    @property
    def interval(self) -> tuple[float, float]:
        lower, upper = wilson_interval(self.correct, self.independent)
        return float(lower), float(upper)

    @property
    def chance(self) -> float:
        """The rule's own predictions, dealt out at random: what it scores on noise.

        Guessing by the priors scores less where groups differ in size, since even on noise a rule
        names a large group more often.
        """
        counts = self.confusion.counts[:-1, :-1]
        given = counts.sum(axis=0) / self.confusion.grouped
        return float(self.confusion.row_totals[:-1] @ given) / self.confusion.grouped

    @property
    def largest_group(self) -> float:
        return float(self.confusion.row_totals[:-1].max()) / self.confusion.grouped


class Verdict(NamedTuple):
    hazards: Hazards
    test: SoundTest | None
    rate: SoundRate | None
    no_test: str = ""  # sentences: why there is none, and what would give one
    no_rate: str = ""

    @property
    def separates(self) -> bool | None:
        """Whether the groups may be said to differ. None if nothing may be said either way."""
        if self.test is None:
            return None
        if self.test.sig >= ALPHA:
            return False
        is_doubted = self.hazards.seeming_subjects or self.hazards.leaked or self.test.is_too_close
        return None if is_doubted else True
