"""How a command finds its variables, in the type that it needs.

Each use is recorded on the variable's origin, so that a rehearsal tells the reader what to parse.
A variable that a command has needed as numbers, or as text, stays so until one needs the other.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Dictionary, UserMissing, Value, Variable
from discrim_cli.data.headers import ambiguous_name, letters_and_digits, respelling
from discrim_cli.data.numerals import Notation, numeral
from discrim_cli.data.origins import Face, FileColumn, Use
from discrim_cli.data.reading import Remark
from discrim_cli.data.unknown import Reliance
from discrim_cli.syntax.nodes import Name, VariableList, walk


class OpenData:
    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.asked: set[str] = set()  # the keys of the variables whose values were asked for


class Lookup:
    """`variable` and `variables` only find. The values are there once one of the rest has asked."""

    def __init__(self, data: OpenData, tell: Callable[[Remark], None]) -> None:
        self._data = data
        self._tell = tell

    @property
    def dictionary(self) -> Dictionary:
        return self._data.dataset.dictionary

    def variable(self, name: Name) -> Variable:
        self.respell(name)
        return self.dictionary.variable(name)

    def variables(self, names: VariableList) -> list[Variable]:
        self.respell(names)
        return self.dictionary.expand(names)

    def respell(self, node: object) -> None:
        """Give a column the job's spelling, where a name in `node` differs only in punctuation."""
        names = [part for part in walk(node) if isinstance(part, Name)]
        found = [self.dictionary.find(name.text) for name in names]
        for name, variable in zip(names, found):
            origin = variable and variable.origin
            if variable and origin and origin.twins and variable.name == origin.name:
                raise ambiguous_name(name.text, origin.twins, origin.place)
        if not all(found):
            self._match(
                [name.text for name, variable in zip(names, found) if not variable],
                {variable.key for variable in found if variable},
            )

    def _match(self, names: Sequence[str], named: set[str]) -> None:
        free: dict[str, list[tuple[Variable, FileColumn]]] = {}
        for each in self.dictionary.variables:
            origin = each.origin
            if origin and each.name == origin.name and not (each.use or each.key in named):
                simple = letters_and_digits(each.header or each.name)
                free.setdefault(simple, []).append((each, origin))
        renamed = []
        # Scratch and system variables, and macros, are never a file's.
        for name in (name for name in names if not name.startswith(("#", "$", "!"))):
            matches = free.pop(letters_and_digits(name), [])
            for variable, origin in matches:
                if len(matches) > 1:
                    twins = [(own.place.column - 1, each.header) for each, own in matches]
                    raise ambiguous_name(name, twins, origin.place)
                header = variable.header or variable.name
                self._tell(Remark(False, respelling(name, header, origin.place.file)))
                renamed.append(replace(variable, name=name))
        self._redefine(self.dictionary.updated(*renamed))

    def numbers(self, variables: Iterable[Variable]) -> list[Variable]:
        """Those that cannot be numbers stay text, for the command to refuse in its own words."""
        return self._changed(variables, lambda each: self._converted(each, Use.NUMBERS))

    def texts(self, variables: Iterable[Variable]) -> list[Variable]:
        return self._changed(variables, lambda each: self._converted(each, Use.TEXT))

    def typed(self, variables: Iterable[Variable], is_text: bool) -> list[Variable]:
        return self.texts(variables) if is_text else self.numbers(variables)

    def found(self, variables: Iterable[Variable]) -> list[Variable]:
        """For a command that takes either type."""
        return self._changed(variables, lambda each: self._as_found(each, is_groups=False))

    def groups(self, variables: Iterable[Variable]) -> list[Variable]:
        """For a command to which every value is a category."""
        return self._changed(variables, lambda each: self._as_found(each, is_groups=True))

    def numbers_where_plain(self, variables: Iterable[Variable]) -> list[Variable]:
        """For a list such as ALL, which takes the columns that are numbers throughout."""

        def chosen(variable: Variable) -> Variable:
            if not (origin := variable.origin) or variable.use is Use.TEXT:
                return self._as_found(variable, is_groups=False)
            origin.uses.update((variable.use or Use.AS_FOUND, Use.NUMBERS))
            face = origin.faces.get(Use.NUMBERS)
            if not variable.is_text or (face and face.is_spelt):
                return self._converted(variable, Use.NUMBERS)
            self._hear(origin.faces.get(Use.AS_FOUND))
            return variable

        return self._changed(variables, chosen)

    def numbers_where_possible(self, variables: Iterable[Variable]) -> list[Variable]:
        """For values that are copied to a variable of one type. A stray word is then missing."""

        def chosen(variable: Variable) -> Variable:
            self.for_either_type(variable)
            faces = variable.origin.faces if variable.origin else {}
            found, numbers = faces.get(Use.AS_FOUND), faces.get(Use.NUMBERS)
            has_strays = found and numbers and any(each.is_warning for each in found.remarks)
            if has_strays and variable.use is not Use.TEXT:
                return self._converted(variable, Use.NUMBERS)
            return self._as_found(variable, is_groups=False)

        return self._changed(variables, chosen)

    def alike(self, variables: Sequence[Variable]) -> list[Variable]:
        """For variables that are compared with each other."""
        fixed = (each for each in variables if not each.origin or each.origin.is_declared)
        if leader := next(fixed, None):
            return self.typed(variables, leader.is_text)
        for origin in (each.origin for each in variables if each.origin):
            origin.uses.add(Use.NUMBERS)  # rows beyond a preview may set their types apart
        self.untouched(variables)
        is_mixed = len({each.is_text for each in variables}) > 1
        return self.numbers(variables) if is_mixed else self.found(variables)

    def untouched(self, variables: Iterable[Variable]) -> None:
        """For values that only pass through, as to a file: nothing is guessed about them."""
        for variable in variables:
            self._note_use(variable)
            if variable.origin:
                variable.origin.uses.add(variable.use or Use.AS_FOUND)

    def for_either_type(self, variable: Variable) -> None:
        """For a use that follows another column's type, which later rows may yet change."""
        if variable.origin:
            variable.origin.uses.update(Use)

    def settle(self, variable: Variable) -> Variable:
        """Its values, or their type, are no longer its file's to give."""
        self.untouched([variable])
        return self._changed([variable], lambda each: replace(each, origin=None))[0]

    def _changed(
        self, variables: Iterable[Variable], change: Callable[[Variable], Variable]
    ) -> list[Variable]:
        dictionary = self.dictionary
        # The command may have found one before it converted it under another name or list.
        before = [dictionary.find(each.name) or each for each in variables]
        for variable in before:
            self._note_use(variable)
        after = [change(each) if each.origin else each for each in before]
        if changes := {old.key: new for old, new in zip(before, after) if old is not new}:
            self._redefine(dictionary.replaced(changes))
        return after

    def _note_use(self, variable: Variable) -> None:
        self._data.asked.add(variable.key)
        if variable.unknown:
            Reliance(variable.name, variable.unknown).record()
        if doubt := self.dictionary.doubt:
            doubt.record()

    def _redefine(self, dictionary: Dictionary) -> None:
        self._data.dataset = replace(self._data.dataset, dictionary=dictionary)

    def _as_found(self, variable: Variable, *, is_groups: bool) -> Variable:
        if not (origin := variable.origin):
            return variable
        self.untouched([variable])
        face = origin.faces.get(Use.AS_FOUND)
        if origin.is_declared:
            face = next(iter(origin.faces.values()), None)
        elif variable.use in (None, Use.AS_FOUND):
            self._hear(face, is_groups=is_groups)
        if variable.use:
            return variable
        # As in SPSS, declared text has only its declared missing values, but NA is no group.
        guesses = is_groups or not origin.is_declared
        variable = self._with_absent(variable, face, guesses=guesses)
        return replace(variable, use=Use.AS_FOUND) if guesses else variable

    def _converted(self, variable: Variable, use: Use) -> Variable:
        origin, is_text = variable.origin, use is Use.TEXT
        if not origin or origin.is_declared:
            return self._as_found(variable, is_groups=False)
        origin.uses.add(use)
        if variable.use is use:
            return variable
        # A rehearsal needs no more of a face than its type.
        face = origin.faces.get(use) or Face(Variable("", variable.key + use.value, is_text))
        if face.variable.is_text != is_text:
            return variable
        self._hear(face)
        is_fresh = variable.is_text != is_text or not variable.use
        if variable.is_text != is_text:
            variable = _retyped(variable, face.variable)
        return replace(self._with_absent(variable, face) if is_fresh else variable, use=use)

    def _hear(self, face: Face | None, *, is_groups: bool = False) -> None:
        if face and face.obstacle:
            raise face.obstacle
        for remark in (face.as_groups if is_groups else face.remarks) if face else ():
            self._tell(remark)

    def _with_absent(
        self, variable: Variable, face: Face | None, *, guesses: bool = True
    ) -> Variable:
        """Text that stands for no value is user-missing: it is no category, yet is not erased."""
        if not (face and variable.is_text):
            return variable
        named, guessed = face.absent()
        guessed = guessed if guesses else {}
        words = {t: n for t, n in guessed.items() if t[:1].isalpha()}
        if words := {t: n for t, n in words.items() if t not in variable.missing.values}:
            count, name = sum(words.values()), variable.name
            self._tell(
                Remark(
                    False,
                    f"In {name}, {' or '.join(words)} counts as missing, in {count:,}"
                    f" case{'s' * (count != 1)}. To keep it as a value, first write"
                    f" MISSING VALUES {name} ().",
                )
            )
        values = tuple(dict.fromkeys((*variable.missing.values, *named, *guessed)))
        return replace(variable, missing=UserMissing(values))


def absent_texts(variable: Variable) -> tuple[Value, ...]:
    """Those of its missing values that its file's cells gave it, and no command."""
    faces = variable.origin.faces.values() if variable.origin and variable.is_text else ()
    found = {text for face in faces for texts in face.absent() for text in texts}
    return tuple(value for value in variable.missing.values if value in found)


def _retyped(variable: Variable, face: Variable) -> Variable:
    def held(code: Value) -> Value:
        return Notation().read(code)[0] if isinstance(code, str) else numeral(code)

    def is_value(code: Value) -> bool:
        return isinstance(code, str) or not math.isnan(code)

    labels = {held(code): label for code, label in variable.value_labels.items()}
    return replace(
        variable,
        key=face.key,
        is_text=face.is_text,
        format=face.format,
        decimals=face.decimals,
        value_labels={code: label for code, label in labels.items() if is_value(code)},
        missing=UserMissing(tuple(filter(is_value, map(held, variable.missing.values)))),
        order=tuple(filter(is_value, map(held, variable.order))),
    )
