"""A preparation in the model file's JSON, both ways. Nothing that is read is trusted."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from discrim_cli.data.dictionary import UserMissing, Value
from discrim_cli.data.settings import Settings
from discrim_cli.discriminant.products.model_file.fields import (
    Damaged,
    JsonField,
    is_storable,
    missing_fields,
)
from discrim_cli.discriminant.products.preparation.compiled import CompiledStep
from discrim_cli.discriminant.products.preparation.steps import (
    Operand,
    Preparation,
    PreparationStep,
)
from discrim_cli.errors import JobError, Span
from discrim_cli.syntax.formats import parse_format


def as_fields(preparation: Preparation) -> list[dict[str, Any]]:
    return [_step_fields(step) for step in preparation.steps]


def _step_fields(step: PreparationStep) -> dict[str, Any]:
    fields = {
        "name": step.name,
        "is_text": step.is_text,
        "format": step.format,
        "is_final": step.is_final,
    }
    if step.is_column:
        return {"kind": "column", **fields, **_code_fields(step.declared, step.labels)}
    fields["is_in_place"] = step.is_in_place
    if step.obstacle:
        return {"kind": "omitted", **fields, "reason": step.obstacle}
    settings = step.settings
    return {
        "kind": "command",
        **fields,
        "command": step.command,
        "reads": [
            {"step": place, **_code_fields(missing, labels)}
            for place, missing, labels in step.operands
        ],
        "lists_all": step.lists_all,
        "previous": step.previous,
        "conditions": [list(condition) for condition in step.conditions],
        "settings": {
            "decimal_comma": settings.decimal == ",",
            "epoch": settings.epoch,
            "fuzz_bits": settings.fuzz_bits,
            "leading_zero": settings.leading_zero,
        },
    }


def _code_fields(missing: UserMissing, labels: Mapping[Value, str]) -> dict[str, Any]:
    pairs = [[code, label] for code, label in labels.items() if is_storable(code)]
    return {**missing_fields(missing), "value_labels": pairs}


def read_preparation(field: JsonField | None) -> Preparation:
    if field is None:
        return Preparation(is_recorded=False)
    steps: list[PreparationStep] = []
    for each in field.items():
        try:
            step = _step(each, steps)
            if step.command:
                CompiledStep(steps, step, {})
        except JobError as error:
            raise Damaged(f"in {each.path}, {error.cause}") from None
        steps.append(step)
    preparation = Preparation(steps)
    is_distinct = len(preparation.finals) == sum(step.is_final for step in steps)
    field.require(is_distinct, "a list with one final step for a name")
    return preparation


def _step(field: JsonField, earlier: Sequence[PreparationStep]) -> PreparationStep:
    kind, name, is_text = field.get("kind"), field.get("name"), field.get("is_text").flag()
    kind.require(kind.text() in ("column", "command", "omitted"), "column, command or omitted")
    name.require(name.text(), "a name")
    format = field.get("format").text()
    if format and is_text:
        field.get("format").require(parse_format(format, Span("")).is_text, "a format for text")
    step = PreparationStep(name.text(), is_text, format, is_final=field.get("is_final").flag())
    if kind.text() == "column":
        return replace(step, declared=field.missing(is_text), labels=_labels(field, is_text))
    step = replace(step, is_in_place=field.get("is_in_place").flag())
    words = field.get("reason" if kind.text() == "omitted" else "command")
    words.require(words.text(), "more than an empty text")
    if kind.text() == "omitted":
        return replace(step, obstacle=words.text())
    previous = field.get("previous")
    conditions = (each.items(2) for each in field.get("conditions").items())
    return replace(
        step,
        command=words.text(),
        operands=tuple(_operand(each, earlier) for each in field.get("reads").items()),
        previous=None if previous.value is None else _place(previous, earlier, is_text),
        conditions=tuple((_place(at, earlier, False), holds.flag()) for at, holds in conditions),
        lists_all=field.get("lists_all").flag(),
        settings=_settings(field.get("settings")),
    )


def _place(
    field: JsonField, earlier: Sequence[PreparationStep], is_text: bool | None = None
) -> int:
    """Only an earlier step can be named, so no step waits for itself."""
    place = field.number()
    field.require(place.is_integer() and 0 <= place < len(earlier), "the place of an earlier step")
    is_fit = is_text in (None, earlier[int(place)].is_text)
    field.require(is_fit, f"a step that gives {'text' if is_text else 'numbers'}")
    return int(place)


def _operand(field: JsonField, earlier: Sequence[PreparationStep]) -> Operand:
    place = _place(field.get("step"), earlier)
    is_text = earlier[place].is_text
    return Operand(place, field.missing(is_text), _labels(field, is_text))


def _labels(field: JsonField, is_text: bool) -> dict[Value, str]:
    pairs = (each.items(2) for each in field.get("value_labels").items())
    return {code.datum(is_text): label.text() for code, label in pairs}


def _settings(field: JsonField) -> Settings:
    return Settings(
        decimal="," if field.get("decimal_comma").flag() else ".",
        epoch=int(field.get("epoch").number(1, 9999)),
        fuzz_bits=int(field.get("fuzz_bits").number(0, 20)),
        leading_zero=field.get("leading_zero").flag(),
    )
