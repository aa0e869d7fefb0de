"""POSITIVE: which group is the one to be detected."""

from __future__ import annotations

from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.discriminant.sample.suspects.wording import abridged
from discrim_cli.errors import AnalysisError


def positive_group(grouped: GroupedSample) -> int:
    """Its place among the groups: by default the second. It is named by its value or its label."""
    named, titles = grouped.roles.command.positive, grouped.names.groups
    if named is None:
        return 1
    text = named.value.rstrip() if isinstance(named.value, str) else f"{named.value:.15g}"
    factors = grouped.roles.factors
    values = [
        ", ".join(factor.value_text(value) for factor, value in zip(factors, group))
        for group in grouped.groups
    ]
    for spellings in (values, titles):
        if text in spellings:
            return spellings.index(text)
    raise AnalysisError(
        f"POSITIVE names {text}, which is not a group of {grouped.names.grouping}",
        named.span,
        f"Name one of {abridged(titles)}, with text in quotes.",
    )
