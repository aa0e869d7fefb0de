"""Which of a table's first rows hold its names, and what each column is then called."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from discrim_cli.data.headers import count_named
from discrim_cli.data.numerals import Notation, decimal_marks, is_missing

_QUALTRICS_IDS = '{"ImportId"', "{'ImportId'"
_MOST_HEADER_ROWS = 4
_WITNESSES = 20  # the cases that show what a column holds


class Row(NamedTuple):
    cells: list[str]
    line: int
    next_line: int

    def cell(self, position: int) -> str:
        return self.cells[position].strip() if position < len(self.cells) else ""


class Header(NamedTuple):
    """`rows[top:end]` name the columns, and the cases follow. It may be no row at all."""

    top: int
    end: int
    names: list[str]
    notes: list[str]


def find_header(
    rows: Sequence[Row], file: str, unit: str, wanted: Collection[str], *, is_certain: bool = False
) -> Header:
    """Judge by a file's first non-empty rows, which messages call lines or rows (`unit`).

    The `wanted` variables settle what the layout leaves open. `is_certain`: there is a header.
    """
    top = _first_full_row(rows)
    first, below, notes = rows[top], rows[top + 1 :], []
    end = top + 1
    if _is_case(first, below) and not is_certain:
        if _is_scale(first, below) or count_named(list(filter(decimal_marks, first.cells)), wanted):
            notes.append(
                f"The numbers in {unit} {first.line} of {file} were read as names, with @ before"
                " each. If they are a case, put a row of names above them."
            )
        else:
            end = top
            notes.append(f"{file} has no row of names, so its columns are called V1, V2 and so on.")
    names = first.cells if end > top else [""] * len(first.cells)
    if end > top:
        end += _further_header_rows(rows[top:])
        while top and end - top < _MOST_HEADER_ROWS and _is_heading(rows[top - 1], rows[top]):
            top -= 1
    if end - top > 1:
        names = _joined(rows[top:end], wanted)
        notes.append(
            f"The header of {file} takes {end - top} {unit}s, {rows[top].line} to"
            f" {rows[end - 1].line}. If that is wrong, leave one row of names above the cases."
        )
    if top:
        place = f"{'on' if unit == 'line' else 'in'} {unit} {rows[top].line}"
        notes.append(f"The table in {file} starts {place}; what is above was skipped.")
    return Header(top, end, names, notes)


def _first_full_row(rows: Sequence[Row]) -> int:
    filled = [sum(bool(cell.strip()) for cell in row.cells) for row in rows]
    usual = sorted(filled)[len(filled) // 2]
    least = min(max(usual // 2 + 1, 2), max(filled))
    first = next(index for index, count in enumerate(filled) if count >= least)
    # Titles and spanning heads have fewer cells than the row of names that follows them.
    for index in range(first, len(rows)):
        if any(map(decimal_marks, rows[index].cells)):
            if filled[index] >= usual:
                break
        elif filled[index] > filled[first] and _heads_numbers(rows[index], rows[index + 1 :]):
            first = index
    return first


def _heads_numbers(row: Row, below: Sequence[Row]) -> bool:
    return any(
        decimal_marks(cell) and not is_missing(head)
        for other in below[:3]
        for head, cell in zip(row.cells, other.cells)
    )


def _is_case(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row has numbers, and no word but those that its columns repeat."""
    return any(map(decimal_marks, row.cells)) and all(
        _recurs(row, at, below) for at, cell in enumerate(row.cells) if _is_word(cell)
    )


def _is_word(cell: str) -> bool:
    return not (is_missing(cell) or decimal_marks(cell))


def _recurs(row: Row, position: int, below: Sequence[Row]) -> bool:
    return any(other.cell(position) == row.cell(position) for other in below)


def _number(cell: str) -> float:
    return Notation(decimal_marks(cell)[:1] or ".").read(cell)[0]


def _is_scale(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row rises or falls throughout, as wavelengths do, and is unlike the cases."""
    heads = {at: _number(cell) for at, cell in enumerate(row.cells) if decimal_marks(cell)}
    steps = [after - before for before, after in pairwise(heads.values())]
    if len(steps) < 2 or min(steps) <= 0 <= max(steps) or any(map(_is_word, row.cells)):
        return False
    unlike = 0
    for at, head in heads.items():
        column = [_number(other.cell(at)) for other in below[:_WITNESSES]]
        if len(column := [value for value in column if not math.isnan(value)]) >= 3:
            low, high = min(column), max(column)
            is_far = not low - 2 * (high - low) <= head <= high + 2 * (high - low)
            counts_on = len(set(steps)) == 1 and len(steps) > 2 and head.is_integer()
            unlike += is_far or (counts_on and 2 * sum(map(float.is_integer, column)) < len(column))
    return unlike > 0.7 * len(heads)


def _further_header_rows(rows: Sequence[Row]) -> int:
    """How many rows after the first hold sub-headings, units or questions."""
    for count, row in enumerate(rows[1:3], 1):
        if any(cell.startswith(_QUALTRICS_IDS) for cell in row.cells):
            return count
    count = 0
    while count + 1 < min(_MOST_HEADER_ROWS, len(rows) - 2) and _describes_columns(
        rows[count], rows[count + 1], rows[count + 2 :]
    ):
        count += 1
    return count


def _describes_columns(above: Row, row: Row, below: Sequence[Row]) -> bool:
    """Whether the row has words where the cases have numbers, and nothing that a case has."""
    filled = [at for at, cell in enumerate(row.cells) if not is_missing(cell)]
    if any(decimal_marks(row.cells[at]) for at in filled):
        unnamed = sum(not above.cell(at) for at in filled)
        return 2 * unnamed > len(filled) and _is_scale(row, below)
    numeric = [at for at in range(len(row.cells)) if _holds_numbers(at, below[:_WITNESSES])]
    # 1.5x and <0.5 are a case's values, however badly written.
    worded = [at for at in numeric if at in filled and row.cell(at)[0] not in "0123456789<>-?"]
    if not row.cell(0) and {"Response", "Open-Ended Response"} & {*row.cells}:  # SurveyMonkey
        return True
    if any(_recurs(row, at, below) for at in filled):
        return False
    return 2 * len(worded) >= len(numeric) > 0 or any(not above.cell(at) for at in worded)


def _holds_numbers(position: int, rows: Sequence[Row]) -> bool:
    cells = [cell for row in rows if not is_missing(cell := row.cell(position))]
    return 2 * sum(bool(decimal_marks(cell)) for cell in cells) > len(cells)


def _is_heading(row: Row, names: Row) -> bool:
    """Whether the row names columns or sets of them, and is not a title or a remark."""
    cells = [row.cell(at) for at in range(len(names.cells))]
    if row.next_line != names.line or len(row.cells) != len(cells) or not any(cells[1:]):
        return False
    if cells[0].endswith(":") or cells[0].startswith("#"):
        return False
    counts = Counter(map(str.strip, names.cells))
    # Above names that are whole and distinct it adds nothing, unless they run down from it.
    return any(
        cell and (names.cell(at) in ("", cell) or counts[names.cell(at)] > 1)
        for at, cell in enumerate(cells)
    )


def _joined(rows: Sequence[Row], wanted: Collection[str]) -> list[str]:
    """One name for each column. Names that would be equal begin with their headings."""
    rows = [row for row in rows if not any(cell.startswith(_QUALTRICS_IDS) for cell in row.cells)]
    width = max(len(row.cells) for row in rows)
    names = [rows[0].cell(at) for at in range(width)]
    for row in rows[1:]:
        names = _with_subheadings(names, [row.cell(at) for at in range(width)], wanted)
    return names


def _with_subheadings(upper: list[str], lower: list[str], wanted: Collection[str]) -> list[str]:
    lower = ["" if own == heading else own for heading, own in zip(upper, lower)]
    headings = list(upper)
    for at in range(1, len(upper)):
        if lower[at] and lower[at - 1] and not upper[at]:
            headings[at] = headings[at - 1]
    spans, repeats = Counter(headings), Counter(lower)
    is_lower_whole = all(lower) and len(repeats) == len(lower) > len(set(upper) - {""})
    names, asked = [], set(map(_plain, wanted))
    # One name alone may be a unit that the job happens to use for a variable of its own.
    is_lower_asked = count_named(lower, wanted) > count_named(upper, wanted)
    for heading, own in zip(headings, lower):
        both = f"{heading}_{own}" if heading and own else heading or own
        if not (is_lower_whole or not heading or spans[heading] > 1):
            choices = [heading, own, both] if is_lower_asked else [heading or own, both]
        else:
            choices = [own, both] if repeats[own] == 1 else [both]
        choices = [choice for choice in choices if choice] or [heading]
        names.append(next((each for each in choices if _plain(each) in asked), choices[0]))
    return names


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()
