"""Reads a job's data files for each of its sessions, as little as will do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Dictionary
from discrim_cli.data.files import read_table
from discrim_cli.data.origins import TO_REHEARSE, Demand, Use
from discrim_cli.data.reading import DataFile, Reading, ReadOptions
from discrim_cli.data.selection import unread_table
from discrim_cli.syntax.discriminant.plan import Discriminant
from discrim_cli.syntax.nodes import Command, Name, walk


class TableReader:
    """A rehearsal sees a preview of every column. The run gets what the rehearsal used."""

    def __init__(self, commands: Sequence[Command] = ()) -> None:
        self._commands = commands
        self.place = 0  # of the command that is running
        self.trusts_previews = True
        self.saved: dict[Path, Dictionary] = {}  # so far in this session
        self.stood_in_for: str | None = None  # the file that the command line's data replaces
        self.piped: dict[DataFile, Reading] = {}
        self.demands: dict[tuple[DataFile, int | None], Demand] = {}  # by file and command

    def start_session(self) -> None:
        self.saved, self.stood_in_for = {}, None

    def read(
        self,
        file: DataFile,
        options: ReadOptions,
        *,
        checking: bool,
        declared: Mapping[str, Use | None] | None = None,
    ) -> Reading:
        if file in self.piped:
            return self.piped[file]
        is_pipe = not (file.path and (file.path.is_file() or file.path in self.saved))
        preview = checking and self.trusts_previews
        demand = replace(self._demand(file, checking, is_pipe), declared=declared or {})
        if checking and file.path in self.saved:  # it is not written yet
            if any(each.is_presumed for each in self.saved[file.path].variables):
                del self.demands[file, self.place]  # the columns' places are unknown, so read all
            return Reading(Dataset(unread_table(self.saved[file.path], demand, file.name), tuple))
        options = replace(options, wanted=options.wanted or frozenset(self._coming_names()))
        reading = read_table(file, options, demand, preview=preview)
        if is_pipe and not preview:
            self.piped[file] = reading
        return reading

    def later_commands(self) -> Sequence[Command]:
        return self._commands[self.place + 1 :]

    def _demand(self, file: DataFile, checking: bool, is_pipe: bool) -> Demand:
        # A pipe is read once for all the commands that open it, even if a rehearsal must read it.
        opening = file, None if is_pipe else self.place
        is_unknown = (
            is_pipe and not self.trusts_previews if checking else opening not in self.demands
        )
        demand = self.demands.setdefault(opening, Demand())
        if is_unknown:
            return replace(demand, of_all=frozenset(Use))
        return replace(demand, of_all=TO_REHEARSE) if checking else demand

    def later_names(self) -> list[str]:
        """Every name in the commands after the one that is running, sorted."""
        nodes = (node for command in self._commands[self.place + 1 :] for node in walk(command))
        return sorted({node.text for node in nodes if isinstance(node, Name)}, key=str.casefold)

    def _coming_names(self) -> Iterator[str]:
        """Up to the next analysis alone, so that no later command chooses the sheet for it."""
        for command in islice(self._commands, self.place, None):
            yield from (node.text for node in walk(command) if isinstance(node, Name))
            if isinstance(command, Discriminant):
                return
