"""A rehearsal has no cases, so it cannot know the variables that are named after values."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from discrim_cli.errors import JobError
from discrim_cli.runner.session import Session
from discrim_cli.syntax.data_list import new_names
from discrim_cli.syntax.nodes import Name, NameRange, walk


def presumed_names(session: Session, pattern: str) -> list[str]:
    """Those of the names in later commands that fit, by their numbers. The run checks them."""
    names = {
        name.text.casefold(): name.text
        for name in _later_names(session)
        if re.fullmatch(pattern, name.text, re.IGNORECASE)
    }
    return sorted(names.values(), key=lambda name: re.sub(r"\d+", _padded, name.casefold()))


def _padded(number: re.Match[str]) -> str:
    return number[0].zfill(20)


def _later_names(session: Session) -> Iterator[Name]:
    for part in walk(tuple(session.tables.later_commands())):
        if isinstance(part, Name):
            yield part
        elif isinstance(part, NameRange):
            with suppress(JobError):  # it is no numbered series
                yield from new_names((part,))
