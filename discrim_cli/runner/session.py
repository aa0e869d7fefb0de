"""What a job's commands share while it runs: the open data and the report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from discrim_cli.data.dataset import Dataset, Stage
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.reading import DataFile, Reading, Remark
from discrim_cli.data.settings import Settings
from discrim_cli.data.unknown import Reliance, Unknown
from discrim_cli.errors import DiscrimError, JobError, Span
from discrim_cli.report.model import Document, Message
from discrim_cli.runner.loading.table_reader import TableReader
from discrim_cli.runner.options import Options
from discrim_cli.runner.remarks import add_remarks
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.nodes import Command
from discrim_cli.syntax.skipping import UnrunCommand


class NoData(JobError):
    """A command needs data, and neither the job nor the command line has named any."""


class Session:
    """A job goes through two sessions. The first is `checking`: it looks at names, not cases."""

    def __init__(self, options: Options, tables: TableReader, *, checking: bool = False) -> None:
        self.options = options
        self.tables = tables
        self.checking = checking
        self.document = Document()
        self.errors: list[DiscrimError] = []
        self.saves_by_default: Command | None = None
        self.settings = Settings()
        self.preserved: list[Settings] = []
        self.active: Workspace | None = None
        self.active_name: str | None = None  # this and the keys of `shelf` are in folded case
        self.shelf: dict[str, Dataset | None] = {}  # the other datasets; None if only declared
        self.as_read: dict[str, Variable] = {}  # every file's variables, by name in folded case
        self.stand_in_is_weighted = True  # if its file says so
        self.stand_in = options.data
        self.asked: list[Reliance] | None = None  # a list once any value is unknown
        self.awaiting_data: list[tuple[Unknown, Callable[[], None]]] = []  # saved into the stand-in
        self.unrun: list[UnrunCommand] = []
        self._told: set[Remark] = set()

    def fail(self, error: DiscrimError) -> None:
        """Report an error that leaves the rest of the job able to run."""
        self.document.add(Message.of(error))
        self.errors.append(error)

    def note_once(self, text: str) -> None:
        self.tell_once(Remark(False, text))

    def tell_once(self, remark: Remark) -> None:
        if remark not in self._told:
            self._told.add(remark)
            add_remarks(self.document, [remark])

    def take_stand_in(self) -> DataFile | None:
        """The command line's data file, for the first command that asks."""
        file, self.stand_in = self.stand_in, None
        return file

    def activate(self, reading: Reading) -> None:
        """Make newly read data the active data."""
        self.switch_to(reading.dataset, None)
        self.as_read |= {v.name.casefold(): v for v in reading.dataset.dictionary.variables}
        add_remarks(self.document, reading.remarks)

    def switch_to(self, dataset: Dataset, name: str | None) -> None:
        """The data that was active stays open if it has a name."""
        if self.active and self.active_name:
            self.shelf[self.active_name] = self.active.settled()
        self.awaiting_data = []
        self.active, self.active_name = Workspace(dataset, lambda: self.settings), name

    def workspace(self, span: Span) -> Workspace:
        """The active data, for the command at `span`."""
        has_variables = self.active and self.active.dataset.dictionary.variables
        if not has_variables and (file := self.take_stand_in()):
            name, awaiting = self.active_name, self.awaiting_data
            self.activate(self.tables.read(file, self.options.reading, checking=self.checking))
            self.active_name = name
            if not self.stand_in_is_weighted:
                self.redefine(replace(self.dictionary(span), weight=None))
            for _, add in awaiting:
                add()
        if self.active is None:
            raise NoData(
                "this command has no data to work on",
                span,
                "Name a data file after the job (discrim JOB DATA), or begin with DATA LIST.",
            )
        return self.active

    def dictionary(self, span: Span) -> Dictionary:
        """The active variables, for the command at `span`."""
        return self.workspace(span).dataset.dictionary

    def lookup(self, span: Span) -> Lookup:
        """How the command at `span` gets its variables. It asks before `procedure_data`."""
        return Lookup(self.workspace(span), self.tell_once)

    def redefine(self, dictionary: Dictionary) -> None:
        assert self.active is not None
        self.active.dataset = replace(self.active.dataset, dictionary=dictionary)

    def procedure_data(self, span: Span) -> Dataset:
        """The active data, with every transformation so far, for the procedure at `span`."""
        return self.workspace(span).read()

    def append_variables(
        self,
        variables: Sequence[Variable],
        stage: Stage,
        reads: Iterable[str] = (),
        *,
        held_back: bool = False,
    ) -> None:
        """Add variables for good. `stage` adds their columns to the last procedure's batches."""
        assert self.active is not None
        self.active.append(variables, stage, reads, held_back=held_back)
