"""CATEGORICAL: find the categories of a subfile, and put indicators in the variables' places."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from discrim_cli.data.dictionary import UserMissing, Value, Variable
from discrim_cli.discriminant.recipe.wide import MAX_PREDICTORS, MAX_WIDE_PREDICTORS
from discrim_cli.discriminant.sample.cases import CaseArrays
from discrim_cli.discriminant.sample.grouping import Grouping
from discrim_cli.discriminant.sample.indicators import Coding, unknown_category_warning
from discrim_cli.discriminant.sample.presentation import ordered_values, value_titles
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.engine.selection import Direction, Search
from discrim_cli.errors import AnalysisError
from discrim_cli.report.model import Document
from discrim_cli.report.names import listed
from discrim_cli.syntax.discriminant.analysis import list_span
from discrim_cli.syntax.discriminant.plan import Analysis

_FEWER = "Merge its categories with RECODE, or take it out of CATEGORICAL."


def with_indicators(
    roles: Roles, read: Callable[[Roles], Iterable[CaseArrays]], document: Document
) -> Roles:
    """Makes a pass, if any predictor is categorical."""
    if not roles.categorical:
        return roles
    span = list_span(roles.command.categorical)
    codings = []
    for blank, (analysed, others) in _census(roles, read):
        variable = blank.variable
        if not analysed:  # the first pass says why
            analysed = Counter(["" if variable.is_text else 0.0])
        elif unknown := {value: count for value, count in others.items() if value not in analysed}:
            cause, remedy = unknown_category_warning(variable.name, unknown)
            document.warn(cause, span, remedy)
        codings.append(Coding(variable, tuple(ordered_values(analysed, variable))))
    if references := [_reference(each) for each in codings if each.categories[1:]]:
        document.note(f"Each category is set against the first: {listed(references)}.")
    return _expanded(roles, codings)


def _reference(coding: Coding) -> str:
    titles = value_titles(coding.categories, coding.variable)
    return f"{coding.variable.name}={titles[coding.categories[0]]}"


def _census(
    roles: Roles, read: Callable[[Roles], Iterable[CaseArrays]]
) -> list[tuple[Coding, tuple[Counter[Value], Counter[Value]]]]:
    """For each variable, its values among the cases analysed, and among the others classified."""
    command, keys = roles.command, {each.key for each in roles.categorical}
    span, includes = list_span(command.categorical), command.missing.has("INCLUDE")
    blanks = [
        Coding(replace(each, missing=UserMissing()) if includes else each, ())
        for each in roles.categorical
    ]
    limits = [Grouping(1, span, f"categories of {v.name}", _FEWER) for v in roles.categorical]
    counts: list[tuple[Counter[Value], Counter[Value]]] = [(Counter(), Counter()) for _ in blanks]
    numeric = tuple(each for each in roles.predictors if each.key not in keys)
    for cases in read(replace(roles, predictors=numeric)):
        columns = [cases.batch.columns[each.key] for each in roles.categorical]
        present = [~blank.is_absent(column) for blank, column in zip(blanks, columns)]
        complete = cases.complete & np.logical_and.reduce(present)
        analysed = cases.analysed & complete
        others = cases.active & ~analysed & (complete | command.classify.has("MEANSUB"))
        for column, has_value, limit, (ours, theirs) in zip(columns, present, limits, counts):
            limit.add([column[analysed]])
            ours.update(column[analysed].tolist())
            theirs.update(column[others & has_value].tolist())
    return list(zip(blanks, counts))


def _expanded(roles: Roles, codings: Sequence[Coding]) -> Roles:
    indicators = {each.variable.key: each.indicators for each in codings}
    predictors: list[Variable] = []
    places = []
    for variable in roles.predictors:
        own = indicators.get(variable.key, [variable])
        places.append(range(len(predictors), len(predictors) + len(own)))
        predictors += own
    limit = MAX_PREDICTORS if roles.needs_products else MAX_WIDE_PREDICTORS
    if len(predictors) > limit:
        cause = f"the categories make {len(predictors):,} predictors, over the limit"
        span = list_span(roles.command.categorical)
        raise AnalysisError(f"{cause} of {limit:,}", span, "Merge some with RECODE.")
    pairs = zip(roles.searches, roles.command.analyses)
    searches = tuple(_widened(search, analysis, places) for search, analysis in pairs)
    return replace(roles, predictors=tuple(predictors), searches=searches)


def _widened(search: Search, analysis: Analysis, places: Sequence[range]) -> Search:
    """Each indicator is a candidate, at its variable's level."""
    entries = tuple((new, level) for old, level in search.entries for new in places[old])
    wide = replace(search, entries=entries)
    forced = len({place for place, level in entries if level > 1})
    if analysis.direction and search.direction is Direction.BEST and forced > (search.size or 0):
        cause = f"{forced} predictors have a level above 1, and must be in every subset"
        raise AnalysisError(cause, analysis.direction.span, f"Ask for BEST({forced}) or more.")
    if search.max_steps and not analysis.maxsteps:
        return replace(wide, max_steps=2 * len(wide.variables))
    return wide
