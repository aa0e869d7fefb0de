"""What each STATISTICS keyword needs, which shorthand asks for it, and where it is printed."""

from __future__ import annotations

from enum import Flag, auto
from typing import Literal, NamedTuple

Landmark = Literal["functions", "classification"]


class Need(Flag):
    """A keyword is left out, with a warning, where a matrix file or wide data lacks its need."""

    NOTHING = 0
    TRAINING_CASES = auto()
    CASES_TO_CLASSIFY = auto()
    GROUP_MATRICES = auto()
    GROUP_MATRICES_IF_ANY = auto()  # the keyword has a use for them, and can do without
    POOLED_INVERSE = auto()  # of the covariance matrix as it is, not shrunken
    EFFECTIVE_SIZES = auto()  # it tests, so sampling weights are first rescaled


class ReportSection(NamedTuple):
    heading: str
    follows: Landmark


class StatisticKind(NamedTuple):
    keyword: str
    shorthand: Literal["ALL", "EXTRA"] | None  # the word that asks for it among others
    needs: Need = Need.NOTHING
    # Without these two, it shapes the tables of a section that asks for it by its keyword.
    section: ReportSection | None = None
    printed_by: str = ""  # a function in discriminant/sections/, imported on first use


_TEST = Need.POOLED_INVERSE | Need.EFFECTIVE_SIZES
_SEPARATION = ReportSection("Separation of the Groups", "functions")
_ASSUMPTIONS = ReportSection("Checks of the Assumptions", "functions")
_ADEQUACY = ReportSection("Adequacy of Classification", "classification")
_BY_HAND = ReportSection("The Rule by Hand", "classification")
_TYPICALITY = ReportSection("Fit of the Cases to the Groups", "classification")

# Those that follow the same landmark are printed in this order.
STATISTICS = (
    StatisticKind("MEAN", "ALL"),
    StatisticKind("STDDEV", "ALL"),
    StatisticKind("UNIVF", "ALL"),
    StatisticKind("COV", "ALL"),
    StatisticKind("CORR", "ALL"),
    StatisticKind("FPAIR", "ALL", Need.POOLED_INVERSE),
    StatisticKind("BOXM", "ALL", Need.GROUP_MATRICES | Need.POOLED_INVERSE),
    StatisticKind("GCOV", "ALL", Need.GROUP_MATRICES),
    StatisticKind("TCOV", "ALL"),
    StatisticKind("RAW", "ALL"),
    StatisticKind("COEFF", "ALL"),
    StatisticKind("TABLE", "ALL", Need.CASES_TO_CLASSIFY),
    StatisticKind("CROSSVALID", "ALL", Need.TRAINING_CASES),
    StatisticKind("ROC", None, Need.TRAINING_CASES),
    StatisticKind("MATRICES", "EXTRA", Need.GROUP_MATRICES_IF_ANY),
    StatisticKind("MANOVA", "EXTRA", _TEST, _SEPARATION, "separation:print_manova"),
    StatisticKind("EFFECT", "EXTRA", _TEST, _SEPARATION, "separation:print_effects"),
    StatisticKind("DISTANCE", "EXTRA", _TEST, _SEPARATION, "separation:print_distances"),
    StatisticKind("STRUCTURE", "EXTRA", Need.NOTHING, _SEPARATION, "separation:print_structures"),
    StatisticKind(
        "IMPORTANCE", "EXTRA", Need.EFFECTIVE_SIZES, _SEPARATION, "separation:print_importance"
    ),
    StatisticKind("EQUATION", None, Need.NOTHING, _BY_HAND, "equation:print_equation"),
    StatisticKind(
        "CHANCE",
        "EXTRA",
        Need.TRAINING_CASES | Need.EFFECTIVE_SIZES,
        _ADEQUACY,
        "adequacy:print_chance",
    ),
    StatisticKind(
        "IMPROVEMENT", "EXTRA", Need.TRAINING_CASES | _TEST, _ADEQUACY, "adequacy:print_improvement"
    ),
    StatisticKind(
        "OUTLIERS",
        "EXTRA",
        Need.TRAINING_CASES | Need.POOLED_INVERSE,
        _ASSUMPTIONS,
        "screening:print_outliers",
    ),
    StatisticKind(
        "NORMALITY",
        "EXTRA",
        Need.TRAINING_CASES | Need.GROUP_MATRICES | _TEST,
        _ASSUMPTIONS,
        "screening:print_normality",
    ),
    StatisticKind(
        "TYPICALITY",
        None,
        Need.CASES_TO_CLASSIFY | _TEST,
        _TYPICALITY,
        "typicality:print_typicality",
    ),
)


def keywords_meant_by(word: str) -> list[str]:
    return [kind.keyword for kind in STATISTICS if word in (kind.keyword, kind.shorthand)]


def keywords_needing(any_of: Need) -> list[str]:
    return [kind.keyword for kind in STATISTICS if kind.needs & any_of]
