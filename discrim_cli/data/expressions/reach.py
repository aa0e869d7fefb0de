"""Whether a command's expressions need anything but the case in hand."""

from __future__ import annotations

from discrim_cli.data.expressions.compiler import spelled_out
from discrim_cli.data.expressions.draws import RANDOM_FUNCTIONS
from discrim_cli.syntax.expression import Call
from discrim_cli.syntax.nodes import Command, Name, walk


def calls_in(command: Command) -> list[str]:
    """The full names of its functions."""
    return [spelled_out(part.function) for part in walk(command) if isinstance(part, Call)]


def beyond_the_case(command: Command) -> str:
    """What else it needs, as a clause; "" if nothing."""
    for function in calls_in(command):
        if function == "LAG":
            return "LAG needs the cases before"
        if function in RANDOM_FUNCTIONS:
            return f"{function} draws random numbers"
    for name in (part.text.upper() for part in walk(command) if isinstance(part, Name)):
        if name == "$CASENUM":
            return "$CASENUM counts the cases before"
        if name.startswith("$") and name != "$SYSMIS":
            return f"{name} reads the clock"
    return ""
