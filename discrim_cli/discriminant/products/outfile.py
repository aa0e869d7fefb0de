"""OUTFILE=MODEL: an analysis's model, as a file that scores new cases."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from discrim_cli.atomic import write_whole
from discrim_cli.catalogue.rules import SEPARATE
from discrim_cli.data.dictionary import UserMissing
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.products.model_file.contents import StoredComponents, StoredModel
from discrim_cli.discriminant.recipe.rules import makers_of
from discrim_cli.discriminant.sample.indicators import sources_of
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.engine.model import Model
from discrim_cli.engine.moments import NO_PRODUCTS
from discrim_cli.engine.rules.interface import RuleMaker, Training
from discrim_cli.engine.typicality import Spread, TypicalityTest
from discrim_cli.engine.wide.reduced import ReducedModel
from discrim_cli.errors import AnalysisError, JobError
from discrim_cli.report.names import counted
from discrim_cli.runner.loading.inputs import destination
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant
from discrim_cli.syntax.nodes import OutputFile

_SPLIT = "a model file holds one model, and split data gives one for each subfile"
_UNSPLIT = "Take one subfile at a time with SELECT IF or FILTER, and name a file for each."


def _is_pmml(file: OutputFile) -> bool:
    return file.name.lower().endswith((".xml", ".pmml"))


def _is_workbook(file: OutputFile) -> bool:
    return file.name.lower().endswith(".xlsx")


def check_outfiles(roles: Roles) -> None:
    taken: set[str] = set()
    for analysis in roles.command.analyses:
        if (file := analysis.outfile) is None:
            continue
        if roles.dictionary.split:
            raise JobError(_SPLIT, file.span, _UNSPLIT)
        if file.name in taken:
            raise JobError(f"two analyses would write {file.name}", file.span, "Name one for each.")
        taken.add(file.name)
        if _is_pmml(file) or _is_workbook(file):
            _check_linear(analysis, roles.command, file)
        elif not file.name.lower().endswith(".json"):
            cause = f"the name {file.name} does not show which format to write the model in"
            remedy = (
                "End it with .json for discrim --apply, .xlsx for a calculator, or .xml for PMML."
            )
            raise JobError(cause, file.span, remedy)


def _check_linear(analysis: Analysis, command: Discriminant, file: OutputFile) -> None:
    kind = makers_of(analysis, command)[0].kind
    obstacles: dict[str, object] = {
        "CLASSIFY=SEPARATE": kind is SEPARATE,
        f"RULE={kind.keyword}": not kind.is_linear,
    }
    if _is_pmml(file):
        obstacles |= {
            "CATEGORICAL with MEANSUB": command.categorical and command.classify.has("MEANSUB"),
            "COSTS": analysis.costs,
            "THRESHOLD": analysis.threshold,
        }
    form = "PMML is written for the plain" if _is_pmml(file) else "a calculator is written for the"
    if obstacle := next((name for name, is_there in obstacles.items() if is_there), None):
        cause = f"{form} linear rule only, not for {obstacle}"
        raise JobError(cause, file.span, "End the name with .json, and use discrim --apply.")


def write_model(fitted: FittedAnalysis, file: OutputFile) -> None:
    if fitted.grouped.subfile.variables:  # a matrix shows only now that it is split
        raise AnalysisError(_SPLIT, file.span, _UNSPLIT)
    if not fitted.model.selection.entered:
        cause = f"{file.name} is not written: with no variable, there is no model"
        raise AnalysisError(cause, file.span, "Let a variable enter.")
    from discrim_cli.discriminant.products.preparation import notices

    model, path = _stored(fitted), destination(file, fitted.session.options)
    write_whole(path, _content(model, file))
    is_json = not (_is_pmml(file) or _is_workbook(file))
    tell = notices.tell_of_stored_steps if is_json else notices.tell_of_forgotten_steps
    note = f"The model is written to {path}.{tell(model, file.name, file.span, fitted.document)}"
    if sample := model.rule_training.sample:
        note += f" It contains the values of all {counted(len(sample.x), 'case')} analysed."
    fitted.document.note(note)


def _content(model: StoredModel, file: OutputFile) -> bytes:
    if _is_workbook(file):
        from discrim_cli.discriminant.products.calculator.workbook import as_workbook

        return as_workbook(model)
    from discrim_cli.discriminant.products.model_file.json_writer import as_json
    from discrim_cli.discriminant.products.model_file.pmml import as_pmml

    return as_pmml(model) if _is_pmml(file) else as_json(model)


def _stored(fitted: FittedAnalysis) -> StoredModel:
    from discrim_cli.discriminant.products.preparation.recording import preparation_of

    model, roles = fitted.model, fitted.grouped.roles
    maker = model.recipe.make_rule._replace(given=model.rule.parameters)
    components = None
    if isinstance(model, ReducedModel):
        weights = model.projection.weights[:, model.inner.rule_variables]
        projection = model.projection._replace(weights=weights)
        components = StoredComponents(projection, _training(model.inner, maker))
    includes = roles.command.missing.has("INCLUDE")
    predictors = [roles.predictors[place] for place in model.rule_variables]
    named = (roles.dictionary.find(v.name) for v in (*sources_of(predictors), *roles.factors))
    return StoredModel(
        roles.factors,
        fitted.grouped.groups,
        fitted.names.groups,
        [replace(each, missing=UserMissing()) if includes else each for each in predictors],
        includes,
        roles.command.classify.has("MEANSUB"),
        maker,
        _training(model, None if components else maker),
        model.rotation.matrix if model.rotation else None,
        model.recipe.policy,
        None if maker.kind.shrinks else _spread(fitted.on_components),
        preparation_of(filter(None, named), roles.dictionary, fitted.session.as_read),
        components,
    )


def _training(model: Model, maker: RuleMaker | None) -> Training:
    """No more than the rule needs. Without a `maker`, the rule is made of the components."""
    training = model.training
    moments, places = (
        training.moments,
        np.searchsorted(model.rule_variables, model.selection.variables),
    )
    if maker is None or maker.kind.shrinks:
        moments = replace(moments, within=NO_PRODUCTS, group_within=None)
    return training._replace(
        moments=moments,
        functions=replace(model.unrotated, variables=places),
        sample=training.sample if maker and maker.needs_cases else None,
    )


def _spread(fitted: FittedAnalysis) -> Spread | None:
    if fitted.command.matrix_in:
        return None
    samples = fitted.grouped.numbered_samples(fitted.model.selection.variables)
    return TypicalityTest(fitted.model.selected_moments).spread(each for _, each in samples)
