"""What is found by name or on first use, which no type checker follows."""

from pkgutil import resolve_name

from discrim_cli.runner.handlers import handler_of
from discrim_cli.syntax.commands import COMMANDS, DIRECTIVES
from discrim_cli.syntax.faults import Faulty
from discrim_cli.syntax.nodes import Command


def test_each_node_that_reaches_a_plan_has_a_handler():
    for syntax in COMMANDS.values():
        resolve_name(f"discrim_cli.syntax.{syntax.builder}")
    # The parser itself carries out the directives.
    settled = {f"discrim_cli.syntax.{each.builder.split(':')[0]}" for each in DIRECTIVES.values()}
    settled.add(Faulty.__module__)  # it is reported, and never run
    nodes = [node for node in Command.__subclasses__() if node.__module__ not in settled]
    assert len(nodes) > 40
    for node in nodes:
        assert handler_of(node).__name__.startswith("run_"), node


def test_each_commands_builder_has_a_method_for_its_start_rule():
    for name, syntax in COMMANDS.items():
        builder = resolve_name(f"discrim_cli.syntax.{syntax.builder}")
        assert hasattr(builder, syntax.start), name
