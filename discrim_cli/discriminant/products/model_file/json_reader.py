"""Loads a model file, and trusts nothing in it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from discrim_cli.catalogue.rules import RULES, Domain
from discrim_cli.data.dictionary import UserMissing, Value, Variable
from discrim_cli.discriminant.products.model_file.contents import (
    FORMAT,
    NEWEST_VERSION,
    StoredComponents,
    StoredModel,
)
from discrim_cli.discriminant.products.model_file.fields import Damaged, JsonField
from discrim_cli.discriminant.products.preparation.storage import read_preparation
from discrim_cli.discriminant.sample.grouping import MAX_GROUPS
from discrim_cli.discriminant.sample.indicators import Coding, Indicator, sources_of
from discrim_cli.engine.arrays import Matrix
from discrim_cli.engine.canonical import Functions, Roots
from discrim_cli.engine.decision import Policy
from discrim_cli.engine.failure import Unsupported
from discrim_cli.engine.moments import NO_PRODUCTS, Moments
from discrim_cli.engine.rules.interface import RuleMaker, Sample, Training
from discrim_cli.engine.typicality import Spread
from discrim_cli.engine.whitening import whitening
from discrim_cli.engine.wide.components import Projection
from discrim_cli.errors import DataError, Span

_WRITE_ONE = "A job writes one with /OUTFILE=MODEL('name.json')."
_WRITE_AGAIN = "Copy it again, or run the job that wrote it."
_SLACK = 1e-6  # what rounding may leave of an identity


def load_model(name: str) -> StoredModel:
    root = _parsed(name)
    try:
        version = root.get("version")
        if version.number(1) > NEWEST_VERSION:
            cause = f"the model's format is version {version.value:g}, and this discrim reads"
            raise DataError(
                f"{cause} up to version {NEWEST_VERSION}", Span(name), "Upgrade discrim."
            )
        with np.errstate(over="raise", invalid="raise"):
            model = _model(root)
            model.classify(model.training.moments.means)
        return model
    except Damaged as damage:
        fault = str(damage)
    except Unsupported as failure:
        fault = failure.cause.replace("{group}", str((failure.group or 0) + 1))
    except (ArithmeticError, np.linalg.LinAlgError):
        fault = "its numbers are too large or too small to calculate with"
    raise DataError(f"the model is damaged: {fault}", Span(name), _WRITE_AGAIN)


def _parsed(name: str) -> JsonField:
    try:
        with Path(name).open("rb") as file:
            # Data named here by mistake may be far too large to read whole.
            start = file.read(4096).removeprefix(b"\xef\xbb\xbf")
            content = start + file.read() if start.lstrip().startswith(b"{") else b"null"
    except OSError as error:
        cause = f"cannot read the model: {str(error.strerror).lower()}"
        raise DataError(cause, Span(name), _WRITE_ONE) from None
    if b"<PMML" in start and content == b"null":
        raise DataError("this is PMML, which is for other programs", Span(name), _WRITE_ONE)
    try:
        value = json.loads(content.decode(), parse_int=float)
    except (ValueError, RecursionError) as error:
        span = Span(name, getattr(error, "lineno", 0), getattr(error, "colno", 0))
        cause = "the model is damaged: it is cut short, or is not valid JSON"
        raise DataError(cause, span, _WRITE_AGAIN) from None
    if not isinstance(value, dict) or value.get("format") != FORMAT:
        remedy = f"Write discrim --apply MODEL DATA. {_WRITE_ONE}"
        raise DataError("this is not a model file of discrim's", Span(name), remedy)
    return JsonField(value)


def _model(root: JsonField) -> StoredModel:
    factors = [_variable(each, each.get("is_text").flag()) for each in root.get("grouping").items()]
    predictors = _predictors(root)
    sources = sources_of(predictors)
    names = {variable.name.casefold() for variable in (*factors, *sources)}
    columns = {
        (each.key, each.category if isinstance(each, Indicator) else None) for each in predictors
    }
    root.get("grouping").require(factors, "a list of at least 1")
    is_distinct = (
        predictors and len(names) == len(factors) + len(sources) and len(columns) == len(predictors)
    )
    root.get("variables").require(is_distinct, "a list of at least 1, each with a name of its own")
    groups = root.get("groups").items()
    values = [_values(group.get("values"), factors) for group in groups]
    is_distinct = 2 <= len(set(values)) == len(values) <= MAX_GROUPS
    root.get("groups").require(is_distinct, f"a list of 2 to {MAX_GROUPS:,} different groups")

    maker, policy = _maker(root.get("rule")), _policy(root)
    reduced = root.optional("components")
    training = _training(root, len(predictors), None if reduced else maker, policy)
    components = _components(reduced, training, maker, policy) if reduced else None
    return StoredModel(
        factors,
        values,
        [group.get("label").text() for group in groups],
        predictors,
        root.get("include_user_missing").flag(),
        root.get("substitute_means").flag(),
        maker,
        training,
        _rotation(root.get("functions").get("rotation"), training.functions.count),
        policy,
        _spread(root.optional("typicality")),
        read_preparation(root.optional("preparation")),
        components,
    )


def _training(root: JsonField, p: int, maker: RuleMaker | None, policy: Policy) -> Training:
    """Without a `maker`, no rule is made of it: that has the components."""
    root.get("groups").items(len(policy.priors))
    moments = _moments(root, p, None if maker and maker.kind.shrinks else maker)
    functions = _functions(root.get("functions"), moments, not maker or maker.kind.needs_tolerance)
    sample = _sample(root.get("cases"), moments) if maker and maker.needs_cases else None
    return Training(moments, functions, policy.priors, sample)


def _components(
    field: JsonField, outer: Training, maker: RuleMaker, policy: Policy
) -> StoredComponents:
    origin = outer.moments.origin
    weights = field.get("weights").array(len(origin), None)
    training = _training(field, weights.shape[1], maker, policy)
    return StoredComponents(Projection(origin, weights), training)


def _variable(field: JsonField, is_text: bool, missing: UserMissing | None = None) -> Variable:
    name = field.get("name").text()
    field.get("name").require(name, "a name")
    pairs = [each.items(2) for each in _list(field, "value_labels")]
    labels = {code.datum(is_text): label.text() for code, label in pairs}
    title = field.get("label").text()
    return Variable(name, name, is_text, title, labels, missing or UserMissing())


def _list(field: JsonField, key: str) -> list[JsonField]:
    """One that older files lack."""
    return found.items() if (found := field.optional(key)) else []


def _predictors(root: JsonField) -> list[Variable]:
    codings = {each.variable.name: each for each in map(_coding, _list(root, "categorical"))}
    predictors: list[Variable] = []
    for field in root.get("variables").items():
        variable = _predictor(field)
        if source := field.optional("indicates"):
            source.require(source.text() in codings, "the name of a categorical variable")
            coding = codings[source.text()]
            category = field.get("category").datum(coding.variable.is_text)
            field.get("category").require(category in coding.categories, "one of the categories")
            variable = Indicator(variable.name, source.text(), coding=coding, category=category)
        predictors.append(variable)
    plain = {each.key for each in predictors if not isinstance(each, Indicator)}
    root.get("variables").require(plain.isdisjoint(codings), "free of the categorical variables")
    return predictors


def _coding(field: JsonField) -> Coding:
    variable, listed = _predictor(field, field.get("is_text").flag()), field.get("categories")
    categories = tuple(each.datum(variable.is_text) for each in listed.items())
    listed.require(0 < len(set(categories)) == len(categories), "a list of different values")
    return Coding(variable, categories)


def _spread(field: JsonField | None) -> Spread | None:
    return field and Spread(field.get("atypical").number(0, 1), field.get("reach").number(0))


def _predictor(field: JsonField, is_text: bool = False) -> Variable:
    return _variable(field, is_text, field.missing(is_text))


def _values(field: JsonField, factors: Sequence[Variable]) -> tuple[Value, ...]:
    pairs = zip(factors, field.items(len(factors)))
    return tuple(each.datum(factor.is_text) for factor, each in pairs)


def _maker(rule: JsonField) -> RuleMaker:
    keyword = rule.get("name").text()
    rule.get("name").require(keyword in RULES, f"one of {', '.join(RULES)}")
    kind = RULES[keyword]
    given = (_parameter(rule.get(each.field), each.domain) for each in kind.parameters)
    return RuleMaker(kind, tuple(given))


def _parameter(field: JsonField, domain: Domain) -> float:
    value = field.number(0, 1) if domain is Domain.SHARE else field.positive()
    field.require(domain is not Domain.COUNT or value.is_integer(), "a whole number")
    return value


def _policy(root: JsonField) -> Policy:
    priors = np.array([group.get("prior").number(0, 1) for group in root.get("groups").items()])
    if abs(priors.sum() - 1) > _SLACK:
        raise Damaged(f"the priors sum to {priors.sum():g}")
    field = root.get("costs")
    costs = None if field.value is None else field.array(len(priors), len(priors))
    field.require(costs is None or costs.min() >= 0, "free of negative numbers")
    return Policy(priors, costs, root.get("threshold").number(0, 1))


def _moments(root: JsonField, p: int, maker: RuleMaker | None) -> Moments:
    """Without a `maker`, they have no cross-products."""
    groups = root.get("groups").items()
    within = _cross_products(root.get("within"), p) if maker else NO_PRODUCTS
    if maker and maker.kind.needs_tolerance:
        root.get("within").require(whitening(within).rank == p, "positive definite")
    by_group, squares = None, np.full((len(groups), p), np.nan)  # no rule reads `squares`
    if not maker:
        squares[:] = root.get("within_squares").array(p) / len(groups)  # only their sum is read
        root.get("within_squares").require(squares.min() >= 0, "free of negative numbers")
    elif maker.needs_group_matrices:
        by_group = np.array([_cross_products(group.get("within"), p) for group in groups])
        is_sum = _is_near(by_group.sum(axis=0), within)
        root.get("within").require(is_sum, "the sum of the groups' matrices")
    moments = Moments(
        root.get("origin").array(p),
        np.array([group.get("cases").positive() for group in groups]),
        np.array([group.get("weight").positive() for group in groups]),
        np.array([group.get("means_from_origin").array(p) for group in groups]),
        squares,
        within,
        by_group,
    )
    if moments.error_df <= 0:
        raise Damaged("the groups' weights leave no degrees of freedom")
    return moments


def _cross_products(field: JsonField, p: int) -> Matrix:
    matrix = field.array(p, p)
    is_valid = np.diag(matrix).min() >= 0 and _is_near(matrix.T, matrix)
    if is_valid:
        scale = np.sqrt(np.where(np.diag(matrix) > 0, np.diag(matrix), 1))
        is_valid = np.linalg.eigvalsh(matrix / scale / scale[:, None])[0] > -_SLACK
    field.require(is_valid, "symmetric and positive semidefinite")
    return matrix


def _is_near(matrix: Matrix, model: Matrix) -> bool:
    scale = np.sqrt(np.diag(model))
    return bool((np.abs(matrix - model) <= _SLACK * np.outer(scale, scale)).all())


def _functions(field: JsonField, moments: Moments, has_all: bool) -> Functions:
    p = len(moments.origin)
    variables = field.get("variables").indices(p, p if has_all else None)
    field.get("variables").require((np.diff(variables) > 0).all(), "in ascending order")
    eigenvalues = field.get("eigenvalues").array(None)
    coefficients = field.get("coefficients").array(len(variables), None)
    is_few = coefficients.shape[1] <= len(eigenvalues)
    field.get("coefficients").require(is_few, "no wider than the list of eigenvalues")
    standardized = coefficients * np.sqrt(
        moments.within_squares[variables, None] / moments.error_df
    )
    return Functions(
        Roots(eigenvalues, len(variables), moments.group_count, moments.total_weight),
        variables,
        standardized,
        coefficients,
        np.full((p, coefficients.shape[1]), np.nan),  # scoring needs no loadings
        moments.deviations[:, variables] @ coefficients,
        moments.origin[variables],
        -moments.shifted_grand_mean[variables] @ coefficients,
    )


def _rotation(field: JsonField, count: int) -> Matrix | None:
    if field.value is None:
        return None
    matrix = field.array(count, count)
    field.require(_is_near(matrix.T @ matrix, np.eye(count)), "orthogonal")
    return matrix


def _sample(field: JsonField, moments: Moments) -> Sample:
    x = field.get("values").array(None, len(moments.origin))
    groups = field.get("groups").indices(moments.group_count, len(x))
    weights = field.get("weights").array(len(x))
    totals = np.bincount(groups, weights, moments.group_count)
    is_whole = weights.min() > 0 and np.allclose(totals, moments.weights, _SLACK, 0)
    field.get("weights").require(is_whole, "above zero, and sum to each group's weight")
    return Sample(x, groups, weights)
