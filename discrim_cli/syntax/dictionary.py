"""The commands that describe variables or the report: their nodes, and the builder of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from discrim_cli.syntax.nodes import Command, Name, Number, Text, VariableList
from discrim_cli.syntax.ranges import RangeBuilder, ValueRange


class MissingCodes(NamedTuple):
    variables: VariableList
    values: tuple[Number | Text, ...]
    ranges: tuple[ValueRange, ...]


class LabelSet(NamedTuple):
    variables: VariableList
    labels: tuple[tuple[Number | Text, str], ...]


@dataclass(frozen=True)
class MissingValues(Command):
    codes: tuple[MissingCodes, ...]


@dataclass(frozen=True)
class VariableLabels(Command):
    labels: tuple[tuple[VariableList, str], ...]


@dataclass(frozen=True)
class ValueLabels(Command):
    sets: tuple[LabelSet, ...]
    keeps_others: bool = False


@dataclass(frozen=True)
class Weight(Command):
    variable: Name | None  # None is WEIGHT OFF


@dataclass(frozen=True)
class Filter(Command):
    variable: Name | None  # None is FILTER OFF


@dataclass(frozen=True)
class SplitFile(Command):
    variables: VariableList  # none is SPLIT FILE OFF


@dataclass(frozen=True)
class VariableLevel(Command):
    levels: tuple[tuple[VariableList, str], ...]


@dataclass(frozen=True)
class EditorSetting(Command):
    """Says how SPSS's data editor and dialogs are to show some variables."""

    variables: VariableList


@dataclass(frozen=True)
class Title(Command):
    text: str
    is_subtitle: bool = False


class DictionaryBuilder(RangeBuilder):
    def missing_values(self, codes: list[MissingCodes]) -> MissingValues:
        return MissingValues(self.command_span, tuple(codes))

    def missing_codes(self, parts: list[Any]) -> MissingCodes:
        variables, *codes = parts
        return MissingCodes(
            variables,
            tuple(code for code in codes if not isinstance(code, ValueRange)),
            tuple(code for code in codes if isinstance(code, ValueRange)),
        )

    def variable_labels(self, labels: list[tuple[VariableList, str]]) -> VariableLabels:
        return VariableLabels(self.command_span, tuple(labels))

    def variable_label(self, parts: list[Any]) -> tuple[Any, str]:
        labelled, label = parts
        return labelled, label.value

    value_label = variable_label

    def value_labels(self, sets: list[LabelSet]) -> ValueLabels:
        return ValueLabels(self.command_span, tuple(sets))

    def add_value_labels(self, sets: list[LabelSet]) -> ValueLabels:
        return ValueLabels(self.command_span, tuple(sets), keeps_others=True)

    def label_set(self, parts: list[Any]) -> LabelSet:
        return LabelSet(parts[0], tuple(parts[1:]))

    def weight(self, names: list[Name]) -> Weight:
        return Weight(self.command_span, names[0] if names else None)

    def filter(self, names: list[Name]) -> Filter:
        return Filter(self.command_span, names[0] if names else None)

    def split_file(self, lists: list[VariableList]) -> SplitFile:
        return SplitFile(self.command_span, lists[0] if lists else ())

    def variable_level(self, parts: list[Any]) -> VariableLevel:
        return VariableLevel(self.command_span, tuple(zip(parts[::2], parts[1::2])))

    def level(self, words: list[Any]) -> str:
        return str(words[0].type)

    def variable_width(self, parts: list[Any]) -> EditorSetting:
        lists = (part for part in parts if isinstance(part, tuple))
        return EditorSetting(self.command_span, tuple(name for names in lists for name in names))

    variable_alignment = variable_role = variable_width

    def title(self, texts: list[Text]) -> Title:
        return Title(self.command_span, texts[0].value)

    def subtitle(self, texts: list[Text]) -> Title:
        return Title(self.command_span, texts[0].value, is_subtitle=True)
