"""Finds the function that carries out each kind of command."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, TypeVar

from discrim_cli.report.model import Origin
from discrim_cli.runner import commands
from discrim_cli.runner.session import Session
from discrim_cli.runner.tracing import watching
from discrim_cli.syntax.nodes import Command

Node = TypeVar("Node", bound=Command)
Handler = Callable[[Session, Node], None]

_HANDLERS: dict[type[Command], Handler[Any]] = {}


def handles(*nodes: type[Node]) -> Callable[[Handler[Node]], Handler[Node]]:
    """Marks the function, in `runner/commands/`, that runs the commands of these classes."""

    def registered(handler: Handler[Node]) -> Handler[Node]:
        _HANDLERS.update(dict.fromkeys(nodes, handler))
        return handler

    return registered


def handler_of(node: type[Node]) -> Handler[Node]:
    modules = _modules_for(node)
    while node not in _HANDLERS:
        import_module(next(modules))
    return _HANDLERS[node]


def run_command(session: Session, command: Command) -> None:
    session.document.origin = Origin(command.span.line)
    with watching(session, command):
        run = partial(handler_of(type(command)), session, command)
        if session.asked is None:
            run()
        else:
            from discrim_cli.runner.unknowns import run_following

            run_following(session, command, run)


def _modules_for(node: type[Command]) -> Iterator[str]:
    """Start-up is paid on every run, so the module that is named like the node's comes first."""
    family = node.__module__.split(".")[2]
    if family == "discriminant":
        yield "discrim_cli.discriminant.command"
    names = [module.name for module in iter_modules(commands.__path__)]
    yield from (f"{commands.__name__}.{name}" for name in sorted(names, key=family.__ne__))
