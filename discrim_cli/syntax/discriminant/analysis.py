"""Builds the subcommands that belong to one ANALYSIS."""

from __future__ import annotations

from typing import Any, NamedTuple

from lark import Token

from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.builder import Builder
from discrim_cli.syntax.discriminant.methods import checked_call, distinct
from discrim_cli.syntax.discriminant.plan import (
    SAVED_KINDS,
    KeywordCall,
    Level,
    Numbers,
    Reduce,
    Saved,
)
from discrim_cli.syntax.discriminant.values import Check, between, not_negative, whole
from discrim_cli.syntax.nodes import (
    Keyword,
    Name,
    NameRange,
    Number,
    OutputFile,
    Text,
    VariableList,
)
from discrim_cli.syntax.tokens import abbreviates, joined

MAX_LIST = 1_000_000
LIMIT_CHECKS: dict[str, Check] = {
    "TOLERANCE": between,
    "MAXSTEPS": whole,
    "FIN": not_negative,
    "FOUT": not_negative,
    "PIN": between,
    "POUT": between,
    "VIN": not_negative,
    "STOP": whole,
    "R2IN": between,
    "R2OUT": between,
    "THRESHOLD": between,
}


class Setting(NamedTuple):
    """A value for one field of the plan, named as its subcommand is."""

    field: str
    value: Any
    span: Span


def list_span(variables: VariableList) -> Span:
    first = variables[0]
    return first.first.span if isinstance(first, NameRange) else first.span


class AnalysisBuilder(Builder):
    method_word = limit_word = priors_word = each = direction_word = rule_word = Builder.keyword
    reduce_word = standardize = Builder.keyword

    def analysis(self, levels: list[Level]) -> Setting:
        return Setting("levels", tuple(levels), list_span(levels[0].variables))

    def default_level(self, parts: list[VariableList]) -> Level:
        return Level(parts[0], 1)

    def level(self, parts: list[Any]) -> Level:
        return Level(parts[0], whole(parts[1], "an inclusion level", 0, 99))

    def method(self, words: list[Keyword]) -> Setting:
        return Setting("method", words[0], words[0].span)

    def limit(self, parts: list[Any]) -> Setting:
        keyword, number = parts
        LIMIT_CHECKS[keyword.word](number, keyword.word)
        return Setting(keyword.word.lower(), number, keyword.span)

    def functions(self, numbers: list[Number]) -> Setting:
        if len(numbers) > 3:
            raise JobError(
                "FUNCTIONS takes three numbers at most",
                numbers[3].span,
                "Give the count, the cumulative percentage and the significance.",
            )
        whole(numbers[0], "the number of functions")
        for number, subject, high in zip(numbers[1:], ("percentage", "significance"), (100, 1)):
            between(number, f"the {subject} of FUNCTIONS", 0, high)
        return Setting("functions", self.coefficients(numbers), numbers[0].span)

    def repeated(self, numbers: list[Number]) -> tuple[int, Number]:
        not_negative(numbers[-1], "a value of this list")
        return whole(numbers[0], "a repeat count", 1, MAX_LIST) if numbers[1:] else 1, numbers[-1]

    def priors(self, parts: list[Any]) -> Setting:
        value = parts[0] if isinstance(parts[0], Keyword) else number_list(parts)
        return Setting("priors", value, value.span)

    def saved(self, parts: list[Any]) -> list[Saved]:
        name = next((part for part in parts if isinstance(part, Name)), None)
        by_group = any(isinstance(part, Token) and part == "BY" for part in parts)
        parts = parts[:-2] if by_group else parts
        # Where a name may stand, a shortened keyword arrives as one.
        shortened = [kind for kind in SAVED_KINDS if name and abbreviates(name.text, kind)]
        if shortened and len(parts) == 2 and shortened[0] != parts[0]:
            requests = [Saved(str(parts[0])), Saved(shortened[0], by_group=by_group)]
        else:
            requests = [Saved(str(parts[0]), name and Text(*name), by_group)]
        if by_group and not requests[-1].kind.endswith("PROBS"):
            cause = "only probabilities can be named for their groups"
            raise JobError(cause, self.span(parts[0]), "Write PROBS BY GROUP.")
        return requests

    def save(self, parts: list[list[Saved]]) -> Setting:
        requests = tuple(request for part in parts for request in part)
        if len({request.kind for request in requests}) < len(requests):
            raise JobError("SAVE repeats a keyword", self.command_span, "Give each once.")
        return Setting("save", requests, self.command_span)

    def outfile(self, parts: list[Text | Name]) -> Setting:
        return Setting("outfile", OutputFile(*parts[0]), parts[0].span)

    def coefficients(self, numbers: list[Number]) -> Numbers:
        span = joined(numbers[0].span, numbers[-1].span)
        return Numbers(tuple(number.value for number in numbers), span)

    def contrast(self, parts: list[Numbers | Keyword]) -> Setting:
        return Setting("contrasts", tuple(parts), parts[0].span)

    def direction(self, parts: list[Keyword | Number]) -> Setting:
        part = parts[0]
        if isinstance(part, Number):
            call = KeywordCall("BEST", (whole(part, "the size of a subset"),), part.span)
        else:
            call = KeywordCall(part.word, (), part.span)
        return Setting("direction", call, call.span)

    def named_rule(self, parts: list[Any]) -> KeywordCall:
        return checked_call(parts[0], parts[1:])

    def predictive(self, tokens: list[Token]) -> KeywordCall:
        covariance = "SEPARATE" if "SEPARATE" in tokens else "POOLED"
        return KeywordCall(f"PREDICTIVE({covariance})", (), self.span(tokens[0]))

    def rule(self, calls: list[KeywordCall]) -> Setting:
        return Setting("rule", distinct(calls, by_word=False), calls[0].span)

    def reduce(self, parts: list[Any]) -> Setting:
        method, *rest = parts
        counts = (
            whole(each, "the number of components") for each in rest if isinstance(each, Number)
        )
        standardizes = any(isinstance(each, Keyword) for each in rest)
        asked = Reduce(method.word, next(counts, None), standardizes, method.span)
        return Setting("reduce", asked, method.span)

    def costs(self, repeats: list[tuple[int, Number]]) -> Setting:
        costs = number_list(repeats)
        return Setting("costs", costs, costs.span)


def number_list(repeats: list[tuple[int, Number]]) -> Numbers:
    span = joined(repeats[0][1].span, repeats[-1][1].span)
    if sum(count for count, _ in repeats) > MAX_LIST:
        raise JobError(f"this list has over {MAX_LIST:,} values", span, "Check its repeat counts.")
    return Numbers(tuple(n.value for count, n in repeats for _ in range(count)), span)
