"""A command that is wrong, and what leaving it out means for those after it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from discrim_cli.errors import JobError
from discrim_cli.syntax import commands, other_commands
from discrim_cli.syntax.clause import Clause, swallowed_commands
from discrim_cli.syntax.nodes import Command, Footprint
from discrim_cli.syntax.saved_names import save_subcommands
from discrim_cli.syntax.tokens import abbreviates

_ONLY_PRINTING = (
    *("TITLE", "SUBTITLE", "VARIABLE LABELS", "VALUE LABELS", "ADD VALUE LABELS", "FORMATS"),
    *("VARIABLE ALIGNMENT", "VARIABLE LEVEL", "VARIABLE ROLE", "VARIABLE WIDTH", "EXECUTE"),
    *("PRINT FORMATS", "WRITE FORMATS", *commands.OLD_SUBCOMMANDS, *other_commands.SETTINGS),
)
_PROCEDURES = (*commands.ANALYSES, "DESCRIPTIVES", *other_commands.PROCEDURES)
_KEEPING_NAMES = (
    *("SELECT IF", "SAMPLE", "N OF CASES", "USE", "FILTER", "WEIGHT", "SPLIT FILE"),
    *("SORT CASES", "MISSING VALUES", "SET", "PRESERVE", "RESTORE"),
    *("SAVE", "SAVE TRANSLATE", "XSAVE"),
)
_NAMING_ITS_VARIABLES = ("COMPUTE", "IF", "RECODE", "COUNT", "NUMERIC", "STRING", "AUTORECODE")


@dataclass(frozen=True)
class Faulty(Command):
    """It stands in the plan for a command that cannot be run."""

    error: JobError
    footprint: Footprint
    ends_job: bool = False  # what follows could not be read
    is_own: bool = True  # and does not merely follow from an earlier one


def footprint_of(clause: Clause) -> Footprint:
    """A command that is not known is judged by the nearest name, or else as a line of prose."""
    words = [token for token in clause.tokens if token.type == "NAME"]
    name = clause.name or _nearest(words)
    if clause.error and any(swallowed_commands(clause.lines, name)):
        return Footprint(name)
    saves = save_subcommands(clause.tokens) or any(abbreviates(w, "MATRIX") for w in words)
    if name in _ONLY_PRINTING or (name in _PROCEDURES and not saves):
        return Footprint(name, changes_data=False, makes=frozenset())
    if name in _KEEPING_NAMES:
        return Footprint(name, makes=frozenset())
    if name in ("", *_NAMING_ITS_VARIABLES) and not (name and "TO" in map(str.upper, words)):
        return Footprint(name, makes=frozenset(word.casefold() for word in words))
    return Footprint(name)


def _nearest(words: Sequence[str]) -> str:
    openings = (" ".join(words[:count]).upper() for count in (2, 1))
    near = (get_close_matches(each, commands.ALL_NAMES, 1, 0.8) for each in openings)
    return next(filter(None, near), [""])[0]
