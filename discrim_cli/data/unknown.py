"""The mark on values that a procedure would have made, had it been run."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from discrim_cli.errors import Span


@dataclass(frozen=True, eq=False)
class Unknown:
    procedure: str
    span: Span
    asked: list[Reliance]  # shared by a session: what the running command has looked up
    name: str = ""  # of the variable saved; none if this stands for any number of them
    others: str = ""  # then, a pattern for their names

    def could_name(self, name: str) -> bool:
        return bool(self.others and re.fullmatch(self.others, name, re.IGNORECASE))


class Reliance(NamedTuple):
    """An unknown value that something depends on."""

    name: str  # of the variable that holds it
    unknown: Unknown
    through: Span | None = None  # the command that chose or ordered the cases by it

    def record(self) -> None:
        self.unknown.asked.append(self)
