"""A subfile whose predictors are the components that an analysis has learned."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from discrim_cli.discriminant.sample.cases import CaseArrays
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.wide.reduced import ReducedModel
from discrim_cli.report.names import Names, numbered


@dataclass(frozen=True)
class _ProjectedCases(CaseArrays):
    source: CaseArrays = field(kw_only=True)
    model: ReducedModel = field(kw_only=True)

    @cached_property
    def x(self) -> Matrix:
        scores = self.model.component_scores(self.source.x)
        scores[~self.source.complete] = float("nan")
        return scores


class _ProjectedSample(GroupedSample):
    @cached_property
    def names(self) -> Names:
        titles = tuple(f"Component {number}" for number in numbered(len(self.moments.origin)))
        return replace(super().names, variables=titles, decimals=(2,) * len(titles))


def projected(grouped: GroupedSample, model: ReducedModel) -> GroupedSample:
    def cases() -> Iterator[CaseArrays]:
        for each in grouped.cases():
            yield _ProjectedCases(each.roles, each.batch, each.numbers, source=each, model=model)

    shared = {each.name: getattr(grouped, each.name) for each in fields(grouped)}
    return replace(_ProjectedSample(**shared), cases=cases, moments=model.inner.moments)
