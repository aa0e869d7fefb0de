"""REDUCE and RULE=SHRINKAGE: what they ask of the engine, and what does not go with them."""

from __future__ import annotations

from discrim_cli.engine.criteria import Method
from discrim_cli.engine.selection import Search
from discrim_cli.engine.wide.components import Reduction
from discrim_cli.errors import JobError
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant

MAX_PREDICTORS = 5_000
MAX_WIDE_PREDICTORS = 100_000
WIDE_REMEDY = "/RULE=SHRINKAGE, /REDUCE=PCA or /REDUCE=PLS"
_PRINT_PRODUCTS = ("COV", "CORR", "GCOV", "TCOV", "MATRICES")


def reduction_of(analysis: Analysis) -> Reduction | None:
    if (asked := analysis.reduce) is None:
        return None
    return Reduction("PLS" if asked.word == "PLS" else "PCA", asked.components, asked.standardizes)


def use_of_products(command: Discriminant, searches: tuple[Search, ...]) -> str:
    """What in the command needs the predictors' p × p cross-products, if anything does."""
    for analysis, search in zip(command.analyses, searches):
        if analysis.reduce:
            continue
        if other := next((call for call in analysis.rule if call.word != "SHRINKAGE"), None):
            return f"RULE={other.word}"
        if not analysis.rule:
            return "an ordinary analysis"
        if search.method is not Method.DIRECT:
            return f"METHOD={search.method.value}"
    if asked := command.statistics.find(*_PRINT_PRODUCTS):
        return f"STATISTICS={asked.word}"
    return "MATRIX" if command.matrix_in or command.matrix_out else ""


def check_width(command: Discriminant, searches: tuple[Search, ...], count: int) -> None:
    if count > MAX_PREDICTORS and (use := use_of_products(command, searches)):
        is_wide = any(each.reduce or _shrinks(each) for each in command.analyses)
        raise JobError(
            f"VARIABLES stands for {count:,} numeric predictors, and the limit of {use} is"
            f" {MAX_PREDICTORS:,}",
            command.span,
            "Leave that out, or name fewer." if is_wide else f"Name fewer, or add {WIDE_REMEDY}.",
        )


def _shrinks(analysis: Analysis) -> bool:
    return any(call.word == "SHRINKAGE" for call in analysis.rule)


def check_wide(analysis: Analysis, command: Discriminant) -> None:
    reduce = analysis.reduce
    if not (reduce or _shrinks(analysis)):
        return
    name = "REDUCE" if reduce else "RULE=SHRINKAGE"
    if reduce and command.matrix_in:
        cause = "REDUCE learns from the cases, which a matrix does not hold"
        raise JobError(cause, reduce.span, "Run the analysis on the cases.")
    if reduce and any(level > 1 for _, level in analysis.levels):
        cause = "inclusion levels order the variables, and REDUCE replaces those by components"
        raise JobError(cause, analysis.span, "Leave out the levels above 1.")
    if basis := command.rotate.find("COEFF"):
        cause = f"ROTATE=COEFF weighs by tolerances, which the variables do not have under {name}"
        raise JobError(cause, basis.span, "Use ROTATE=STRUCTURE.")
    reduction = reduction_of(analysis)
    is_untested = _shrinks(analysis) or (reduction and reduction.uses_groups)
    if is_untested and (limits := analysis.functions) and min(limits.values[2:], default=1) < 1:
        cause = f"FUNCTIONS cannot go by significance: under {name} the functions have no test"
        raise JobError(cause, limits.span, "Give only the count and the percentage.")
