"""MATCH FILES and ADD FILES: their node, and the builder of it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from lark import Token

from discrim_cli.errors import JobError
from discrim_cli.syntax.get import FileBuilder, Rename, Reshaping, Settings
from discrim_cli.syntax.nodes import Command, InputFile, Name, Text, VariableList
from discrim_cli.syntax.procedures import SortKeys


class MergedFile(NamedTuple):
    file: InputFile | Text  # a text names a dataset; * is the active one
    is_table: bool = False
    renamings: tuple[Rename, ...] = ()
    flag: Name | None = None  # IN


@dataclass(frozen=True)
class Merge(Command):
    matches: bool  # or else adds
    files: tuple[MergedFile, ...]
    keys: tuple[SortKeys, ...] = ()
    first: Name | None = None
    last: Name | None = None
    reshapings: tuple[Reshaping, ...] = ()

    takes_datasets = True


class KeyedBuilder(FileBuilder):
    """The pieces that AGGREGATE shares."""

    def active(self, tokens: list[Token]) -> Settings:
        return {"file": Text("*", self.span(tokens[0]))}

    def direction(self, tokens: list[Token]) -> bool:
        return str(tokens[0]) == "D"

    def directed_keys(self, parts: list[Any]) -> SortKeys:
        return SortKeys(*parts)

    def rising_keys(self, parts: list[VariableList]) -> SortKeys:
        return SortKeys(parts[0])

    def merge_keys(self, keys: list[SortKeys]) -> Settings:
        return {"keys": tuple(keys)}


class MergeBuilder(KeyedBuilder):
    def merged_file(self, parts: list[Any]) -> list[Any]:
        return [MergedFile(parts[0]["file"]), *parts[1:]]

    def merged_table(self, parts: list[Any]) -> list[Any]:
        return [MergedFile(parts[0]["file"], is_table=True), *parts[1:]]

    def flag_in(self, names: list[Name]) -> Name:
        return names[0]

    def flag_end(self, parts: list[Any]) -> Settings:
        return {parts[0].lower(): parts[-1]}

    def match_files(self, parts: list[Any]) -> Merge:
        return self._merge(parts, matches=True)

    def add_files(self, parts: list[Any]) -> Merge:
        return self._merge(parts, matches=False)

    def _merge(self, parts: list[Any], *, matches: bool) -> Merge:
        files: list[MergedFile] = []
        rest = []
        for part in chain.from_iterable(each if type(each) is list else [each] for each in parts):
            if isinstance(part, MergedFile):
                files.append(part)
            elif isinstance(part, Rename):
                files[-1] = files[-1]._replace(renamings=(*files[-1].renamings, part))
            elif isinstance(part, Name):
                if files[-1].flag:
                    raise JobError("this file has an IN already", part.span, "Remove one.")
                files[-1] = files[-1]._replace(flag=part)
            else:
                rest.append(part)
        merge = Merge(self.command_span, matches, tuple(files), **self.settings(rest))
        if all(file.is_table for file in files):
            raise self.error("a TABLE only adds to the cases of a FILE", "Add /FILE=*.")
        if not merge.keys and (merge.first or merge.last or any(f.is_table for f in files)):
            raise self.error("TABLE, FIRST and LAST need keys", "Name them, as in /BY id.")
        return merge
