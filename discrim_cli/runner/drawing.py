"""Gives a transformation's random functions their numbers, under --spss-draws."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.expressions.compiler import Drawer
from discrim_cli.data.expressions.spss_draws import SPSS_FUNCTIONS, spss_uniform, unknown_rule
from discrim_cli.data.expressions.terms import Cases, Function, Term
from discrim_cli.data.program import DRAWN, Program
from discrim_cli.syntax.expression import Call
from discrim_cli.syntax.nodes import Name, walk


def spss_drawer(program: Program, where: Callable[[Cases], NDArray[np.bool_]]) -> Drawer:
    """For one expression, which SPSS evaluates only in the cases that `where` finds."""
    calls: list[Call] = []

    def draw(call: Call) -> tuple[Function, Term]:
        if call.function not in SPSS_FUNCTIONS:
            raise unknown_rule(call.function, call.span)
        if any(isinstance(part, Name) for part in walk(call.arguments)):
            raise unknown_rule(f"{call.function} of a variable, which may be missing", call.span)
        if calls:
            raise unknown_rule(f"a second {call.function} in one expression", call.span)
        calls.append(call)
        key = f"# draw {program.new_stream()}"
        program.spss_draw = call.span

        def count(cases: Cases) -> dict[str, NDArray[np.float64]]:
            return dict.fromkeys((DRAWN, key), cases.batch.columns[DRAWN] + where(cases))

        program.instructions.append(count)
        term = Term(lambda c: spss_uniform(c.seed[-1], c.batch.columns[key]), call.span)
        return SPSS_FUNCTIONS[call.function], term

    return draw
