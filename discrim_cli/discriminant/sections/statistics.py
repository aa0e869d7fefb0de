"""Prints the STATISTICS keywords that have tables of their own, where their records say."""

from __future__ import annotations

from pkgutil import resolve_name

from discrim_cli.catalogue.statistics import STATISTICS, Landmark
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sections.width import OF_POOLED_MATRIX
from discrim_cli.report.model import Heading

# Under sampling weights, these count each group as its effective size.
_TESTS = (
    *("MANOVA", "EFFECT", "DISTANCE", "IMPORTANCE"),
    *("CHANCE", "IMPROVEMENT", "NORMALITY", "TYPICALITY"),
)


def print_statistics(fitted: FittedAnalysis, after: Landmark) -> None:
    opened = None
    for kind in STATISTICS:
        section = kind.section
        if section and section.follows == after and fitted.command.statistics.has(kind.keyword):
            if not (subject := fitted.ordinary if kind.keyword in OF_POOLED_MATRIX else fitted):
                continue
            if kind.keyword in _TESTS and not (subject.analysis.reduce and subject is fitted):
                subject = subject.for_tests
            if section is not opened:
                fitted.document.add(Heading(section.heading, 3))
                opened = section
            resolve_name(f"{__package__}.{kind.printed_by}")(subject)
