"""Makes each of the checks on the cases that the first pass has seen."""

from __future__ import annotations

from collections import Counter

import numpy as np

from discrim_cli.data.dictionary import Value
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.discriminant.sample.indicators import Indicator
from discrim_cli.discriminant.sample.suspects.leaks import warn_of_leaks
from discrim_cli.discriminant.sample.suspects.missing_codes import (
    codes_among_groups,
    codes_in_predictor,
    warn_of_codes,
)
from discrim_cli.discriminant.sample.suspects.predictors import (
    warn_of_identifiers,
    warn_of_round_off,
)
from discrim_cli.discriminant.sample.suspects.profile import ValueProfile
from discrim_cli.discriminant.sample.suspects.slips import warn_of_slips
from discrim_cli.report.model import Document
from discrim_cli.syntax.discriminant.analysis import list_span


def warn_of_suspects(grouped: GroupedSample, document: Document) -> None:
    _review_groups(grouped, document)
    if grouped.profile:
        _review_predictors(grouped, grouped.profile, document)


def _review_groups(grouped: GroupedSample, document: Document) -> None:
    roles, moments = grouped.roles, grouped.moments
    for at, (factor, named) in enumerate(zip(roles.factors, roles.command.groups)):
        cases: Counter[Value] = Counter()
        sizes: Counter[Value] = Counter()  # one row may stand for many cases
        for group, count, weight in zip(grouped.groups, moments.counts, moments.weights):
            cases[group[at]] += int(count)
            sizes[group[at]] += int(np.maximum(count, weight))
        if grouped.profile and not roles.command.missing.has("INCLUDE"):
            codes = codes_among_groups(factor, cases)
            warn_of_codes([codes], "groups", document, named.name.span)
            for code in codes.counts:
                del sizes[code]
        warn_of_slips(factor, sizes, bool(named.range), document, named.name.span)


def _review_predictors(grouped: GroupedSample, profile: ValueProfile, document: Document) -> None:
    roles = grouped.roles
    places = sorted({int(place) for search in roles.searches for place in search.candidates})
    warn_of_leaks(roles, places, document)
    places = [place for place in places if not isinstance(roles.predictors[place], Indicator)]
    if not roles.command.missing.has("INCLUDE"):
        codes = [codes_in_predictor(roles.predictors[place], place, profile) for place in places]
        warn_of_codes(codes, "values", document, list_span(roles.command.variables))
    warn_of_identifiers(roles, places, profile, document)
    warn_of_round_off(roles, places, profile, document)
