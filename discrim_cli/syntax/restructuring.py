"""VARSTOCASES and CASESTOVARS: their nodes, and the builder of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from lark import Token

from discrim_cli.syntax.get import FileBuilder, Reshaping, Settings
from discrim_cli.syntax.nodes import Command, Name, Number, Text, VariableList


class Labelled(NamedTuple):
    """A new variable."""

    name: Name
    label: str = ""


class Make(NamedTuple):
    target: Labelled
    variables: VariableList


class LongIndex(NamedTuple):
    target: Labelled
    levels: Number | Name | None = None  # how many, or the MAKE whose variables name them


@dataclass(frozen=True)
class VarsToCases(Command):
    makes: tuple[Make, ...]
    indexes: tuple[LongIndex, ...] = ()
    case_id: Labelled | None = None
    count: Labelled | None = None
    keeps_nulls: bool = False
    reshapings: tuple[Reshaping, ...] = ()


@dataclass(frozen=True)
class CasesToVars(Command):
    id: VariableList = ()
    index: VariableList = ()
    fixed: VariableList = ()
    drop: VariableList = ()
    indicator_root: str | None = None
    count: Labelled | None = None
    autofix: bool = True
    roots: tuple[tuple[Name, Name], ...] = ()
    separator: str = "."
    is_by_index: bool = False


class RestructureBuilder(FileBuilder):
    def labelled(self, parts: list[Any]) -> Labelled:
        return Labelled(parts[0], *(text.value for text in parts[1:]))

    def row_count(self, parts: list[Labelled]) -> Settings:
        return {"count": parts[0]}

    def make(self, parts: list[Any]) -> Make:
        return Make(*parts)

    def long_index(self, parts: list[Any]) -> LongIndex:
        return LongIndex(*parts)

    def long_indexes(self, indexes: list[LongIndex]) -> Settings:
        return {"indexes": tuple(indexes)}

    def case_id(self, parts: list[Labelled]) -> Settings:
        return {"case_id": parts[0]}

    def null(self, tokens: list[Token]) -> Settings:
        return {"keeps_nulls": tokens[-1] == "KEEP"}

    def varstocases(self, parts: list[Any]) -> VarsToCases:
        if not (makes := tuple(part for part in parts if isinstance(part, Make))):
            raise self.error("VARSTOCASES makes no variable", "Add one, as in /MAKE x FROM x1 x2.")
        return VarsToCases(self.command_span, makes, **self.settings(parts))

    def wide_list(self, parts: list[Any]) -> Settings:
        return {parts[0].lower(): parts[-1]}

    def indicators(self, names: list[Name]) -> Settings:
        return {"indicator_root": names[0].text if names else "ind"}

    def autofix(self, tokens: list[Token]) -> Settings:
        return {"autofix": tokens[-1] == "YES"}

    def root(self, names: list[Name]) -> tuple[Name, ...]:
        return tuple(names)

    def roots(self, pairs: list[tuple[Name, Name]]) -> Settings:
        return {"roots": tuple(pairs)}

    def separator(self, texts: list[Text]) -> Settings:
        return {"separator": texts[0].value}

    def group_by(self, tokens: list[Token]) -> Settings:
        return {"is_by_index": tokens[-1] == "INDEX"}

    def casestovars(self, parts: list[Any]) -> CasesToVars:
        command = CasesToVars(self.command_span, **self.settings(parts))
        if command.indicator_root and not command.index:
            raise self.error("VIND needs an index", "Name one, as in /INDEX=visit.")
        return command
