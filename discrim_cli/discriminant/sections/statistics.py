"""Prints the STATISTICS keywords that have tables of their own, where their records say."""

from __future__ import annotations

from pkgutil import resolve_name

from discrim_cli.catalogue.statistics import STATISTICS, Landmark, Need
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.report.model import Heading


def print_statistics(fitted: FittedAnalysis, after: Landmark) -> None:
    opened = None
    for kind in STATISTICS:
        section = kind.section
        if section and section.follows == after and fitted.command.statistics.has(kind.keyword):
            if not (subject := fitted.ordinary if Need.POOLED_INVERSE in kind.needs else fitted):
                continue
            is_reduced = subject.analysis.reduce and subject is fitted
            if Need.EFFECTIVE_SIZES in kind.needs and not is_reduced:
                subject = subject.for_tests
            if section is not opened:
                fitted.document.add(Heading(section.heading, 3))
                opened = section
            resolve_name(f"{__package__}.{kind.printed_by}")(subject)
