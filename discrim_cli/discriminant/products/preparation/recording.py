"""From the lineage of an analysis's variables to the steps that a model stores."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from discrim_cli.data.dictionary import Dictionary, UserMissing, Variable
from discrim_cli.data.expressions.reach import beyond_the_case, calls_in
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.settings import Settings
from discrim_cli.discriminant.products.preparation.compiled import CompiledStep
from discrim_cli.discriminant.products.preparation.steps import (
    Operand,
    Preparation,
    PreparationStep,
    codes_beyond,
)
from discrim_cli.errors import JobError
from discrim_cli.syntax.recode import Recode
from discrim_cli.syntax.spelling import spelt
from discrim_cli.syntax.variables import RenameVariables

_Identity = tuple[Derivation | None, str, bool]


def preparation_of(
    variables: Iterable[Variable], dictionary: Dictionary, as_read: Mapping[str, Variable]
) -> Preparation:
    """`dictionary` is the analysis's. `as_read` has the files' variables, by folded name."""
    recorder = _Recorder(dictionary, as_read)
    for variable in variables:
        # The job may also have made answers of codes that the file declares missing.
        if variable.derivation or any(codes_beyond(recorder.declared(variable), variable.missing)):
            recorder.add(variable)
    return Preparation(recorder.steps)


class _Recorder:
    def __init__(self, dictionary: Dictionary, as_read: Mapping[str, Variable]) -> None:
        self.steps: list[PreparationStep] = []
        self._dictionary = dictionary
        self._as_read = as_read
        self._places: dict[_Identity, int] = {}
        self._column_names: set[str] = set()

    def declared(self, variable: Variable) -> UserMissing:
        read = self._as_read.get(variable.name.casefold())
        return read.missing if read and read.is_text == variable.is_text else UserMissing()

    def add(self, variable: Variable) -> None:
        """Its sources first. A chain may be thousands of steps long, too long for recursion."""
        waiting = [variable]
        while waiting:
            if _identity(last := waiting[-1]) in self._places:
                waiting.pop()
            elif absent := [v for v in _sources(last) if _identity(v) not in self._places]:
                waiting += reversed(absent)
            else:
                step = self._step(last)
                self._places[_identity(last)] = len(self.steps)
                self.steps.append(step)

    def _step(self, variable: Variable) -> PreparationStep:
        derivation, name = variable.derivation, variable.name.casefold()
        seen = self._dictionary.find(name)
        is_final = bool(seen and _identity(seen) == _identity(variable))
        step = PreparationStep(variable.name, variable.is_text, variable.format, is_final=is_final)
        if not derivation:
            self._column_names.add(name)
            read = self._as_read.get(name)
            labels = read.value_labels if read and read.is_text == variable.is_text else {}
            return replace(step, declared=self.declared(variable), labels=labels)
        is_in_place = is_final and (name in self._as_read or name in self._column_names)
        step = replace(step, is_in_place=is_in_place)
        if not (obstacle := _obstacle(variable, derivation)):
            try:
                whole = self._with_command(step, variable, derivation)
                CompiledStep(self.steps, whole, {})
                return whole
            except JobError:
                obstacle = "this use of it cannot be stored"
        command = f"{derivation.command_name} on line {derivation.span.line}"
        return replace(step, obstacle=f"{command}: {obstacle}")

    def _with_command(
        self, step: PreparationStep, variable: Variable, derivation: Derivation
    ) -> PreparationStep:
        if not derivation.formula:
            nothing = "''" if variable.is_text else "$SYSMIS"
            return replace(step, command=f"COMPUTE {variable.name} = {nothing}")
        # MISSING VALUES and SET also bear on the transformations before them that still wait.
        ran_with = derivation.program and derivation.program.ran_with
        dictionary, settings = ran_with or (Dictionary(), Settings())
        needs_labels = "VALUELABEL" in calls_in(derivation.formula)
        operands = []
        for each in _inputs(variable, derivation):
            latest = dictionary.by_key.get(each.key, each)
            labels = latest.value_labels if needs_labels else {}
            operands.append(Operand(self._place(each), latest.missing, labels))
        previous = _previous(derivation)
        return replace(
            step,
            command=spelt(derivation.formula),
            operands=tuple(operands),
            previous=self._place(previous) if previous else None,
            conditions=tuple((self._place(test), holds) for test, holds in derivation.conditions),
            # AUTORECODE's waited in no program.
            lists_all=isinstance(derivation.formula, Recode) and not derivation.program,
            settings=replace(settings, epoch=settings.first_year),
        )

    def _place(self, variable: Variable) -> int:
        return self._places[_identity(variable)]


def _identity(variable: Variable) -> _Identity:
    return variable.derivation, variable.name.casefold(), variable.is_text


def _sources(variable: Variable) -> list[Variable]:
    if not (derivation := variable.derivation) or _obstacle(variable, derivation):
        return []
    tests = (test for test, _ in derivation.conditions)
    return [*_inputs(variable, derivation), *tests, *filter(None, [_previous(derivation)])]


def _inputs(variable: Variable, derivation: Derivation) -> list[Variable]:
    if isinstance(derivation.formula, RenameVariables):  # a column takes its type when it is used
        return [replace(derivation.inputs[0], is_text=variable.is_text, missing=UserMissing())]
    return list(derivation.inputs)


def _previous(derivation: Derivation) -> Variable | None:
    """None also for a variable that has no values yet."""
    previous = derivation.previous
    if previous and (made := previous.derivation) and made.is_blank:
        return previous if _obstacle(previous, made) else None
    return previous


def _obstacle(variable: Variable, derivation: Derivation) -> str:
    if derivation.is_blank:
        is_carried = derivation.program and variable.key in derivation.program.carried
        return f"{variable.name} keeps its value from the case before" if is_carried else ""
    if not derivation.formula:
        if derivation.program is not None:
            return "a model holds no loops or vectors"
        return "it needs other cases or files"
    return beyond_the_case(derivation.formula)
