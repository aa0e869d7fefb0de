"""SAVE: each case's predicted group, scores and probabilities, as new variables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from discrim_cli.data.dataset import Batch
from discrim_cli.discriminant.classifying import Classified
from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.products.prediction_columns import PredictionColumns
from discrim_cli.discriminant.sample.cases import CaseArrays
from discrim_cli.discriminant.sample.grouping import MAX_GROUPS
from discrim_cli.discriminant.sample.presentation import Group, group_titles, ordered_groups
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.errors import JobError
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.plan import SAVED_KINDS, Analysis, code_range

# A check has not seen the groups, so it lets later commands name this many saved variables.
PRESUMED_GROUPS = 100
LEFT_OUT = "LOO"  # begins the keywords for leave-one-out


def saves_left_out(analysis: Analysis) -> bool:
    return any(each.kind.startswith(LEFT_OUT) for each in analysis.save)


def declare_saved(session: Session, roles: Roles, number: int) -> None:
    """For a check: add every variable that the analysis could save."""
    separate = roles.command.classify.find("SEPARATE")
    if separate and saves_left_out(roles.command.analyses[number - 1]):
        raise JobError(
            "there is no leave-one-out classification to save with CLASSIFY=SEPARATE",
            separate.span,
            "Use /RULE=QUADRATIC in its place.",
        )
    codes = code_range(roles.command.groups)
    groups = min(codes[1] - codes[0] + 1, MAX_GROUPS) if codes else PRESUMED_GROUPS
    functions = min(groups - 1, len(roles.predictors))
    _append(session, roles, number, [], [(code,) for code in range(groups)], functions)


def save(
    session: Session, roles: Roles, number: int, fits: Sequence[FittedAnalysis], *, held_back: bool
) -> None:
    """`fits` has one for each subfile that could be analysed."""
    fits = [fitted for fitted in fits if fitted.model.selection.entered]
    groups = ordered_groups((g for fitted in fits for g in fitted.grouped.groups), roles.factors)
    functions = max((fitted.model.functions.count for fitted in fits), default=0)
    _append(session, roles, number, fits, groups, functions, held_back)


def _append(
    session: Session,
    roles: Roles,
    number: int,
    fits: Sequence[FittedAnalysis],
    groups: Sequence[Group],
    functions: int,
    held_back: bool = False,
) -> None:
    asked = roles.command.analyses[number - 1].save
    if not asked:
        return
    if session.options.probs_by_group:
        asked = tuple(each._replace(by_group=each.kind.endswith("PROBS")) for each in asked)
    left_out = [
        each._replace(kind=each.kind.removeprefix(LEFT_OUT))
        for each in asked
        if each.kind not in SAVED_KINDS
    ]
    dictionaries = [session.dictionary(roles.command.span), roles.dictionary]
    named = partial(
        PredictionColumns.named,
        factors=roles.factors,
        groups=groups,
        functions=functions,
        presumed=session.checking,
        mentioned=session.tables.later_names() if any(each.by_group for each in asked) else (),
        titles=group_titles(groups, roles.factors) if fits else (),
    )
    source = f"Analysis {number}"
    saved = named([each for each in asked if each.kind in SAVED_KINDS], dictionaries, source=source)
    dictionaries[0] = dictionaries[0].updated(*saved.variables)
    validated = named(left_out, dictionaries, source=f"{source}, Leave-one-out", stem="Loo")
    reads = roles.columns
    session.append_variables(
        [*saved.variables, *validated.variables],
        lambda: partial(_with_saved, saved, validated, fits, reads),
        reads,
        held_back=held_back,
    )


def _with_saved(
    saved: PredictionColumns,
    validated: PredictionColumns,
    fits: Sequence[FittedAnalysis],
    reads: Iterable[str],
    batch: Batch,
) -> Batch:
    """A case that is not classified gets missing values."""
    columns = saved.blank(batch.size) | validated.blank(batch.size)
    read = batch.only(reads)
    for fitted in fits:
        grouped, model = fitted.grouped, fitted.model
        cases = CaseArrays.of(grouped.roles, read, 0, grouped.subfile)
        if not cases.batch.size:
            continue
        classified = Classified(grouped, model, cases)
        places = cases.numbers[classified.wanted] - 1
        if saved.classes or saved.probabilities:
            saved.fill_decision(columns, places, grouped.groups, classified.decision)
        if saved.scores:
            saved.fill_scores(columns, places, model.scores(classified.x))
        if validated.variables:
            decision = model.classify_left_out(classified.sample(cases.analysed))
            places = cases.numbers[cases.analysed] - 1
            validated.fill_decision(columns, places, grouped.groups, decision)
    return batch.with_columns(columns)
