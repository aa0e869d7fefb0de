"""`discrim --describe`: a file's variables, as a job must name them."""

from __future__ import annotations

from discrim_cli.data.overview import MOST_COUNTED, ColumnOverview, overview_of
from discrim_cli.data.reading import DataFile, ReadOptions
from discrim_cli.report.model import Document
from discrim_cli.report.overview import VariableLine, variables_table
from discrim_cli.runner.remarks import add_remarks

_MOST_SHOWN = 3
_MOST_CODES = 5  # more numbers than these are shown by their range
_LONGEST_VALUE = 18


def description(file: DataFile, options: ReadOptions) -> Document:
    overview, document = overview_of(file, options), Document()
    add_remarks(document, overview.remarks)
    document.add(variables_table(list(map(_line, overview.columns)), overview.cases))
    return document


def _line(column: ColumnOverview) -> VariableLine:
    variable = column.variable
    title = variable.label or ("" if variable.header == variable.name else variable.header)
    return VariableLine(variable.name, title, column.kind, column.missing, _values(column))


def _values(column: ColumnOverview) -> str:
    variable, counts = column.variable, column.counts
    if not column.valid:
        return ""
    if not variable.is_text and (counts is None or len(counts) > _MOST_CODES):
        ends = (column.low, column.high)
        is_date = column.kind == "date"
        return " to ".join(variable.value_text(end) if is_date else f"{end:.7g}" for end in ends)
    if counts is None:
        return f"over {MOST_COUNTED:,} different"
    commonest = counts.most_common(_MOST_SHOWN if variable.is_text else _MOST_CODES)
    shown = []
    for value, count in commonest if variable.is_text else sorted(commonest):
        label = variable.value_labels.get(value)
        text = variable.value_text(value) + (f"={label}" if label else "")
        cut = text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."
        shown.append(f"{cut} ({count:,})")
    if rest := len(counts) - len(shown):
        shown.append(f"{rest:,} more")
    return ", ".join(shown)
