"""The records of rules and STATISTICS keywords agree with the grammar and the code they name."""

import inspect
from pkgutil import resolve_name

import pytest

from discrim_cli.catalogue.rules import RULES
from discrim_cli.catalogue.statistics import STATISTICS
from discrim_cli.syntax.grammars import load_grammar


def keywords_of(*names):
    grammar = load_grammar("discriminant", ("discriminant",))
    rules = [rule for rule in grammar.rules if rule.origin.name in names]
    return {grammar.get_terminal(rule.expansion[0].name).pattern.value for rule in rules}


def test_the_grammar_accepts_the_rules_that_have_records_and_no_others():
    named = {keyword.partition("(")[0] for keyword in RULES} - {"SEPARATE"}
    assert keywords_of("rule_word", "predictive") == named


def test_the_grammar_accepts_the_statistics_that_have_records_and_no_others():
    assert keywords_of("statistic") == {kind.keyword for kind in STATISTICS} | {"ALL", "EXTRA"}


@pytest.mark.parametrize("kind", RULES.values(), ids=RULES)
def test_a_rules_class_takes_parameters_if_its_record_has_some(kind):
    fit = resolve_name(f"discrim_cli.engine.rules.{kind.fitted_by}")
    assert len(inspect.signature(fit).parameters) == 1 + bool(kind.parameters)
    assert bool(kind.choice) == any(each.default is None for each in kind.parameters)


def test_a_statistic_with_a_section_names_the_function_that_prints_it():
    for kind in STATISTICS:
        assert bool(kind.section) == bool(kind.printed_by), kind.keyword
        if kind.section:
            assert callable(resolve_name(f"discrim_cli.discriminant.sections.{kind.printed_by}"))
