"""Fits variables to what a format can hold, and warns of whatever that loses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from discrim_cli.data.dataset import Column, Dataset
from discrim_cli.data.dates import DAY, Temporal, temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.reading import Remark
from discrim_cli.data.writing import WriteOptions
from discrim_cli.errors import DataError

_LABEL_BYTES, _VALUE_LABEL_BYTES, _MISSING_CODE_BYTES, _TEXT_BYTES = 255, 120, 8, 32_767  # in .sav
_STATA_CODES = range(-2_147_483_647, 2_147_483_621)


class _Loss(NamedTuple):
    cause: str  # with {} for the variables
    remedy: str

    def warning(self, file: str, names: Sequence[str]) -> Remark:
        listed = ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if names[5:] else "")
        return Remark(True, f"in {file}, {self.cause.format(listed)}", remedy=self.remedy)


_NAME = _Loss("names that are too long are cut: {}", "Choose shorter ones with RENAME VARIABLES.")
_LABEL = _Loss("the label of {} is cut to fit", "Give a shorter one with VARIABLE LABELS.")
_VALUE_LABEL = _Loss(
    f"value labels of {{}} are cut to {_VALUE_LABEL_BYTES} bytes",
    "Give shorter ones with ADD VALUE LABELS.",
)
_UNLABELLED = _Loss(
    "value labels of {} are left out, since Stata labels whole numbers only",
    "AUTORECODE makes a variable of whole numbers that has the labels.",
)
_MISSING_CODE = _Loss(
    "some missing values of {} become valid, since the format holds three missing codes at most,"
    f" of {_MISSING_CODE_BYTES} bytes each in UTF-8",
    "RECODE them to one short code, and declare it with MISSING VALUES.",
)
_ZERO_BYTE = _Loss("text in {} is cut at a zero byte", "Write CSV or Parquet to keep it whole.")
_TIME_OF_DAY = _Loss(
    "the dates in {} lose their time of day", "To keep it, give them DATETIME20 with FORMATS."
)


def lost_times(dataset: Dataset, options: WriteOptions) -> list[Remark]:
    """The warning for a format that holds a date as a whole day."""
    dates = [
        each for each in dataset.dictionary.variables if temporal(each.format) is Temporal.DATE
    ]
    names = {
        each.name: None
        for batch in (dataset.batches() if dates else ())
        for each in dates
        if (each.valid_numbers(batch.columns[each.key]) % DAY > 0).any()
    }
    return [_TIME_OF_DAY.warning(options.name, list(names))] if names else []


class Fitter:
    """Fits the variables of one SPSS or Stata file."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._losses: dict[_Loss, list[str]] = defaultdict(list)
        self._respellings: list[str] = []

    def remarks(self) -> list[Remark]:
        note = Remark(False, f"In {self._file}, {'; '.join(self._respellings)}.")
        warnings = [loss.warning(self._file, names) for loss, names in self._losses.items()]
        return [note, *warnings] if self._respellings else warnings

    def names(self, variables: Sequence[Variable], legal: Sequence[str], size: int) -> list[str]:
        """The legal names, made distinct within `size` bytes."""
        kept: dict[str, str] = {}
        for number, (variable, name) in enumerate(zip(variables, legal), 1):
            short = _cut(name, size)
            while short.casefold() in kept:
                short = f"{_cut(name, size - len(str(number)) - 1)}_{number}"
                number += 1
            kept[short.casefold()] = short
            if short != variable.name:
                changes = self._losses[_NAME] if len(name.encode()) > size else self._respellings
                changes.append(f"{variable.name} is {short}")
        return list(kept.values())

    def label(self, variable: Variable, text: str, characters: int | None = None) -> str | None:
        """SPSS counts a label's bytes, and Stata its characters."""
        short = text[:characters] if characters else _cut(text, _LABEL_BYTES)
        self._record(_LABEL, variable, short != text)
        return short or None

    def whole_number_labels(self, variable: Variable) -> dict[int, str]:
        labels = {
            int(code): text
            for code, text in variable.value_labels.items()
            if not isinstance(code, str) and code % 1 == 0 and int(code) in _STATA_CODES
        }
        self._record(_UNLABELLED, variable, len(labels) < len(variable.value_labels))
        return labels

    def check_texts(self, variable: Variable, column: Column) -> None:
        self._record(_ZERO_BYTE, variable, any("\0" in text for text in set(column.tolist())))

    def spss_variable(self, variable: Variable, column: Column) -> Variable:
        labels = {
            code: _cut(text, _VALUE_LABEL_BYTES) for code, text in variable.value_labels.items()
        }
        self._record(_VALUE_LABEL, variable, labels != variable.value_labels)
        variable = replace(variable, value_labels=labels)
        if not variable.is_text:
            return variable
        self.check_texts(variable, column)
        present = set(column.tolist())
        if any(len(text.encode()) > _TEXT_BYTES for text in present):
            cause = f"cannot write {self._file}: {variable.name} has a text of over 32,767 bytes"
            raise DataError(cause, remedy="Drop the variable, or write CSV or Parquet.")
        codes = variable.missing.values
        if len(codes) > 3:  # only the detected spellings of "missing" can be so many
            codes = tuple(code for code in codes if code in present)
        kept = tuple(code for code in codes if len(str(code).encode()) <= _MISSING_CODE_BYTES)[:3]
        self._record(_MISSING_CODE, variable, kept != codes)
        return replace(variable, missing=variable.missing._replace(values=kept))

    def _record(self, loss: _Loss, variable: Variable, is_lost: bool) -> None:
        if is_lost:
            self._losses[loss].append(variable.name)


def _cut(text: str, size: int) -> str:
    """At most `size` bytes of it, and no part of a character."""
    return text.encode()[:size].decode(errors="ignore")
