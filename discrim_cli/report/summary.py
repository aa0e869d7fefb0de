"""Summary of Results: a row for each analysis, from its verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from discrim_cli.engine.model import Model
from discrim_cli.report.model import Column, Format, Table
from discrim_cli.report.names import listed
from discrim_cli.report.rounding import percent_text
from discrim_cli.report.verdict import SoundRate, Verdict


class SummaryRow(NamedTuple):
    subfile: str
    analysis: int
    model: Model
    verdict: Verdict

    @property
    def label(self) -> tuple[str, ...]:
        return (*filter(None, [self.subfile]), f"Analysis {self.analysis}")


def summary_of_results(rows: Sequence[SummaryRow]) -> Table:
    title, labels, notes = "Summary of Results", [row.label for row in rows], list(_footnotes(rows))
    *columns, largest = _columns(rows)
    table = Table(title, labels, [*columns, largest], footnotes=notes)
    if len(rows) == 1 and not rows[0].subfile and rows[0].analysis == 1:
        # Without its label and its last column, the one row fits a page.
        table.excerpt = Table(title, [()], columns, footnotes=notes)
    return table


def _columns(rows: Sequence[SummaryRow]) -> list[Column]:
    def percent(label: str, share: Callable[[SoundRate], float]) -> Column:
        rates = (row.verdict.rate for row in rows)
        return Column(label, [rate and 100 * share(rate) for rate in rates], Format.PERCENT)

    models, tests = [row.model for row in rows], [row.verdict.test for row in rows]
    return [
        Column("Cases", list(map(_cases, rows)), Format.COUNT),
        Column("Groups", [model.moments.group_count for model in models], Format.COUNT),
        Column("Variables", [len(model.selection.entered) for model in models], Format.COUNT),
        Column("Canonical Correlation", list(map(_correlation, models))),
        Column("Sig.", [test and test.sig for test in tests], Format.SIGNIFICANCE),
        percent("Percent Correct", lambda rate: rate.correct),
        percent("Lower", lambda rate: rate.interval[0]),
        percent("Upper", lambda rate: rate.interval[1]),
        percent("Chance Percent", lambda rate: rate.chance),
        percent("Largest Group Percent", lambda rate: rate.largest_group),
    ]


def _cases(row: SummaryRow) -> float:
    hazards, moments = row.verdict.hazards, row.model.moments
    are_frequencies = not (hazards.is_sampled or hazards.has_doubtful_weights)
    return moments.total_weight if are_frequencies else float(moments.counts.sum())


def _correlation(model: Model) -> float | None:
    return model.unrotated.roots.correlations[0] if model.selection.entered else None


def _footnotes(rows: Sequence[SummaryRow]) -> Iterator[str]:
    """A note that holds for some rows only names them."""
    for notes_of in (_conclusion, _test_note, _rate_note):
        holders: dict[str, list[str]] = {}
        for row in rows:
            holders.setdefault(notes_of(row.verdict), []).append(", ".join(row.label))
        for note, labels in holders.items():
            if note:
                yield note if len(labels) == len(rows) else f"{listed(labels)}: {note}"
    if rates := [row.verdict.rate for row in rows if row.verdict.rate]:
        figure = percent_text(100 * rates[0].largest_group) if len(rows) == 1 else "the last column"
        yield (
            "Lower and Upper bound a 95% interval. Chance is the rule's own predictions dealt out"
            f" at random; always naming the largest group gives {figure}."
        )


def _conclusion(verdict: Verdict) -> str:
    rate, seeming = verdict.rate, verdict.hazards.seeming_subjects
    if leaked := verdict.hazards.leaked:
        return (
            f"Nothing is claimed: the groups have leaked into {leaked}, which flatters any figure."
        )
    if verdict.separates is None:
        if verdict.test and seeming:
            return (
                f"Nothing is claimed: cases with one value of {seeming} seem to be one subject,"
                f" which would flatter both figures. Add /SUBJECTS={seeming}."
            )
        if verdict.test and verdict.test.is_too_close:
            done = verdict.test.permutations
            return (
                f"Nothing is claimed: Sig. is too close to .05 for {done:,} permutations to settle"
                f" it. Ask for /VALIDATE=PERMUTATION({verdict.test.enough_to_settle})."
            )
        return "Nothing is claimed about whether the groups differ."
    if not verdict.separates:
        return "These data do not show that the groups differ."
    if rate is None:
        return "The groups differ."
    if rate.interval[0] <= rate.chance:
        return "The groups differ, but new cases are not shown to be classified better than chance."
    if rate.interval[0] <= rate.largest_group:
        return (
            "The groups differ. New cases are classified better than chance, but not clearly"
            " better than by naming the largest group."
        )
    return "The groups differ, and new cases are classified better than chance."


def _test_note(verdict: Verdict) -> str:
    return f"Sig. is from {verdict.test.name}." if verdict.test else verdict.no_test


def _rate_note(verdict: Verdict) -> str:
    return f"Percent Correct is from {verdict.rate.name}." if verdict.rate else verdict.no_rate
