"""Which of a model's steps new data needs, and their values for its cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum

import numpy as np

from discrim_cli.data.dataset import Batch, Column
from discrim_cli.data.dictionary import UserMissing, Value, Variable
from discrim_cli.data.lookup import Lookup, absent_texts
from discrim_cli.discriminant.products.preparation.compiled import CompiledStep
from discrim_cli.discriminant.products.preparation.steps import (
    Preparation,
    PreparationStep,
    codes_beyond,
    joined_codes,
)
from discrim_cli.discriminant.products.relabelled import warn_of_other_codes
from discrim_cli.discriminant.sample.suspects.wording import abridged
from discrim_cli.errors import DataError, Span, did_you_mean
from discrim_cli.report.model import Document

_MEMORY = 256 << 20  # bytes that the steps may fill at a time


class Readiness(Enum):
    """What the user says of the variables that the job changed in place."""

    UNSAID = None
    RAW = "--raw"
    PREPARED = "--prepared"


class Replay:
    """`made` has the model's variables that do not simply come from the data, by their names.

    Raises `DataError` if the data cannot give a predictor. Groups are worked out where it can.
    """

    def __init__(
        self,
        preparation: Preparation,
        predictors: Sequence[str],
        factors: Sequence[str],
        lookup: Lookup,
        readiness: Readiness,
        span: Span,
    ) -> None:
        self._steps, self._lookup, self._span = preparation.steps, lookup, span
        self._readiness, self._is_recorded = readiness, preparation.is_recorded
        finals = preparation.finals
        wanted = {
            n: finals[n.casefold()] for n in (*predictors, *factors) if n.casefold() in finals
        }
        self._ready = self._taken_as_ready([wanted[n] for n in predictors if n in wanted], wanted)
        self._shadowed = {self._steps[place].name.casefold() for place in self._ready}
        self._is_read: list[bool] = []  # from the data, not worked out
        self._is_possible: list[bool] = []
        for place, step in enumerate(self._steps):
            self._decide(place, step)
        for name in predictors:
            if name in wanted and not self._is_possible[wanted[name]]:
                raise self._lacking(wanted[name])
        wanted = {name: place for name, place in wanted.items() if self._is_possible[place]}
        self.lacks_groups = any(n.casefold() in finals and n not in wanted for n in factors)
        self._needed = self._needed_for(wanted.values())
        self._found: dict[int, Variable] = {}
        self._compiled: dict[int, CompiledStep] = {}
        self._added: dict[int, UserMissing] = {}  # codes that only the new file declares missing
        self._results = {
            name: at
            for name, at in wanted.items()
            if not self._is_read[at] or self._steps[at].is_column
        }
        for place in self._needed_for(self._results.values()):
            (self._read if self._is_read[place] else self._compile)(place)
        self.made = {
            name: Variable(name, _key(at), self._steps[at].is_text, missing=self._added[at])
            for name, at in self._results.items()
        }

    def _has(self, step: PreparationStep) -> bool:
        return self._lookup.dictionary.find(step.name) is not None

    def _taken_as_ready(self, predictors: Sequence[int], wanted: dict[str, int]) -> set[int]:
        """Of the variables that the job changed in place.

        Unless the user says, the model's own are. The others only serve to compute what the data
        lacks, which suggests that it is raw; they follow the predictors, if there are such.
        """
        doubtful = {at for at, s in enumerate(self._steps) if s.is_in_place and self._has(s)}
        if self._readiness is Readiness.RAW:
            return set()
        if self._readiness is Readiness.PREPARED or doubtful.intersection(predictors):
            return doubtful
        return doubtful.intersection(wanted.values())

    def _decide(self, place: int, step: PreparationStep) -> None:
        is_computable = bool(step.command) and all(self._is_possible[at] for at in step.sources)
        if step.is_column:
            is_read = self._has(step) and step.name.casefold() not in self._shadowed
        elif step.is_in_place:
            is_read = place in self._ready
        else:
            is_renewed = is_computable and self._readiness is Readiness.RAW
            is_read = step.is_final and self._has(step) and not is_renewed
        self._is_read.append(is_read)
        self._is_possible.append(is_read or is_computable)

    def _needed_for(self, places: Iterable[int]) -> list[int]:
        needed = set(places)
        for place in reversed(range(len(self._steps))):
            if place in needed and not self._is_read[place]:
                needed.update(self._steps[place].sources)
        return sorted(needed)

    def _lacking(self, place: int) -> DataError:
        name = self._steps[place].name
        ends = (at for at in self._needed_for([place]) if not self._is_possible[at])
        lacking = [self._steps[at] for at in ends if not self._steps[at].command]
        if omitted := next((step for step in lacking if step.obstacle), None):
            cause = f"the model needs {name}, and cannot repeat {omitted.obstacle}"
            flag = ", and give --prepared" if self._steps[place].is_in_place else ""
            return DataError(cause, self._span, f"Put {name} in the data ready made{flag}.")
        if absent := list(dict.fromkeys(step.name for step in lacking if not self._has(step))):
            is_own = absent == [name]
            parts = "" if is_own else f", or {abridged(absent)} to compute it from"
            known = {step.name for step in self._steps}
            others = (v.name for v in self._lookup.dictionary.variables if v.name not in known)
            return DataError(
                f"the model needs {name}{parts}, which the data does not have",
                self._span,
                did_you_mean(absent[0], others) or f"Add {abridged(absent)} to the data.",
            )
        changed = abridged([step.name for step in lacking])
        return DataError(
            f"the model needs {name}, which the job computed before it changed {changed}",
            self._span,
            f"If the data is as the job found it, give --raw. Otherwise add {name} to it.",
        )

    def _read(self, place: int) -> None:
        step, lookup = self._steps[place], self._lookup
        (found,) = lookup.typed(filter(None, [lookup.dictionary.find(step.name)]), step.is_text)
        if found.is_text != step.is_text:
            held, needed = ("text", "numbers") if found.is_text else ("numbers", "text")
            cause = f"{found.name} holds {held}, and the model needs {needed}"
            raise DataError(cause, self._span, "Recode it.")
        self._found[place] = found
        guessed = UserMissing(absent_texts(found))
        self._added[place] = codes_beyond(found.missing, joined_codes(step.declared, guessed))

    def _compile(self, place: int) -> None:
        step = self._steps[place]
        self._compiled[place] = CompiledStep(self._steps, step, self._added)
        # A variable's missing-value codes outlast a change of its values, or of its name.
        same = step.operands[0].place if step.command.startswith("RENAME") else step.previous
        self._added[place] = UserMissing() if same is None else self._added[same]

    def extended(self, batch: Batch, uncoded: dict[str, Counter[Value]]) -> Batch:
        """With a column for each of `made`. Counts the values that AUTORECODE had not met."""
        if not self._results:
            return batch
        case_bytes = sum(step.case_bytes for step in self._compiled.values())
        size = max(_MEMORY // max(case_bytes, 1), 1)
        parts = [
            self._values(batch.part(at, at + size), uncoded) for at in range(0, batch.size, size)
        ]
        return batch.with_columns(
            {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
        )

    def _values(self, batch: Batch, uncoded: dict[str, Counter[Value]]) -> dict[str, Column]:
        columns = {place: batch.columns[found.key] for place, found in self._found.items()}
        for place, step in self._compiled.items():
            columns[place] = step.values(columns, batch.size)
            if self._steps[place].lists_all and not self._steps[place].is_text:
                for operand in self._steps[place].operands:
                    values = columns[operand.place][np.isnan(columns[place])].tolist()
                    if new := [each for each in values if each == each and each != ""]:
                        uncoded.setdefault(self._steps[operand.place].name, Counter()).update(new)
        return {_key(place): columns[place] for place in self._results.values()}

    def explain(self, document: Document) -> None:
        steps = self._steps
        if computed := [name for name, at in self._results.items() if at in self._compiled]:
            document.note(f"Computed as in the model's job: {abridged(computed)}.")
        for place, found in self._found.items():
            stored = replace(found, value_labels=steps[place].labels)
            warn_of_other_codes(stored, found, "its cases are scored wrongly", document)
        if self._readiness is Readiness.RAW and not self._is_recorded:
            document.warn(
                "--raw has no effect: this model is from a discrim that stored no transformations",
                remedy="Run the job that wrote it again.",
            )
        if self._readiness is not Readiness.UNSAID:
            return
        if ready := [at for at in self._needed if at in self._ready]:
            way = "give --raw, and the model repeats the change"
            if any(step.obstacle for step in Preparation(steps).leading_to(ready)):
                way = "change them first: not even --raw can repeat every step"
            document.warn(
                f"the model's job changed {abridged([steps[at].name for at in ready])} in place,"
                " and this data is taken to have the changed values",
                remedy=f"If it has the original ones, {way}. If it is ready, give --prepared.",
            )
        repeated = (steps[at] for at in self._compiled)
        if changed := [step.name for step in repeated if step.is_in_place and self._has(step)]:
            document.warn(
                f"the model's job changed {abridged(changed)} in place, and the change is"
                " repeated here to compute what the data lacks",
                remedy="If the data has the changed values already, give --prepared. If it"
                " has the original ones, give --raw.",
            )


def _key(place: int) -> str:
    return f"# prepared {place}"
