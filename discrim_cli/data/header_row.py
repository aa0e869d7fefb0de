"""Which of a table's first rows holds its names."""

from __future__ import annotations

from collections.abc import Sequence

from discrim_cli.data.numerals import decimal_marks, is_missing


def find_header(rows: Sequence[Sequence[str]]) -> tuple[int, bool]:
    """The table's first row among a file's first non-empty rows, and whether it holds names."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    usual = sorted(filled)[len(filled) // 2]
    least = min(max(usual // 2 + 1, 2), max(filled))
    first = next(index for index, count in enumerate(filled) if count >= least)
    # Titles and spanning heads have fewer cells than the row of names that follows them.
    for index in range(first, len(rows)):
        if any(map(decimal_marks, rows[index])):
            if filled[index] >= usual:
                break
        elif filled[index] > filled[first] and _heads_numbers(rows[index], rows[index + 1 :]):
            first = index
    return first, not _is_case(rows[first], rows[first + 1 :])


def _heads_numbers(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    return any(
        decimal_marks(cell) and not is_missing(head)
        for other in below[:3]
        for head, cell in zip(row, other)
    )


def _is_case(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether the row has numbers, and no word but those that its columns repeat."""
    return any(map(decimal_marks, row)) and all(
        is_missing(cell)
        or decimal_marks(cell)
        or any(cell in other[position : position + 1] for other in below)
        for position, cell in enumerate(row)
    )
