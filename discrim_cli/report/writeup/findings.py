"""The results that a write-up quotes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from discrim_cli.engine.box import BoxTest
from discrim_cli.engine.canonical import Roots
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.contrasts import ContrastTests
from discrim_cli.engine.model import Model
from discrim_cli.engine.normality import Mardia
from discrim_cli.engine.outliers import Outliers
from discrim_cli.engine.significance import FTest, WilksTest
from discrim_cli.report.names import Names
from discrim_cli.report.processing import AnalysisCounts
from discrim_cli.report.verdict import ALPHA, Verdict

MOST_NAMED = 8  # groups; beyond that the draft gives ranges, and leaves the rest to the tables
# The mildest obstacle: the usual tests are still quoted, though nothing is claimed by them.
UNEQUAL = "the groups differed in both size and spread"


@dataclass
class DraftFindings:
    """What the data or the job could not give is left at its default."""

    model: Model
    verdict: Verdict
    names: Names
    searched: Model  # the model of the components under REDUCE, and otherwise the same
    searched_names: Names
    program: str
    counts: AnalysisCounts | None  # none for a matrix
    subfile: str = ""
    categorical: Sequence[str] = ()  # the variables that indicators stand for
    has_contrasts: bool = False
    substitutes_means: bool = False
    states_policy: bool = False  # the job gives the priors or the costs
    roots: Roots | None = None  # as the tests have them, which sampling weights change
    least_tolerance: float | None = None
    box: BoxTest | None = None
    outliers: Outliers | None = None
    normality: Mardia | None = None
    contrasts: Mapping[str, ContrastTests] = field(default_factory=dict)
    effects: Mapping[str, WilksTest] = field(default_factory=dict)
    original: Confusion | None = None
    unselected: Confusion | None = None
    other_rates: Mapping[str, float] = field(default_factory=dict)  # in percent, by method

    @property
    def groups(self) -> list[str]:
        """A bare code would read as a count."""
        return [
            f"Group {name}" if name.lstrip("-")[:1].isdigit() else name
            for name in self.names.groups
        ]

    @property
    def unit(self) -> str:
        """What a search chooses among."""
        return "component" if self.model.recipe.reduction else "predictor"

    @property
    def has_many_groups(self) -> bool:
        return len(self.names.groups) > MOST_NAMED

    @property
    def doubt(self) -> str:
        """A clause on why nothing may be claimed, whatever the test."""
        hazards = self.verdict.hazards
        if hazards.has_doubtful_weights:
            return "the weights seem not to count cases"
        if hazards.leaked:
            return f"the groups had leaked into {hazards.leaked}"
        if hazards.seeming_subjects:
            return f"cases with one value of {hazards.seeming_subjects} seem to be one subject"
        return ""

    @property
    def obstacle(self) -> str:
        """A clause on why the usual tests do not hold, if they do not."""
        hazards = self.verdict.hazards
        obstacles = {
            self.doubt: self.doubt,
            hazards.learned
            + " on these cases" * (not self.model.recipe.reduction): hazards.learned,
            "the cases of a subject are not independent": hazards.subjects,
            "there were too many predictors for the cases": hazards.is_wide,
            "the covariance matrix was shrunken": self.model.recipe.make_rule.kind.shrinks,
            UNEQUAL: hazards.is_unequal,
        }
        return next((clause for clause, holds in obstacles.items() if holds), "")

    def later_test(self, k: int) -> FTest:
        """Rao's F for what is left without the first k functions."""
        roots = self.roots
        assert roots
        p, g = roots.variable_count, roots.group_count
        return WilksTest(roots.lambdas[k], p - k, g - 1 - k, roots.total_weight - g).f

    @property
    def interpreted(self) -> int:
        """How many leading functions may be. The verdict decides on the first."""
        if not (self.verdict.separates and self.roots):
            return 0
        count, sigs = 1, self.roots.tests.sig
        while count < len(sigs) and sigs[count] < ALPHA and self.later_test(count).sig < ALPHA:
            count += 1
        return count
