"""The tables that name their code in strings, which no type checker follows."""

from pkgutil import resolve_name

from discrim_cli.runner.handlers import HANDLERS
from discrim_cli.syntax.commands import COMMANDS


def test_each_handler_is_annotated_to_take_the_node_that_it_is_listed_for():
    for node, name in HANDLERS.items():
        handler = resolve_name(name)
        assert node in handler.__annotations__["command"].split(" | ")


def test_each_commands_builder_has_a_method_for_its_start_rule():
    for name, syntax in COMMANDS.items():
        builder = resolve_name(f"discrim_cli.syntax.{syntax.builder}")
        assert hasattr(builder, syntax.start), name
