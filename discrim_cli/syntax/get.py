"""The commands that open a file with names of its own, and the choice of its variables."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.data_list import known_encoding, new_names
from discrim_cli.syntax.nodes import Command, InputFile, Name, Text, VariableList

Settings = dict[str, Any]


class Keep(NamedTuple):
    names: VariableList


class Drop(NamedTuple):
    names: VariableList


class Rename(NamedTuple):
    pairs: tuple[tuple[VariableList, tuple[Name, ...]], ...]


class ShowMap(NamedTuple):
    """Lists the variables as they are at this point."""


Reshaping = Keep | Drop | Rename | ShowMap


@dataclass(frozen=True)
class Get(Command):
    file: InputFile
    reshapings: tuple[Reshaping, ...] = ()
    encoding: str | None = None
    catalog: Text | None = None  # of SAS formats
    sheet: str | None = None
    sheet_number: int | None = None
    cell_range: tuple[int, int, int, int] | None = None
    has_names: bool | None = None
    skips_hidden: bool = False


@dataclass(frozen=True)
class NewFile(Command):
    pass


class FileBuilder(Builder):
    """The shared pieces. A setting becomes a dict of the node's fields."""

    def settings(self, parts: list[Any]) -> Settings:
        merged = {key: part[key] for part in parts if isinstance(part, dict) for key in part}
        steps = tuple(part for part in parts if isinstance(part, Reshaping))
        return {**merged, "reshapings": steps} if steps else merged

    def source(self, parts: list[Text | Name]) -> Settings:
        return {"file": InputFile(*parts[0])}

    def file_encoding(self, parts: list[Text]) -> Settings:
        return {"encoding": known_encoding(parts[0])}

    def keep(self, parts: list[VariableList]) -> Keep:
        return Keep(parts[0])

    def drop(self, parts: list[VariableList]) -> Drop:
        return Drop(parts[0])

    def rename(self, parts: list[Any]) -> Rename:
        return Rename(tuple(parts))

    def renaming(self, parts: list[VariableList]) -> tuple[VariableList, tuple[Name, ...]]:
        return parts[0], tuple(new_names(parts[1]))

    def map(self, parts: list[Any]) -> ShowMap:
        return ShowMap()


class GetBuilder(FileBuilder):
    def get(self, parts: list[Any]) -> Get:
        return Get(self.command_span, **self.settings(parts))

    import_portable = get_stata = get_sas = get

    def catalog(self, parts: list[Text]) -> Settings:
        return {"catalog": parts[0]}

    def new_file(self, parts: list[Any]) -> NewFile:
        return NewFile(self.command_span)
