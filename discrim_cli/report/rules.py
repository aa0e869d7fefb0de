"""Which rule classifies, at what costs, and how it compares with others."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from discrim_cli.catalogue.rules import Domain, RuleParameter
from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.confusion import Confusion
from discrim_cli.engine.cutting import is_linear
from discrim_cli.engine.model import Model
from discrim_cli.engine.rules.comparison import Agreement
from discrim_cli.report.model import Cell, Column, Footnote, Format, Label, Table
from discrim_cli.report.names import Names, matrix_columns


def _parameters(model: Model) -> dict[RuleParameter, float]:
    return dict(zip(model.recipe.make_rule.kind.parameters, model.rule.parameters))


def rule_title(model: Model) -> str:
    values = ", ".join(f"{each.symbol} = {value:.4g}" for each, value in _parameters(model).items())
    return model.recipe.make_rule.kind.name + (f" ({values})" if values else "")


def fixed_cautions(models: Sequence[Model]) -> list[str]:
    """What leave-one-out without a new fit does not repeat, besides the choice of variables."""
    makers = [model.recipe.make_rule for model in models if not model.recipe.reduction]
    cautions = [
        f"{symbols} were chosen with all the cases, so their cross-validated rate is optimistic."
        for symbols in dict.fromkeys(maker.kind.symbols for maker in makers if maker.tunes)
    ]
    if any(map(cross_validates_more, models)):
        cautions.append(
            "Cross-validation with fixed variables uses all the functions, not only those kept."
            " /VALIDATE=LOO tests the rule as it is."
        )
    return cautions


def cross_validates_more(model: Model) -> bool:
    """Whether FUNCTIONS limits the rule, which the closed form of leave-one-out cannot follow."""
    is_fixed = model.selection.entered and is_linear(model) and not model.recipe.reduction
    return bool(is_fixed) and model.functions.count < len(model.functions.roots.values)


def classification_rule(model: Model, cautions: Sequence[str]) -> Table:
    maker, policy = model.recipe.make_rule, model.recipe.policy
    rows = {
        "Rule": Cell(maker.kind.name),
        "Variables": Cell(len(model.rule_variables), Format.COUNT),
    }
    for each, value in _parameters(model).items():
        is_count = each.domain is Domain.COUNT
        rows[each.symbol] = Cell(value, Format.COUNT if is_count else Format.STATISTIC)
    footnotes = [maker.kind.account]
    if model.rule.parameters and not maker.given:
        footnotes.append(maker.kind.choice)
    if policy.threshold:
        rows["Threshold"] = Cell(policy.threshold)
        footnotes.append("A case stays unclassified if no probability reaches the threshold.")
    column = Column("Value", rows.values())
    return Table("Classification Rule", rows, [column], footnotes=[*footnotes, *cautions])


def misclassification_costs(costs: Matrix, names: Names) -> Table:
    return Table(
        "Misclassification Costs",
        names.groups,
        matrix_columns(costs, names.groups, "Predicted Group"),
        row_titles=("Actual Group",),
        footnotes=["A case goes to the group whose expected cost is least."],
    )


class Contender(NamedTuple):
    model: Model
    original: Confusion
    left_out: Confusion


def comparison_of_rules(
    contenders: Sequence[Contender], agreement: Agreement, cautions: Sequence[str]
) -> Table:
    rows = [rule_title(each.model) for each in contenders]
    costs = contenders[0].model.recipe.policy.costs
    tests = [agreement.mcnemar(other) for other in range(1, len(rows))]
    chi_squares = [None, *(None if test.is_exact else test.statistic for test in tests)]
    dfs = [None, *(None if test.is_exact else 1 for test in tests)]
    sigs = [Cell(test.sig, Format.SIGNIFICANCE, mark="a" * test.is_exact) for test in tests]
    footnotes = [
        Footnote(
            "The first rule classifies. McNemar's test sets each other rule's cross-validated"
            " hits against the first's."
        )
    ]
    if len(rows) > 2:
        rows.append("All rules")
        chi_squares.append(agreement.cochran.statistic)
        dfs.append(agreement.cochran.df)
        sigs.append(Cell(agreement.cochran.sig, Format.SIGNIFICANCE))
        footnotes.append(Footnote("The last row is Cochran's Q: all rules have one hit rate."))
    footnotes += map(Footnote, cautions)
    if any(test.is_exact for test in tests):
        footnotes.append(Footnote("Exact binomial test, as the rules seldom differ.", "a"))

    def column(label: Label, values: Sequence[float | Cell | None], format: Format) -> Column:
        return Column(label, [*values, None][: len(rows)], format)

    original = [each.original.percent_correct for each in contenders]
    left_out = [each.left_out.percent_correct for each in contenders]
    columns = [
        column(("Percent Correct", "Original"), original, Format.PERCENT),
        column(("Percent Correct", "Cross-validated"), left_out, Format.PERCENT),
        column(("Against the First", "Gained"), [None, *agreement.only[1:, 0]], Format.COUNT),
        column(("Against the First", "Lost"), [None, *agreement.only[0, 1:]], Format.COUNT),
        column(("Chi-square",), chi_squares, Format.STATISTIC),
        column(("df",), dfs, Format.COUNT),
        column(("Sig.",), [None, *sigs], Format.SIGNIFICANCE),
    ]
    if costs is not None:
        means = [each.left_out.mean_cost(costs) for each in contenders]
        columns.append(column(("Cross-validated Mean Cost",), means, Format.STATISTIC))
    return Table("Comparison of Rules", rows, columns, row_titles=("Rule",), footnotes=footnotes)
