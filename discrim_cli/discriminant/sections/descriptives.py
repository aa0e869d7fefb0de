"""The groups' means and matrices, which all the analyses of a subfile share."""

from __future__ import annotations

from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.report import descriptives
from discrim_cli.report.model import Document


def print_descriptives(grouped: GroupedSample, document: Document) -> None:
    moments, names, asks = grouped.moments, grouped.names, grouped.roles.command.statistics.has
    document.add(descriptives.group_statistics(moments, names, asks("MEAN"), asks("STDDEV")))
    if asks("UNIVF"):
        cautions = grouped.hazards.sig_cautions
        document.add(descriptives.equality_of_means(grouped.for_tests.moments, names, cautions))
    if asks("COV", "CORR"):
        document.add(descriptives.pooled_matrices(moments, names, asks("COV"), asks("CORR")))
    if asks("GCOV", "TCOV"):
        document.add(descriptives.covariance_matrices(moments, names, asks("GCOV"), asks("TCOV")))
