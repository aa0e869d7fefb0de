"""Further tables of how far the groups are apart, and by which predictors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from discrim_cli.engine.arrays import Indices
from discrim_cli.engine.effects import CanonicalEffects, OverallEffects, PredictorEffects
from discrim_cli.engine.history import PairTests
from discrim_cli.engine.importance import Importance
from discrim_cli.engine.multivariate import MultivariateTests
from discrim_cli.engine.significance import FTest, WilksTest
from discrim_cli.report.model import Column, Footnote, Format, Label, Table
from discrim_cli.report.names import Names, f_columns, numbered

TOO_FEW = "An empty F has no degrees of freedom left. It needs more cases or fewer predictors."


def _each(tests: FTest) -> list[FTest]:
    return [FTest(*row) for row in zip(*np.broadcast_arrays(*tests))]


def _if_untested(tests: Sequence[FTest]) -> list[str]:
    return [TOO_FEW] if any(np.isnan(test.statistic) for test in tests) else []


def multivariate_table(result: MultivariateTests, cautions: Sequence[str]) -> Table:
    criteria = [result.wilks, result.pillai, result.hotelling_lawley, result.roy]
    tests = [criterion.test for criterion in criteria]
    if result.all_are_exact:
        footnotes = [Footnote("With one function the four tests are the same, and exact.")]
    else:
        exactness = "Wilks' F is exact; the traces' are approximate."
        footnotes = [
            Footnote(exactness if result.wilks_is_exact else "Each F is approximate."),
            Footnote("This F is an upper bound, so its Sig. is a lower bound.", "a"),
        ]
    return Table(
        "Multivariate Tests",
        ["Wilks' Lambda", "Pillai's Trace", "Hotelling-Lawley Trace", "Roy's Largest Root"],
        [Column("Value", [criterion.value for criterion in criteria]), *f_columns(tests)],
        row_marks={} if result.all_are_exact else {3: "a"},
        footnotes=[*footnotes, *_if_untested(tests), *cautions],
    )


def effect_sizes(
    overall: OverallEffects,
    predictors: PredictorEffects,
    canonical: CanonicalEffects,
    variables: Indices,
    names: Names,
    cautions: Sequence[str],
) -> Table:
    measures = {
        "1 - Wilks' Lambda": [overall.one_less_wilks],
        "U / (1 + U)": [overall.trace_share],
        "U' / (1 + U')": [overall.shrunken_trace_share],
        "Omega Squared": [overall.omega_squared, overall.corrected_omega_squared],
        "Partial Eta Squared": [overall.partial_eta_squared],
        "Mean Squared Correlation": [overall.mean_squared_correlation],
    }
    variables = variables[~np.isnan(predictors.r_squared[variables])]
    rows: list[Label] = [
        *(("Overall", measure) for measure in measures),
        *(("R Squared", name) for name in names.of(variables)),
        *(("Canonical Correlation", number) for number in numbered(len(canonical.correlations))),
    ]
    figures = [
        *measures.values(),
        *([predictors.r_squared[i], predictors.omega_squared[i]] for i in variables),
        *(list(row) for row in zip(*canonical)),
    ]
    footnotes = [
        "U is the Hotelling-Lawley trace, and U' = (N - p - 1) U / N.",
        "Adjusted takes off the bias of the sample: it is Tatsuoka's correction of omega squared,"
        " each predictor's own omega squared, and Lawley's correction of a canonical correlation.",
    ]
    if np.isnan(canonical.adjusted).any():
        footnotes.append("A correlation too near zero or its neighbour has no adjusted value.")
    return Table(
        "Effect Sizes",
        rows,
        [
            Column(head, [row[k] if k < len(row) else None for row in figures])
            for k, head in enumerate(["Value", "Adjusted", "Std. Error"])
        ],
        footnotes=[*footnotes, *cautions],
    )


def distances_between_groups(pairs: PairTests, names: Names, cautions: Sequence[str]) -> Table:
    tests = _each(pairs.tests)
    footnotes = ["Mahalanobis distances between centroids, by the pooled covariance matrix."]
    if len(tests) > 1:
        footnotes.append(f"Sig. makes no allowance for testing {len(tests):,} pairs.")
    return Table(
        "Distances Between Groups",
        [(names.groups[a], names.groups[b]) for a, b in zip(pairs.first, pairs.second)],
        [Column("D Squared", pairs.distances), *f_columns(tests)],
        row_titles=(names.grouping, "Against"),
        footnotes=[*footnotes, *_if_untested(tests), *cautions],
    )


def predictor_importance(
    result: Importance, wholes: Mapping[str, WilksTest], names: Names, cautions: Sequence[str]
) -> Table:
    """`wholes` are the tests of categorical variables, by name."""
    tests = _each(result.to_remove) + [whole.f for whole in wholes.values()]
    first_whole, blanks = len(result.variables), [None] * len(wholes)
    explanation = "The variable's indicators in the functions, removed together. F is Rao's."
    return Table(
        "Predictor Importance",
        [*names.of(result.variables), *(f"{name} (whole)" for name in wholes)],
        [
            *f_columns(tests, statistic="F to Remove"),
            Column(
                "Partial Lambda", [*result.partial_lambdas, *(w.value for w in wholes.values())]
            ),
            Column("Stepdown F", [*result.stepdown.statistic, *blanks]),
            Column("Weighted Coefficient", [*result.weighted_coefficients, *blanks]),
            Column("Communality", [*result.communalities, *blanks]),
            Column(("Stepdown", "Order"), [*result.order, *blanks], Format.COUNT),
            Column(("Stepdown", "df2"), [*result.stepdown.df2, *blanks], Format.COUNT),
            Column(("Stepdown", "Sig."), [*result.stepdown.sig, *blanks], Format.SIGNIFICANCE),
        ],
        row_marks=dict.fromkeys(range(first_whole, len(tests)), "a"),
        footnotes=[
            *([Footnote(explanation, "a")] if wholes else []),
            "F to Remove adjusts a predictor for all the others; the Roy-Bargmann stepdown F, for"
            " those that entered before it.",
            "Huberty's indices sum over the unrotated functions kept: standardized coefficients"
            " times eigenvalues (Weighted Coefficient), and squared loadings (Communality).",
            *_if_untested(tests),
            *cautions,
        ],
    )
