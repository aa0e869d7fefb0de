"""Reads a job's data files for each of its sessions, as little as will do."""

from __future__ import annotations

from pathlib import Path

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Dictionary
from discrim_cli.data.files import read_table
from discrim_cli.data.reading import DataFile, Demand, Reading, ReadOptions
from discrim_cli.errors import Span
from discrim_cli.runner.demand import Demands


class TableReader:
    def __init__(self, demands: Demands) -> None:
        self._demands = demands
        self.demand = demands.opening
        self.trusts_previews = True
        self.saved: dict[Path, Dictionary] = {}  # so far in this session
        self.stood_in_for: str | None = None  # the file that the command line's data replaces
        self.piped: dict[DataFile, Reading] = {}

    def start_session(self) -> None:
        self.saved, self.stood_in_for = {}, None
        self.demand = self._demands.opening

    def follow(self, command: Span) -> None:
        """A command that reads a file brings that file's demand."""
        self.demand = self._demands.by_reader.get(command, self.demand)

    def read(
        self, file: DataFile, options: ReadOptions, *, checking: bool, demand: Demand | None = None
    ) -> Reading:
        if checking and file.path in self.saved:  # it is not written yet
            return Reading(Dataset(self.saved[file.path], tuple))
        if file in self.piped:
            return self.piped[file]
        preview = checking and self.trusts_previews
        reading = read_table(file, options, demand or self.demand, preview=preview)
        if not (preview or (file.path and file.path.is_file())):  # a pipe cannot be read twice
            self.piped[file] = reading
        return reading
