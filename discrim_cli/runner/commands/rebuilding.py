"""What the commands that make new cases of the old ones share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from discrim_cli.data.dataset import (
    GIVEN_ROW,
    Batch,
    Column,
    Dataset,
    blank,
    concatenated,
    in_batches,
)
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.origins import Use
from discrim_cli.data.pooling import Member, Move, Pool, pooled
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.commands.assignment import lasting
from discrim_cli.runner.session import Session
from discrim_cli.syntax.nodes import Name


def all_cases(session: Session, dataset: Dataset) -> Batch:
    """Every column that was read, in memory. A rehearsal has no cases."""
    if not session.checking and (parts := list(dataset.batches())):
        return concatenated(parts)
    return Batch(_NoCases(dataset.dictionary), 0)


class _NoCases(dict[str, Column]):
    """It has any column that is asked for, even a face that a rehearsal has not read."""

    def __init__(self, dictionary: Dictionary) -> None:
        super().__init__({key: blank(each.is_text, 0) for key, each in dictionary.by_key.items()})

    def __contains__(self, key: object) -> bool:
        return key != GIVEN_ROW

    def __missing__(self, key: str) -> Column:
        return blank(key.endswith(Use.TEXT.value), 0)


class NewCases:
    """Gathers the variables of `size` new cases, in order."""

    def __init__(self, size: int, span: Span) -> None:
        self.size = size
        self._span = span
        self._variables: dict[str, Variable] = {}
        self.columns: dict[str, Column] = {}

    def add(self, variable: Variable, columns: Mapping[str, Column], span: Span) -> None:
        name = variable.name.casefold()
        if name in self._variables and not self._variables[name].is_presumed:
            raise JobError(f"two variables would be named {variable.name}", span, "Rename one.")
        self._variables[name] = variable
        self.columns.update(columns)

    def has(self, name: str) -> bool:
        return name.casefold() in self._variables

    def add_pool(self, pool: Pool, moves: Sequence[Move]) -> None:
        self.add(pool.variable, pool.columns(moves, self.size), self._span)

    def carry(self, variable: Variable, lookup: Lookup, move: Move) -> None:
        member = Member(lookup.dictionary.by_key[variable.key], lookup, variable.name)
        self.add_pool(pooled(variable.name, [member], self._span), [move])

    def add_made(
        self, name: Name, column: Column, label: str = "", inputs: Iterable[Variable] = ()
    ) -> None:
        """A count, a flag or an index."""
        is_text = column.dtype == object
        variable = replace(
            lasting(Dictionary().new_variable(name), name.span),
            is_text=is_text,
            label=label,
            format="" if is_text else "F8.0",
            decimals=0,
            derivation=Derivation(self._span, tuple(inputs)),
        )
        self.add(variable, {variable.key: column if is_text else column.astype(float)}, name.span)

    def dataset(self, *earlier: Dictionary) -> Dataset:
        """The weight, the filter and the split go on, if their variables do."""
        dictionary = Dictionary(tuple(self._variables.values()))
        for old in reversed(earlier):

            def key_of(key: str | None, old: Dictionary = old) -> str | None:
                variable = old.by_key.get(key or "")
                found = variable and self._variables.get(variable.name.casefold())
                return (
                    found.key if variable and found and found.is_text == variable.is_text else None
                )

            dictionary = replace(
                dictionary,
                doubt=old.doubt or old.disorder or dictionary.doubt,
                lists={**dictionary.lists, **old.lists},
                weight=key_of(old.weight) or dictionary.weight,
                filter=key_of(old.filter) or dictionary.filter,
                split=tuple(filter(None, map(key_of, old.split))) or dictionary.split,
            )
        return in_batches(dictionary, Batch(self.columns, self.size))


def described(variables: Sequence[Variable], cases: Batch, at: int) -> str:
    """A case's values, for a message."""
    values = [(each, cases.columns[each.key][at]) for each in variables]
    return ", ".join(
        f"{each.name} {f'= {each.value_text(value)}' if value == value != '' else 'missing'}"
        for each, value in values
    )
