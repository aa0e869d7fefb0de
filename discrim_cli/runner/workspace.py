"""One open dataset, with the transformations that wait for the next procedure."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from discrim_cli.data.dataset import (
    Batch,
    Column,
    Dataset,
    KnownStage,
    Stage,
    Step,
    blank,
    positional,
    through,
)
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.expressions.spss_draws import unknown_rule
from discrim_cli.data.expressions.terms import Seed
from discrim_cli.data.lookup import OpenData
from discrim_cli.data.program import Program
from discrim_cli.data.settings import Settings
from discrim_cli.errors import JobError, Span

_USED = Variable("# used", "# used")
_ROW = "# row"


class Workspace(OpenData):
    def __init__(self, dataset: Dataset, settings: Callable[[], Settings] = Settings) -> None:
        super().__init__(dataset)  # without the waiting program
        self.program = Program()
        self._settings = settings
        self._seed: Seed = ()  # of the waiting program
        self._seeded_by = Settings()
        self.has_drawn = False  # from SPSS's sequence, since SPSS would last have read the data
        self._permanent: Dataset | None = None  # while TEMPORARY is in force
        self._passing: tuple[Stage, ...] = ()  # what only the last procedure saw

    @property
    def is_temporary(self) -> bool:
        return self._permanent is not None

    @property
    def permanent_dictionary(self) -> Dictionary:
        return (self._permanent or self.dataset).dictionary

    def require_closed_blocks(self) -> None:
        if self.program.open_blocks:
            block = self.program.open_blocks[-1]
            opener, closer = ("LOOP", "END LOOP") if block.is_loop else ("DO IF", "END IF")
            remedy = f"Add {closer}. Only transformations may stand between the two."
            raise JobError(f"this {opener} has no {closer}", block.span, remedy)

    def fix_seed(self) -> None:
        """Give the waiting transformations their seed now, if they draw random numbers."""
        if self.program.streams and not self._seed:
            self._seeded_by = self._settings()
            self._seed = self._seeded_by.seeds.take()

    def flush(self) -> Dataset:
        """Make the waiting transformations part of the data. Their scratch variables end here."""
        self.require_closed_blocks()
        dataset, program = self.dataset, self.program
        program.ran_with = dataset.dictionary, self._settings()
        if program:
            self.fix_seed()
            drawn = self._drawn_before(program.spss_draw) if program.spss_draw else int
            seed, self._seed = self._seed, ()
            if program.spss_draw:
                total = cache(partial(program.drawn_by_end, dataset, seed, self._settings(), drawn))
                self._seeded_by.seeds.drawn.append("N OF CASES" if program.limit else total)
            start = partial(program.start, dataset.dictionary, seed, self._settings(), drawn)
            dataset = dataset.then(program.known(start, self.asked))
        self.dataset = replace(dataset, dictionary=replace(dataset.dictionary, hidden=()))
        self.program, self.asked = Program(self.is_temporary), set()
        return self.dataset

    def _drawn_before(self, draw: Span) -> Callable[[], int]:
        settings = self._seeded_by
        drawn = settings.seeds.drawn[-1]
        if self.has_drawn:  # SPSS would take turns between the two
            raise unknown_rule("functions both before and after TEMPORARY or XSAVE", draw)
        if settings.generator != "MC":
            raise unknown_rule(f"SET RNG={settings.generator}", draw)
        if settings.odd_seed:
            raise unknown_rule(settings.odd_seed, draw)
        if isinstance(drawn, str):
            raise unknown_rule(f"a function that follows others and {drawn}", draw)
        self.has_drawn = True
        return drawn

    def begin_temporary(self) -> None:
        self._permanent = self.flush()
        self.program = Program(is_temporary=True)

    def read(self) -> Dataset:
        """What a procedure sees. TEMPORARY ends with it."""
        seen = _with_use_as_filter(self.flush())
        self.dataset, self._permanent = self._permanent or self.dataset, None
        self.program, self.has_drawn = Program(), False
        self._passing = seen.stages[len(self.dataset.stages) :]
        return seen

    def settled(self) -> Dataset:
        """The permanent data, with every transformation."""
        self.read()
        return self.dataset

    def append(
        self, variables: Sequence[Variable], stage: Stage, reads: Iterable[str], *, held_back: bool
    ) -> None:
        dictionary, keys = self.dataset.dictionary, []
        existing = dictionary.by_key
        for variable in variables:
            if held_back:
                keys.append((variable, key := f"# held back {variable.name}"))
                held = (*dictionary.held_back, replace(variable, key=key))
                dictionary = replace(dictionary, held_back=held)
                continue
            # Under TEMPORARY, the procedure may have seen the permanent variables by other names.
            namesake = (
                dictionary.find(variable.name) if dictionary.is_taken(variable.name) else None
            )
            if namesake and namesake.key != variable.key:
                cause = f"{variable.name} cannot be saved: a permanent variable has that name"
                raise JobError(cause, remedy="Save it under another name.")
            key = namesake.key if namesake else dictionary.unused_key(variable.key)
            keys.append((variable, key))
            dictionary = dictionary.updated(replace(variable, key=key))
        stages = (*self._passing, stage)

        def scattering() -> Step:
            steps = [each() for each in stages]

            def step(batch: Batch) -> Batch:
                seen = through(steps, batch.with_columns({_ROW: np.arange(batch.size)}))
                columns = {key: blank(each.is_text, batch.size) for each, key in keys}
                if seen.size:
                    for variable, key in keys:
                        columns[key][seen.columns[_ROW]] = seen.columns[variable.key]
                return batch.with_columns(columns)

            return step

        added: Stage = scattering
        passing = [each for each in self._passing if isinstance(each, KnownStage)]
        if len(passing) == len(self._passing):
            reads = frozenset(reads).union(*(each.reads for each in passing))
            makes = frozenset(key for _, key in keys)
            added = KnownStage(scattering, reads, makes, makes.isdisjoint(existing))
        self.dataset = replace(self.dataset.then(added), dictionary=dictionary)


def _with_use_as_filter(dataset: Dataset) -> Dataset:
    if dataset.dictionary.use is None:
        return dataset
    first, last = dataset.dictionary.use

    def used(start: int, stop: int) -> dict[str, Column]:
        numbers = np.arange(start + 1.0, stop + 1)
        return {_USED.key: ((numbers >= first) & (numbers <= last)).astype(np.float64)}

    dictionary = replace(dataset.dictionary.updated(_USED), filter=_USED.key)
    stage = KnownStage(positional(used), frozenset(), frozenset([_USED.key]), only_makes=True)
    return replace(dataset.then(stage), dictionary=dictionary)
