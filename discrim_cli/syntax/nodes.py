"""The plan, and the pieces that all its commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from typing import Any, NamedTuple, TypeVar, cast

from discrim_cli.errors import Span

Node = TypeVar("Node")


class Name(NamedTuple):
    """A variable as the job spells it."""

    text: str
    span: Span


class NameRange(NamedTuple):
    """`first TO last`."""

    first: Name
    last: Name


class AllNames(NamedTuple):
    """The keyword ALL."""

    span: Span


VariableList = tuple[Name | NameRange | AllNames, ...]


class Number(NamedTuple):
    value: float
    span: Span


class Text(NamedTuple):
    """A quoted string, without its quotes."""

    value: str
    span: Span


class Keyword(NamedTuple):
    word: str  # in full, and in upper case
    span: Span


class InputFile(NamedTuple):
    """A file that the job reads, as the job spells it."""

    name: str
    span: Span


class OutputFile(NamedTuple):
    """A file that the job writes, as the job spells it."""

    name: str
    span: Span


@dataclass(frozen=True)
class Command:
    """The base of each command's node; `span` is the command's name."""

    span: Span


@dataclass(frozen=True)
class Caution(Command):
    """Legal syntax that is unlikely to mean what its writer meant."""

    text: str
    remedy: str


class Footprint(NamedTuple):
    """What a command may do to the data, as far as its words tell."""

    name: str = ""
    changes_data: bool = True
    makes: frozenset[str] | None = None  # variables, in folded case; None if there is no telling


@dataclass(frozen=True)
class Plan:
    commands: tuple[Command, ...]
    included: tuple[InputFile, ...] = ()  # the other files that the commands came from
    footprints: Mapping[Span, Footprint] = field(default_factory=dict)  # of each command


def walk(node: object) -> Iterator[object]:
    """A node and everything within it, in the order of the fields."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        kind: type = type(node)
        if isinstance(node, tuple):
            waiting += node[::-1]
        elif names := _fields_in_reverse(kind):
            waiting += [getattr(node, name) for name in names]


@cache
def _fields_in_reverse(kind: type) -> list[str]:
    has_parts = is_dataclass(kind) and kind is not Span
    return [each.name for each in fields(kind)][::-1] if has_parts else []


def rewritten(node: Node, kinds: tuple[type, ...], change: Callable[[Any], Any]) -> Node:
    """The node with `change` applied to each part of these kinds."""
    new: Any = node
    if isinstance(node, kinds):
        new = change(node)
    elif not any(isinstance(part, kinds) for part in walk(node)):
        pass
    elif isinstance(node, tuple):
        make = getattr(node, "_make", tuple)
        new = make(rewritten(part, kinds, change) for part in node)
    else:
        parts = {each.name: getattr(node, each.name) for each in fields(new)}
        new = replace(new, **{name: rewritten(parts[name], kinds, change) for name in parts})
    return cast(Node, new)
