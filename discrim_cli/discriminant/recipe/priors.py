"""PRIORS, checked against the job and then fitted to the groups that have cases."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.engine.arrays import Vector
from discrim_cli.errors import AnalysisError, JobError
from discrim_cli.report.model import Document
from discrim_cli.report.names import counted
from discrim_cli.syntax.discriminant.plan import Analysis, Factor, Numbers, code_range


def check_priors(analysis: Analysis, factors: Sequence[Factor], document: Document) -> None:
    priors, codes = analysis.priors, code_range(factors)
    if not isinstance(priors, Numbers):
        return
    if codes and len(priors.values) != codes[1] - codes[0] + 1:
        raise JobError(
            f"PRIORS has {counted(len(priors.values), 'value')}"
            f" for {codes[1] - codes[0] + 1:,} group codes",
            priors.span,
            f"Give one for each code from {codes[0]} to {codes[1]}.",
        )
    total = sum(priors.values)
    if not 0 < total < math.inf:
        raise JobError(f"the priors sum to {total:g}", priors.span, "Make them sum to 1.")
    if abs(total - 1) > 1e-9:
        document.warn(f"the priors sum to {total:.10g}, and are rescaled to sum to 1", priors.span)


def resolve_priors(analysis: Analysis, grouped: GroupedSample, document: Document) -> Vector:
    asked, sizes = analysis.priors, grouped.moments.weights
    if not isinstance(asked, Numbers):
        priors = sizes if asked and asked.word == "SIZE" else np.ones(len(sizes))
        return priors / float(priors.sum())
    if len(asked.values) != grouped.list_length:
        raise AnalysisError(
            f"PRIORS has {counted(len(asked.values), 'value')}"
            f" for the {grouped.list_length} groups found",
            asked.span,
            "Give one for each group, in the order of their values.",
        )
    priors = np.array(asked.values)[grouped.list_places]
    if not priors.any():
        raise AnalysisError(
            "every group that has cases has a prior of zero",
            asked.span,
            "Give those groups priors above zero.",
        )
    if np.count_nonzero(priors) < np.count_nonzero(asked.values):
        document.warn("the priors of empty groups are dropped, and the rest rescaled", asked.span)
    return priors / float(priors.sum())
