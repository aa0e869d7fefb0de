"""The linear rule as PMML 4.4: a regression table for each group, and their softmax."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.products.model_file.contents import StoredModel
from discrim_cli.discriminant.products.prediction_columns import group_code
from discrim_cli.discriminant.sample.indicators import Coding, Indicator, codings_of
from discrim_cli.version import __version__

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def as_pmml(model: StoredModel) -> bytes:
    root = Element("PMML", xmlns="http://www.dmg.org/PMML-4_4", version="4.4")
    _add(_add(root, "Header"), "Application", name="discrim", version=__version__)
    target = " by ".join(factor.name for factor in model.factors)
    codes = [group_code(group) for group in model.groups]

    fields = _add(root, "DataDictionary", numberOfFields=str(len(model.sources) + 1))
    grouping = _add(fields, "DataField", name=target, optype="categorical", dataType="string")
    for code, label in zip(codes, model.labels):
        _add(grouping, "Value", value=code, displayValue=label)
    codings = codings_of(model.predictors)
    for variable in model.sources:
        if variable.key in codings:
            _add_categorical(fields, codings[variable.key])
        else:
            _add_predictor(fields, variable)

    regression = _add(
        root,
        "RegressionModel",
        functionName="classification",
        algorithmName="linear discriminant analysis",
        normalizationMethod="softmax",
    )
    schema = _add(regression, "MiningSchema")
    _add(schema, "MiningField", name=target, usageType="target")
    means = dict(zip((v.key for v in model.predictors), model.training.moments.grand_mean))
    for variable in model.sources:
        field = _add(schema, "MiningField", name=variable.name, invalidValueTreatment="asMissing")
        if model.substitutes_means:
            field.set("missingValueReplacement", repr(float(means[variable.key])))
    _add_outputs(regression, target, codes)
    if codings:
        _add_indicators(_add(regression, "LocalTransformations"), model.predictors)
    _add_tables(regression, model, codes)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _add(parent: Element, tag: str, **attributes: str | float) -> Element:
    texts = {
        key: _NOT_XML.sub("\ufffd", value) if isinstance(value, str) else repr(float(value))
        for key, value in attributes.items()
    }
    return SubElement(parent, tag, texts)


def _add_predictor(fields: Element, variable: Variable) -> None:
    names = {"name": variable.name, "displayName": variable.title}
    field = _add(fields, "DataField", **names, optype="continuous", dataType="double")
    # PMML has no missing range, so what lies either side of it is declared valid.
    for low, high in variable.missing.ranges:
        if math.isfinite(low):
            _add(field, "Interval", closure="openOpen", rightMargin=low)
        if math.isfinite(high):
            _add(field, "Interval", closure="openOpen", leftMargin=high)
    for value in variable.missing.values:
        _add(field, "Value", value=group_code((value,)), property="missing")


def _add_categorical(fields: Element, coding: Coding) -> None:
    """Any other value is invalid, and so is taken as missing."""
    variable = coding.variable
    names = {"name": variable.name, "displayName": variable.title}
    kind = "string" if variable.is_text else "double"
    field = _add(fields, "DataField", **names, optype="categorical", dataType=kind)
    for category in coding.categories:
        _add(field, "Value", value=category)


def _add_indicators(transformations: Element, predictors: Sequence[Variable]) -> None:
    """A CategoricalPredictor would count a missing category as the first."""
    for each in predictors:
        if isinstance(each, Indicator):
            kind = {"optype": "continuous", "dataType": "double"}
            field = _add(transformations, "DerivedField", name=each.name, **kind)
            _add(field, "NormDiscrete", field=each.coding.variable.name, value=each.category)


def _add_outputs(regression: Element, target: str, codes: Sequence[str]) -> None:
    output = _add(regression, "Output")
    kind = {"optype": "categorical", "dataType": "string", "feature": "predictedValue"}
    _add(output, "OutputField", name=f"predicted({target})", **kind)
    kind = {"optype": "continuous", "dataType": "double", "feature": "probability"}
    for code in codes:
        _add(output, "OutputField", name=f"probability({code})", **kind, value=code)


def _add_tables(regression: Element, model: StoredModel, codes: Sequence[str]) -> None:
    all_slopes, at_mean = model.linear_terms
    constants = at_mean - all_slopes @ model.training.moments.grand_mean
    for code, constant, slopes in zip(codes, constants, all_slopes):
        table = _add(regression, "RegressionTable", intercept=constant, targetCategory=code)
        for variable, slope in zip(model.predictors, slopes):
            _add(table, "NumericPredictor", name=variable.name, coefficient=slope)
