"""What is known about each variable, and how a job's names find it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.lineage import Derivation
from discrim_cli.data.origins import FileColumn, Use
from discrim_cli.data.unknown import Reliance, Unknown
from discrim_cli.errors import JobError, did_you_mean
from discrim_cli.syntax.nodes import AllNames, Name, NameRange, VariableList

Value = float | str


class UnknownVariable(JobError):
    """The job names a variable that is not there."""


class UserMissing(NamedTuple):
    """Codes that stand for "no answer": single values and closed ranges."""

    values: tuple[Value, ...] = ()
    ranges: tuple[tuple[float, float], ...] = ()

    def mask(self, column: NDArray[Any]) -> NDArray[np.bool_]:
        found = np.zeros(len(column), dtype=bool)
        for value in self.values:
            found |= column == value
        for low, high in self.ranges:
            found |= (column >= low) & (column <= high)
        return found


@dataclass(frozen=True)
class Variable:
    name: str
    key: str  # its column in a batch; renaming leaves it alone
    is_text: bool = False
    label: str = ""
    value_labels: Mapping[Value, str] = field(default_factory=dict)
    missing: UserMissing = field(default_factory=UserMissing)
    format: str = ""  # as SPSS writes it (F8.2, A10); "" where the file has none
    decimals: int = 2
    header: str = ""  # as its file spells it
    level: str = ""  # of measurement: NOMINAL, ORDINAL or SCALE; "" where nothing says
    order: tuple[Value, ...] = ()  # of its categories, where its file gives one
    origin: FileColumn | None = field(default=None, compare=False)  # until the job changes it
    derivation: Derivation | None = field(default=None, compare=False, repr=False)
    use: Use | None = None  # what the job last needed it as, if it has an origin
    is_presumed: bool = False  # by a rehearsal, which cannot count what an analysis will save
    unknown: Unknown | None = field(default=None, compare=False, repr=False)

    @property
    def title(self) -> str:
        return self.label or self.name

    @property
    def is_scratch(self) -> bool:
        return self.name.startswith("#")

    @property
    def width(self) -> int | None:
        """How many bytes a text variable holds, if that has been declared."""
        return int(self.format[1:]) if self.is_text and self.format[1:].isdecimal() else None

    def with_values_of(self, source: Variable) -> Variable:
        """Ready to hold values that are copied from `source`."""
        kept = ("is_text", "value_labels", "missing", "format", "decimals", "level", "order")
        return replace(self, **{name: getattr(source, name) for name in kept})

    def value_title(self, value: Value) -> str:
        return self.value_labels.get(value) or self.value_text(value)

    def value_text(self, value: Value) -> str:
        from discrim_cli.data.dates import iso_text  # which imports this file in turn

        if isinstance(value, str):
            return value
        return iso_text(value, self.format) or f"{value + 0.0:.15g}"

    def is_missing(self, column: NDArray[Any]) -> NDArray[np.bool_]:
        """Where the column is system-missing or user-missing."""
        return self.missing.mask(column) if self.is_text else np.isnan(self.valid_numbers(column))

    def valid_numbers(self, column: NDArray[np.float64]) -> NDArray[np.float64]:
        """The column with NaN in place of its user-missing codes."""
        return np.where(self.missing.mask(column), np.nan, column) if any(self.missing) else column


@dataclass(frozen=True)
class Dictionary:
    variables: tuple[Variable, ...] = ()
    weight: str | None = None  # this and the next two hold variables' keys
    filter: str | None = None
    split: tuple[str, ...] = ()
    use: tuple[float, float] | None = None  # the first and last case that USE lets through
    hidden: tuple[Variable, ...] = ()  # scratch variables and USE's filter; never in ALL or TO
    held_back: tuple[Variable, ...] = ()  # in the batches, but shown only when the job has ended
    lists: Mapping[str, Sequence[str]] = field(default_factory=dict)  # names, by a macro's name
    doubt: Reliance | None = None  # an unknown value has decided which cases there are
    disorder: Reliance | None = None  # or only their order

    @cached_property
    def _by_name(self) -> dict[str, Variable]:
        return {variable.name.casefold(): variable for variable in self.variables + self.hidden}

    @cached_property
    def by_key(self) -> dict[str, Variable]:
        return {variable.key: variable for variable in self.variables + self.hidden}

    @cached_property
    def _places(self) -> dict[str, int]:
        return {variable.key: at for at, variable in enumerate(self.variables)}

    def find(self, name: str) -> Variable | None:
        return self._by_name.get(name.casefold())

    def variable(self, name: Name) -> Variable:
        if found := self.find(name.text):
            return found
        known = [variable.name for variable in self.variables]
        listed = ", ".join(known[:12]) + (", ..." if len(known) > 12 else ".")
        remedy = did_you_mean(name.text, known) or f"Its variables are {listed}"
        raise UnknownVariable(f"the data has no variable {name.text}", name.span, remedy)

    def expand(
        self, names: VariableList, order: Sequence[Variable] | None = None
    ) -> list[Variable]:
        """The variables that a list stands for. TO and ALL follow `order`, or else the file."""
        order = self.variables if order is None else order
        found: list[Variable] = []
        for item in names:
            if isinstance(item, AllNames):
                found += order
            elif isinstance(item, NameRange):
                ends = [self.variable(end) for end in item]
                among = self.hidden if ends[0] in self.hidden else order
                if not all(end.key in {each.key for each in among} for end in ends):
                    cause = f"{item.first.text} and {item.last.text} are not in one list"
                    raise JobError(cause, item.first.span, "Name the variables one by one.")
                first, last = ([each.key for each in among].index(end.key) for end in ends)
                if first > last:
                    raise JobError(
                        f"{item.first.text} comes after {item.last.text}",
                        item.first.span,
                        f"Write {item.last.text} TO {item.first.text}.",
                    )
                found += among[first : last + 1]
            else:
                listed = self.lists.get(item.text.upper(), [item.text])
                found += (self.variable(Name(name, item.span)) for name in listed)
        return found

    def passes_filter(self, columns: Mapping[str, NDArray[Any]], size: int) -> NDArray[np.bool_]:
        """Which of `size` cases FILTER lets through: those neither zero nor missing on it."""
        if self.filter is None:
            return np.ones(size, dtype=bool)
        values = self.by_key[self.filter].valid_numbers(columns[self.filter])
        return np.asarray(np.nan_to_num(values) != 0)

    def is_taken(self, name: str) -> bool:
        return bool((found := self.find(name)) and not found.is_presumed)

    def new_variable(self, name: Name) -> Variable:
        """A numeric variable of this name, which must be free, for `updated` to add."""
        if name.text.startswith("$"):
            cause = f"{name.text} cannot be given values: $ begins the names of system variables"
            raise JobError(cause, name.span, "Choose another name.")
        if self.is_taken(name.text):
            raise JobError(
                f"there is a variable {name.text} already", name.span, "Choose another name."
            )
        return Variable(name.text, self.unused_key(name.text), format="F8.2")

    def unused_key(self, name: str) -> str:
        while name in self.by_key:
            name += "'"
        return name

    def updated(self, *changed: Variable) -> Dictionary:
        """Replace the variables that have these keys; add the others at the end."""
        return self.replaced({variable.key: variable for variable in changed})

    def replaced(self, changes: Mapping[str, Variable]) -> Dictionary:
        """Put each variable in the place of the one with that key, or else at the end.

        A job may do this thousands of times, so the indexes are copied and not rebuilt.
        """
        variables, hidden = list(self.variables), {each.key: each for each in self.hidden}
        by_key, by_name, places = self.by_key.copy(), self._by_name.copy(), self._places.copy()
        for key, new in changes.items():
            if (old := self.by_key.get(key)) and old.name != new.name:
                by_name.pop(old.name.casefold(), None)
        for key, new in changes.items():
            if new.is_scratch and key not in places:
                hidden[key] = new
            else:
                at = places[new.key] = places.get(key, len(variables))
                variables[at : at + 1] = [new]
                hidden.pop(new.key, None)
            if new.key != key:  # transformations that are waiting may read the old column
                places.pop(key, None)
                by_key[key] = hidden[key] = replace(by_key[key], name=f"# {key}", origin=None)
            by_key[new.key] = by_name[new.name.casefold()] = new
        split = tuple(changes[key].key if key in changes else key for key in self.split)
        made = replace(self, variables=tuple(variables), hidden=tuple(hidden.values()), split=split)
        vars(made).update(by_key=by_key, _by_name=by_name, _places=places)
        return made
