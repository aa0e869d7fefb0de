"""Variables that a procedure works out from all the cases at once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain, count, filterfalse

from discrim_cli.data.dataset import Batch, Column, positional
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.errors import Span
from discrim_cli.runner.commands.assignment import lasting
from discrim_cli.runner.session import Session
from discrim_cli.syntax.nodes import Name


class Additions:
    """Reads the data for the procedure at `span`, and adds its results to the cases."""

    def __init__(self, session: Session, span: Span) -> None:
        self._session = session
        self.span = span
        self._data = session.procedure_data(span)
        self._names = session.dictionary(span)
        self._variables: list[Variable] = []
        self._columns: dict[str, Column] = {}
        self.dictionary = self._data.dictionary

    def read(self, keys: Iterable[str | None]) -> Batch:
        data = replace(self._data, source=tuple) if self._session.checking else self._data
        return data.whole(filter(None, keys))

    def read_variables(self, variables: Iterable[Variable]) -> Batch:
        """Also for a variable that the command has since needed in the other type."""
        self._data = replace(self._data, dictionary=Dictionary(tuple(variables)))
        return self.read(self._data.dictionary.by_key)

    def named(self, name: Name) -> Variable:
        variable = lasting(self._names.new_variable(name), name.span)
        self._names = self._names.updated(variable)
        return variable

    def overwriting(self, name: Name) -> Variable:
        """A new variable, which takes the place of any that has its name."""
        if (old := self._names.find(name.text)) and not old.is_presumed:
            return Variable(name.text, old.key, format="F8.2")
        return self.named(name)

    def named_freely(self, wish: str, stem: str) -> Variable:
        """A new variable named `wish`, or if that is taken, `stem` and a number."""
        names = chain([wish], (f"{stem}{number:03}" for number in count(1)))
        return self.named(Name(next(filterfalse(self._names.is_taken, names)), self.span))

    def add(self, variable: Variable, column: Column) -> None:
        self._variables.append(variable)
        self._columns[variable.key] = column

    def save(self, procedure: str) -> None:
        def columns_at(start: int, stop: int) -> Mapping[str, Column]:
            return {key: column[start:stop] for key, column in self._columns.items()}

        self._session.append_variables(self._variables, positional(columns_at))
        names = ", ".join(variable.name for variable in self._variables)
        self._session.document.note(f"{procedure} added {names} to the data.")
