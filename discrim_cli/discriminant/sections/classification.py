"""Which tables the classification prints, and in what order."""

from __future__ import annotations

from itertools import compress

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.products.save import saves_left_out
from discrim_cli.discriminant.sample.case_names import case_names
from discrim_cli.discriminant.sections import rule as rule_tables
from discrim_cli.discriminant.sections.plots import print_case_plots, print_map
from discrim_cli.engine.rules.separate import SeparateRule
from discrim_cli.report import classification as tables
from discrim_cli.report.casewise import casewise_statistics
from discrim_cli.report.model import Heading, Table
from discrim_cli.report.names import counted, listed
from discrim_cli.report.processing import classification_processing
from discrim_cli.report.rules import cross_validates_more, rule_title
from discrim_cli.syntax.discriminant.plan import Numbers


def print_classification(fitted: FittedAnalysis) -> None:
    document, command, model = fitted.document, fitted.command, fitted.model
    analysis = fitted.analysis
    names_rule = bool(analysis.rule or analysis.costs or analysis.threshold)
    tabulates = command.statistics.has("TABLE", "CROSSVALID")
    tabulates |= names_rule and not command.matrix_in
    classifies = tabulates or bool(analysis.save or command.plot.without("MAP"))
    describes = names_rule or command.plot or analysis.priors or command.statistics.has("COEFF")
    if not (classifies or describes):
        return
    document.add(Heading("Classification Statistics", 3))
    if names_rule:
        rule_tables.print_rule(fitted)
    if classifies:
        document.add(classification_processing(fitted.classification.counts))
    priors = model.recipe.policy.priors
    document.add(tables.prior_probabilities(priors, model.moments, fitted.names))
    if command.statistics.has("COEFF"):
        document.add(_fisher_functions(fitted))
    print_map(fitted)
    if not classifies:
        return
    _warn_of_omissions(fitted)
    result = fitted.classification
    if result.counts.used and result.listed:
        naming, names = case_names(fitted.grouped), fitted.names
        document.add(casewise_statistics(result.listed, result.listed_left_out, naming, names))
    print_case_plots(fitted)
    if result.counts.used and tabulates:
        document.add(_results(fitted))
    if model.recipe.rivals:
        rule_tables.print_comparison(fitted)


def _fisher_functions(fitted: FittedAnalysis) -> Table:
    model, policy, cautions = fitted.model, fitted.model.recipe.policy, []
    if not model.recipe.make_rule.kind.is_linear:
        cautions.append("They are the linear rule's, and another rule classifies here.")
    elif policy.costs is not None or policy.threshold:
        cautions.append("They take no account of COSTS or THRESHOLD, which also decide here.")
    elif cross_validates_more(fitted.on_components.model):
        cautions.append("They stand for all the canonical functions; here only those kept decide.")
    variables = model.selection.variables
    return tables.classification_functions(model.fisher, variables, fitted.names, cautions)


def _warn_of_singular_groups(fitted: FittedAnalysis) -> None:
    rule, separate = fitted.model.rule, fitted.command.classify.find("SEPARATE")
    if not (separate and isinstance(rule, SeparateRule)):
        return
    for name, group in zip(fitted.names.groups, rule.groups):
        if group.rank < rule.functions.count:
            fitted.document.warn(
                f"group {name} varies on only {group.rank} of the"
                f" {counted(rule.functions.count, 'function')}, so cases far from it can be given"
                " to it",
                separate.span,
                "Classify with POOLED, or with /RULE=REGULARIZED.",
            )


def _warn_of_omissions(fitted: FittedAnalysis) -> None:
    command, document = fitted.command, fitted.document
    _warn_of_singular_groups(fitted)
    if saves_left_out(fitted.analysis):
        _ = fitted.cross_validated  # now, so that a rule that cannot do it fails this analysis
        for caution in rule_tables.left_out_cautions(fitted, [fitted.model]):
            document.note(f"Of the saved leave-one-out results: {caution}")
    scope = command.classify.find("UNSELECTED", "UNCLASSIFIED")
    if scope and not fitted.classification.counts.used:
        kind = "left out by SELECT" if scope.word == "UNSELECTED" else "without a group"
        document.warn(
            f"no case is classified: {scope.word} finds no complete case {kind}",
            scope.span,
        )
    elif command.statistics.has("CROSSVALID") and not fitted.cross_validates:
        obstacle = scope or command.classify.find("SEPARATE")
        assert obstacle
        document.warn(
            f"there is no leave-one-out classification with CLASSIFY={obstacle.word}",
            obstacle.span,
            f"Leave out {obstacle.word} to cross-validate.",
        )


def _results(fitted: FittedAnalysis) -> Table:
    result, has_select = fitted.classification, fitted.command.select is not None
    above = ("Cases Selected",) if has_select else ()
    which = "selected" if has_select else "grouped"
    blocks = [
        tables.ResultsBlock((*above, "Original"), result.selected, f"the original {which} cases"),
        tables.ResultsBlock(
            (*above, "Cross-validated"), result.left_out, f"the cross-validated {which} cases"
        ),
        tables.ResultsBlock(
            ("Cases Not Selected", "Original"), result.unselected, "the unselected cases"
        ),
    ]
    blocks = [block for block in blocks if block.confusion.counts.any()]
    notes = [f"Rule: {rule_title(fitted.model)}."] if fitted.analysis.rule else []
    costs = fitted.model.recipe.policy.costs
    if isinstance(fitted.analysis.priors, Numbers):
        notes += tables.rates_under_priors(blocks, fitted.model.recipe.policy.priors, costs)
    return tables.classification_results(blocks, fitted.names, notes + _cautions(fitted), costs)


def _cautions(fitted: FittedAnalysis) -> list[str]:
    if not fitted.cross_validates:
        return []
    model = fitted.model
    cautions = ["Cross-validation classifies each case by the rule that the other cases give."]
    if model.recipe.reduction:
        cautions.append("The components, too, are learned without the case.")
    cautions += rule_tables.left_out_cautions(fitted, [model])
    if singular := fitted.classification.singular:
        cautions.append(rule_tables.singular_caution(model, singular))
    if alone := list(compress(fitted.names.groups, model.moments.counts == 1)):
        cautions.append(
            f"Leaving out a group's only case empties the group ({listed(alone)}), so that case"
            " counts as misclassified."
        )
    return cautions
