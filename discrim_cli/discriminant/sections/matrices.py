"""STATISTICS=MATRICES: the sums of squares, covariances and correlations of each source."""

from __future__ import annotations

from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine import dispersion
from discrim_cli.report import dispersion as dispersion_tables
from discrim_cli.report.model import Document


def print_matrices(grouped: GroupedSample, document: Document) -> None:
    moments, names = grouped.moments, grouped.names
    within, total = dispersion.within(moments), dispersion.total(moments)
    sources = [
        ("Within groups", within),
        ("Between groups", dispersion.between(moments)),
        ("Total", total),
        *zip(names.groups, dispersion.by_group(moments)),
    ]
    by_total, by_pooled = (dispersion.standardized_means(moments, unit) for unit in (total, within))
    document.add(
        *dispersion_tables.source_matrices(sources, names),
        dispersion_tables.standardized_means(by_total, by_pooled, names),
        dispersion_tables.coefficients_of_variation(dispersion.variation(moments), names),
    )
    if moments.group_within is None:
        document.note(
            "MATRICES leaves out each group's own matrices, which the input does not have."
            " For those, add STDDEV and CORR rows for each group."
        )
