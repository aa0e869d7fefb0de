"""Variables as headers and Arrow arrays, for the formats that have no dictionary."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pyarrow as pa

from discrim_cli.data.dataset import Column
from discrim_cli.data.dates import AT_1970, DAY, EPOCH, Temporal, temporal
from discrim_cli.data.dictionary import Variable
from discrim_cli.errors import DataError

_TYPES = {
    Temporal.DATE: pa.date32(),
    Temporal.MOMENT: pa.timestamp("ms"),
    Temporal.DURATION: pa.duration("ms"),
    None: pa.float64(),
}
# The seconds at which the year 1 begins and the year 9999 ends.
_EARLIEST, _LATEST = ((each - EPOCH).total_seconds() for each in (datetime.min, datetime.max))


def headers_of(variables: Sequence[Variable], *, distinct: bool = False) -> list[str]:
    """Each variable's header in the file that it came from, unless the job has renamed it."""
    headers = [each.header or each.name for each in variables]
    counts = Counter(headers if distinct else ())
    return [each.name if counts[text] > 1 else text for each, text in zip(variables, headers)]


def arrow_type(variable: Variable) -> pa.DataType:
    return pa.string() if variable.is_text else _TYPES[temporal(variable.format)]


def arrow_array(variable: Variable, column: Column) -> pa.Array:
    """The column, with null where it is system-missing or blank."""
    if variable.is_text:
        return pa.array(column, pa.string(), mask=column == "")
    kind = temporal(variable.format)
    if kind is None:
        return pa.array(column, from_pandas=True)
    absent = np.isnan(column)
    seconds = np.where(absent, 0, column)
    earliest = -_LATEST if kind is Temporal.DURATION else _EARLIEST
    # A double cannot tell the year's last microsecond from its end.
    latest = _LATEST - 0.0001 if kind is Temporal.DATE else _LATEST
    if seconds.min(initial=0) < earliest or seconds.max(initial=0) > latest:
        cause = f"{variable.name} has a value that is too large for its format, {variable.format}"
        raise DataError(cause, remedy="Give it a format for numbers, with FORMATS.")
    if kind is not Temporal.DURATION:
        seconds = np.minimum(seconds, _LATEST - 0.001) - AT_1970  # rounding must not reach 10000
    if kind is Temporal.DATE:
        return pa.array((seconds // DAY).astype(np.int32), _TYPES[kind], mask=absent)
    return pa.array(np.rint(seconds * 1000).astype(np.int64), _TYPES[kind], mask=absent)
