"""The sheets that a person uses: one to type a case into, and one to paste many."""

from __future__ import annotations

import io
from typing import Any

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from discrim_cli.data.dictionary import Variable
from discrim_cli.discriminant.products.calculator.working import SHEET, Outcome, Working
from discrim_cli.discriminant.products.model_file.contents import StoredModel
from discrim_cli.discriminant.sample.indicators import codings_of
from discrim_cli.discriminant.sample.suspects.wording import literal
from discrim_cli.errors import AnalysisError
from discrim_cli.render.excel.book import DIGIT, Book, make_room, write_text
from discrim_cli.render.grid_fit import length

_ONE, _MANY = "One case", "Many cases"
_COLUMNS = 16_384  # of a sheet
_MOST_ROWS, _FEWEST_ROWS, _CELLS = 1_000, 10, 60_000  # of formulas, to paste cases beside
_STEPS_SHOWN, _CATEGORIES_SHOWN, _ROWS_ABOVE_RESULT = 6, 12, 15
_ENTRY = {"bg_color": "#FFF8DC", "border": 1, "border_color": "#C8C8C8", "valign": "top"}
_HEAD = {"bold": True, "bottom": 1, "text_wrap": True}
_WRAPPED = {"text_wrap": True, "valign": "top"}
_SIDES: list[dict[str, Any]] = [{}, {"align": "right"}, {"align": "left", "indent": 1}]
_GREY, _RED = "#555555", "#B00020"
_PROBABILITY = "0.000"


def as_workbook(model: StoredModel) -> bytes:
    content = io.BytesIO()
    book = Book(content)
    one, many, rule = map(book.sheet, (_ONE, _MANY, SHEET))
    sheets = _EntrySheets(book, model, rule)
    sheets.write_one_case(one)
    sheets.write_many_cases(many)
    book.workbook.close()
    return content.getvalue()


class _EntrySheets:
    def __init__(self, book: Book, model: StoredModel, rule: Any) -> None:
        self._book, self._model, self._rule = book, model, rule
        self._variables = model.sources
        self._working = Working(book, rule, model)
        self._codings = codings_of(model.predictors)
        self._finals = model.preparation.finals
        self._places = {each.key: at for at, each in enumerate(model.predictors)}
        self._grouping = " by ".join(factor.title for factor in model.factors)
        if len(self._variables) + len(model.groups) + self._working.width + 3 > _COLUMNS:
            cause = f"a sheet has too few columns for {len(model.predictors):,} predictors"
            raise AnalysisError(cause, remedy="End the name with .json, and use discrim --apply.")

    def _text(self, sheet: Any, row: int, column: int, text: str, **style: Any) -> None:
        write_text(sheet, row, column, text, self._book.format(**style))

    def _begin(self, sheet: Any, instruction: str) -> None:
        self._text(sheet, 0, 0, f"Calculator for {self._grouping}", bold=True, font_size=14)
        self._text(sheet, 1, 0, instruction, font_color=_GREY)
        sheet.set_landscape()

    def _entry_format(self, variable: Variable) -> Any:
        kind = "@" if variable.is_text else "General"
        return self._book.format(**_ENTRY, align="right", num_format=kind)

    def write_one_case(self, sheet: Any) -> None:
        """The result follows the values, unless so many would push it off the screen."""
        variables, labels = self._variables, list(self._model.labels)
        self._begin(sheet, "Type a value into each shaded cell.")
        is_short = len(variables) <= _ROWS_ABOVE_RESULT
        first = 4 if is_short else len(labels) + 8
        titles = [f"{v.label} ({v.name})" if v.label else v.name for v in variables]
        guides = list(map(self._guide, variables))
        widths = [_width(titles + labels, 18, 50), _width(labels, 16, 30), _width(guides, 34, 70)]
        for column, (head, width) in enumerate(zip(["Variable", "Value", "What to enter"], widths)):
            sheet.set_column(column, column, width)
            self._text(sheet, first - 1, column, head, **_HEAD, **_SIDES[column])
        entries = {}
        for row, (variable, title, guide) in enumerate(zip(variables, titles, guides), first):
            self._text(sheet, row, 0, title, **_WRAPPED)
            sheet.write_blank(row, 1, None, self._entry_format(variable))
            self._text(sheet, row, 2, guide, **_WRAPPED, **_SIDES[2], font_color=_GREY)
            make_room(sheet, row, [(title, widths[0] * DIGIT), (guide, (widths[2] - 2) * DIGIT)])
            if categories := self._working.categories(variable):
                choices = {"validate": "list", "source": f"={categories}", "error_type": "warning"}
                sheet.data_validation(row, 1, row, 1, choices)
            entries[variable.key] = f"'{_ONE}'!{xl_rowcol_to_cell(row, 1)}"
        every = f"'{_ONE}'!{xl_range(first, 1, first + len(variables) - 1, 1)}"
        self._working.heading(self._working.free_row, 0, f"Working for {_ONE}")
        outcome = self._working.write_case(self._rule, self._working.free_row, 2, entries, every)
        self._write_outcome(sheet, first + len(variables) + 1 if is_short else 3, outcome)
        sheet.set_selection(first, 1, first, 1)

    def _write_outcome(self, sheet: Any, top: int, outcome: Outcome) -> None:
        form = self._book.format
        self._text(sheet, top, 0, "Predicted group", bold=True)
        sheet.write_formula(top, 1, outcome.group, form(bold=True, **_SIDES[1]), "")
        sheet.write_formula(top, 2, outcome.remark, form(font_color=_RED, **_SIDES[2]), "")
        for column, head in enumerate(["Group", "Probability"]):
            self._text(sheet, top + 2, column, head, **_HEAD, **_SIDES[column])
        for at, (label, formula) in enumerate(zip(self._model.labels, outcome.probabilities)):
            self._text(sheet, top + 3 + at, 0, label)
            sheet.write_formula(top + 3 + at, 1, formula, form(num_format=_PROBABILITY), "")

    def write_many_cases(self, sheet: Any) -> None:
        model, variables, form = self._model, self._variables, self._book.format
        count = min(max(_CELLS // self._working.width, _FEWEST_ROWS), _MOST_ROWS)
        self._begin(
            sheet,
            f"Paste a case into each shaded row, with the values that the first sheet asks for."
            f" For more than {count:,} cases, copy a whole row downwards.",
        )
        first, group_column = 4, len(variables) + 1
        remark_column = group_column + len(model.groups) + 1
        heads = ["Case", *(v.name for v in variables), "Predicted group", *model.labels, "Remark"]
        widths = [_width([head], 10, 24) for head in heads]
        widths[group_column], widths[-1] = _width(list(model.labels), 17, 36), 32
        for column, (head, width) in enumerate(zip(heads, widths)):
            is_left = column in (0, group_column, remark_column)
            side = {"align": "left", "indent": int(column > 0)} if is_left else {"align": "right"}
            self._text(sheet, first - 1, column, head, **_HEAD, **side)
            sheet.set_column(column, column, width)
        make_room(sheet, first - 1, [(head, width * DIGIT) for head, width in zip(heads, widths)])
        self._text(sheet, first - 2, group_column + 1, "Probability of each group", bold=True)
        start = remark_column + 1
        sheet.set_column(start, start + self._working.width - 1, None, None, {"hidden": True})
        shown = [
            form(bold=True, align="left", indent=1),
            *[form(num_format=_PROBABILITY)] * len(model.groups),
            form(font_color=_RED, align="left", indent=1),
        ]
        formats = [form(**_ENTRY), *map(self._entry_format, variables)]
        for row in range(first, first + count):
            for column, format in enumerate(formats):
                sheet.write_blank(row, column, None, format)
            entries = {v.key: xl_rowcol_to_cell(row, at) for at, v in enumerate(variables, 1)}
            every = xl_range(row, 1, row, len(variables))
            group, probabilities, remark = self._working.write_case(
                sheet, row, start, entries, every
            )
            for at, (formula, format) in enumerate(zip([group, *probabilities, remark], shown)):
                sheet.write_formula(row, group_column + at, formula, format, "")
        sheet.freeze_panes(first, 1)
        sheet.repeat_rows(first - 2, first - 1)

    def _guide(self, variable: Variable) -> str:
        if coding := self._codings.get(variable.key):
            labels = variable.value_labels
            shown = [
                literal(each) + (f" ({labels[each]})" if each in labels else "")
                for each in coding.categories[:_CATEGORIES_SHOWN]
            ]
            more = ", …" if coding.categories[_CATEGORIES_SHOWN:] else ""
            guide = f"One of {', '.join(shown)}{more}."
        else:
            place, moments = self._places[variable.key], self._model.training.moments
            mean, deviation = moments.grand_mean[place], moments.total_deviations[place]
            guide = f"Mean {_brief(mean, deviation)}, SD {_brief(deviation, deviation)}."
        if (place := self._finals.get(variable.name.casefold(), -1)) < 0:
            return guide
        steps = [s for s in self._model.preparation.leading_to([place]) if not s.is_column]
        if not steps:
            return guide
        is_plain = len(steps) <= _STEPS_SHOWN and all(s.command and not s.conditions for s in steps)
        how = "; ".join(step.command for step in steps) if is_plain else ""
        return f"The value after {how or 'the transformations of the analysis'}. {guide}"


def _width(texts: list[str], least: int, most: int) -> int:
    return min(max(max(map(length, texts)) // DIGIT + 3, least), most)


def _brief(number: float, deviation: float) -> str:
    """To the third digit of the deviation."""
    decimals = max(2 - int(f"{deviation:e}".partition("e")[2]), 0)
    return f"{round(number, decimals) + 0.0:,.{decimals}f}"
