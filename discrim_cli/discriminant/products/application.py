"""--apply: new cases, with the group, scores and probabilities that a stored model gives them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from discrim_cli.data.dataset import Batch, Dataset
from discrim_cli.data.dictionary import Dictionary, Value, Variable
from discrim_cli.data.files import read_table
from discrim_cli.data.lookup import Lookup, absent_texts
from discrim_cli.data.origins import TO_REHEARSE, Demand
from discrim_cli.data.reading import DataFile, ReadOptions
from discrim_cli.discriminant.products.model_file.contents import StoredModel
from discrim_cli.discriminant.products.model_file.json_reader import load_model
from discrim_cli.discriminant.products.prediction_columns import PredictionColumns, group_code
from discrim_cli.discriminant.products.preparation.replay import Readiness, Replay
from discrim_cli.discriminant.products.relabelled import warn_of_other_codes
from discrim_cli.discriminant.products.strangers import Strangers, TypicalityColumns
from discrim_cli.discriminant.sample.cases import rows
from discrim_cli.discriminant.sample.grouping import Grouping
from discrim_cli.discriminant.sample.indicators import (
    Indicator,
    codings_of,
    unknown_category_warning,
)
from discrim_cli.discriminant.sample.suspects.wording import abridged, literal
from discrim_cli.engine.arrays import Indices, Mask, Matrix, Vector
from discrim_cli.engine.confusion import Confusion
from discrim_cli.errors import DataError, Span, did_you_mean
from discrim_cli.report.classification import ResultsBlock, classification_results
from discrim_cli.report.model import Document
from discrim_cli.report.names import Names, counted, listed
from discrim_cli.runner.remarks import add_remarks
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.discriminant.plan import SAVED_KINDS, Saved
from discrim_cli.syntax.nodes import Name

FAR = 10  # total standard deviations


@dataclass
class _Tally:
    confusion: Confusion
    far: Vector  # for each predictor, how many cases lie far outside the training cases
    strangers: Strangers | None  # a shrunken matrix gives no test
    unknown: dict[str, Counter[Value]]  # by categorical variable, the cases with each new value
    uncoded: dict[str, Counter[Value]] = field(default_factory=dict)  # likewise, for AUTORECODE
    incomplete: int = 0
    read: int = 0


class Application:
    """A pass over `cases` scores them a batch at a time. `summarize` tells how the last went."""

    def __init__(
        self,
        model_name: str,
        file: DataFile,
        options: ReadOptions,
        *,
        typicality: bool = False,
        probs_by_group: bool = False,
        readiness: Readiness = Readiness.UNSAID,
    ) -> None:
        self.document = Document()
        model = self._model = load_model(model_name)
        if typicality and model.maker.kind.shrinks:
            cause = "a model of RULE=SHRINKAGE has no test of typicality"
            raise DataError(cause, Span(model_name), "Leave out --typicality, or use /REDUCE=PCA.")
        demand, span = Demand(), Span(file.name)
        names = (each.name for each in (*model.sources, *model.factors))
        steps = (step.name for step in model.preparation.steps)
        options = replace(options, wanted=frozenset((*names, *steps)))
        # As in a job, a preview shows what is needed, and what is lacking, before a long read.
        rehearsal = replace(demand, of_all=TO_REHEARSE)
        preview = Workspace(read_table(file, options, rehearsal, preview=True).dataset)
        _resolve(model, Lookup(preview, lambda _: None), readiness, span)
        reading = read_table(file, options, demand)
        add_remarks(self.document, reading.remarks)
        opened = Workspace(reading.dataset)
        lookup = Lookup(opened, lambda remark: add_remarks(self.document, [remark]))
        self._replay, sources, self._truth = _resolve(model, lookup, readiness, span)
        self._replay.explain(self.document)
        self._found = {stored.key: found for stored, found in zip(model.sources, sources)}
        for stored, found in zip(model.sources, sources):
            if found.is_text != stored.is_text:
                has, needs = ("text", "numbers") if found.is_text else ("numbers", "text")
                cause = f"{found.name} holds {has}, and the model needs {needs}"
                raise DataError(cause, span, "Recode it.")
            warn_of_other_codes(stored, found, "its cases are scored wrongly", self.document)
        for stored, found in zip(model.factors, self._truth.factors if self._truth else ()):
            warn_of_other_codes(stored, found, "the hit rate is wrong", self.document)
        data = opened.dataset
        self._saved = PredictionColumns.named(
            [Saved(kind, by_group=probs_by_group and kind == "PROBS") for kind in SAVED_KINDS],
            [data.dictionary],
            _labelled_factors(model),
            model.groups,
            model.functions.count,
            "the Model",
            titles=model.labels,
        )
        dictionary = data.dictionary.updated(*self._saved.variables)
        self._typicality = TypicalityColumns(model, dictionary) if typicality else None
        if self._typicality:
            dictionary = dictionary.updated(*self._typicality.variables)
        self.cases = Dataset(dictionary, partial(self._scored, data))
        self._finished: _Tally | None = None

    def _scored(self, data: Dataset) -> Iterator[Batch]:
        model = self._model
        confusion, far = Confusion.empty(len(model.groups)), np.zeros(len(model.predictors))
        strangers = None if model.maker.kind.shrinks else Strangers(model)
        tally = _Tally(confusion, far, strangers, defaultdict(Counter))
        for batch in data.batches():
            yield self._score(self._replay.extended(batch, tally.uncoded), tally)
        self._finished = tally

    def _score(self, batch: Batch, tally: _Tally) -> Batch:
        model, (x, known) = self._model, self._values(batch, tally)
        complete = ~np.isnan(x.T.max(axis=0))
        tally.incomplete += int((known & ~complete).sum())
        usable = known & (complete | model.substitutes_means)
        typicality = tally.strangers and tally.strangers.assess(
            rows(x, complete), np.flatnonzero(complete) + tally.read + 1
        )
        tally.read += batch.size
        if model.substitutes_means:
            x = np.where(np.isnan(x), model.training.moments.grand_mean, x)
        x, places = rows(x, usable), np.flatnonzero(usable)
        moments = model.training.moments
        reach = FAR * moments.total_deviations
        tally.far += ((x < moments.grand_mean - reach) | (x > moments.grand_mean + reach)).sum(
            axis=0
        )
        columns = self._saved.blank(batch.size)
        # A value so wild that its distances overflow leaves its case unclassified.
        with np.errstate(over="ignore", invalid="ignore"):
            decision, scores = model.classify(x), model.scores(x)
            self._saved.fill_decision(columns, places, model.groups, decision)
        self._saved.fill_scores(columns, places, np.where(np.isinf(scores), np.nan, scores))
        ungrouped = np.full(batch.size, len(model.groups))
        actual = (self._truth.groups(batch) if self._truth else ungrouped)[places]
        tally.confusion = tally.confusion.counting(actual, decision.predicted, np.ones(len(x)))
        if self._typicality and typicality:
            columns |= self._typicality.filled(batch.size, np.flatnonzero(complete), typicality)
        return batch.with_columns(columns)

    def _values(self, batch: Batch, tally: _Tally) -> tuple[Matrix, Mask]:
        """NaN for the model's missing-value codes, and for those that the file declares.

        With them, the cases that have no unknown category.
        """
        categories, known = {}, np.ones(batch.size, dtype=bool)
        for key, coding in codings_of(self._model.predictors).items():
            found = self._found[key]
            places = categories[key] = coding.places(batch.columns[found.key])
            if not self._model.includes_user_missing:
                # A text such as NA is missing by a guess, which the model's job may have undone.
                guessed = set(absent_texts(found)).intersection(coding.categories)
                declared = found.missing._replace(values=tuple(set(found.missing.values) - guessed))
                places[declared.mask(batch.columns[found.key])] = np.nan
            tally.unknown[found.name].update(batch.columns[found.key][places < 0].tolist())
            known &= ~(places < 0)
        by_variable = []
        for stored in self._model.predictors:
            if isinstance(stored, Indicator):
                by_variable.append(stored.values(categories[stored.key]))
                continue
            found = self._found[stored.key]
            column = stored.valid_numbers(batch.columns[found.key])
            by_variable.append(
                column if self._model.includes_user_missing else found.valid_numbers(column)
            )
        return np.array(by_variable).T, known

    def summarize(self) -> None:
        """Say nothing of a pass that was cut short."""
        if self._finished is None:
            return
        model, confusion = self._model, self._finished.confusion
        if incomplete := self._finished.incomplete:
            fate = "given the model's means" if model.substitutes_means else "left unscored"
            self.document.note(f"For a missing value, {fate}: {counted(incomplete, 'case')}.")
        for name, cases in self._finished.unknown.items():
            if cases:
                cause, remedy = unknown_category_warning(name, cases)
                self.document.warn(cause, remedy=remedy)
        for name, cases in self._finished.uncoded.items():
            self.document.warn(
                f"AUTORECODE gave no code to {abridged([*map(literal, sorted(cases))])} in {name},"
                f" which the model's cases lacked: {counted(sum(cases.values()), 'case')}",
                remedy="Such a value counts as missing. Check its spelling.",
            )
        mostly_far = self._finished.far > confusion.counts.sum() / 2
        if names := [each.name for each, is_far in zip(model.predictors, mostly_far) if is_far]:
            self.document.warn(
                f"most values of {abridged(names)} lie over {FAR} standard deviations from the"
                " model's mean",
                remedy="Check the units, and repeat any transformation that the job made.",
            )
        elif self._finished.strangers:
            self._finished.strangers.warn(self.document)
        if undecided := confusion.counts[:, -1].sum():
            self.document.note(f"Left unclassified: {counted(undecided, 'case')}.")
        grouping = " by ".join(factor.title for factor in model.factors)
        if confusion.grouped:
            labels = Names(grouping, tuple(model.labels), (), ())
            block = ResultsBlock((), confusion, "the grouped cases")
            self.document.add(classification_results([block], labels, costs=model.policy.costs))
        elif self._truth and confusion.counts.any():
            self.document.note(f"There is no hit rate: {grouping} has none of the model's groups.")


def _resolve(
    model: StoredModel, lookup: Lookup, readiness: Readiness, span: Span
) -> tuple[Replay, list[Variable], _Truth | None]:
    predictors, factors = [v.name for v in model.sources], [v.name for v in model.factors]
    columns = (step.name for step in model.preparation.steps if step.is_column)
    names = {name.casefold(): name for name in (*columns, *predictors, *factors)}
    lookup.respell(tuple(Name(name, span) for name in names.values()))
    replay = Replay(model.preparation, predictors, factors, lookup, readiness, span)
    given = [each for each in model.sources if each.name not in replay.made]
    found = iter(_typed(given, _predictors(given, lookup.dictionary, span), lookup))
    sources = [replay.made.get(name) or next(found) for name in predictors]
    truth = None if replay.lacks_groups else _Truth.find(model, replay, lookup, span)
    lookup.untouched(lookup.dictionary.variables)
    return replay, sources, truth


def _typed(stored: Sequence[Variable], found: Sequence[Variable], lookup: Lookup) -> list[Variable]:
    pairs = list(zip(stored, found))
    numbers = iter(lookup.numbers(each for own, each in pairs if not own.is_text))
    texts = iter(lookup.texts(each for own, each in pairs if own.is_text))
    return [next(texts if own.is_text else numbers) for own in stored]


def _predictors(stored: Sequence[Variable], dictionary: Dictionary, span: Span) -> list[Variable]:
    found = {each.name: dictionary.find(each.name) for each in stored}
    if absent := [name for name, variable in found.items() if variable is None]:
        others = (each.name for each in dictionary.variables if each.name not in found)
        shown = absent[:10] + ([f"{len(absent) - 10:,} more"] if absent[10:] else [])
        raise DataError(
            f"the model needs {listed(shown)}, which the data does not have",
            span,
            (did_you_mean(absent[0], others) if len(absent) == 1 else "")
            or "Give the data a column for each of the model's variables, under the same name.",
        )
    return [variable for variable in found.values() if variable]


def _labelled_factors(model: StoredModel) -> Sequence[Variable]:
    """A single factor's values take the groups' labels."""
    if len(model.factors) > 1:
        return model.factors
    pairs = zip(model.groups, model.labels)
    labels = {group[0]: label for group, label in pairs if label != group_code(group)}
    return [replace(model.factors[0], value_labels=labels)]


class _Truth:
    """The groups that the new cases are known to be in."""

    def __init__(self, model: StoredModel, factors: Sequence[Variable], span: Span) -> None:
        self.factors, self._grouping = factors, Grouping(len(factors), span)
        # Numeric codes are text in a column that also has words, such as "unknown".
        codes = [
            np.array([group_code((value,)) for value in values], dtype=object)
            if factor.is_text
            else np.array(values, dtype=float)
            for factor, values in zip(factors, zip(*model.groups))
        ]
        self._places = np.append(np.argsort(self._grouping.add(codes)), len(model.groups))

    @classmethod
    def find(cls, model: StoredModel, replay: Replay, lookup: Lookup, span: Span) -> _Truth | None:
        found = []
        for own in model.factors:
            if made := replay.made.get(own.name):
                found.append(made)
            elif variable := lookup.dictionary.find(own.name):
                found += (lookup.texts if own.is_text else lookup.groups)([variable])
            else:
                return None
        return cls(model, found, span)

    def groups(self, batch: Batch) -> Indices:
        return self._places[self._grouping.find([batch.columns[f.key] for f in self.factors])]
