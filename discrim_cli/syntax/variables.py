"""The commands that declare, rename, retype and delete variables: nodes and builder."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from discrim_cli.errors import JobError
from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.data_list import new_names
from discrim_cli.syntax.formats import VariableFormat, parse_format
from discrim_cli.syntax.nodes import Command, Name, VariableList


class Formatted(NamedTuple):
    variables: VariableList
    format: VariableFormat
    only: VariableFormat | None = None  # ALTER TYPE: of the variables, those that have this format


class Renaming(NamedTuple):
    old: VariableList
    new: tuple[Name, ...]


@dataclass(frozen=True)
class Declare(Command):
    variables: tuple[tuple[Name, VariableFormat | None], ...]  # None where the job gives none


@dataclass(frozen=True)
class Formats(Command):
    lists: tuple[Formatted, ...]
    for_writing: bool = False


@dataclass(frozen=True)
class AlterType(Command):
    lists: tuple[Formatted, ...]


@dataclass(frozen=True)
class RenameVariables(Command):
    renamings: tuple[Renaming, ...]


@dataclass(frozen=True)
class DeleteVariables(Command):
    variables: VariableList


@dataclass(frozen=True)
class Leave(Command):
    variables: VariableList


class VariablesBuilder(Builder):
    def with_format(self, parts: list[Any]) -> Formatted:
        variables, *formats = parts
        return Formatted(variables, *(parse_format(*name) for name in reversed(formats)))

    def without_format(self, lists: list[VariableList]) -> Formatted:
        return Formatted(lists[0], VariableFormat("F", 8, 2, self.command_span))

    def numeric(self, lists: list[Formatted]) -> Declare:
        return self._declare(lists, is_text=False)

    def string(self, lists: list[Formatted]) -> Declare:
        return self._declare(lists, is_text=True)

    def _declare(self, lists: list[Formatted], *, is_text: bool) -> Declare:
        for _, format, _ in _plain(lists):
            if format.is_text != is_text:
                remedy = "STRING takes a format such as A10, and NUMERIC one such as F8.2."
                raise JobError("this format is of the other type", format.span, remedy)
        variables = (
            (name, None if format.span == self.command_span else format)
            for names, format, _ in lists
            for name in new_names(names)
        )
        return Declare(self.command_span, tuple(variables))

    def formats(self, lists: list[Formatted]) -> Formats:
        return Formats(self.command_span, _plain(lists))

    def write_formats(self, lists: list[Formatted]) -> Formats:
        return Formats(self.command_span, _plain(lists), for_writing=True)

    def alter_type(self, lists: list[Formatted]) -> AlterType:
        return AlterType(self.command_span, tuple(lists))

    def renaming(self, lists: list[VariableList]) -> Renaming:
        return Renaming(lists[0], tuple(new_names(lists[1])))

    def single_renaming(self, names: list[Name]) -> Renaming:
        return Renaming((names[0],), (names[1],))

    def rename_variables(self, renamings: list[Renaming]) -> RenameVariables:
        return RenameVariables(self.command_span, tuple(renamings))

    def delete_variables(self, lists: list[VariableList]) -> DeleteVariables:
        return DeleteVariables(self.command_span, lists[0])

    def leave(self, lists: list[VariableList]) -> Leave:
        return Leave(self.command_span, lists[0])


def _plain(lists: list[Formatted]) -> tuple[Formatted, ...]:
    for _, format, only in lists:
        if only or not format.width:
            cause = "one format with a width is needed here"
            raise JobError(cause, format.span, "Write one such as F8.2 or A10.")
    return tuple(lists)
