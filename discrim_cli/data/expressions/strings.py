"""Functions of text. Places count characters from 1."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.expressions.conversion import each, reader, writer
from discrim_cli.data.expressions.terms import (
    MANY,
    Cases,
    Function,
    Term,
    WrongType,
    require_numbers,
)
from discrim_cli.errors import JobError
from discrim_cli.syntax.expression import Call
from discrim_cli.syntax.formats import LONGEST_TEXT, VariableFormat, parse_format
from discrim_cli.syntax.nodes import Text

_NUMBERS = ("start", "length", "count")  # the arguments that are not text


def _textual(
    operation: Callable[..., str | float], usage: str, optional: int = 0, *, is_text: bool = True
) -> Function:
    names = [name.strip("[] ") for name in usage.split(",")]

    def compile(call: Call, arguments: list[Term]) -> Term:
        for name, argument in zip(names, arguments):
            (require_numbers if name in _NUMBERS else _require_text)(call.function, argument)

        def evaluate(cases: Cases) -> Column:
            result = each(operation, *(argument.evaluate(cases) for argument in arguments))
            return result if is_text else result.astype(np.float64)

        return Term(evaluate, call.span, is_text)

    return Function(usage, range(len(names) - optional, len(names) + 1), compile)


def _require_text(user: str, *terms: Term) -> None:
    for term in terms:
        if not term.is_text:
            remedy = "Write text in quotes, or convert the number with STRING."
            raise WrongType(f"{user} needs text, but this is a number", term.span, remedy)


def _concat(call: Call, arguments: list[Term]) -> Term:
    _require_text(call.function, *arguments)

    def join(*texts: str) -> str:
        return "".join(texts)[:LONGEST_TEXT]

    def evaluate(cases: Cases) -> Column:
        result = arguments[0].evaluate(cases)
        for argument in arguments[1:]:
            result = each(join, result, argument.evaluate(cases))
        return result

    return Term(evaluate, call.span, is_text=True)


def _substring(text: str, start: float, length: float = LONGEST_TEXT) -> str:
    return text[int(start) - 1 :][: int(length)] if start >= 1 and length >= 1 else ""


def _finding(find: Callable[[str, str], int], pick: Callable[..., int]) -> Function:
    def place(text: str, sought: str, length: float | None = None) -> float:
        size = len(sought) if length is None else length
        if not size >= 1 or size % 1 or len(sought) % size:
            return math.nan
        pieces = (sought[at : at + int(size)] for at in range(0, len(sought), int(size)))
        return pick(filter(None, (find(text, piece) + 1 for piece in pieces)), default=0)

    return _textual(place, "text, sought[, length]", 1, is_text=False)


def _padding(*, in_front: bool) -> Function:
    def padded(text: str, length: float, filler: str = " ") -> str:
        if not (length <= LONGEST_TEXT and filler):
            return ""
        padding = filler * (int(max(length - len(text), 0)) // len(filler))  # whole copies only
        return padding + text if in_front else text + padding

    return _textual(padded, "text, length[, filler]", 1)


def _trimming(remove: Callable[[str, str], str]) -> Function:
    def trim(text: str, filler: str = " ") -> str:
        while (shorter := remove(text, filler)) != text:
            text = shorter
        return text

    return _textual(trim, "text[, filler]", 1)


def _replace(text: str, old: str, new: str, count: float = LONGEST_TEXT) -> str:
    if not (old and count >= 1):
        return text
    # Further replacements would only make text that is cut off.
    most = LONGEST_TEXT // max(len(new), 1) + 1
    return text.replace(old, new, int(min(count, most)))[:LONGEST_TEXT]


def _format_of(call: Call) -> VariableFormat:
    last = call.arguments[-1]
    if not isinstance(last, Text):
        raise JobError(f"{call.function} needs a format", call.span, "Write one such as F8.2.")
    return parse_format(*last)


def _number(call: Call, arguments: list[Term]) -> Term:
    source, read = arguments[0], reader(_format_of(call), implies_decimals=True)
    _require_text(call.function, source)
    return Term(lambda cases: read(source.evaluate(cases), cases.settings), call.span)


def _string(call: Call, arguments: list[Term]) -> Term:
    source, write = arguments[0], writer(_format_of(call))
    require_numbers(call.function, source)
    return Term(
        lambda cases: write(source.evaluate(cases), cases.settings), call.span, is_text=True
    )


def _value_label(call: Call, arguments: list[Term]) -> Term:
    key = arguments[0].key
    if key is None:
        raise JobError("VALUELABEL takes a variable", call.span, "Give the variable's name alone.")

    def evaluate(cases: Cases) -> Column:
        labels = cases.dictionary.by_key[key].value_labels
        return each(lambda value: labels.get(value, ""), cases.batch.columns[key])

    return Term(evaluate, call.span, is_text=True)


_BY_CHARACTER = {
    "INDEX": _finding(str.find, min),
    "RINDEX": _finding(str.rfind, max),
    "LPAD": _padding(in_front=True),
    "RPAD": _padding(in_front=False),
    "SUBSTR": _textual(_substring, "text, start[, length]", 1),
}
FUNCTIONS = {
    **_BY_CHARACTER,
    **{f"CHAR.{name}": function for name, function in _BY_CHARACTER.items()},
    "CHAR.LENGTH": _textual(lambda text: len(text.rstrip(" ")), "text", is_text=False),
    "LENGTH": _textual(lambda text: len(text.encode()), "text", is_text=False),
    "CONCAT": Function("text, ...", range(1, MANY), _concat),
    "LOWER": _textual(str.lower, "text"),
    "UPCASE": _textual(str.upper, "text"),
    "UPPER": _textual(str.upper, "text"),
    "LTRIM": _trimming(str.removeprefix),
    "RTRIM": _trimming(str.removesuffix),
    "REPLACE": _textual(_replace, "text, old, new[, count]", 1),
    "NUMBER": Function("text, format", range(2, 3), _number),
    "STRING": Function("number, format", range(2, 3), _string),
    "VALUELABEL": Function("variable", range(1, 2), _value_label),
}
