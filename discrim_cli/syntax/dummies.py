"""SPSSINC CREATE DUMMIES: its node, and the builder of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lark import Token

from discrim_cli.errors import JobError
from discrim_cli.syntax.get import FileBuilder, Settings
from discrim_cli.syntax.nodes import Command, Name, Number, Text, VariableList
from discrim_cli.syntax.transformations import positive_count

_SWITCHES = {"USEVALUELABELS": "uses_labels", "USEML": "uses_levels", "OMITFIRST": "omits_first"}


@dataclass(frozen=True)
class CreateDummies(Command):
    variables: VariableList
    roots: tuple[Name, ...] = ()
    descending: bool = False
    uses_labels: bool = True
    uses_levels: bool = True
    most: int | None = None
    macros: tuple[Name, ...] = ()  # each stands for the dummies of one variable
    omits_first: bool = True  # from the macros


class DummiesBuilder(FileBuilder):
    def roots(self, parts: list[Any]) -> Settings:
        names = tuple(part for part in parts if isinstance(part, Name))
        if names and parts[0] in ("ROOTNAME2", "ROOTNAME3"):
            remedy = "Remove it, and COMPUTE the products of the dummies that you need."
            raise JobError("dummies for interactions are not supported", names[0].span, remedy)
        return {"roots": names} if names else {}

    def order(self, tokens: list[Token]) -> Settings:
        return {"descending": tokens[-1] == "D"}

    def switch(self, tokens: list[Token]) -> Settings:
        return {_SWITCHES[str(tokens[0])]: tokens[-1] == "YES"}

    def most(self, numbers: list[Number]) -> Settings:
        return {"most": positive_count(numbers[0])}

    def macro_names(self, texts: list[Text]) -> Settings:
        return {"macros": tuple(Name(word, span) for text, span in texts for word in text.split())}

    def create_dummies(self, parts: list[Any]) -> CreateDummies:
        command = CreateDummies(self.command_span, parts[0], **self.settings(parts))
        if not command.roots:
            raise self.error("the dummies have no names", "Give their stem, as in ROOTNAME1=job.")
        return command
