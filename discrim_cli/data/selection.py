"""Which fields a demand asks of a table, and the variables that they become."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.headers import Field, find_columns, legal_name, respelling, variable_names
from discrim_cli.data.origins import Demand, Face, FileColumn, Use
from discrim_cli.data.reading import Remark
from discrim_cli.errors import Span

Describe = Callable[[Variable, int], Variable]
"""Adds what a file says about the column at a position."""

# What pandas and readr call a column that had no header, when they write it out again.
_ONCE_NAMELESS = re.compile(r"Unnamed: 0(\.\d+)?|\.\.\.1|__index_level_\d+__")


class ColumnChoice:
    def __init__(self, headers: Sequence[str], demand: Demand, span: Span) -> None:
        self._headers = [header.strip() for header in headers]
        self._demand, self._span = demand, span
        self._names = variable_names(headers)
        self.remarks: list[Remark] = []
        self._declared: dict[int, Use | None] = {}
        for name, at in find_columns(demand.declared, headers, self._names, span).items():
            if name.casefold() != self._names[at].casefold():
                self.remarks.append(Remark(False, respelling(name, self._headers[at], span.file)))
            self._names[at], self._declared[at] = name, demand.declared[name]
        self.fields = [field for at in range(len(headers)) for field in self._fields(at)]

    def _fields(self, at: int) -> Iterator[Field]:
        name, header, demand = self._names[at], self._headers[at], self._demand
        if declared := self._declared.get(at):
            yield Field(at, name, declared, header, is_declared=True)
        else:
            asked = demand.uses.get(at, set())
            uses = asked if demand.declared and at not in self._declared else asked | demand.of_all
            yield from (Field(at, name, use, header) for use in Use if use in uses)

    def dictionary(
        self, faces: Mapping[Field, Face], describe: Describe = lambda variable, _: variable
    ) -> Dictionary:
        """Every column is a variable, but one that was not asked for is in no batch."""
        found: dict[int, dict[Use, Face]] = defaultdict(dict)
        for field, face in faces.items():
            described = describe(face.variable, field.position)
            is_same = described is face.variable
            found[field.position][field.use] = (
                face if is_same else replace(face, variable=described)
            )
        asked = {field.position for field in self.fields}
        twins = self._twins()
        variables = []
        for at, (name, header) in enumerate(zip(self._names, self._headers)):
            uses = self._demand.uses.setdefault(at, set())
            if at in asked and not found[at] and at not in self._declared:
                uses.add(Use.AS_FOUND)  # a preview cannot tell that it is empty to the end
                continue
            own = found[at]
            first = next(iter(own.values()), None)
            origin = FileColumn(
                name,
                replace(self._span, column=at + 1),
                uses,
                own,
                is_declared=bool(self._declared.get(at)),
                twins=twins.get(at, ()),
                labels_rows=self._labels_rows(at),
            )
            variable = (
                first.variable if first else describe(Variable(name, name, header=header), at)
            )
            variables.append(replace(variable, origin=origin))
            if first and origin.is_declared:
                self._pass_on(first)
        return Dictionary(tuple(variables))

    def _pass_on(self, face: Face) -> None:
        """A declaration is a use."""
        if face.obstacle:
            raise face.obstacle
        self.remarks += face.remarks

    def _twins(self) -> dict[int, tuple[tuple[int, str], ...]]:
        """For the first of the columns whose headers make one name, all of them."""
        alike = defaultdict(list)
        for at, header in enumerate(self._headers):
            if header:
                alike[legal_name(header).casefold()].append((at, header))
        return {each[0][0]: tuple(each) for name, each in alike.items() if name and len(each) > 1}

    def _labels_rows(self, at: int) -> bool:
        if self._headers[at]:
            return bool(_ONCE_NAMELESS.fullmatch(self._headers[at]))
        return at == 0 and any(self._headers)


def unread_table(dictionary: Dictionary, demand: Demand, file: str) -> Dictionary:
    """The variables of a file that is not written yet. They record their uses like any others."""
    variables = []
    for at, variable in enumerate(dictionary.variables):
        uses = demand.uses.setdefault(at, set())
        origin = FileColumn(variable.name, Span(file, 0, at + 1), uses, {})
        variables.append(replace(variable, origin=origin, use=None))
    return Dictionary(tuple(variables), dictionary.weight)
