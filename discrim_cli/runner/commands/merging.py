"""MATCH FILES and ADD FILES."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations as pairs

import numpy as np

from discrim_cli.data.dataset import GIVEN_ROW, Column, Dataset
from discrim_cli.data.dictionary import UnknownVariable, Variable
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.matching import Indices, added, matched, turns
from discrim_cli.data.numerals import Notation
from discrim_cli.data.ordering import combinations, distinct
from discrim_cli.data.pooling import Member, Move, Pool, pooled
from discrim_cli.errors import DataError, JobError, Span
from discrim_cli.runner.commands.assignment import permanent_data
from discrim_cli.runner.commands.get import data_file, reshape
from discrim_cli.runner.commands.rebuilding import NewCases, all_cases, described
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.remarks import add_remarks
from discrim_cli.runner.session import Session
from discrim_cli.runner.tracing import forget_ambiguous_steps
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.merging import Merge, MergedFile
from discrim_cli.syntax.nodes import InputFile, Name

_Key = tuple[Name, bool]  # with whether it descends


class _Input:
    def __init__(self, session: Session, given: MergedFile) -> None:
        name, self.span = given.file
        self.given = given
        self.is_active = _is_active(session, given)
        self.title = "the active data" if name == "*" else name
        data = self.data = Workspace(self._opened(session))
        reshape(session, data, given.renamings, self.span)
        self.lookup = Lookup(data, session.tell_once)
        self.cases = all_cases(session, data.dataset)

    def _opened(self, session: Session) -> Dataset:
        file = self.given.file
        if isinstance(file, InputFile):
            options = session.options.reading
            reading = session.tables.read(
                data_file(session, file), options, checking=session.checking
            )
            add_remarks(session.document, reading.remarks)
            session.as_read |= {v.name.casefold(): v for v in reading.dataset.dictionary.variables}
            return reading.dataset
        if self.is_active:
            return permanent_data(session, "a merge of the active data", file.span)
        if dataset := session.shelf.get(file.value.casefold()):
            return dataset
        remedy = "Open its file, and name it with DATASET NAME."
        raise JobError(f"the dataset {file.value} is closed, or has no data", file.span, remedy)

    def key(self, name: Name) -> Variable:
        try:
            return self.lookup.found([self.lookup.variable(name)])[0]
        except UnknownVariable as error:
            cause = f"{self.title} has no variable {name.text}"
            raise UnknownVariable(cause, error.span, error.remedy) from None


def _is_active(session: Session, given: MergedFile) -> bool:
    file = given.file
    return not isinstance(file, InputFile) and file.value.casefold() in ("*", session.active_name)


@handles(Merge)
def run_merge(session: Session, command: Merge) -> None:
    span = command.span
    if any(_is_active(session, file) for file in command.files):
        session.workspace(span)  # the command line's data is this, and so no other file
    inputs = [_Input(session, file) for file in command.files]
    lookup = inputs[0].lookup
    keys = [
        (Name(variable.name, span), descends)
        for names, descends in command.keys
        for variable in lookup.variables(names)
    ]
    deciders = [each.key(name) for each in inputs for name, _ in keys]
    if command.matches:
        forget_ambiguous_steps([each.data for each in inputs], (name for name, _ in keys), span)
    pools = _pools(inputs, span)
    codes = _codes(inputs, keys)
    for each, own in zip(inputs, codes):
        if keys:
            _require_sorted(each, keys, own)
    if command.matches:
        _check_pairing(session, inputs, keys, codes)
    layout = (
        matched(codes, [f.is_table for f in command.files]) if command.matches else added(codes)
    )
    moves = {each: Move(each.cases.columns, *own) for each, own in zip(inputs, layout.places)}
    new = NewCases(len(layout.codes), span)
    for pool, owners in pools.values():
        new.add_pool(pool, [moves[owner] for owner in owners])
    held_back = _carry_hidden(new, moves)
    active = [each.lookup.dictionary for each in inputs if each.is_active]
    # Only the active data brings its filter and its split.
    others = (
        replace(own, filter=None, split=(), weight=None if each.given.is_table else own.weight)
        for each in inputs
        for own in [each.lookup.dictionary]
    )
    data = Workspace(new.dataset(*active, *others))
    reshape(session, data, command.reshapings, span)
    kept = data.dataset.dictionary
    flagged = NewCases(new.size, span)
    for variable in kept.variables:
        flagged.add(variable, {}, span)
    flagged.columns.update(new.columns)
    for each, move in moves.items():
        if each.given.flag:
            is_from_file = np.zeros(new.size, bool)
            is_from_file[move.places] = True
            flagged.add_made(each.given.flag, is_from_file, "", deciders)
    for name, order in ((command.first, 1), (command.last, -1)):
        if name:
            flagged.add_made(name, turns(layout.codes[::order])[::order] == 0, "", deciders)
    dataset = flagged.dataset(kept)
    dataset = replace(dataset, dictionary=replace(dataset.dictionary, held_back=held_back))
    if active:
        session.workspace(span).dataset = dataset
    else:
        session.switch_to(dataset, None)


def _pools(inputs: Sequence[_Input], span: Span) -> dict[str, tuple[Pool, list[_Input]]]:
    """By name in folded case, with the files that have it."""
    owners: dict[str, list[_Input]] = {}
    for each in inputs:
        for name in dict.fromkeys(v.name.casefold() for v in each.lookup.dictionary.variables):
            owners.setdefault(name, []).append(each)
    pools = {}
    for name, own in owners.items():
        found = [(each.lookup.dictionary.variable(Name(name, span)), each) for each in own]
        members = [Member(v, each.lookup, f"{v.name} in {each.title}") for v, each in found]
        pools[name] = pooled(members[0].variable.name, members, span), own
    return pools


def _codes(inputs: Sequence[_Input], keys: Sequence[_Key]) -> list[Indices]:
    """Numbers each file's cases by their keys, alike across the files."""
    ends, ranks = np.cumsum([each.cases.size for each in inputs]), []
    for name, descends in keys:
        columns = [_column(each, name) for each in inputs]
        is_mixed = len({column.dtype for column in columns}) > 1
        rank = (_by_number if is_mixed else _alphabetically)(np.concatenate(columns))
        ranks.append(rank * (-1.0 if descends else 1.0))
    return np.split(combinations(ranks, ends[-1]), ends[:-1])


def _require_sorted(file: _Input, keys: Sequence[_Key], codes: Indices) -> None:
    """Another program may have sorted by code point, or by the numbers that a text holds."""
    if not (fallen := np.flatnonzero(np.diff(codes) < 0)).size:
        return
    for rank in (_alphabetically, _by_code_point, _by_number):
        ranks = (rank(_column(file, name)) * (-1.0 if down else 1.0) for name, down in keys)
        if (np.diff(combinations(ranks, file.cases.size)) >= 0).all():
            return
    names = " ".join(name.text + " (D)" * descends for name, descends in keys)
    cause = (
        f"{file.title} is not sorted by {names}: {_case(file, keys, fallen[0] + 1)} comes too late"
    )
    first = "Write" if file.is_active else "Open it, name it with DATASET NAME, and write"
    raise DataError(cause, file.span, f"{first} SORT CASES BY {names} before this command.")


def _alphabetically(column: Column) -> Indices:
    return distinct(column)[1]


def _by_code_point(column: Column) -> Indices:
    return (
        np.unique(column, return_inverse=True)[1] if column.dtype == object else distinct(column)[1]
    )


def _by_number(column: Column) -> Indices:
    """The text 007 is the number 7. Words come last."""
    read = Notation().read
    numbers = np.array([read(each)[0] if isinstance(each, str) else each for each in column], float)
    words = [each if isinstance(each, str) else "" for each in column]
    rest = np.where(np.isnan(numbers), np.array(words, object), "")
    return combinations([rest, numbers], len(column))


def _check_pairing(
    session: Session, inputs: Sequence[_Input], keys: Sequence[_Key], codes: Sequence[Indices]
) -> None:
    files = []
    for each, own in zip(inputs, codes):
        if not each.given.is_table:
            files.append((each, own))
        elif (repeats := np.flatnonzero(turns(own))).size:
            cause = f"in the table {each.title}, {_case(each, keys, repeats[0])} repeats a key"
            remedy = "A table has one case for each key. Remove the others, or AGGREGATE them."
            raise DataError(cause, each.span, remedy)
    for each, own in list(zip(inputs, codes))[1:]:
        others = np.concatenate([theirs for theirs in codes if theirs is not own])
        if len(own) and len(others) and not np.isin(own, others).any():
            cause = f"no case of {each.title} has the keys of a case in another file"
            remedy = "Check that BY names the same thing in each. To append cases, use ADD FILES."
            session.document.warn(cause, each.span, remedy)
    for (one, own), (other, theirs) in pairs(files, 2):
        kinds = 1 + max(own.max(initial=0), theirs.max(initial=0))
        counts, others = (np.bincount(each, minlength=kinds) for each in (own, theirs))
        if (uneven := np.flatnonzero(((counts != others) & (others > 0))[own])).size:
            code = own[uneven[0]]
            with_key = f" with {_values(one, keys, uneven[0])}" if keys else ""
            session.document.warn(
                f"the number of cases{with_key} is {counts[code]:,} in {one.title}, but"
                f" {others[code]:,} in {other.title}; they are paired in their order",
                other.span,
                "If one case of a file belongs to several of the other, name it with /TABLE."
                if keys
                else "To pair them by a key, add one, as in /BY id.",
            )
            return


def _column(file: _Input, name: Name) -> Column:
    return file.cases.columns[file.key(name).key]


def _values(file: _Input, keys: Sequence[_Key], at: int) -> str:
    return described([file.key(name) for name, _ in keys], file.cases, at)


def _case(file: _Input, keys: Sequence[_Key], at: int) -> str:
    return f"case {at + 1:,} ({_values(file, keys, at)})"


def _carry_hidden(new: NewCases, moves: dict[_Input, Move]) -> tuple[Variable, ...]:
    """What was held back stays with its cases. Rows of a DataFrame do if every case has one."""
    held: dict[str, Variable] = {}
    for file, move in moves.items():
        for variable in file.lookup.dictionary.held_back:
            held[variable.key] = variable
        if GIVEN_ROW in move.columns and len(np.arange(new.size)[move.places]) == new.size:
            rows = new.columns.setdefault(GIVEN_ROW, np.zeros(new.size, np.intp))
            rows[move.places] = move.columns[GIVEN_ROW][move.taken]
    for key, variable in held.items():
        own = [move for move in moves.values() if key in move.columns]
        pool = Pool(variable, {key: (variable.is_text, [key] * len(own))})
        new.columns.update(pool.columns(own, new.size))
    return tuple(held.values())
