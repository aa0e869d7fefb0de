"""The order in which groups stand, and titles that tell groups and variables apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from discrim_cli.data.dictionary import Value, Variable

Group = tuple[Value, ...]


def ordered_values(values: Iterable[Value], factor: Variable) -> list[Value]:
    """The distinct values in the factor's own order; those that it lacks follow, sorted."""
    places = {value: place for place, value in enumerate(factor.order)}
    return sorted(set(values), key=lambda value: (places.get(value, len(places)), value))


def ordered_groups(groups: Iterable[Group], factors: Sequence[Variable]) -> list[Group]:
    """The distinct groups, with the last factor changing fastest."""
    distinct = set(groups)
    ranks = [
        {value: rank for rank, value in enumerate(ordered_values(values, factor))}
        for factor, values in zip(factors, zip(*distinct))
    ]
    return sorted(distinct, key=lambda group: [rank[value] for rank, value in zip(ranks, group)])


def variable_titles(variables: Sequence[Variable]) -> list[str]:
    return _told_apart([each.title for each in variables], [each.name for each in variables])


def value_titles(values: Iterable[Value], factor: Variable) -> dict[Value, str]:
    distinct = list(dict.fromkeys(values))
    # Numbers that differ by round-off are spelled alike.
    codes = _told_apart(list(map(factor.value_text, distinct)), list(map(repr, distinct)))
    titles = [factor.value_labels.get(value) or code for value, code in zip(distinct, codes)]
    return dict(zip(distinct, _told_apart(titles, codes)))


def group_titles(groups: Sequence[Group], factors: Sequence[Variable]) -> list[str]:
    titles = [value_titles(values, factor) for factor, values in zip(factors, zip(*groups))]
    return [", ".join(title[value] for title, value in zip(titles, group)) for group in groups]


def _told_apart(titles: Sequence[str], codes: Sequence[str]) -> list[str]:
    """A title that is shared takes its owner's code, unless it is that code."""
    uses = Counter(titles)
    return [
        f"{title} ({code})" if uses[title] > 1 and title != code else title
        for title, code in zip(titles, codes)
    ]
