"""One step as a function of columns.

Its command is parsed alone, so no macro or included file can stand in it. Only those that work
out a case from that case are accepted: none of them loops, or names a file.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from discrim_cli.data.dataset import Batch, Column, Dataset, blank, through
from discrim_cli.data.dictionary import Dictionary, UserMissing, Variable
from discrim_cli.data.expressions.reach import beyond_the_case
from discrim_cli.discriminant.products.preparation.steps import PreparationStep, joined_codes
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.handlers import handler_of
from discrim_cli.runner.loading.table_reader import TableReader
from discrim_cli.runner.options import Options
from discrim_cli.runner.session import Session
from discrim_cli.syntax.clause import clause_of, parse_clause
from discrim_cli.syntax.expression import Call
from discrim_cli.syntax.formats import LONGEST_TEXT
from discrim_cli.syntax.nodes import Command, Name, NameRange, Text, walk
from discrim_cli.syntax.recode import Count, Recode
from discrim_cli.syntax.spelling import spelt
from discrim_cli.syntax.tokens import scan_text
from discrim_cli.syntax.transformations import Compute
from discrim_cli.syntax.variables import AlterType, RenameVariables

COMMANDS = ("COMPUTE", "IF", "RECODE", "COUNT", "ALTER TYPE", "RENAME VARIABLES")
_SPAN = Span("")
_RESULT = Name("the result", _SPAN)  # no command can spell it


@lru_cache(maxsize=4096)
def parsed(text: str) -> Command:
    """Raises `JobError` for all that a model may not hold."""
    if not text.startswith(tuple(f"{name} " for name in COMMANDS)):
        raise JobError(f"a step can only be {', '.join(COMMANDS)}")
    command = parse_clause(clause_of(scan_text(text, _SPAN), (), None))
    if obstacle := beyond_the_case(command):
        raise JobError(obstacle)
    try:
        is_plain = spelt(command) == text
    except ValueError:
        is_plain = False
    if not is_plain or any(isinstance(part, NameRange) for part in walk(command)):
        raise JobError("a step must make one variable, and be spelt as discrim spells it")
    return command


class CompiledStep:
    """`added` has missing-value codes beyond the stored ones, by the place of their step."""

    def __init__(
        self,
        steps: Sequence[PreparationStep],
        step: PreparationStep,
        added: Mapping[int, UserMissing],
    ) -> None:
        self._step = step
        command = parsed(step.command)
        operands = [
            Variable(
                steps[place].name,
                str(place),
                steps[place].is_text,
                value_labels=labels,
                missing=joined_codes(missing, added.get(place, UserMissing())),
                format=steps[place].format,
            )
            for place, missing, labels in step.operands
        ]
        result = Variable(_RESULT.text, _RESULT.text, step.is_text, format=step.format)
        session = Session(Options(), TableReader())
        session.settings = step.settings
        session.switch_to(Dataset(Dictionary((*operands, result)), tuple), None)
        self._key = result.key
        if isinstance(command, AlterType | RenameVariables):
            if len(operands) != 1:
                raise JobError("this step takes one variable")
            self._key = operands[0].key
        if not isinstance(command, RenameVariables):
            handler_of(type(command))(session, _into_result(command))
        data = session.procedure_data(_SPAN)
        if data.dictionary.by_key[self._key].is_text != step.is_text:
            raise JobError("this step gives values of the other type")
        self._stages = data.stages
        self.case_bytes = _case_bytes(step, command, operands)

    def values(self, earlier: Mapping[int, Column], size: int) -> Column:
        step = self._step
        previous = blank(step.is_text, size) if step.previous is None else earlier[step.previous]
        columns = {str(operand.place): earlier[operand.place] for operand in step.operands}
        batch = Batch({**columns, _RESULT.text: previous}, size)
        values = through((stage() for stage in self._stages), batch).columns[self._key]
        for place, holds in step.conditions:
            # A missing condition is neither true nor false.
            values = np.where(
                ((earlier[place] == 1) == holds) & ~np.isnan(earlier[place]), values, previous
            )
        return values


def _into_result(command: Command) -> Command:
    """A command may read a variable as text and give it numbers, so the two are kept apart."""
    match command:
        case Compute():
            return replace(command, target=_RESULT)
        case Recode(recodings=(recoding,)) if len(recoding.sources) == 1:
            return replace(command, recodings=(recoding._replace(targets=(_RESULT,)),))
        case Count(counts=((_, criteria),)):
            return replace(command, counts=((_RESULT, criteria),))
        case AlterType():
            return command
    raise JobError("this step takes one variable")


def _case_bytes(step: PreparationStep, command: Command, operands: Sequence[Variable]) -> int:
    """The most memory that one case can take in this step."""
    parts = list(walk(command))
    if not (step.is_text or any(v.is_text for v in operands) or Text in map(type, parts)):
        return 8 * len(parts)
    texts = step.is_text + sum(isinstance(part, Call) for part in parts)
    return 8 * len(parts) + 4 * texts * max(LONGEST_TEXT, len(step.command))
