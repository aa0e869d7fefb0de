"""For --apply: new cases that are unlike every group, as columns and as a warning."""

from __future__ import annotations

from itertools import count

import numpy as np

from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.discriminant.products.model_file.contents import StoredModel
from discrim_cli.discriminant.products.prediction_columns import Columns, names_for_groups
from discrim_cli.discriminant.sample.suspects.wording import abridged
from discrim_cli.engine.arrays import Indices, Matrix
from discrim_cli.engine.model import columns
from discrim_cli.engine.typicality import ALPHA, Spread, Typicality, TypicalityTest
from discrim_cli.report.model import Document
from discrim_cli.report.names import counted

_KINDS = {"D2": "Squared Distance from", "F": "Typicality F for", "Typicality": "Typicality of"}
_RARE = 1e-3  # a count with a probability below this is not chance
_FAR = 1e-4  # the same for the farthest of all the cases
# A small training sample misplaces the limit for all new cases alike, so their count is not
# binomial; and few populations are normal. These are the margins for both.
_EXCESS = 0.04
_BEYOND_REACH = 3
_MOST_KEPT = 1000


class TypicalityColumns:
    """D², F and Sig. for each group, and last whether the case is atypical of all."""

    def __init__(self, model: StoredModel, dictionary: Dictionary) -> None:
        labels = [f"{kind} {group}" for kind in _KINDS.values() for group in model.labels]
        plain = [name for root in _KINDS for name in names_for_groups(root, model.labels)]
        series = ([f"{n}_{k}" if k else n for n in (*plain, "Atypical")] for k in count())
        *names, last = next(each for each in series if not any(map(dictionary.is_taken, each)))
        self.variables = [
            Variable(name, dictionary.unused_key(name), label=label, format="F12.5", decimals=5)
            for name, label in zip(names, labels)
        ]
        key, label = dictionary.unused_key(last), "Every Typicality Is Below .01"
        self.variables.append(Variable(last, key, label=label, format="F1.0", decimals=0))

    def filled(self, size: int, places: Indices, found: Typicality) -> Columns:
        parts = found.distances, found.tests.statistic, found.tests.sig, found.is_atypical
        values = np.full((len(self.variables), size), np.nan)
        values[:, places] = np.column_stack(parts).T
        values[np.isinf(values)] = np.nan
        return {each.key: row for each, row in zip(self.variables, values)}


class Strangers:
    """The tally of one pass."""

    def __init__(self, model: StoredModel) -> None:
        self._model, training = model, model.rule_training
        self._variables = training.functions.variables
        self._test = TypicalityTest(training.moments.of_variables(self._variables))
        self._spread = model.spread or Spread(ALPHA, 0)
        self._tested = self._atypical = 0
        self._farthest: list[tuple[float, int]] = []  # the highest Sig., and the case's number

    def assess(self, x: Matrix, numbers: Indices) -> Typicality:
        """`x` has complete cases."""
        with np.errstate(over="ignore", invalid="ignore"):
            found = self._test.of_new(columns(self._model.rule_values(x), self._variables))
        atypical = np.flatnonzero(found.is_atypical)
        self._tested += len(x)
        self._atypical += len(atypical)
        far = atypical[found.distances[atypical].min(axis=1) > _BEYOND_REACH * self._spread.reach]
        sig = found.tests._replace(statistic=found.tests.statistic[far]).sig.max(axis=1)
        self._farthest = sorted([*self._farthest, *zip(sig.tolist(), numbers[far].tolist())])
        del self._farthest[_MOST_KEPT:]
        return found

    def warn(self, document: Document) -> None:
        from scipy.special import bdtrc

        tested, atypical, usual = self._tested, self._atypical, max(self._spread.atypical, ALPHA)
        far = sorted(number for sig, number in self._farthest if sig * tested < _FAR)
        if atypical > (usual + _EXCESS) * tested and bdtrc(atypical - 1, tested, usual) < _RARE:
            document.warn(
                f"atypical of every group: {atypical:,} of {counted(tested, 'case')}, where chance"
                f" explains about {100 * usual:.0f}%",
                remedy="Check the units and the measuring, and whether the cases come from these"
                " groups. --typicality marks each.",
            )
        elif far:
            document.warn(
                "far from every group, whatever the probabilities say:"
                f" case{'s' * (len(far) > 1)} {abridged([str(number) for number in far])}",
                remedy="Look for a mistyped value. --typicality adds each case's distances.",
            )
