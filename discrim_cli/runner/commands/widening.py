"""CASESTOVARS, which makes one case of all those that share an ID."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Batch, Column
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.headers import legal_name
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.matching import Indices, turns
from discrim_cli.data.ordering import combinations
from discrim_cli.data.origins import FileColumn
from discrim_cli.data.pooling import Member, Move, pooled
from discrim_cli.errors import DataError, JobError
from discrim_cli.runner.commands.assignment import permanent_data
from discrim_cli.runner.commands.presuming import presumed_names
from discrim_cli.runner.commands.rebuilding import NewCases, all_cases, described
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.nodes import Name
from discrim_cli.syntax.restructuring import CasesToVars

MOST_SPREAD = 10_000  # variables


class _Level(NamedTuple):
    suffix: str
    rows: Indices


@handles(CasesToVars)
def run_cases_to_vars(session: Session, command: CasesToVars) -> None:
    span = command.span
    cases = all_cases(session, permanent_data(session, "CASESTOVARS", span))
    lookup = session.lookup(span)
    lookup.respell(command)
    split = [lookup.dictionary.by_key[key] for key in lookup.dictionary.split]
    ids = list({v.key: v for v in lookup.found([*split, *lookup.variables(command.id)])}.values())
    indexes = lookup.found(lookup.variables(command.index))
    if not ids:
        raise JobError("nothing says which cases belong together", span, "Name it, as in /ID=id.")
    spent = {each.key for each in (*ids, *indexes, *lookup.variables(command.drop))}
    others = [each for each in lookup.dictionary.variables if each.key not in spent]
    for variable in others:  # a rehearsal cannot tell which of them a later name comes from
        lookup.for_either_type(variable)
    groups = _groups(command, cases, ids, indexes)
    levels = _levels(command, cases, groups, ids, indexes)
    firsts = np.flatnonzero(turns(groups) == 0)
    new = NewCases(len(firsts), span)
    for variable in ids:
        new.carry(variable, lookup, Move(cases.columns, firsts, slice(None)))
    varying = []
    for variable in others:
        rows = _fixed_rows(command, lookup, variable, cases, groups)
        if rows is not None or session.checking:
            rows = firsts if rows is None else rows
            presumed = replace(variable, is_presumed=True) if session.checking else variable
            pool = pooled(variable.name, [Member(presumed, lookup, variable.name)], span)
            new.add_pool(pool, [Move(cases.columns, rows, groups[rows])])
        if rows is None or session.checking:
            varying.append(variable)
    if len(varying) * len(levels) > MOST_SPREAD or len(levels) > MOST_SPREAD:
        cause = f"CASESTOVARS would make more than the limit of {MOST_SPREAD:,} variables"
        raise DataError(cause, span, "Check ID and INDEX, or leave variables out with /DROP.")
    if command.count:
        new.add_made(command.count.name, np.bincount(groups), command.count.label, ids)
    if root := command.indicator_root:
        for suffix in _suffixes(session, root, indexes) if session.checking else ():
            new.add_made(Name(root + suffix, span), np.zeros(0))
        for suffix, rows in levels:
            is_present = np.isin(np.arange(new.size), groups[rows])
            new.add_made(Name(legal_name(root + suffix), span), is_present, "", indexes)
    for name, variable, (_, rows) in _spread(session, command, varying, indexes, levels):
        made = replace(
            variable,
            label=variable.label and f"{name}: {variable.label}",
            derivation=Derivation(span, (variable, *indexes)),
            is_presumed=session.checking,
        )
        if not (session.checking and new.has(name)):
            pool = pooled(name, [Member(made, lookup, name)], span)
            new.add_pool(pool, [Move(cases.columns, rows, groups[rows])])
    session.workspace(span).dataset = new.dataset(lookup.dictionary)


def _is_null(column: Column) -> Column:
    return np.asarray((column == "") if column.dtype == object else np.isnan(column))


def _groups(
    command: CasesToVars, cases: Batch, ids: Sequence[Variable], indexes: Sequence[Variable]
) -> Indices:
    """Each case's new case, from 0."""
    for variable in (*ids, *indexes):
        if (nulls := np.flatnonzero(_is_null(cases.columns[variable.key]))).size:
            cause = f"case {nulls[0] + 1:,} has no {variable.name}, and so no place to go to"
            remedy = "Give it a value, or drop such cases first with SELECT IF."
            raise DataError(cause, command.span, remedy)
    codes = combinations((cases.columns[each.key] for each in ids), cases.size)
    begins = np.diff(codes, prepend=-1) != 0
    if (strays := np.flatnonzero(begins & (turns(codes) > 0))).size:
        cause = f"the cases with {described(ids, cases, strays[0])} do not stand together"
        remedy = f"Write SORT CASES BY {' '.join(each.name for each in ids)} before this command."
        raise DataError(cause, command.span, remedy)
    owners: Indices = np.cumsum(begins) - 1
    return owners


def _levels(
    command: CasesToVars,
    cases: Batch,
    groups: Indices,
    ids: Sequence[Variable],
    indexes: Sequence[Variable],
) -> list[_Level]:
    columns = [cases.columns[each.key] for each in indexes] or [turns(groups) + 1.0]
    codes = combinations(columns, cases.size)
    if (repeats := np.flatnonzero(turns(groups * cases.size + codes))).size:
        cause = f"two cases have {described([*ids, *indexes], cases, repeats[0])}"
        remedy = "Add a variable that tells them apart to INDEX, or AGGREGATE them first."
        raise DataError(cause, command.span, remedy)
    order = np.argsort(codes, kind="stable")
    texts = [each.value_text for each in indexes or [Variable("", "")]]
    return [
        _Level(
            command.separator.join(
                text(x[rows[0]]).replace("-", "_") for text, x in zip(texts, columns)
            ),
            rows,
        )
        for rows in np.split(order, np.cumsum(np.bincount(codes)))[:-1]
    ]


def _fixed_rows(
    command: CasesToVars, lookup: Lookup, variable: Variable, cases: Batch, groups: Indices
) -> Indices | None:
    """If the variable is to stay one, the cases that have its values."""
    is_named = variable.key in {each.key for each in lookup.variables(command.fixed)}
    if not (command.autofix or is_named):
        return None
    column = cases.columns[variable.key]
    rows = np.arange(cases.size) if variable.is_text else np.flatnonzero(~np.isnan(column))
    varies = (np.diff(groups[rows]) == 0) & (column[rows[1:]] != column[rows[:-1]])
    if not varies.any():
        return rows
    if is_named and not command.autofix:
        cause = f"{variable.name} is not fixed: it changes at case {rows[1:][varies][0] + 1:,}"
        raise DataError(cause, command.span, "Take it out of FIXED, or correct the data.")
    return None


def _suffixes(session: Session, stem: str, indexes: Sequence[Variable]) -> list[str]:
    is_numbered = len(indexes) < 2 and not any(each.is_text for each in indexes)
    pattern = re.escape(stem) + (r"_?\d[\w.]*" if is_numbered else r"[^#$].*")
    return [name[len(stem) :] for name in presumed_names(session, pattern)]


def _spread(
    session: Session,
    command: CasesToVars,
    varying: Sequence[Variable],
    indexes: Sequence[Variable],
    levels: Sequence[_Level],
) -> Iterator[tuple[str, Variable, _Level]]:
    """The new names, in order. Texts alone name the parts of a single variable."""
    lookup = session.lookup(command.span)
    roots = {lookup.variable(old).key: new.text for old, new in command.roots}
    stems = [(roots.get(each.key, each.name) + command.separator, each) for each in varying]
    may_be_bare = len(indexes) == 1 and indexes[0].is_text
    if session.checking:
        if may_be_bare:  # any name could be one, of either type
            origin = FileColumn("", command.span, set(), {})
            unknown = next((each.unknown for each in varying[:1] if len(varying) == 1), None)
            stems.append(("", Variable("", "", origin=origin, unknown=unknown)))
        named = [
            (stem, v, suffix) for stem, v in stems for suffix in _suffixes(session, stem, indexes)
        ]
        if command.is_by_index:
            named.sort(key=lambda each: each[2].zfill(20))
        none = _Level("", np.zeros(0, np.intp))
        yield from ((stem + suffix, variable, none) for stem, variable, suffix in named)
        return
    if may_be_bare and len(varying) == 1 and varying[0].key not in roots:
        stems = [("", varying[0])]
    pairs = list(product(stems, levels))
    if command.is_by_index:
        pairs = [(stem, level) for level in levels for stem in stems]
    yield from ((legal_name(stem + level.suffix), v, level) for (stem, v), level in pairs)
