"""A model as JSON, in the format that docs/models.md describes."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.products.model_file.contents import (
    FORMAT,
    StoredComponents,
    StoredModel,
)
from discrim_cli.discriminant.products.model_file.fields import is_storable, missing_fields
from discrim_cli.discriminant.products.preparation.storage import as_fields
from discrim_cli.discriminant.sample.indicators import Coding, Indicator, codings_of
from discrim_cli.engine.rules.interface import Training
from discrim_cli.version import __version__


def as_json(model: StoredModel) -> bytes:
    (kind, given), components = model.maker, model.components
    parameters = {each.field: value for each, value in zip(kind.parameters, given)}
    content: dict[str, Any] = {
        "format": FORMAT,
        "version": model.version,
        "written_by": f"discrim {__version__}",
        "rule": {"name": kind.keyword, **parameters},
        "grouping": [
            {"name": each.name, "label": each.label, "is_text": each.is_text, **_labels(each)}
            for each in model.factors
        ],
        "variables": [_predictor(each) for each in model.predictors],
        "categorical": [_coding(each) for each in codings_of(model.predictors).values()],
        "preparation": as_fields(model.preparation),
        "include_user_missing": model.includes_user_missing,
        "substitute_means": model.substitutes_means,
        **_learned(model, model.training),
        "components": components and _components(model, components),
        "costs": model.policy.costs,
        "threshold": model.policy.threshold,
        "typicality": model.spread and model.spread._asdict(),
    }
    for k, values in enumerate(model.groups):
        named = {"values": values, "label": model.labels[k], "prior": model.policy.priors[k]}
        content["groups"][k] = named | content["groups"][k]
    content["functions"]["rotation"] = model.rotation
    return f"{_laid_out(content)}\n".encode()


def _learned(model: StoredModel, training: Training) -> dict[str, Any]:
    moments, functions, _, sample, _ = training
    group_within = moments.group_within if model.maker.needs_group_matrices else None
    # The moments' own origin is a real case, which the file must not give away.
    origin = moments.grand_mean
    means = moments.shifted_means - (origin - moments.origin)
    return {
        "origin": origin,
        "groups": [
            {
                "cases": moments.counts[k],
                "weight": moments.weights[k],
                "means_from_origin": means[k],
                "within": None if group_within is None else group_within[k],
            }
            for k in range(moments.group_count)
        ],
        "within": moments.within if moments.has_products else None,
        **({} if moments.has_products else {"within_squares": moments.within_squares}),
        "functions": {
            "variables": functions.variables,
            "eigenvalues": functions.roots.values,
            "coefficients": functions.coefficients,
        },
        "cases": sample and dict(zip(("values", "groups", "weights"), sample)),
    }


def _components(model: StoredModel, components: StoredComponents) -> dict[str, Any]:
    return {"weights": components.projection.weights, **_learned(model, components.training)}


def _predictor(variable: Variable) -> dict[str, Any]:
    entry = {
        "name": variable.name,
        "label": variable.label,
        **missing_fields(variable.missing),
        **_labels(variable),
    }
    if isinstance(variable, Indicator):
        return {**entry, "indicates": variable.coding.variable.name, "category": variable.category}
    return entry


def _coding(coding: Coding) -> dict[str, Any]:
    variable = coding.variable
    return {**_predictor(variable), "is_text": variable.is_text, "categories": coding.categories}


def _labels(variable: Variable) -> dict[str, Any]:
    pairs = [[code, label] for code, label in variable.value_labels.items() if is_storable(code)]
    return {"value_labels": pairs} if pairs else {}


def _laid_out(value: Any, indent: str = "") -> str:
    """Indented, but with each row of numbers on one line."""
    value, inner = value.tolist() if isinstance(value, np.ndarray) else value, f"{indent}  "
    if isinstance(value, dict):
        marks, lines = "{}", [f'"{key}": {_laid_out(each, inner)}' for key, each in value.items()]
    elif isinstance(value, list) and value and isinstance(value[0], list | dict):
        marks, lines = "[]", [_laid_out(each, inner) for each in value]
    else:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    return f"{marks[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{marks[1]}"
