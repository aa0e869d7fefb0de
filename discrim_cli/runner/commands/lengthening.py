"""VARSTOCASES, which makes a case of each variable in a list."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Batch, Column
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.origins import Use
from discrim_cli.data.pooling import Member, Move, Pool, pooled
from discrim_cli.errors import JobError
from discrim_cli.runner.commands.assignment import lasting, permanent_data
from discrim_cli.runner.commands.get import reshape
from discrim_cli.runner.commands.rebuilding import NewCases, all_cases
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.get import Keep
from discrim_cli.syntax.nodes import Name
from discrim_cli.syntax.restructuring import Make, VarsToCases
from discrim_cli.syntax.transformations import positive_count


@handles(VarsToCases)
def run_vars_to_cases(session: Session, command: VarsToCases) -> None:
    span = command.span
    cases = all_cases(session, permanent_data(session, "VARSTOCASES", span))
    lookup = session.lookup(span)
    lists = [lookup.variables(make.variables) for make in command.makes]
    width = len(lists[0])
    for make, variables in zip(command.makes, lists):
        if len(variables) != width or not width:
            cause = f"this list has {len(variables)} variables, but the first has {width}"
            raise JobError(cause, make.target.name.span, "Give each MAKE as many variables.")
    pools = [_pool(lookup, make) for make in command.makes]
    moves = [Move(cases.columns, slice(None), slice(at, None, width)) for at in range(width)]
    made = [pool.columns(moves, cases.size * width) for pool in pools]
    is_kept = np.full(cases.size * width, command.keeps_nulls)
    for pool, columns in () if command.keeps_nulls else zip(pools, made):
        lookup.untouched([pool.variable])
        is_kept |= ~_is_null(pool.variable, columns[pool.variable.key])
    rows, turns = np.divmod(np.flatnonzero(is_kept), width)
    new = NewCases(len(rows), span)
    if command.case_id:
        new.add_made(command.case_id.name, rows + 1, command.case_id.label)
    data = Workspace(session.workspace(span).dataset)
    reshape(session, data, command.reshapings, span)
    is_listed = any(isinstance(step, Keep) for step in command.reshapings)
    spent = set() if is_listed else {each.name for variables in lists for each in variables}
    for variable in data.dataset.dictionary.variables:
        if variable.name not in spent:
            new.carry(
                variable, Lookup(data, session.tell_once), Move(cases.columns, rows, slice(None))
            )
    if command.count:
        new.add_made(command.count.name, np.bincount(rows)[rows], command.count.label)
    for index, levels in zip(command.indexes, _levels(command, lists)):
        new.add_made(index.target.name, levels[turns], index.target.label)
    for make, pool, columns in zip(command.makes, pools, made):
        new.add(
            pool.variable,
            Batch(columns, len(is_kept)).where(is_kept).columns,
            make.target.name.span,
        )
    session.workspace(span).dataset = new.dataset(data.dataset.dictionary)


def _pool(lookup: Lookup, make: Make) -> Pool:
    (name, span), label = make.target
    variables = [lasting(each, span) for each in lookup.variables(make.variables)]
    pool = pooled(name, [Member(each, lookup, each.name) for each in variables], span)
    derivation = Derivation(span, tuple(variables))
    variable = replace(pool.variable, label=label, header="", derivation=derivation)
    return pool._replace(variable=lasting(variable, span))


def _is_null(variable: Variable, column: Column) -> NDArray[np.bool_]:
    """System-missing or blank, or what a text file writes for those."""
    if not variable.is_text:
        return np.isnan(column)
    face = variable.origin and variable.origin.faces.get(Use.AS_FOUND)
    is_guessed = face and variable.origin and not variable.origin.is_declared
    absent = (
        {"", *(text for texts in face.absent() for text in texts)} if face and is_guessed else {""}
    )
    return np.fromiter(map(absent.__contains__, column), bool, len(column))


def _levels(command: VarsToCases, lists: Sequence[Sequence[Variable]]) -> list[Column]:
    """Each index's value for each place in the lists. The last index changes fastest."""
    width, counts = len(lists[0]), []
    for target, levels in command.indexes:
        if isinstance(levels, Name) and len(command.indexes) == 1:
            for make, variables in zip(command.makes, lists):
                if make.target.name.text.casefold() == levels.text.casefold():
                    return [np.array([each.name for each in variables], object)]
            remedy = f"Write {target.name.text}({command.makes[0].target.name.text})."
            raise JobError(f"no MAKE makes {levels.text}", levels.span, remedy)
        counts.append(positive_count(levels) if levels and not isinstance(levels, Name) else width)
    if counts and math.prod(counts) != width:
        cause = f"the levels of INDEX do not come to the {width} variables of MAKE"
        remedy = "Give counts whose product is that number, as in INDEX=a(2) b(3) for 6."
        raise JobError(cause, command.indexes[0].target.name.span, remedy)
    return [each + 1 for each in np.unravel_index(np.arange(width), counts)] if counts else []
