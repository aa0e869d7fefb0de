"""The names that a table's header gives, and which of its columns a job means."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from discrim_cli.data.reading import Demand, Remark
from discrim_cli.errors import DataError, Span

_RESERVED = {"ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"}


class Field(NamedTuple):
    """A column to be read, and what the job wants of it."""

    position: int
    name: str
    is_number: bool = False  # if it holds any; otherwise its values decide
    is_category: bool = False
    is_mentioned: bool = True
    is_nameless: bool = False  # then it is no variable at all unless it holds something
    is_text: bool = False  # whatever it holds
    header: str = ""
    is_declared: bool = False  # its type is the job's word, whatever it holds
    type_matters: bool = True  # so that the user must hear if it looks numeric, and is not


class ColumnChoice(NamedTuple):
    fields: tuple[Field, ...]
    unread: tuple[str, ...] = ()
    remarks: tuple[Remark, ...] = ()


def legal_name(header: str) -> str:
    """The header without what a name cannot hold (`st 1` is st1); "" if nothing is left."""
    text = unicodedata.normalize("NFKC", header)
    name = "".join(c for c in text if _is_letter_or_digit(c) or c in "_.@#$")
    name = name.lstrip("#$").rstrip(".")
    if name and not (name[0].isalpha() or name[0] == "@"):
        return f"@{name}"
    return f"{name}_" if name.upper() in _RESERVED else name


def variable_names(headers: Sequence[str]) -> list[str]:
    """Legal and distinct names. A column without a header is V and its position."""
    legal = [legal_name(header) for header in headers]
    reserved = {name.casefold() for name in legal}
    names: dict[str, str] = {}
    for position, own in enumerate(legal, 1):
        name = own or f"V{position}"
        while name.casefold() in names or (name != own and name.casefold() in reserved):
            name += f"_{position}"
        names[name.casefold()] = name
    return list(names.values())


def count_named(headers: Sequence[str], names: Iterable[str]) -> int:
    """How many of the names have a column, ignoring case and punctuation."""
    present = set(map(_letters_and_digits, headers))
    return sum(_letters_and_digits(name) in present for name in names)


def by_position(names: Sequence[str] | None, headers: Sequence[str]) -> list[str]:
    """The job's names, if it has any, in place of the file's."""
    return list(headers) if names is None else [*names, *[""] * len(headers)][: len(headers)]


def select(headers: Sequence[str], demand: Demand, span: Span) -> ColumnChoice:
    """The columns that a job uses. One that it spells in its own way takes that spelling."""
    names = variable_names(headers)
    ends = [end for pair in demand.ranges | demand.number_ranges for end in pair if end]
    spellings = sorted({*demand.names, *demand.numbers, *demand.categories, *demand.texts, *ends})
    found = _match(spellings, demand.exact, headers, names, span)
    respelled = []
    for spelling, position in found.items():
        if spelling.casefold() != names[position].casefold():
            names[position] = spelling
            respelled.append(f'{spelling} is the column "{headers[position].strip()}"')

    def positions(wanted: Iterable[str]) -> set[int]:
        return {found[name] for name in wanted if name in found}

    numbers, categories = positions(demand.numbers), positions(demand.categories)
    for first, last in demand.number_ranges:
        if first in found:  # the last may be a variable that the job adds at the end
            numbers.update(range(found[first], found.get(last, len(names)) + 1))
    used, texts = set(found.values()), positions(demand.texts)
    for first, last in demand.ranges | demand.number_ranges:
        if first in found or last in found:  # the other end may be a variable that the job makes
            used.update(range(found.get(first, 0), found.get(last, len(names)) + 1))
    declared = positions(demand.declared)
    fields = tuple(
        Field(
            at,
            name,
            is_number=at in numbers and at not in texts,
            is_category=at in categories,
            is_mentioned=at in used,
            is_nameless=not headers[at].strip(),
            is_text=at in texts,
            header=headers[at].strip(),
            is_declared=at in declared,
            type_matters=at in used or demand.analyses_all,
        )
        for at, name in enumerate(names)
        if demand.everything or at in used
    )
    read = {field.position for field in fields}
    unread = tuple(name for at, name in enumerate(names) if at not in read)
    note = Remark(False, f"In {span.file}, {'; '.join(respelled)}.")
    return ColumnChoice(fields, unread, (note,) if respelled else ())


def _match(
    spellings: Sequence[str],
    exact: frozenset[str],
    headers: Sequence[str],
    names: Sequence[str],
    span: Span,
) -> dict[str, int]:
    """Find each spelling's column, ignoring case and, among those left over, punctuation."""
    own = [legal_name(header) or name for header, name in zip(headers, names)]
    passes: list[tuple[Sequence[str], Callable[[str], str]]]
    passes = [(own, str.casefold), (names, str.casefold), (own, _letters_and_digits)]
    found: dict[str, int] = {}
    for candidates, simplify in passes:
        taken = set(found.values())
        columns = defaultdict(list)
        for position, candidate in enumerate(candidates):
            if position not in taken:
                columns[simplify(candidate)].append(position)
        claims: dict[int, str] = {}
        for spelling in spellings:
            # Scratch and system variables are never a file's.
            if spelling in found or spelling.startswith(("#", "$")):
                continue
            if simplify is _letters_and_digits and spelling.casefold() in exact:
                continue
            matches = columns[simplify(spelling)]
            if len(matches) > 1:
                listed = " and ".join(f'{at + 1} ("{headers[at].strip()}")' for at in matches[:4])
                cause = f"{spelling} could be any of the columns {listed}"
                raise DataError(cause, span, "Give each a header of its own.")
            folded = spelling.casefold()
            if matches and claims.setdefault(matches[0], folded) == folded:
                found[spelling] = matches[0]
    return found


def _letters_and_digits(name: str) -> str:
    return "".join(filter(_is_letter_or_digit, unicodedata.normalize("NFKC", name))).casefold()


def _is_letter_or_digit(character: str) -> bool:
    return unicodedata.category(character)[0] in "LMN"  # M: the vowel signs of many scripts
