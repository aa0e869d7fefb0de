"""How large a job may be, and how far it may grow when it is expanded."""

from __future__ import annotations

from discrim_cli.errors import JobError, Span

LARGEST_JOB = 64 << 20  # bytes, with the files that it includes
MOST_INCLUDED_FILES = 1_000
DEEPEST_INCLUDE = 20
DEEPEST_MACRO = 50
MOST_MACRO_TURNS = 20_000  # of !DO, in the whole job
MOST_MISTAKES = 500
LONGEST_EXPANSION = 1_000_000  # characters that macros and DO REPEAT make, in the whole job


class LimitReached(JobError):
    """The rest of the job is not read."""


def require_shallow_macros(depth: int, call: str, span: Span) -> None:
    if depth >= DEEPEST_MACRO:
        cause = f"macros are nested deeper than the limit of {DEEPEST_MACRO}"
        raise LimitReached(cause, span, f"Does {call} call itself?")


class Allowance:
    """What one job has used so far."""

    def __init__(self) -> None:
        self._bytes = 0
        self._files = 0
        self._characters = 0
        self._turns = 0

    def read(self, size: int, span: Span) -> None:
        self._bytes += size
        if self._bytes > LARGEST_JOB:
            cause = f"the job is larger than the limit of {LARGEST_JOB >> 20} MB"
            raise LimitReached(
                cause, span, "Keep the data in a file of its own, named after the job."
            )

    def include(self, depth: int, span: Span) -> None:
        self._files += 1
        if depth > DEEPEST_INCLUDE:
            cause = f"included files are nested deeper than the limit of {DEEPEST_INCLUDE}"
            raise LimitReached(cause, span, "Include them from the main job, one after another.")
        if self._files > MOST_INCLUDED_FILES:
            cause = f"the job includes more than the limit of {MOST_INCLUDED_FILES:,} files"
            raise LimitReached(cause, span, "Split it into several jobs.")

    def turn(self, span: Span) -> None:
        self._turns += 1
        if self._turns > MOST_MACRO_TURNS:
            cause = f"the job's !DO loops turn more than the limit of {MOST_MACRO_TURNS:,} times"
            raise LimitReached(cause, span, "Check this loop's first and last values.")

    def expand(self, characters: int, span: Span) -> None:
        self._characters += characters
        if self._characters > LONGEST_EXPANSION:
            cause = f"macros and DO REPEAT make more than the limit of {LONGEST_EXPANSION:,}"
            raise LimitReached(
                f"{cause} characters", span, "Shorten their lists, or split the job."
            )
