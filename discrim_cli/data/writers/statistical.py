"""Cases as SPSS and Stata data files, through pyreadstat, which takes them all at once."""

from __future__ import annotations

import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from discrim_cli.data.binary.sav_header import write_names, write_weight
from discrim_cli.data.dataset import Column, Dataset
from discrim_cli.data.dates import AT_1960, DAY, Temporal, format_type, temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.headers import legal_name
from discrim_cli.data.reading import Remark
from discrim_cli.data.writers.fitting import Fitter, lost_times
from discrim_cli.data.writing import WriteOptions
from discrim_cli.errors import DataError

_FAILURES = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError)
_MOST_IN_FORMAT_118 = 32_767  # variables
_STATA_WORDS = r"_all|_b|byte|_coef|_cons|double|float|if|in|int|long|_n|_N|_pi|_pred|_rc|_skip"
_STATA_WORDS += r"|str\d+|strL|using|with"


def write_sav(dataset: Dataset, path: Path, options: WriteOptions) -> list[Remark]:
    return _write_spss(dataset, path, options, row_compress=True)


def write_zsav(dataset: Dataset, path: Path, options: WriteOptions) -> list[Remark]:
    return _write_spss(dataset, path, options, compress=True)


def write_dta(dataset: Dataset, path: Path, options: WriteOptions) -> list[Remark]:
    variables = dataset.dictionary.variables
    fitter = Fitter(options.name)
    names = fitter.names(variables, [_stata_name(each.name) for each in variables], 32)
    columns, formats, labels = {}, {}, {}
    for name, variable, column in zip(names, variables, _whole_columns(dataset)):
        labels[name] = fitter.whole_number_labels(variable)
        if variable.is_text:
            fitter.check_texts(variable, column)
        else:
            column = variable.valid_numbers(column)  # Stata would take the codes for values
        if temporal(variable.format) is Temporal.DATE:
            column, formats[name] = (column - AT_1960) // DAY, "%td"
        elif temporal(variable.format) is Temporal.MOMENT:
            column, formats[name] = np.rint((column - AT_1960) * 1000), "%tc"
        columns[name] = column
    settings = {
        # These give formats 118 and 119. Only Stata/MP opens the second.
        "version": 14 if len(variables) <= _MOST_IN_FORMAT_118 else 15,
        "column_labels": [fitter.label(each, each.label, characters=80) for each in variables],
        "variable_value_labels": {name: codes for name, codes in labels.items() if codes},
        "variable_format": formats,
    }
    with _drafted("dta", columns, path, options, settings):
        return fitter.remarks() + lost_times(dataset, options)


def _write_spss(
    dataset: Dataset, path: Path, options: WriteOptions, **settings: Any
) -> list[Remark]:
    whole = _whole_columns(dataset)
    fitter = Fitter(options.name)
    variables = list(map(fitter.spss_variable, dataset.dictionary.variables, whole))
    names = fitter.names(variables, [each.name for each in variables], 64)
    accepted = _accepted_names(names, variables)
    named = dict(zip(accepted, variables))
    columns = dict(zip(accepted, map(_at_full_width, variables, whole)))
    settings.update(
        column_labels=[fitter.label(each, each.label or _lost_header(each)) for each in variables],
        variable_value_labels={
            name: dict(each.value_labels) for name, each in named.items() if each.value_labels
        },
        missing_ranges={
            name: [*({"lo": lo, "hi": hi} for lo, hi in each.missing.ranges), *each.missing.values]
            for name, each in named.items()
            if any(each.missing)
        },
        variable_format={
            name: each.format or _number_format(columns[name], each.decimals)
            for name, each in named.items()
            if not each.is_text
        },
        variable_measure={name: each.level.lower() for name, each in named.items() if each.level},
    )
    numeric = [each.key for each in variables if not each.is_text]
    with _drafted("sav", columns, path, options, settings) as draft:
        if (key := dataset.dictionary.weight) in numeric:
            write_weight(draft, numeric.index(key))
        write_names(draft, {old: new for old, new in zip(accepted, names) if old != new})
    return fitter.remarks()


def _accepted_names(names: Sequence[str], variables: Sequence[Variable]) -> list[str]:
    """pyreadstat refuses a name that begins with @, so it is given another of the same length."""
    taken = {name.upper() for name in names}
    for variable in variables:
        taken.update(map(str, variable.value_labels), variable.value_labels.values())

    def stand_in(name: str) -> str:
        spellings = map("".join, product(ascii_uppercase, repeat=len(name.encode())))
        free = next(
            (each for each in spellings if each not in taken and legal_name(each) == each), name
        )
        taken.add(free)
        return free

    return [stand_in(name) if name.startswith("@") else name for name in names]


@contextmanager
def _drafted(
    kind: str,
    columns: dict[str, Column],
    path: Path,
    options: WriteOptions,
    settings: dict[str, Any],
) -> Iterator[Path]:
    """pyreadstat says nothing of a write that fails, so its file is read back before it is used."""
    frame = pd.DataFrame(columns, copy=False)
    with tempfile.TemporaryDirectory(prefix="discrim-") as folder:
        draft = Path(folder, "draft")
        try:
            getattr(pyreadstat, f"write_{kind}")(frame, str(draft), **settings)
        except _FAILURES as error:
            remedy = "Change what the format cannot hold, or write CSV."
            raise DataError(f"cannot write {options.name}: {error}", remedy=remedy) from error
        if _count_cases(kind, draft, frame.columns[-1]) != len(frame):
            cause = f"cannot write {options.name}: its temporary copy came out incomplete"
            raise DataError(cause, remedy="Free some disk space, or set TMPDIR to another folder.")
        yield draft
        with draft.open("rb") as written, path.open("wb") as file:
            shutil.copyfileobj(written, file)


def _count_cases(kind: str, path: Path, name: str) -> int | None:
    read = getattr(pyreadstat, f"read_{kind}")
    try:
        return len(read(str(path), usecols=[name], disable_datetime_conversion=True)[0])
    except _FAILURES:
        return None


def _whole_columns(dataset: Dataset) -> list[Column]:
    variables = dataset.dictionary.variables
    parts: list[list[Column]] = [[np.empty(0, object if v.is_text else float)] for v in variables]
    for batch in dataset.batches():
        for variable, column in zip(variables, parts):
            column.append(batch.columns[variable.key])
    return [np.concatenate(parts.pop(0)) for _ in variables]


def _at_full_width(variable: Variable, column: Column) -> Column:
    """pyreadstat makes a text variable as wide as its longest value, so one value is padded."""
    if variable.is_text and len(column):
        codes = (*variable.value_labels, *variable.missing.values)
        declared = variable.format[1:] if format_type(variable.format) == "A" else ""
        width = max([int(declared or 1), *(len(str(code).encode()) for code in codes)])
        column[0] += " " * (width - len(column[0].encode()))
    return column


def _number_format(column: Column, decimals: int) -> str:
    digits = len(f"{np.nanmax(np.abs(column), initial=0):.0f}")
    return f"F{min(max(digits + decimals + 2, 8), 40)}.{decimals}"


def _lost_header(variable: Variable) -> str:
    """A header that is no legal name lives on as the label, as in SPSS's own imports."""
    return variable.header if variable.header.lower() != variable.name.lower() else ""


def _stata_name(name: str) -> str:
    name = re.sub(r"\W", "_", unicodedata.normalize("NFKC", name))  # Stata has no ² in a name
    return f"{name}_" if re.fullmatch(_STATA_WORDS, name) else name
