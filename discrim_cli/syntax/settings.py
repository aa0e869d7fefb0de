"""The DATASET commands, SET, PRESERVE and RESTORE: their nodes, and the builder of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from lark import Token

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.formats import VariableFormat, parse_format
from discrim_cli.syntax.nodes import AllNames, Command, Name, Text
from discrim_cli.syntax.tokens import abbreviates

# Settings that bear on the numbers, with the only values that can be honoured.
_FIXED = {"BLANKS": ("SYSMIS",), "MEXPAND": ("ON", "YES")}
_LARGEST_SEED = 2_000_000_000  # that SPSS takes
_EPOCHS = range(1582, 9901)
_FUZZ_BITS = range(21)
_SWITCH = {"ON": True, "YES": True, "OFF": False, "NO": False}


@dataclass(frozen=True)
class DatasetName(Command):
    name: Text


@dataclass(frozen=True)
class DatasetActivate(Command):
    name: Text


@dataclass(frozen=True)
class DatasetCopy(Command):
    name: Text


@dataclass(frozen=True)
class DatasetDeclare(Command):
    name: Text


@dataclass(frozen=True)
class DatasetClose(Command):
    name: Text | None  # None is the active one, or all
    every: bool = False


@dataclass(frozen=True)
class Set(Command):
    seed: int | None = None
    changes: tuple[tuple[str, Any], ...] = ()  # fields of the settings, with their new values


@dataclass(frozen=True)
class Preserve(Command):
    pass


@dataclass(frozen=True)
class Restore(Command):
    pass


class SettingsBuilder(Builder):
    every_dataset = Builder.all_names

    def dataset_name(self, names: list[Name]) -> DatasetName:
        return DatasetName(self.command_span, Text(*names[0]))

    def dataset_activate(self, names: list[Name]) -> DatasetActivate:
        return DatasetActivate(self.command_span, Text(*names[0]))

    def dataset_copy(self, names: list[Name]) -> DatasetCopy:
        return DatasetCopy(self.command_span, Text(*names[0]))

    def dataset_declare(self, names: list[Name]) -> DatasetDeclare:
        return DatasetDeclare(self.command_span, Text(*names[0]))

    def dataset_close(self, names: list[Name | AllNames]) -> DatasetClose:
        name = Text(*names[0]) if names and isinstance(names[0], Name) else None
        return DatasetClose(self.command_span, name, every=bool(names) and not name)

    def preserve(self, _: list[Token]) -> Preserve:
        return Preserve(self.command_span)

    def restore(self, _: list[Token]) -> Restore:
        return Restore(self.command_span)

    def set(self, parts: list[Any]) -> Set:
        words = [Name(str(p), self.span(p)) if isinstance(p, Token) else p for p in parts]
        words = [word for word in words if word[0] != "="]
        seed = None
        changes: list[tuple[str, Any]] = []
        for word, (value, span) in zip(words, [*words[1:], ("", words[-1].span)]):
            if not isinstance(word, Name):
                continue
            if abbreviates(word.text, "SEED") or abbreviates(word.text, "MTINDEX"):
                seed = _seed(value, span)
                is_plain = abbreviates(word.text, "SEED") and seed and seed <= _LARGEST_SEED
                changes.append(("odd_seed", "" if is_plain else f"SET {word.text}={value}".upper()))
            for setting, (field, read) in _FOLLOWED.items():
                if abbreviates(word.text, setting):
                    changes.append((field, read(value, span)))
            for setting, allowed in _FIXED.items():
                if abbreviates(word.text, setting) and not any(
                    abbreviates(value, each) for each in allowed
                ):
                    cause = f"only SET {setting}={allowed[0]} is supported"
                    raise JobError(cause, span, "Remove the setting if the job can do without it.")
        return Set(self.command_span, seed, tuple(changes))


def _seed(value: str, span: Span) -> int | None:
    if abbreviates(value, "RANDOM"):  # a job gives the same report every time
        return None
    try:
        return abs(int(float(value)))
    except (ValueError, OverflowError):
        raise JobError("this is no seed", span, "Give a positive number, or RANDOM.") from None


def _chosen(choices: Mapping[str, object], value: str, span: Span) -> object:
    for word, meaning in choices.items():
        if abbreviates(value, word):
            return meaning
    raise JobError("the setting has no such value", span, f"Write {' or '.join(choices)}.")


def _within(allowed: range, value: str, span: Span) -> int:
    if value not in map(str, allowed):
        remedy = f"Give a whole number from {allowed[0]} to {allowed[-1]}."
        raise JobError("the setting has no such value", span, remedy)
    return int(value)


def _turns(value: str, span: Span) -> int:
    if not (value.isascii() and value.isdecimal() and len(value) < 20 and int(value)):
        raise JobError("the setting has no such value", span, "Give a whole number, 1 or more.")
    return int(value)


def _epoch(value: str, span: Span) -> int | None:
    return None if abbreviates(value, "AUTOMATIC") else _within(_EPOCHS, value, span)


def _numeric_format(value: str, span: Span) -> VariableFormat:
    format = parse_format(value, span)
    if format.is_text or not format.width:
        raise JobError("SET FORMAT needs a numeric format", span, "Write one such as F8.2.")
    return format


# Settings that are followed: the field that holds each, and the reader of its value.
_FOLLOWED: dict[str, tuple[str, Callable[[str, Span], object]]] = {
    "DECIMAL": ("decimal", partial(_chosen, {"DOT": ".", "COMMA": ","})),
    "EPOCH": ("epoch", _epoch),
    "FORMAT": ("format", _numeric_format),
    "FUZZBITS": ("fuzz_bits", partial(_within, _FUZZ_BITS)),
    "LEADZERO": ("leading_zero", partial(_chosen, _SWITCH)),
    "MXLOOPS": ("most_loops", _turns),
    "LOCALE": ("locale", lambda value, _: value),
    "RNG": ("generator", lambda value, _: value.upper()),
}
