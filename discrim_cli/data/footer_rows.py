"""Which of a table's last rows are not cases: means, totals and notes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from discrim_cli.data.header_row import Row
from discrim_cli.data.numerals import decimal_marks
from discrim_cli.data.reading import Remark
from discrim_cli.errors import Span

LAST_ROWS = 200  # enough to hold a footer, and to show what the cases before it are like
_FEWEST_CASES = 2
_LABEL_COLUMNS = 4

_SUMMARIES = (
    "means?|averages?|avg|median|(?:sub)?totals?|sum|st(?:andar)?d? ?dev(?:iation|s|p)?"
    "|mittelwert|summe|gesamt|moyenne|promedio|média|totale|totaal|gemiddelde|итого|среднее"
    "|合计|合計|总计|平均[值値]?"
)
# These may as well be a name or a state, so they count only beside others.
_LESSER_SUMMARIES = (
    r"s ?d|s ?e ?m?|std|st(?:andar)?d? ?err(?:or)?|var(?:iance)?|r?sd|cv|ci|n|count|mode|range|iqr"
    r"|min(?:imum)?|max(?:imum)?|q[13]|skew(?:ness)?|kurtosis|missing|media|écart type"
    r"|standardabweichung|summary|statistics|descriptives?"
)
_SUMMARY = re.compile(rf"\b(?:{_SUMMARIES})\b")
_ANY_SUMMARY = re.compile(rf"\b(?:{_SUMMARIES}|{_LESSER_SUMMARIES})\b")
_QUALIFIER = re.compile(r"\b(?:grand|overall|all|column|group|sample|valid|values?|of|for|95)\b")
_NOTE = re.compile(
    r"(?i)(?:notes?|sources?|n\.?b|legend|key|abbreviations)\s*[:.] |[*†‡#©]+ ?[^\W\d]+ "
)


class Footer(NamedTuple):
    size: int  # in rows
    remarks: list[Remark]


def find_footer(rows: Sequence[Row], names: Sequence[str], file: str) -> Footer:
    """Judge by the last non-empty rows below the header, which holds the `names`."""
    notes = _note_lines(rows, len(names))
    earlier: list[set[str]] = [set()]  # the labels in all the rows before each
    for row in rows:
        earlier.append(earlier[-1] | set(map(_words, _filled(row)[:_LABEL_COLUMNS])))
    start = len(rows)
    while start > _FEWEST_CASES and (
        rows[start - 1].line in notes
        or _summary_label(rows[start - 1], earlier[start - 1])
        or _repeats_names(rows[start - 1], names)
    ):
        start -= 1
    footer = rows[start:]
    if labels := _summary_labels(footer, earlier[start]):
        count = f"{len(footer)} ({', '.join(labels[:8])})"
        text = f"rows below the data look like summaries, and were left out: {count}"
        remedy = "Delete them; or, if they are cases, give them other labels."
        return Footer(len(footer), [Remark(True, text, Span(file, footer[0].line), remedy)])
    size = len(list(takewhile(lambda row: row.line in notes, reversed(footer))))
    remarks = _subtotal_warnings(rows, earlier[start], file) if len(footer) > size else []
    if not size:
        return Footer(0, remarks)
    text = (
        f"Rows of notes below the data in {file} were left out: {size}, from row"
        f" {rows[-size].line}. If one is a case, move it above the last case."
    )
    return Footer(size, [Remark(False, text), *remarks])


def _subtotal_warnings(rows: Sequence[Row], earlier: set[str], file: str) -> list[Remark]:
    """For a table that ends in summaries, and has their like between its cases."""
    found = [(row, label) for row in rows if (label := _summary_label(row, earlier))]
    labels = list(dict.fromkeys(label for _, label in found))
    if len(found) < 2 or not any(re.search(r"\b(mean|subtotal)\b", _words(x)) for x in labels):
        return []
    text = f"rows such as this look like summaries ({', '.join(labels[:8])}), but are read as cases"
    return [Remark(True, text, Span(file, found[0][0].line), "Delete any that are not cases.")]


def _filled(row: Row) -> list[str]:
    return [cell.strip() for cell in row.cells if cell.strip()]


def _texts(row: Row) -> list[str]:
    """The row's label and what qualifies it: the cells before its first number."""
    cells = _filled(row)
    return cells[: next((at for at, cell in enumerate(cells) if decimal_marks(cell)), None)]


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _summary_labels(footer: Sequence[Row], earlier: set[str]) -> list[str]:
    """Empty where the rows may well be cases."""
    rows = [row for row in footer if len(_filled(row)) > 1 and _summary_label(row, earlier)]
    labels = list(dict.fromkeys(_summary_label(row, earlier) for row in rows))
    if not earlier.isdisjoint(map(_words, labels)):
        return []
    if len(labels) == 1:
        # A label that recurs is a group's, as Average is beside Good and Poor.
        is_group = len({tuple(_texts(row)) for row in rows}) < len(rows)
        if is_group or (len(rows) == 1 and _texts(rows[0])[0] != labels[0]):
            return []
    is_sure = len(labels) > 2 or any(_SUMMARY.search(_words(label)) for label in labels)
    return labels if is_sure else []


def _summary_label(row: Row, earlier: set[str]) -> str:
    """Its Mean or the like, which may go with a group that the `earlier` rows have; or ""."""
    texts = [text for text in _texts(row)[:2] if re.search(r"[^\W\d]", text)]
    rests = [_words(_QUALIFIER.sub("", _ANY_SUMMARY.sub("", _words(text)))) for text in texts]
    if all(not rest or rest in earlier or rest.isdigit() for rest in rests):
        return next((text for text in texts if _ANY_SUMMARY.search(_words(text))), "")
    return ""


def _repeats_names(row: Row, names: Sequence[str]) -> bool:
    return len(row.cells) > 1 and [*map(str.strip, row.cells[1:])] == [*map(str.strip, names[1:])]


def _note_lines(rows: Sequence[Row], width: int) -> set[int]:
    """The rows that are prose in the first column, which a delimiter within it may have split."""
    full = [row for row in rows if len(row.cells) == width and len(_filled(row)) > 1]
    longest = max((len(row.cell(0).split()) for row in full[: len(full) // 2 + 1]), default=None)
    lines: set[int] = set()
    for previous, row in pairwise(rows) if longest is not None else ():
        cells, words = _filled(row), len(row.cell(0).split())
        if not words or any(map(decimal_marks, cells[: 1 if len(row.cells) != width else None])):
            continue
        is_alone = len(cells) == 1 or len(row.cells) != width
        is_apart = row.line > previous.next_line or previous.line in lines
        is_prose = words > max(longest or 0, 1 if is_apart else 3)
        if _NOTE.match(" ".join(cells) if is_alone else cells[0]) or (is_alone and is_prose):
            lines.add(row.line)
    return lines
