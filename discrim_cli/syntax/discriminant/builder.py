"""Builds the DISCRIMINANT command from its subcommands."""

from __future__ import annotations

import math
from dataclasses import fields
from itertools import pairwise
from typing import Any

from lark import Token

from discrim_cli.catalogue.statistics import keywords_meant_by
from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.discriminant.analysis import AnalysisBuilder, Setting, list_span
from discrim_cli.syntax.discriminant.methods import checked_call, distinct
from discrim_cli.syntax.discriminant.old_numbers import numbered_settings
from discrim_cli.syntax.discriminant.plan import (
    ActiveData,
    Analysis,
    Discriminant,
    Factor,
    KeywordCall,
    Keywords,
    Select,
)
from discrim_cli.syntax.discriminant.values import exclusive, whole
from discrim_cli.syntax.nodes import (
    InputFile,
    Keyword,
    Name,
    Number,
    OutputFile,
    Text,
    VariableList,
)

ANALYSIS_FIELDS = {field.name for field in fields(Analysis)}
CUMULATIVE = {"old_numbers", "contrasts", "exclude", "categorical"}
REQUIRED = {"groups": "GROUPS=name(min,max)", "variables": "/VARIABLES=names"}


class DiscriminantBuilder(AnalysisBuilder):
    missing_word = history_word = classify_word = rotate_word = AnalysisBuilder.keyword
    statistic = plot_word = resampling_word = weights_word = AnalysisBuilder.keyword

    def discriminant(self, subcommands: list[Setting | list[Setting]]) -> Discriminant:
        overall: dict[str, Any] = {}
        blocks: list[dict[str, Any]] = []
        for subcommand in subcommands:
            for setting in subcommand if isinstance(subcommand, list) else [subcommand]:
                # The first analysis needs no ANALYSIS to open it, but OUTFILE alone is none.
                if (
                    setting.field == "levels"
                    and blocks
                    and blocks[-1].keys() == {"span", "outfile"}
                ):
                    blocks[-1]["span"] = setting.span
                elif setting.field == "levels" or (setting.field in ANALYSIS_FIELDS and not blocks):
                    blocks.append({"span": setting.span})
                _store(blocks[-1] if setting.field in ANALYSIS_FIELDS else overall, setting)
        for field, example in REQUIRED.items():
            if field not in overall:
                raise JobError(
                    f"DISCRIMINANT has no {field.upper()} subcommand",
                    self.command_span,
                    f"Add {example}.",
                )
        analyses = tuple(Analysis(**block) for block in blocks or [{"span": self.command_span}])
        command = Discriminant(self.command_span, analyses=analyses, **overall)
        exclusive(command.missing, ("EXCLUDE", "INCLUDE"))
        exclusive(command.history, ("STEP", "NONE", "NOSTEP"))
        exclusive(command.history, ("END", "NONE", "NOEND"))
        exclusive(command.rotate, ("NONE", "COEFF", "STRUCTURE"))
        exclusive(command.classify, ("POOLED", "SEPARATE"))
        exclusive(command.classify, ("NONMISSING", "UNSELECTED", "UNCLASSIFIED"))
        return command

    def groups(self, factors: list[Factor]) -> Setting:
        return Setting("groups", tuple(factors), factors[0].name.span)

    def factor(self, parts: list[Any]) -> Factor:
        name, *ends = parts
        if not ends:
            return Factor(name, None)
        low, high = (whole(end, "a group code", -math.inf) for end in ends)
        if low >= high:
            raise JobError(
                f"the codes from {low} to {high} make fewer than two groups",
                ends[0].span,
                f"Give the lowest code and then the highest, as in {name.text}(1,3).",
            )
        return Factor(name, (low, high))

    def predictors(self, parts: list[VariableList]) -> Setting:
        return Setting("variables", parts[0], list_span(parts[0]))

    def exclude(self, parts: list[VariableList]) -> Setting:
        return Setting("exclude", parts[0], list_span(parts[0]))

    def categorical(self, parts: list[VariableList]) -> Setting:
        return Setting("categorical", parts[0], list_span(parts[0]))

    def case_id(self, names: list[Name]) -> Setting:
        return Setting("id", names[0], names[0].span)

    def positive(self, values: list[Number | Text]) -> Setting:
        return Setting("positive", values[0], values[0].span)

    def select(self, parts: list[Any]) -> Setting:
        return Setting("select", Select(*parts), parts[0].span)

    def missing(self, words: list[Keyword]) -> Setting:
        return self._keywords("missing", words)

    def history(self, words: list[Keyword]) -> Setting:
        return self._keywords("history", words)

    def classify(self, words: list[Keyword]) -> Setting:
        return self._keywords("classify", words)

    def rotate(self, words: list[Keyword]) -> Setting:
        return self._keywords("rotate", words or [Keyword("COEFF", self.command_span)])

    def statistics(self, parts: list[Keyword | Number]) -> list[Setting]:
        parts = parts or [Keyword(word, self.command_span) for word in ("MEAN", "STDDEV", "UNIVF")]
        words = [
            Keyword(member, part.span)
            for part in parts
            if isinstance(part, Keyword)
            for member in keywords_meant_by(part.word)
        ]
        numbers = [part for part in parts if isinstance(part, Number)]
        old = [setting for number in numbers for setting in numbered_settings("STATISTICS", number)]
        return [self._keywords("statistics", words), *old]

    def options(self, numbers: list[Number]) -> list[Setting]:
        return [setting for number in numbers for setting in numbered_settings("OPTIONS", number)]

    def plotted_functions(self, numbers: list[Number]) -> Setting:
        across, up = (whole(number, "the number of a function") for number in numbers)
        if across == up:
            remedy = "Name two, as in FUNCTIONS(1,3)."
            raise JobError(
                f"function {up} cannot be plotted against itself", numbers[1].span, remedy
            )
        return Setting("plotted_functions", tuple(numbers), numbers[0].span)

    def plot(self, parts: list[Keyword | Number | Setting]) -> list[Setting]:
        words = Keywords(part for part in parts if isinstance(part, Keyword))
        axes = [part for part in parts if isinstance(part, Setting)]
        if words.has("ALL") or not words:
            usual = ("COMBINED",) if axes else ("COMBINED", "CASES")
            plots = ("COMBINED", "SEPARATE", "MAP", "CASES") if words else usual
            words = Keywords(Keyword(word, self.command_span) for word in plots)
        settings = [self._keywords("plot", list(words)), *axes]
        for before, number in pairwise(parts):
            if isinstance(number, Number):
                if before[0] != "CASES":
                    raise JobError("only CASES takes a number", number.span, "Write CASES(n).")
                whole(number, "the number of cases")
                settings.append(Setting("case_limit", number, number.span))
        return settings

    def matrix(self, settings: list[Setting]) -> list[Setting]:
        return settings

    def matrix_file(self, parts: list[Any]) -> Setting:
        direction, _, file, _ = parts
        named = InputFile if direction == "IN" else OutputFile
        node = ActiveData(self.span(file)) if file == "*" else named(*file)
        return Setting(f"matrix_{direction.lower()}", node, node.span)

    def resampling(self, parts: list[Any]) -> KeywordCall:
        return checked_call(parts[0], parts[1:])

    def validate(self, calls: list[KeywordCall]) -> Setting:
        if all(call.word == "SEED" for call in calls):
            calls = [KeywordCall("LOO", (), self.command_span), *calls]
        return Setting("validate", distinct(calls, by_word=True), calls[0].span)

    def writeup(self, tokens: list[Token]) -> Setting:
        return Setting("writeup", self.keyword(tokens), self.span(tokens[0]))

    def summary(self, tokens: list[Token]) -> Setting:
        return Setting("summary", self.keyword(tokens[-1:]), self.span(tokens[0]))

    def subjects(self, names: list[Name]) -> Setting:
        return Setting("subjects", names[0], names[0].span)

    def weights(self, words: list[Keyword]) -> Setting:
        return Setting("weights", words[0], words[0].span)

    def _keywords(self, field: str, words: list[Keyword]) -> Setting:
        span: Span = words[0].span if words else self.command_span
        return Setting(field, Keywords(words), span)


def _store(values: dict[str, Any], setting: Setting) -> None:
    field, value, span = setting
    if field not in values:
        values[field] = value
    elif field in CUMULATIVE or isinstance(value, Keywords):
        values[field] = type(value)((*values[field], *value))
    else:
        remedy = (
            "Start another ANALYSIS for the second." if field in ANALYSIS_FIELDS else "Keep one."
        )
        raise JobError(f"{field.upper().replace('_', ' ')} is given twice", span, remedy)
