"""The sheet that holds the rule's numbers, and the formulas that take one case through them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range, xl_range_abs, xl_rowcol_to_cell

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.products.model_file.contents import NEVER, StoredModel
from discrim_cli.discriminant.sample.indicators import Indicator, codings_of
from discrim_cli.engine.decision import NEGLIGIBLE, TIED
from discrim_cli.render.excel.book import Book, write_text

SHEET = "Rule"
INCOMPLETE = "A value is missing or not valid"
_FAR = 5  # total standard deviations
_NAMES, _MEANS, _REACHES, _SLOPES = 2, 3, 4, 5  # rows; the last is the first of one for each group
_FIRST = 2  # the first predictor's column, after the groups' labels and constants


class Outcome(NamedTuple):
    """The formulas of what is shown for a case."""

    group: str
    probabilities: list[str]
    remark: str


class Working:
    def __init__(self, book: Book, sheet: Any, model: StoredModel) -> None:
        self._book, self._sheet, self._model = book, sheet, model
        self._p, self._g = len(model.predictors), len(model.groups)
        self._label_row = _SLOPES + self._g + 1  # from here on the groups run across
        self._cost_row = self._label_row + 2
        self._category_row = self._cost_row + (0 if model.policy.costs is None else self._g + 1)
        self._codings = codings_of(model.predictors)
        self._category_columns = {key: _FIRST + at for at, key in enumerate(self._codings)}
        longest = max((len(each.categories) for each in self._codings.values()), default=-2)
        self.free_row = self._category_row + longest + 2
        self.width = self._p + 3 * self._g + 2  # of a case's working, in columns
        self._write_rule()
        self._write_decision()
        self._write_categories()

    def heading(self, row: int, column: int, text: str) -> None:
        write_text(self._sheet, row, column, text, self._book.format(bold=True))

    def _write_rule(self) -> None:
        model, sheet = self._model, self._sheet
        moments, (slopes, constants) = model.training.moments, model.linear_terms
        self.heading(0, 0, "The numbers behind the other sheets")
        how = "A group's score is its constant plus each coefficient × (value − mean)."
        write_text(sheet, 1, 0, how, self._book.format())
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, _FIRST + max(self._p, self._g), 14)
        for column, text in enumerate(["Constant", *(each.name for each in model.predictors)], 1):
            write_text(sheet, _NAMES, column, text, self._book.format(bold=True, align="right"))
        self.heading(_MEANS, 0, "Mean")
        sheet.write_row(_MEANS, _FIRST, moments.grand_mean.tolist())
        self.heading(_REACHES, 0, "Far from the mean, beyond")
        reaches = zip(model.predictors, (_FAR * moments.total_deviations).tolist())
        sheet.write_row(
            _REACHES, _FIRST, [1 if isinstance(v, Indicator) else r for v, r in reaches]
        )
        for k, label in enumerate(model.labels):
            self.heading(_SLOPES + k, 0, label)
            sheet.write_row(_SLOPES + k, 1, [constants[k], *slopes[k].tolist()])

    def _write_decision(self) -> None:
        model, sheet = self._model, self._sheet
        self.heading(self._label_row, 0, "Groups")
        for k, label in enumerate(model.labels):
            self.heading(self._label_row, _FIRST + k, label)
        if model.policy.threshold:
            self.heading(self._label_row + 1, 0, "Threshold")
            sheet.write_number(self._label_row + 1, 1, model.policy.threshold)
        if (costs := model.policy.costs) is not None:
            for k, label in enumerate(model.labels):
                self.heading(self._cost_row + k, 0, f"Cost of choosing {label}")
                sheet.write_row(self._cost_row + k, _FIRST, costs[:, k].tolist())

    def _write_categories(self) -> None:
        for key, (variable, categories) in self._codings.items():
            column = self._category_columns[key]
            self.heading(self._category_row, 0, "Categories")
            self.heading(self._category_row, column, variable.name)
            for row, category in enumerate(categories, self._category_row + 1):
                if isinstance(category, str):
                    write_text(self._sheet, row, column, category, self._book.format())
                else:
                    self._sheet.write_number(row, column, category)

    def categories(self, variable: Variable) -> str | None:
        """The cells that list them, if it has any."""
        if not (coding := self._codings.get(variable.key)):
            return None
        row, column = self._category_row, self._category_columns[variable.key]
        return f"{SHEET}!{xl_range_abs(row + 1, column, row + len(coding.categories), column)}"

    def write_case(
        self, sheet: Any, row: int, start: int, entries: Mapping[str, str], all_entries: str
    ) -> Outcome:
        """The working, from column `start`. `entries` names each variable's cell, by its key."""
        model, p, g = self._model, self._p, self._g

        def cells(first: int, count: int) -> tuple[list[str], str]:
            places = range(start + first, start + first + count)
            each = [xl_rowcol_to_cell(row, column) for column in places]
            return each, xl_range(row, places[0], row, places[-1])

        (_, values), ((is_whole,), _) = cells(0, p), cells(p, 1)
        (score, scores), (term, terms) = cells(p + 1, g), cells(p + 1 + g, g)
        (_, merits), ((best,), _) = cells(p + 1 + 2 * g, g), cells(p + 1 + 3 * g, 1)
        is_empty = f"COUNTA({all_entries})=0"
        if_whole = [
            *(
                f"{_fixed(_SLOPES + k, 1)}+SUMPRODUCT({values},{_across(_SLOPES + k, p)})"
                for k in range(g)
            ),
            *(f"EXP(MAX({each}-MAX({scores}),{10 * NEGLIGIBLE:g}))" for each in score),
            *(self._merit(k, score[k], terms) for k in range(g)),
            f"MATCH(MAX({merits}),{merits},0)",
        ]
        formulas = [
            *(self._deviation(at, entries[each.key]) for at, each in enumerate(model.predictors)),
            f'IF(OR({is_empty},COUNT({values})<{p}),"",1)',
            *(f'IF({is_whole}=1,{each},"")' for each in if_whole),
        ]
        for column, formula in enumerate(formulas, start):
            sheet.write_formula(row, column, formula, None, "")

        own = "" if sheet is not self._sheet else f"{SHEET}!"
        is_whole, best, terms, values = (own + each for each in (is_whole, best, terms, values))
        group = f"INDEX({_across(self._label_row, g)},{best})"
        if model.policy.threshold:
            least = f"{_fixed(self._label_row + 1, 1)}-{TIED:.0E}"
            group = f'IF(MAX({terms})/SUM({terms})>={least},{group},"Unclassified")'
        is_far = f"SUMPRODUCT(--(ABS({values})>{_across(_REACHES, p)}))>0"
        far = f'IF({is_far},"A value is far from those analysed","")'
        return Outcome(
            f'IF({is_whole}=1,{group},"")',
            [f'IF({is_whole}=1,{own}{each}/SUM({terms}),"")' for each in term],
            f'IF({is_whole}=1,{far},IF({is_empty},"","{INCOMPLETE}"))',
        )

    def _merit(self, group: int, score: str, terms: str) -> str:
        policy = self._model.policy
        if policy.costs is None:
            return score
        if not policy.priors[group]:
            return f"{NEVER:.0E}"
        return f"-SUMPRODUCT({terms},{_across(self._cost_row + group, self._g)})"

    def _deviation(self, place: int, entry: str) -> str:
        """From the mean. It is no number if the case cannot be scored."""
        predictor, mean = self._model.predictors[place], _fixed(_MEANS, _FIRST + place)
        absent = "0" if self._model.substitutes_means else '""'
        if not isinstance(predictor, Indicator):
            tests = _code_tests(predictor, entry)
            value = (
                f"IF(OR({','.join(tests)}),{absent},{entry}-{mean})" if tests else f"{entry}-{mean}"
            )
            return f"IF(ISNUMBER({entry}),{value},{absent})"
        variable, categories = predictor.coding
        row = self._category_row + 1 + categories.index(predictor.category)
        own = _fixed(row, self._category_columns[predictor.key])
        if variable.is_text:  # = would ignore capitals
            is_known = f"SUMPRODUCT(--EXACT({entry},{self.categories(variable)}))>0"
            is_own, is_blank = f"EXACT({entry},{own})", f'{entry}=""'
        else:
            is_known = f"ISNUMBER({entry})*SUMPRODUCT(--({self.categories(variable)}={entry}))>0"
            is_own, is_blank = f"{entry}={own}", f"NOT(ISNUMBER({entry}))"
        is_absent = ",".join([is_blank, *_code_tests(variable, entry)])
        otherwise = f'IF(OR({is_absent}),0,"")' if self._model.substitutes_means else absent
        return f"IF({is_known},IF({is_own},1,0)-{mean},{otherwise})"


def _code_tests(variable: Variable, entry: str) -> Sequence[str]:
    """Whether the entry is one of its missing-value codes."""
    tests = []
    for code in variable.missing.values:
        if isinstance(code, str):
            doubled = "".join(filter(str.isprintable, code[:255])).replace('"', '""')
            tests.append(f'EXACT({entry},"{doubled}")')
        elif math.isfinite(code):
            tests.append(f"{entry}={code:.17G}")
    for low, high in variable.missing.ranges:
        ends = (f"{entry}{sign}{end:.17G}" for sign, end in ((">=", low), ("<=", high)))
        finite = [test for test, end in zip(ends, (low, high)) if math.isfinite(end)]
        tests.append(f"AND(ISNUMBER({entry}),{','.join(finite) or 'TRUE'})")
    return tests


def _fixed(row: int, column: int) -> str:
    return f"{SHEET}!{xl_rowcol_to_cell(row, column, True, True)}"


def _across(row: int, count: int) -> str:
    return f"{SHEET}!{xl_range_abs(row, _FIRST, row, _FIRST + count - 1)}"
