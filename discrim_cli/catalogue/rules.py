"""What each rule of classification is called, takes and needs, and what a report says of it."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple


class Domain(Enum):
    SHARE = auto()  # from 0 to 1
    COUNT = auto()  # a whole number, 1 or more
    POSITIVE = auto()


class RuleParameter(NamedTuple):
    field: str  # in a model file
    symbol: str  # in a report
    subject: str  # in a message about the job
    domain: Domain
    default: float | None = None  # without one, a job gives all the rule's parameters or none
    pools_at: float | None = None  # the value that leaves no use for the groups' own matrices


class RuleKind(NamedTuple):
    keyword: str  # in a job and in a model file
    name: str
    fitted_by: str  # a class in engine/rules/, imported on first use
    account: str  # the footnote that explains the rule
    parameters: tuple[RuleParameter, ...] = ()
    choice: str = ""  # the footnote on parameters that the job leaves to the rule
    tunes: bool = False  # it makes that choice by classifying the cases
    shrinks: bool = False  # it estimates its parameters, and the functions share its matrix
    needs_cases: bool = False
    needs_group_matrices: bool = False
    needs_tolerance: bool = True  # if not, direct entry gives the rule every candidate
    uses_functions: bool = False  # it classifies by the canonical scores, which FUNCTIONS limits
    uses_priors: bool = True
    # What follows when leaving a case out makes a covariance matrix singular.
    if_singular: str = "The variables that still vary then decide, or with none the priors."
    phrase: str = ""  # in a draft, where "the NAME rule" will not do

    @property
    def is_linear(self) -> bool:
        """Whether the distances among the canonical scores are all its evidence."""
        return self.uses_functions and not self.needs_group_matrices

    @property
    def symbols(self) -> str:
        return " and ".join(parameter.symbol for parameter in self.parameters)


_GROUP_IS_RULED_OUT = "A group with such a matrix cannot be given the case."

_KINDS = (
    RuleKind(
        "LINEAR",
        "Linear",
        "linear:LinearRule",
        "The groups are taken to be normal, with one covariance matrix.",
        uses_functions=True,
    ),
    RuleKind(
        "SEPARATE",  # a job asks for it with CLASSIFY, not RULE
        "Separate",
        "separate:SeparateRule",
        "Each group has its own covariance matrix of the canonical scores.",
        needs_group_matrices=True,
        uses_functions=True,
        phrase="each group's own covariance matrix of the functions",
    ),
    RuleKind(
        "QUADRATIC",
        "Quadratic",
        "quadratic:QuadraticRule",
        "The groups are taken to be normal, each with its own covariance matrix.",
        needs_group_matrices=True,
        if_singular=_GROUP_IS_RULED_OUT,
    ),
    RuleKind(
        "PREDICTIVE(POOLED)",
        "Pooled predictive",
        "predictive:PooledPredictiveRule",
        "Geisser's t densities, with one covariance matrix for all groups.",
    ),
    RuleKind(
        "PREDICTIVE(SEPARATE)",
        "Separate predictive",
        "predictive:SeparatePredictiveRule",
        "Geisser's t densities, with a covariance matrix for each group.",
        needs_group_matrices=True,
        if_singular=_GROUP_IS_RULED_OUT,
    ),
    RuleKind(
        "LEASTSQUARES",
        "Least squares",
        "least_squares:LeastSquaresRule",
        "Each group's indicator is regressed on the variables, and the fit nearest 1 wins. What"
        " are shown and saved as probabilities are 1 − |1 − fit|, cut off at zero and rescaled:"
        " they are not posterior probabilities. The priors play no part, except that a prior of"
        " zero rules a group out.",
        uses_priors=False,
        if_singular="Such a case stays unclassified.",
    ),
    RuleKind(
        "REGULARIZED",
        "Regularized",
        "regularized:RegularizedRule",
        "Each group's covariance matrix is drawn towards the pooled one by λ, and towards a"
        " multiple of the identity by γ. With γ above zero the result depends on the variables'"
        " units: standardize them if these differ.",
        parameters=(
            RuleParameter("lambda", "λ", "λ", Domain.SHARE, pools_at=1),
            RuleParameter("gamma", "γ", "γ", Domain.SHARE),
        ),
        choice="λ and γ were chosen for the fewest errors in leave-one-out.",
        tunes=True,
        needs_group_matrices=True,
        needs_tolerance=False,
        if_singular=_GROUP_IS_RULED_OUT,
    ),
    RuleKind(
        "SHRINKAGE",
        "Shrinkage",
        "shrinkage:ShrinkageRule",
        "The linear rule, with the pooled correlations drawn towards zero and the variances towards"
        " their median.",
        parameters=(
            RuleParameter("lambda", "λ of the correlations", "", Domain.SHARE),
            RuleParameter("lambda_variances", "λ of the variances", "", Domain.SHARE),
        ),
        choice="Each λ is estimated from the cases, as by Ahdesmäki and Strimmer (2010).",
        shrinks=True,
        uses_functions=True,
        if_singular="Such a case stays unclassified.",
    ),
    RuleKind(
        "NEIGHBORS",
        "Nearest neighbours",
        "nonparametric:NeighborsRule",
        "The k nearest cases vote, by pooled Mahalanobis distance, and all that tie for the last"
        " place. A group's votes are divided by its size and multiplied by its prior.",
        parameters=(RuleParameter("k", "k", "the number of neighbours", Domain.COUNT, default=5),),
        needs_cases=True,
    ),
    RuleKind(
        "KERNEL",
        "Kernel",
        "nonparametric:KernelRule",
        "Each group's density is a sum of normal kernels, whose covariance matrix is h² times the"
        " pooled one.",
        parameters=(RuleParameter("bandwidth", "h", "the bandwidth", Domain.POSITIVE),),
        choice="h is the normal reference bandwidth for a group of average size.",
        needs_cases=True,
    ),
)

RULES = {kind.keyword: kind for kind in _KINDS}
LINEAR, SEPARATE = RULES["LINEAR"], RULES["SEPARATE"]
