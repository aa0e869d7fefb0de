"""Writes the job that suits a table of data. It is then run like any other."""

from __future__ import annotations

import re
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dictionary import Variable
from discrim_cli.data.headers import find_columns, legal_name
from discrim_cli.data.overview import ColumnOverview, Overview
from discrim_cli.discriminant.sample.suspects.predictors import identifies
from discrim_cli.discriminant.sample.suspects.wording import abridged, literal
from discrim_cli.errors import JobError, Span, did_you_mean
from discrim_cli.report.names import counted

_WIDTH = 76
_SHORTEST_RANGE = 5
_FEW_PREDICTORS = 20
_FLAG = re.compile(
    r"(is_?)?(train(ing)?|test|holdout|split|partition)(_?set)?|fold|filter_\$", re.I
)
_MOST_FOLDS = 10


class Wishes(NamedTuple):
    """Columns are spelt as in the file's header, or as a job would name them."""

    groups: str
    variables: Sequence[str] = ()
    subjects: str | None = None
    id: str | None = None
    positive: str | None = None

    @property
    def names(self) -> frozenset[str]:
        lists = (part for each in self.variables for part in each.split(","))
        return frozenset(filter(None, (self.groups, self.subjects, self.id, *lists)))


def job_for(overview: Overview, wishes: Wishes, file: str) -> str:
    columns = _Columns(overview.columns, file)
    groups = columns.one("--groups", wishes.groups)
    subjects = columns.one("--subjects", wishes.subjects) if wishes.subjects else None
    labels = columns.one("--id", wishes.id) if wishes.id else None
    _require_groups(groups, overview.columns)
    left_out: dict[str, list[str]] = defaultdict(list)
    predictors = columns.listed("--variables", wishes.variables)
    for column in () if predictors else overview.columns:
        if column not in (groups, subjects, labels):
            if reason := _reason_to_leave(column, groups, overview):
                left_out[reason].append(column.variable.name)
            else:
                predictors.append(column)
    if not predictors:
        remedy = (
            f"See what it holds with discrim --describe {file}, and name some with --variables."
        )
        raise JobError(f"{file} has no column of numbers to tell the groups apart", remedy=remedy)
    parts = [
        f"DISCRIMINANT GROUPS={groups.variable.name}",
        f"/VARIABLES={_variable_list(predictors, overview.columns)}",
    ]
    if texts := [each for each in predictors if each.variable.is_text]:
        parts.append(f"/CATEGORICAL={_variable_list(texts, overview.columns)}")
    parts += [f"/SUBJECTS={subjects.variable.name}"] if subjects else []
    parts += [f"/ID={labels.variable.name}"] if labels else []
    statistics = []
    if wishes.positive is not None:
        parts.append(f"/POSITIVE={_code(groups, wishes.positive)}")
        statistics.append("ROC")
    if _is_wide(len(predictors), groups):
        parts.append("/RULE=SHRINKAGE")
    elif labels and groups.missing:
        statistics.append("TYPICALITY")
    parts += [f"/STATISTICS={' '.join(statistics)}"] if statistics else []
    comments = [f"* Left out {reason}: {abridged(names)}." for reason, names in left_out.items()]
    return "\n".join([*map(_wrapped, comments), _command([*parts, "/SUMMARY=BRIEF."])])


class _Columns:
    def __init__(self, columns: Sequence[ColumnOverview], file: str) -> None:
        self._columns, self._file = columns, file
        self._names = [each.variable.name for each in columns]
        self._headers = [each.variable.header for each in columns]
        # A header that stands twice is left for `find_columns` to refuse.
        places = defaultdict(list)
        for at, header in enumerate(self._headers):
            places[header].append(at)
        self._by_header = {header: at[0] for header, at in places.items() if header and not at[1:]}

    def one(self, flag: str, spelling: str) -> ColumnOverview:
        at = self._by_header.get(spelling.strip())
        if at is None:
            name = legal_name(spelling)
            at = find_columns([name], self._headers, self._names, Span(self._file)).get(name)
        if at is None:
            near = did_you_mean(spelling, map(str.strip, [*self._names, *self._headers]))
            remedy = f"{near} discrim --describe {self._file} lists its columns.".lstrip()
            raise JobError(f"{flag}: {self._file} has no column {spelling}", remedy=remedy)
        return self._columns[at]

    def listed(self, flag: str, lists: Sequence[str]) -> list[ColumnOverview]:
        found = (self.one(flag, header) for text in lists for header in self._split(text))
        return list(dict.fromkeys(found))

    def _split(self, text: str) -> Iterator[str]:
        """At commas, but for those within a header."""
        pieces = text.split(",")
        while pieces:
            joined = (",".join(pieces[:count]).strip() for count in range(len(pieces[:9]), 1, -1))
            header = next((each for each in joined if each in self._by_header), pieces[0].strip())
            del pieces[: header.count(",") + 1]
            if header:
                yield header


def _require_groups(groups: ColumnOverview, columns: Sequence[ColumnOverview]) -> None:
    if _can_group(groups):
        return
    count = len(groups.counts) if groups.counts is not None else 0
    cause = "too many different values" if groups.counts is None else counted(count, "value")
    likely = [each.variable.name for each in columns if _can_group(each)]
    raise JobError(
        f"--groups: {groups.variable.name} has {cause} among {counted(groups.valid, 'case')}",
        remedy="Name a column of two or more categories"
        + (f". These could be: {abridged(likely)}." if likely else "."),
    )


def _can_group(column: ColumnOverview) -> bool:
    return column.counts is not None and 2 <= len(column.counts) <= 2 * column.valid / 3


def _reason_to_leave(column: ColumnOverview, groups: ColumnOverview, overview: Overview) -> str:
    variable, values = column.variable, column.first_cases
    if column.kind != "number":
        return "as text" if variable.is_text else "as dates"
    if variable.key == overview.dataset.dictionary.weight:
        return "as the weight"
    if column.missing > column.valid:
        return "as mostly missing"
    if column.low == column.high:
        return "as constant"
    is_row_number = variable.origin and variable.origin.labels_rows
    if is_row_number or identifies(variable, values[~np.isnan(values)]):
        return "as identifiers"
    count = len(column.counts) if column.counts is not None else np.inf
    if count <= _MOST_FOLDS and _FLAG.fullmatch(variable.name):
        return "as marks of a split"
    if count == len(groups.counts or ()) and _restates(variable, groups.variable, overview):
        return "as the groups in other codes"
    return ""


def _restates(variable: Variable, groups: Variable, overview: Overview) -> bool:
    seen: dict[object, float] = {}
    for batch in overview.dataset.batches():
        codes, values = batch.columns[groups.key], batch.columns[variable.key]
        known = ~(groups.is_missing(codes) | variable.is_missing(values))
        pairs = set(zip(codes[known].tolist(), values[known].tolist()))
        if any(seen.setdefault(code, value) != value for code, value in pairs):
            return False
    return True


def _is_wide(predictors: int, groups: ColumnOverview) -> bool:
    """Whether the cases are too few to estimate the covariances as they are."""
    freedom = groups.valid - len(groups.counts or ())
    return predictors > (freedom / 2 if predictors > _FEW_PREDICTORS else freedom)


def _code(groups: ColumnOverview, wanted: str) -> str:
    variable, values = groups.variable, sorted(groups.counts or ())
    for fold in (str, str.casefold):
        for value in values:
            if fold(wanted) in map(fold, (variable.value_text(value), variable.value_title(value))):
                return literal(value)
    remedy = f"Its groups are {abridged(list(map(variable.value_title, values)))}."
    raise JobError(f"--positive: {variable.name} has no group {wanted}", remedy=remedy)


def _variable_list(chosen: Sequence[ColumnOverview], columns: Sequence[ColumnOverview]) -> str:
    """Many neighbours in the file are written with TO."""
    places = {column: at for at, column in enumerate(columns)}
    parts = []
    for _, run in groupby(enumerate(chosen), lambda pair: places[pair[1]] - pair[0]):
        names = [column.variable.name for _, column in run]
        is_long = len(names) >= _SHORTEST_RANGE and len(" ".join(names)) > _WIDTH - 15
        parts += [f"{names[0]} TO {names[-1]}"] if is_long else names
    return " ".join(parts)


def _command(parts: Sequence[str]) -> str:
    """Subcommands share a line where they fit, to leave the first screen to the results."""
    lines = [parts[0]]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) < _WIDTH:
            lines[-1] += f" {part}"
        elif part.startswith("/POSITIVE"):  # a string cannot be broken
            lines.append(f"  {part}")
        else:
            lines += _wrapped(f"  {part}").split("\n")
    return "\n".join(lines)


def _wrapped(text: str) -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
