"""DO REPEAT: writes its commands out once for each item of its lists."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from discrim_cli.errors import JobError
from discrim_cli.syntax.clause import Clause
from discrim_cli.syntax.directives import DoRepeat, NumberRange, StandIn
from discrim_cli.syntax.limits import Allowance
from discrim_cli.syntax.nodes import AllNames, Command, Name, NameRange, Number, Text
from discrim_cli.syntax.tokens import PlacedToken, placed, quoted, scan_text

Lookup = Callable[[NameRange | AllNames], Sequence[str]]
"""Gives the names that TO or ALL stands for."""


@dataclass(frozen=True)
class Repeat(Command):
    """A DO REPEAT with TO or ALL among its lists, which only the data's variables can settle."""

    ranges: tuple[NameRange | AllNames, ...]
    sample: tuple[Command, ...]  # never run: it shows which names and files the commands use
    expand: Callable[[Lookup], Sequence[Command]]


def open_ranges(head: DoRepeat) -> tuple[NameRange | AllNames, ...]:
    items = (item for stand_in in head.stand_ins for item in stand_in.items)
    return tuple(item for item in items if isinstance(item, NameRange | AllNames))


def repeated(
    head: DoRepeat, body: Sequence[Clause], lookup: Lookup, allowance: Allowance, *, exact: bool
) -> Iterator[Clause]:
    """Unless `exact`, a short list repeats its last item."""
    lists = {each.name: list(_values(each, lookup, allowance)) for each in head.stand_ins}
    (first, count), *others = ((name, len(values)) for name, values in lists.items())
    for name, length in others:
        if exact and length != count:
            cause = f"the list of {name.text} has {length} items, but that of {first.text} {count}"
            raise JobError(cause, name.span, "Give each list of DO REPEAT as many items.")
    turns = max(map(len, lists.values()))
    size = sum(len(clause.name) + sum(map(len, clause.tokens)) for clause in body)
    allowance.expand(turns * size, head.span)
    for turn in range(turns):
        values = {
            name.text.casefold(): values[min(turn, len(values) - 1)]
            for name, values in lists.items()
        }
        for clause in body:
            tokens = [new for token in clause.tokens for new in _replaced(token, values)]
            yield clause._replace(
                tokens=tokens, lines=() if clause.takes_bare_text else clause.lines
            )


def _replaced(token: PlacedToken, values: dict[str, list[PlacedToken]]) -> list[PlacedToken]:
    return values.get(token.casefold(), [token])


def _values(stand_in: StandIn, lookup: Lookup, allowance: Allowance) -> Iterator[list[PlacedToken]]:
    for item in stand_in.items:
        match item:
            case Name(text, span):
                yield [placed("NAME", text, span)]
            case Text(text, span):
                yield [placed("STRING", quoted(text), span)]
            case Number(value, span):
                yield scan_text(repr(value).removesuffix(".0"), span)
            case NumberRange(first, last):
                start, stop = int(first.value), int(last.value) + 1
                allowance.expand((stop - start) * len(str(stop)), first.span)
                yield from (scan_text(str(each), first.span) for each in range(start, stop))
            case NameRange(Name(_, span), _) | AllNames(span):
                yield from ([placed("NAME", name, span)] for name in lookup(item))
