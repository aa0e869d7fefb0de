"""Values as a job would write them, and lists that stay short."""

from __future__ import annotations

from collections.abc import Sequence

from discrim_cli.data.dictionary import Value
from discrim_cli.report.names import listed

_MOST_LISTED = 6


def literal(value: Value) -> str:
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return repr(float(value) + 0.0).removesuffix(".0")


def abridged(words: Sequence[str]) -> str:
    if len(words) > _MOST_LISTED:
        words = [*words[: _MOST_LISTED - 1], f"{len(words) - _MOST_LISTED + 1:,} more"]
    return listed(words)
