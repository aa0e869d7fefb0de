"""The names that a table's header gives, and which of its columns a job means."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from discrim_cli.data.origins import Use
from discrim_cli.errors import DataError, Span

_RESERVED = {"ALL", "AND", "BY", "EQ", "GE", "GT", "LE", "LT", "NE", "NOT", "OR", "TO", "WITH"}


class Field(NamedTuple):
    """One face of one column, to be read."""

    position: int
    name: str
    use: Use = Use.AS_FOUND
    header: str = ""
    is_declared: bool = False  # its type is the job's word, whatever it holds

    @property
    def key(self) -> str:
        return self.name if self.is_declared else self.name + self.use.value

    @property
    def is_number(self) -> bool:
        return self.use is Use.NUMBERS

    @property
    def is_text(self) -> bool:
        return self.use is Use.TEXT


def legal_name(header: str) -> str:
    """The header without what a name cannot hold (`st 1` is st1); "" if nothing is left."""
    name = unicodedata.normalize("NFC", header)
    if not re.fullmatch(r"[\w.@#$]+", name):  # m² is legal as it stands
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
    present = set(map(letters_and_digits, headers))
    return sum(letters_and_digits(name) in present for name in names)


def by_position(names: Sequence[str] | None, headers: Sequence[str]) -> list[str]:
    """The job's names, if it has any, in place of the file's."""
    return list(headers) if names is None else [*names, *[""] * len(headers)][: len(headers)]


def find_columns(
    spellings: Iterable[str], headers: Sequence[str], names: Sequence[str], span: Span
) -> dict[str, int]:
    """Find each spelling's column, ignoring case and, among those left over, punctuation."""
    if not (sought := list(spellings)):
        return {}
    own = [legal_name(header) or name for header, name in zip(headers, names)]
    passes: list[tuple[Sequence[str], Callable[[str], str]]]
    passes = [(own, str.casefold), (names, str.casefold), (own, letters_and_digits)]
    found: dict[str, int] = {}
    for candidates, simplify in passes:
        taken = set(found.values())
        columns = defaultdict(list)
        for position, candidate in enumerate(candidates):
            if position not in taken:
                columns[simplify(candidate)].append(position)
        for spelling in (each for each in sought if each not in found):
            matches = columns.pop(simplify(spelling), [])
            if len(matches) > 1:
                raise ambiguous_name(spelling, [(at, headers[at].strip()) for at in matches], span)
            if matches:
                found[spelling] = matches[0]
    return found


def ambiguous_name(spelling: str, columns: Sequence[tuple[int, str]], span: Span) -> DataError:
    listed = " and ".join(f'{at + 1} ("{header}")' for at, header in columns[:4])
    cause = f"{spelling} could be any of the columns {listed}"
    return DataError(cause, Span(span.file, span.line), "Give each a header of its own.")


def respelling(spelling: str, header: str, file: str) -> str:
    return f'In {file}, {spelling} is the column "{header}".'


def letters_and_digits(name: str) -> str:
    return "".join(filter(_is_letter_or_digit, unicodedata.normalize("NFKC", name))).casefold()


def _is_letter_or_digit(character: str) -> bool:
    return unicodedata.category(character)[0] in "LMN"  # M: the vowel signs of many scripts
