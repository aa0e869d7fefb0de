"""What the user says about a run, beside the job itself."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from discrim_cli.data.reading import DataFile, ReadOptions


@dataclass(frozen=True)
class Options:
    data: DataFile | None = None  # stands in for the job's first file
    folder: Path = Path()  # where the job is
    reading: ReadOptions = field(default_factory=ReadOptions)
    defaults: Literal["textbook", "current"] = "textbook"
    guards_formulas: bool = True  # in written CSV
    keeps_cases: bool = False  # the cases are wanted afterwards, whole, with their saved variables
    needs_cases: bool = False  # and the job is refused if it cannot give them
    keeps_going: bool = False  # past a command that is wrong
    spss_draws: bool = False
    probs_by_group: bool = False  # as if every SAVE of probabilities said BY GROUP
    draws_figures: bool = False  # every chart is wanted, not only those that PLOT names
