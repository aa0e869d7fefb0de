"""The errors that users see: a place, a cause and a remedy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Span:
    """A place in a job or data file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    length: int = 0
    source_line: str = ""

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


class DiscrimError(Exception):
    """Something that the user can mend. `cause` is a lower-case clause, `remedy` a sentence."""

    exit_code = 1
    report: Any = None  # from the Python interface: what was done, if any of the job ran

    def __init__(self, cause: str, span: Span | None = None, remedy: str = "") -> None:
        super().__init__(cause, span, remedy)
        self.cause = cause
        self.span = span
        self.remedy = remedy

    def __str__(self) -> str:
        place = f"{self.span}: " if self.span else ""
        return f"{place}{self.cause}" + (f"\n{self.remedy}" if self.remedy else "")


class JobError(DiscrimError):
    """The job or the command line is wrong."""

    exit_code = 2
    others: tuple[JobError, ...] = ()  # the job's further mistakes
    can_be_skipped = False  # all of them, so that the rest of the job runs

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *map(str, self.others)])


class DataError(DiscrimError):
    """A file cannot be read or written."""


class AnalysisError(DiscrimError):
    """The data cannot support what was asked. The rest of the job goes on."""


def did_you_mean(word: str, candidates: Iterable[str]) -> str:
    """Name the candidate nearest to `word` in a question, or return "" if none is near."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in candidates}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f"Did you mean {by_folded[nearest[0]]}?" if nearest else ""
