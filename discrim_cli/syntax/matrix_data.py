"""MATRIX DATA: its node, and the builder of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from lark import Token

from discrim_cli.errors import JobError, did_you_mean
from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.data_list import InlineLines, new_names
from discrim_cli.syntax.discriminant.values import not_negative, whole
from discrim_cli.syntax.nodes import Command, InputFile, Name, Number, Text
from discrim_cli.syntax.tokens import abbreviates

VECTORS = ("MEAN", "STDDEV", "SD", "N", "N_VECTOR", "COUNT", "MSE", "DFE")
SQUARES = ("CORR", "COV", "MAT", "N_MATRIX", "PROX")
ROW_TYPES = (*VECTORS, *SQUARES, "N_SCALAR")


def row_type(word: str) -> str | None:
    return next((kind for kind in ROW_TYPES if abbreviates(word, kind)), None)


class RowContent(NamedTuple):
    """Row types that follow one another: once, or once for each cell."""

    kinds: tuple[str, ...]
    by_cell: bool


@dataclass(frozen=True)
class MatrixData(Command):
    """Names are upper-case in `split` and `factors`, and as written in `columns`."""

    columns: tuple[str, ...]
    split: tuple[str, ...] = ()
    factors: tuple[str, ...] = ()
    format: tuple[str, ...] = ()
    cells: int | None = None
    size: float | None = None
    contents: tuple[RowContent, ...] = ()
    file: InputFile | None = None
    inline: InlineLines | None = None

    @property
    def has_row_types(self) -> bool:
        return "ROWTYPE_" in map(str.upper, self.columns)

    @property
    def variables(self) -> list[str]:
        special = ("ROWTYPE_", *self.split, *self.factors)
        return [name for name in self.columns if name.upper() not in special]


class MatrixDataBuilder(Builder):
    def matrix_data(self, parts: list[dict[str, Any]]) -> MatrixData:
        settings = {key: value for part in parts for key, value in part.items()}
        command = MatrixData(self.command_span, **{"columns": (), **settings})
        names, variables = [name.upper() for name in command.columns], command.variables
        if not variables:
            raise self.error(
                "MATRIX DATA names no variables", "Add VARIABLES=ROWTYPE_ group names."
            )
        if len(set(names)) < len(names) or "VARNAME_" in names:
            raise self.error("VARIABLES repeats a name, or has VARNAME_", "Name each column once.")
        if absent := [name for name in command.split + command.factors if name not in names]:
            raise self.error(f"{absent[0]} is not in VARIABLES", "Add it, with its values.")
        if list(command.columns[-len(variables) :]) != variables:
            remedy = "Put ROWTYPE_, the split variables and the factors first, and name the"
            raise self.error("VARIABLES is out of order", f"{remedy} groups on /FACTORS.")
        if any(content.by_cell for content in command.contents) and not (
            command.cells and command.factors
        ):
            raise self.error("CONTENTS has rows for each cell", "Add /FACTORS and /CELLS.")
        for choice in ({"LIST", "FREE"}, {"LOWER", "UPPER", "FULL"}, {"DIAGONAL", "NODIAGONAL"}):
            if len(both := sorted(choice.intersection(command.format))) > 1:
                raise self.error(f"{both[0]} contradicts {both[1]}", "Keep one of the two.")
        if {"FULL", "NODIAGONAL"} <= set(command.format):
            raise self.error("a FULL matrix has its diagonal", "Leave out NODIAGONAL.")
        return command

    def columns(self, parts: list[Any]) -> dict[str, Any]:
        return {"columns": tuple(name.text for name in new_names(parts[0]))}

    def file(self, parts: list[Text | Name]) -> dict[str, Any]:
        is_inline = isinstance(parts[0], Name) and parts[0].text.upper() == "INLINE"
        return {} if is_inline else {"file": InputFile(*parts[0])}

    def format_word(self, tokens: list[Token]) -> str:
        return str(tokens[0])

    def format(self, words: list[str]) -> dict[str, Any]:
        return {"format": tuple(words)}

    def split(self, names: list[Name]) -> dict[str, Any]:
        return {"split": tuple(name.text.upper() for name in names)}

    def factors(self, names: list[Name]) -> dict[str, Any]:
        return {"factors": tuple(name.text.upper() for name in names)}

    def cells(self, numbers: list[Number]) -> dict[str, Any]:
        return {"cells": whole(numbers[0], "CELLS")}

    def size(self, numbers: list[Number]) -> dict[str, Any]:
        return {"size": not_negative(numbers[0], "N")}

    def by_cell(self, names: list[Name]) -> RowContent:
        return RowContent(tuple(map(_known_row_type, names)), by_cell=True)

    def contents(self, parts: list[Name | RowContent]) -> dict[str, Any]:
        return {
            "contents": tuple(
                RowContent((_known_row_type(part),), by_cell=False)
                if isinstance(part, Name)
                else part
                for part in parts
            )
        }


def _known_row_type(name: Name) -> str:
    if kind := row_type(name.text):
        return kind
    remedy = did_you_mean(name.text, ROW_TYPES) or f"They are {', '.join(ROW_TYPES)}."
    raise JobError(f"there is no row type {name.text}", name.span, remedy)
