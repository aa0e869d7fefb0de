"""SAVE, XSAVE and SAVE TRANSLATE."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

from lark import Token

from discrim_cli.errors import JobError
from discrim_cli.syntax.get import FileBuilder, Reshaping, Settings
from discrim_cli.syntax.nodes import Command, Name, Number, OutputFile, Text

_EXTENSIONS = {"CSV": ".csv", "TAB": ".tsv", "XLS": ".xlsx", "XLSX": ".xlsx", "STATA": ".dta"}
_XLSX_VERSION = 12


@dataclass(frozen=True)
class Save(Command):
    file: OutputFile
    extension: str  # of the format, whatever the file's name
    reshapings: tuple[Reshaping, ...] = ()
    keeps_unselected: bool = True
    is_procedure: bool = True  # XSAVE is a transformation, and does not end TEMPORARY
    may_replace: bool = True
    header: str | None = "NAMES"  # or LABELS
    writes_labels: bool = False
    blanks_user_missing: bool = False
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str = "Cases"


class SaveBuilder(FileBuilder):
    def save(self, parts: list[Any]) -> Save:
        settings = self._with_target(parts)
        is_zsav = settings["file"].name.lower().endswith(".zsav")
        return Save(self.command_span, **{"extension": ".zsav" if is_zsav else ".sav", **settings})

    def save_translate(self, parts: list[Any]) -> Save:
        settings = {"may_replace": False, "header": None, **self._with_target(parts)}
        file, version = settings["file"], settings.pop("version", None)
        ending = file.name.rpartition(".")[2].upper()
        kind = settings.pop("type", "STATA" if ending == "DTA" else ending)
        if kind not in _EXTENSIONS:
            remedy = "Add /TYPE=CSV, TAB, XLS or STATA."
            raise JobError(f"the name {file.name} does not show its type", file.span, remedy)
        if kind == "XLS" and version != _XLSX_VERSION and ending != "XLSX":
            remedy = "Write /VERSION=12, and end the name in .xlsx."
            raise JobError("workbooks older than Excel 2007 are not written", file.span, remedy)
        return Save(self.command_span, extension=_EXTENSIONS[kind], **settings)

    def target(self, parts: list[Text | Name]) -> Settings:
        return {"file": OutputFile(*parts[0])}

    def unselected(self, parts: list[Token]) -> Settings:
        return {"keeps_unselected": parts[-1] == "RETAIN"}

    def compression(self, parts: list[Token]) -> Settings:
        return {"extension": ".zsav" if parts[0] == "ZCOMPRESSED" else ".sav"}

    def export_type(self, parts: list[Token]) -> Settings:
        return {"type": str(parts[-1])}

    def version(self, parts: list[Number]) -> Settings:
        return {"version": parts[0].value}

    def replaces(self, parts: list[Token]) -> Settings:
        return {"may_replace": True}

    def field_names(self, parts: list[Token]) -> Settings:
        return {"header": "LABELS" if parts[-1] == "LABELS" else "NAMES"}

    def cells(self, parts: list[Token]) -> Settings:
        return {"writes_labels": parts[-1] == "LABELS"}

    def user_missing(self, parts: list[Token]) -> Settings:
        return {"blanks_user_missing": parts[-1] == "RECODE"}

    def delimiter(self, parts: list[Text]) -> Settings:
        mark = parts[0].value.replace("\\t", "\t")
        if len(mark) != 1 or mark.isalnum() or mark in '"+-':
            raise JobError("this cannot separate fields", parts[0].span, "Give a mark such as ;.")
        return {"delimiter": mark}

    def decimal(self, parts: list[Token]) -> Settings:
        return {"decimal": "," if parts[-1] == "COMMA" else "."}

    def export_qualifier(self, parts: list[Text]) -> Settings:
        if parts[0].value != '"':
            raise JobError("text is written in double quotes only", parts[0].span, "Give '\"'.")
        return {}

    def sheet_name(self, parts: list[Text]) -> Settings:
        if not re.fullmatch(r"(?!')[^][:*?/\\]{1,31}(?<!')", parts[0].value):
            remedy = "Give it up to 31 characters, and none of [ ] : * ? / \\."
            raise JobError("a sheet cannot have this name", parts[0].span, remedy)
        return {"sheet": parts[0].value}

    def _with_target(self, parts: list[Any]) -> Settings:
        settings = self.settings(parts)
        if "file" not in settings:
            raise JobError("no file is named", self.command_span, "Add OUTFILE='name'.")
        return settings


class XSaveBuilder(SaveBuilder):
    def save(self, parts: list[Any]) -> Save:
        return replace(super().save(parts), is_procedure=False)
