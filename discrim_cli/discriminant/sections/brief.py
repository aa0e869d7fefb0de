"""SUMMARY=BRIEF: the answer, without the tables that SPSS prints unasked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.report.chart import Chart
from discrim_cli.report.classification import (
    ResultsBlock,
    classification_results,
    row_for_each_group,
)
from discrim_cli.report.model import Document, Heading, Item, Message, Origin, Table
from discrim_cli.report.names import Names, counted, listed
from discrim_cli.report.summary_charts import RESULTS_TABLE
from discrim_cli.report.verdict import SoundRate
from discrim_cli.syntax.discriminant.plan import Discriminant

_MOST_CROSSED = 10  # groups; a table of more against themselves runs over several pages
_PROCESSING = "Analysis Case Processing Summary"
_ROUTINE = (
    "Wilks' Lambda",
    "Standardized Canonical Discriminant Function Coefficients",
    "Functions at Group Centroids",
    "Classification Processing Summary",
)
_FURTHER_FIGURES = ("Separate-Groups Plots", "Separate-Groups Histograms", "Territorial Map")


def abridge(
    document: Document, start: int, command: Discriminant, fits: Sequence[FittedAnalysis]
) -> None:
    """Thin the command's entries, which begin at `start`. What the job asks for by name stays."""
    unasked = {_PROCESSING, *_ROUTINE, *_unasked(command)}
    losses = {each.grouped.subfile.label or None: _losses(each.grouped) for each in fits}
    is_single = len(command.analyses) == 1
    kept: list[tuple[Item, Origin]] = []
    for item, origin in document.entries[start:]:
        if isinstance(item, Table) and item.title == _PROCESSING and losses.get(origin.split):
            kept.append((Message("note", losses[origin.split]), origin))
        elif not _is_routine(item, unasked, is_single and origin.analysis is not None):
            kept.append((item, origin))
    # VALIDATE prints its own.
    for fitted in () if command.validate else fits:
        if fitted.verdict and fitted.verdict.rate:
            label = fitted.grouped.subfile.label or None
            origin = document.origin._replace(analysis=fitted.number, split=label)
            kept.insert(
                _end_of_results(kept, origin),
                (_validated(fitted.verdict.rate, fitted.names), origin),
            )
    document.entries[start:] = kept


def _end_of_results(entries: Sequence[tuple[Item, Origin]], origin: Origin) -> int:
    """After the analysis's last table or chart, and so before its draft."""
    own = (at for at, entry in enumerate(entries) if entry[1] == origin)
    last = max((at for at in own if isinstance(entries[at][0], Table | Chart)), default=None)
    return len(entries) if last is None else last + 1


def _validated(rate: SoundRate, names: Names) -> Table:
    block = ResultsBlock((), rate.confusion, "the cases")
    notes = [f"Each case is classified by a rule that did not see it: {rate.name}."]
    table = classification_results([block], names, notes, title="Validated Classification Results")
    if len(names.groups) > _MOST_CROSSED:
        table.excerpt = row_for_each_group(table, rate.confusion, names)
    return table


def _unasked(command: Discriminant) -> Iterator[str]:
    asks = command.statistics.has
    if not asks("MEAN", "STDDEV"):
        yield "Group Statistics"
    if not (asks("TABLE", "CROSSVALID") or command.select):
        yield RESULTS_TABLE
    if not any(analysis.priors for analysis in command.analyses):
        yield "Prior Probabilities for Groups"


def _is_routine(item: Item, unasked: set[str], is_only_analysis: bool) -> bool:
    if isinstance(item, Heading):
        return item.level != 2 or is_only_analysis
    if isinstance(item, Chart):
        return item.graphic_only and item.title in _FURTHER_FIGURES
    return isinstance(item, Table) and item.title in unasked


def _losses(grouped: GroupedSample) -> str:
    if not (counts := grouped.counts) or not counts.excluded:
        return ""
    causes = {
        "without a group": counts.no_group + counts.both,
        "with a missing predictor": counts.incomplete,
        "not selected": counts.unselected,
    }
    parts = [f"{count:,} {cause}" for cause, count in causes.items() if count]
    return f"Of {counted(counts.total, 'case')}, the analysis leaves out {listed(parts)}."
