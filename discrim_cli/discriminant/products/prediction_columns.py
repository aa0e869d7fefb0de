"""The variables that hold each case's predicted group, scores and probabilities."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from discrim_cli.data.dataset import Column, blank
from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.discriminant.sample.presentation import Group, value_titles
from discrim_cli.engine.arrays import Indices, Matrix
from discrim_cli.engine.decision import Decision
from discrim_cli.errors import JobError
from discrim_cli.syntax.discriminant.plan import Saved
from discrim_cli.syntax.nodes import Text

Columns = dict[str, Column]
_LONGEST = 60  # bytes; a .sav file allows 64, and a number may follow


class PredictionColumns(NamedTuple):
    groups: Sequence[Group]  # those of the probabilities
    classes: Sequence[Variable]
    scores: Sequence[Variable]
    probabilities: Sequence[Variable]

    @classmethod
    def named(
        cls,
        asked: Sequence[Saved],
        dictionaries: Sequence[Dictionary],
        factors: Sequence[Variable],
        groups: Sequence[Group],
        functions: int,
        source: str,
        *,
        presumed: bool = False,
        stem: str = "Dis",
        mentioned: Sequence[str] = (),
        titles: Sequence[str] = (),
    ) -> PredictionColumns:
        """They are for the first of the `dictionaries`, and take no key that any of them has.

        If the counts are only `presumed`, no name but the first of each kind is sure to be taken.
        Then the groups' `titles` are unknown too, and any name `mentioned` later may be one's.
        """
        codes = (", ".join(map(Variable.value_text, factors, group)) for group in groups)
        labels = {
            "CLASS": ["Predicted Group"],
            "SCORES": [f"Discriminant Scores from Function {k + 1}" for k in range(functions)],
            "PROBS": [f"Probabilities of Membership in Group {code}" for code in codes],
        }
        dictionary = dictionaries[0]
        saved: dict[str, list[Variable]] = {kind: [] for kind in labels}
        for request in sorted(asked, key=lambda request: list(labels).index(request.kind)):
            kind = request.kind
            if request.by_group and presumed:
                start = f"{_root(request, stem)}_".casefold()
                names = [name for name in mentioned if name.casefold().startswith(start)]
                labels[kind] = names
            elif request.by_group:
                names = _free(request, names_for_groups(_root(request, stem), titles), dictionary)
            else:
                names = _names(request, len(labels[kind]), dictionary, presumed, stem)
            for at, (name, label) in enumerate(zip(names, labels[kind])):
                if dictionary.is_taken(name):
                    continue
                key = dictionary.unused_key(dictionaries[-1].unused_key(name))
                variable = Variable(
                    name,
                    key,
                    label=f"{label} for {source}",
                    is_presumed=presumed and (at > 0 or request.by_group),
                )
                saved[kind].append(
                    _like_groups(variable, factors)
                    if kind == "CLASS"
                    else replace(variable, format="F12.5", decimals=5)
                )
            dictionary = dictionary.updated(*saved[kind])
        return cls(groups, *saved.values())

    @property
    def variables(self) -> list[Variable]:
        return [*self.classes, *self.scores, *self.probabilities]

    def blank(self, size: int) -> Columns:
        return {each.key: blank(each.is_text, size) for each in self.variables}

    def fill_scores(self, columns: Columns, places: Indices, scores: Matrix) -> None:
        for variable, values in zip(self.scores, scores.T):
            columns[variable.key][places] = values

    def fill_decision(
        self, columns: Columns, places: Indices, groups: Sequence[Group], decision: Decision
    ) -> None:
        """`groups` are the decision's: a subfile may lack some."""
        for variable in self.classes:
            codes = [group[0] if len(group) == 1 else group_code(group) for group in groups]
            column = columns[variable.key]
            values = np.array([*codes, "" if variable.is_text else np.nan], dtype=column.dtype)
            column[places] = values[decision.predicted]
        own = {group: j for j, group in enumerate(groups)}
        for variable, group in zip(self.probabilities, self.groups):
            columns[variable.key][places] = (
                decision.posteriors[:, own[group]] if group in own else 0
            )


def group_code(group: Group) -> str:
    return ", ".join(value if isinstance(value, str) else f"{value:.15g}" for value in group)


def _like_groups(variable: Variable, factors: Sequence[Variable]) -> Variable:
    """Crossed factors have no code for a cell, so its values are joined as text."""
    if len(factors) > 1:
        return replace(variable, is_text=True)
    factor = factors[0]
    return replace(
        variable,
        is_text=factor.is_text,
        value_labels=value_titles(factor.value_labels, factor),
        order=factor.order,
        format=factor.format,
        decimals=factor.decimals,
    )


def names_for_groups(root: str, titles: Sequence[str]) -> list[str]:
    """root_title, in the characters of a name. If two are then alike, all are numbered."""

    def name(*parts: str) -> str:
        words = "_".join(re.findall(r"\w+", " ".join(parts)))
        return f"{root}_{words}".encode()[:_LONGEST].decode(errors="ignore")

    names = [name(title) for title in titles]
    if len({each.casefold() for each in names}) == len(names):
        return names
    return [name(str(number), title) for number, title in enumerate(titles, 1)]


def _root(request: Saved, stem: str) -> str:
    return request.name.value if request.name else f"{stem.removeprefix('Dis')}P"


def _free(request: Saved, names: list[str], dictionary: Dictionary) -> list[str]:
    """A number follows the default names only if one of them is taken."""
    if not (clashes := list(filter(dictionary.is_taken, names))):
        return names
    if request.name:
        raise _clash(clashes[0], request.name)
    series = ([f"{name}_{suffix}" for name in names] for suffix in count(1))
    return next(names for names in series if not any(map(dictionary.is_taken, names)))


def _clash(name: str, root: Text) -> JobError:
    return JobError(
        f"the data already has a variable {name}", root.span, "Save under another name."
    )


def _names(
    request: Saved, how_many: int, dictionary: Dictionary, presumed: bool, stem: str
) -> list[str]:
    def taken(names: Sequence[str]) -> list[str]:
        return list(filter(dictionary.is_taken, names[: 1 if presumed else None]))

    stem = request.name.value if request.name else stem
    names = [stem] if request.kind == "CLASS" else [f"{stem}{k + 1}" for k in range(how_many)]
    if request.name is None:
        series = ([f"{name}_{suffix}" for name in names] for suffix in count(1))
        return next(names for names in series if not taken(names))
    if clashes := taken(names):
        raise _clash(clashes[0], request.name)
    return names
