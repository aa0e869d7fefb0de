"""AGGREGATE: its node, and the builder of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from lark import Token

from discrim_cli.errors import JobError, did_you_mean
from discrim_cli.syntax.data_list import new_names
from discrim_cli.syntax.get import Settings
from discrim_cli.syntax.merging import KeyedBuilder
from discrim_cli.syntax.nodes import Command, Name, Number, OutputFile, Text, VariableList
from discrim_cli.syntax.procedures import SortKeys
from discrim_cli.syntax.restructuring import Labelled
from discrim_cli.syntax.tokens import abbreviates

# Each function, with how many values follow its variables.
_FUNCTIONS = {
    **dict.fromkeys(("N", "NU", "NMISS", "NUMISS", "FIRST", "LAST", "MIN", "MAX"), 0),
    **dict.fromkeys(("SUM", "MEAN", "MEDIAN", "SD"), 0),
    **{
        scale + test: count
        for scale in "CFP"
        for test, count in {"GT": 1, "LT": 1, "IN": 2, "OUT": 2}.items()
    },
}


class Aggregation(NamedTuple):
    targets: tuple[Labelled, ...]
    function: str
    variables: VariableList = ()
    values: tuple[Number | Text, ...] = ()
    includes_missing: bool = False


@dataclass(frozen=True)
class Aggregate(Command):
    aggregations: tuple[Aggregation, ...]
    file: OutputFile | Text | None = None  # a text names a dataset; None adds to the active one
    keys: tuple[SortKeys, ...] = ()
    overwrites: bool = False
    is_presorted: bool = False
    is_columnwise: bool = False

    takes_datasets = True


class AggregateBuilder(KeyedBuilder):
    breaks = KeyedBuilder.merge_keys

    def target(self, parts: list[Text | Name]) -> Settings:
        return {"file": OutputFile(*parts[0])}

    def active_target(self, parts: list[Any]) -> Settings:
        return self.settings(parts)

    def mode(self, tokens: list[Token]) -> Settings:
        return {"file": None} if tokens[-1] == "ADDVARIABLES" else {}

    def overwrite(self, tokens: list[Token]) -> Settings:
        return {"overwrites": tokens[-1] == "YES"}

    def presorted(self, _: list[Token]) -> Settings:
        return {"is_presorted": True}

    def columnwise(self, _: list[Token]) -> Settings:
        return {"is_columnwise": True}

    def with_missing(self, _: list[Token]) -> bool:
        return True

    def summary_names(self, parts: list[Any]) -> tuple[Labelled, ...]:
        targets: list[Labelled] = []
        for part in parts:
            if isinstance(part, Text):
                targets[-1] = targets[-1]._replace(label=part.value)
            else:
                targets += map(Labelled, new_names((part,)))
        return tuple(targets)

    def summary(self, parts: list[Any]) -> Aggregation:
        targets, name, *rest = parts
        function = next((each for each in _FUNCTIONS if abbreviates(name.text, each)), None)
        if function is None:
            known = f"The functions are {', '.join(_FUNCTIONS)}."
            remedy = did_you_mean(name.text, _FUNCTIONS) or known
            raise JobError(f"AGGREGATE has no function {name.text}", name.span, remedy)
        includes_missing = rest[:1] == [True]
        variables, *values = rest[includes_missing:] or [()]
        if len(values) != _FUNCTIONS[function] or not (variables or function in ("N", "NU")):
            usage = ("", ", value", ", low, high")[_FUNCTIONS[function]]
            cause = f"{function} has the wrong number of arguments"
            raise JobError(cause, name.span, f"Write {function}(variables{usage}).")
        return Aggregation(targets, function, variables, tuple(values), includes_missing)

    def aggregate(self, parts: list[Any]) -> Aggregate:
        aggregations = tuple(part for part in parts if isinstance(part, Aggregation))
        if not aggregations:
            raise self.error("AGGREGATE makes no variable", "Add one, as in /average=MEAN(x).")
        return Aggregate(self.command_span, aggregations, **self.settings(parts))
