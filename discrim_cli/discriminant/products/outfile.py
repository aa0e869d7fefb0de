"""OUTFILE=MODEL: an analysis's model, as a file that scores new cases."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from discrim_cli.atomic import write_whole
from discrim_cli.catalogue.rules import LINEAR, SEPARATE
from discrim_cli.data.dictionary import UserMissing
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.products.model_file.contents import StoredModel
from discrim_cli.discriminant.recipe.rules import makers_of
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.engine.typicality import Spread, TypicalityTest
from discrim_cli.errors import AnalysisError, JobError
from discrim_cli.report.names import counted
from discrim_cli.runner.loading.inputs import destination
from discrim_cli.syntax.discriminant.plan import Analysis, Discriminant
from discrim_cli.syntax.nodes import OutputFile

_SPLIT = "a model file holds one model, and split data gives one for each subfile"
_UNSPLIT = "Take one subfile at a time with SELECT IF or FILTER, and name a file for each."


def _is_pmml(file: OutputFile) -> bool:
    return file.name.lower().endswith((".xml", ".pmml"))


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
        if _is_pmml(file):
            _check_pmml(analysis, roles.command, file)
        elif not file.name.lower().endswith(".json"):
            cause = f"the name {file.name} does not show which format to write the model in"
            remedy = "End it with .json for discrim --apply, or with .xml for PMML."
            raise JobError(cause, file.span, remedy)


def _check_pmml(analysis: Analysis, command: Discriminant, file: OutputFile) -> None:
    kind = makers_of(analysis, command)[0].kind
    obstacles = {
        "CLASSIFY=SEPARATE": kind is SEPARATE,
        f"RULE={kind.keyword}": kind is not LINEAR,
        "CATEGORICAL": command.categorical,
        "COSTS": analysis.costs,
        "THRESHOLD": analysis.threshold,
    }
    if obstacle := next((name for name, is_there in obstacles.items() if is_there), None):
        cause = f"PMML is written for the plain linear rule only, not for {obstacle}"
        raise JobError(cause, file.span, "End the name with .json, and use discrim --apply.")


def write_model(fitted: FittedAnalysis) -> None:
    if (file := fitted.analysis.outfile) is None:
        return
    if fitted.grouped.subfile.variables:  # a matrix shows only now that it is split
        raise AnalysisError(_SPLIT, file.span, _UNSPLIT)
    if not fitted.model.selection.entered:
        cause = f"{file.name} is not written: with no variable, there is no model"
        raise AnalysisError(cause, file.span, "Let a variable enter.")
    from discrim_cli.discriminant.products.model_file.json_writer import as_json
    from discrim_cli.discriminant.products.model_file.pmml import as_pmml

    model, path = _stored(fitted), destination(file, fitted.session.options)
    write_whole(path, as_pmml(model) if _is_pmml(file) else as_json(model))
    note = (
        f"The model is written to {path}. It holds no transformations: new cases need its"
        " variables as this analysis saw them."
    )
    if sample := model.training.sample:
        note += f" It contains the values of all {counted(len(sample.x), 'case')} analysed."
    fitted.document.note(note)


def _stored(fitted: FittedAnalysis) -> StoredModel:
    model, roles = fitted.model, fitted.grouped.roles
    maker = model.recipe.make_rule._replace(given=model.rule.parameters)
    places = np.searchsorted(model.rule_variables, model.selection.variables)
    training = model.training._replace(
        functions=replace(model.unrotated, variables=places),
        sample=model.training.sample if maker.needs_cases else None,
    )
    includes = roles.command.missing.has("INCLUDE")
    predictors = [roles.predictors[place] for place in model.rule_variables]
    return StoredModel(
        roles.factors,
        fitted.grouped.groups,
        fitted.names.groups,
        [replace(each, missing=UserMissing()) if includes else each for each in predictors],
        includes,
        roles.command.classify.has("MEANSUB"),
        maker,
        training,
        model.rotation.matrix if model.rotation else None,
        model.recipe.policy,
        _spread(fitted),
    )


def _spread(fitted: FittedAnalysis) -> Spread | None:
    if fitted.command.matrix_in:
        return None
    samples = fitted.grouped.numbered_samples(fitted.model.selection.variables)
    return TypicalityTest(fitted.model.selected_moments).spread(each for _, each in samples)
