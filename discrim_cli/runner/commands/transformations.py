"""The commands that change the cases. Each waits until a procedure reads the data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.expressions.compiler import Compiler
from discrim_cli.data.expressions.conversion import fitted
from discrim_cli.data.expressions.draws import uniform_draws
from discrim_cli.data.expressions.spss_draws import unknown_rule
from discrim_cli.data.expressions.terms import PLACE, Cases, Seed, Term, require_numbers
from discrim_cli.data.lineage import Condition, Derivation
from discrim_cli.data.program import KEPT, Branching, Program
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.commands.assignment import assignable, target
from discrim_cli.runner.drawing import spss_drawer
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.runner.tracing import read_by, record_assignment
from discrim_cli.syntax.expression import Expression
from discrim_cli.syntax.nodes import Command, Name, walk
from discrim_cli.syntax.transformations import (
    Compute,
    DoIf,
    Else,
    EndIf,
    Execute,
    NOfCases,
    SampleExactly,
    SampleFraction,
    SelectIf,
    Temporary,
    UseCases,
)

Test = Callable[[Cases], NDArray[np.bool_]]

LARGEST_POPULATION = 100_000_000


@handles(Compute)
def run_compute(session: Session, command: Compute) -> None:
    name = command.target.text.casefold()
    # A name that is read as well as assigned cannot be new.
    read = (each for each in walk((command.value, command.condition)) if isinstance(each, Name))
    session.lookup(command.span).respell(tuple(n for n in read if n.text.casefold() == name))
    variable = target(session, command.target)
    # A column of the file can take either type, and so follows what it is given.
    is_text = None if variable.origin and not variable.origin.is_declared else variable.is_text
    if is_text is None and isinstance(command.value, Name):
        session.lookup(command.span).for_either_type(variable)
    # SPSS draws for the condition first, and for the value only where that holds.
    test = command.condition and partial(
        condition_test, session, "IF", command.condition, command.span
    )
    where = test() if test and session.options.spss_draws else None
    value = compiled(session, command.value, command.span, is_text, where=where)
    where = where or (test() if test else None)
    inputs = read_by(session, (command.value, command.condition), command.span)
    variable = assignable(session, variable, value.is_text, command.target.span)

    def values(cases: Cases) -> Column:
        column = value.evaluate(cases)
        return fitted(column, variable.width) if variable.is_text else column

    _program(session, command.span).assign(variable.key, values, where)
    record_assignment(session, variable, command, inputs, is_total=where is None)


@handles(DoIf)
def run_do_if(session: Session, command: DoIf) -> None:
    program = _program(session, command.span)
    depth, reach = len(program.open_blocks), program.reach()
    block = Branching(command.span, f"# taken {depth}", f"# undecided {depth}")
    program.instructions.append(lambda cases: {block.undecided: reach(cases)})
    program.open_blocks.append(block)
    _branch(session, block, command.condition)


@handles(Else)
def run_else(session: Session, command: Else) -> None:
    block = _open_block(session, command.span)
    if block.has_else:
        raise JobError("ELSE must be the last branch", command.span, "Move this before the ELSE.")
    block.has_else = command.condition is None
    _branch(session, block, command.condition)


@handles(EndIf)
def run_end_if(session: Session, command: EndIf) -> None:
    _open_block(session, command.span)
    _program(session, command.span).open_blocks.pop()


def _open_block(session: Session, span: Span) -> Branching:
    if not (blocks := _program(session, span).open_blocks):
        raise JobError("no DO IF is open here", span, "Add the DO IF, or remove this command.")
    if blocks[-1].is_loop:
        session.workspace(span).require_closed_blocks()
    return blocks[-1]


def _branch(session: Session, block: Branching, condition: Expression | None) -> None:
    def is_tested(cases: Cases) -> NDArray[np.bool_]:
        return cases.batch.columns[block.undecided] & cases.batch.columns[KEPT]

    term = condition and compiled(session, condition, block.span, reach=is_tested)
    if term:
        require_numbers("DO IF", term)
    block.conditions = tuple(each._replace(holds=False) for each in block.conditions)
    if condition:
        block.conditions += (Condition(_tested(session, condition, block.span), True),)

    def branch(cases: Cases) -> Mapping[str, Column]:
        undecided = cases.batch.columns[block.undecided]
        truth = term.evaluate(cases) if term else np.ones(cases.batch.size)
        # A case whose condition is missing takes no branch at all, not even ELSE.
        is_false = (truth != 1) & ~np.isnan(truth)
        return {block.taken: undecided & (truth == 1), block.undecided: undecided & is_false}

    _program(session, block.span).instructions.append(branch)


def _tested(session: Session, condition: Expression, span: Span) -> Variable:
    """A condition as a variable, for the lineage of what is assigned under it."""
    name = Name("#condition", span)
    inputs = tuple(read_by(session, condition, span))
    formula = Compute(span, name, condition)
    derivation = Derivation(span, inputs, formula, program=_program(session, span))
    return Variable(name.text, "# condition", derivation=derivation)


@handles(SelectIf)
def run_select_if(session: Session, command: SelectIf) -> None:
    test = condition_test(session, "SELECT IF", command.condition, command.span)
    _program(session, command.span).assign(KEPT, test)


@handles(SampleFraction)
def run_sample_fraction(session: Session, command: SampleFraction) -> None:
    _refuse_spss_sample(session, command.span)
    program = _program(session, command.span)
    stream = program.new_stream()
    program.assign(KEPT, lambda cases: uniform_draws(cases, stream) < command.fraction)
    _note_draws(session, program)


@handles(SampleExactly)
def run_sample_exactly(session: Session, command: SampleExactly) -> None:
    _refuse_spss_sample(session, command.span)
    if command.among > LARGEST_POPULATION:
        cause = f"SAMPLE draws from {LARGEST_POPULATION:,} cases at most"
        raise JobError(cause, command.span, "Give the number of cases in the data after FROM.")
    program = _program(session, command.span)
    stream, reach = program.new_stream(), program.reach()
    program.tallies.append(tally := f"# offered {stream}")

    @cache
    def chosen(seed: Seed) -> Column:
        generator = np.random.default_rng([stream, *seed])
        return generator.choice(command.among, command.count, replace=False) + 1

    program.instructions.append(lambda c: {tally: c.tallies[tally] + np.cumsum(reach(c))})
    program.assign(KEPT, lambda cases: np.isin(cases.batch.columns[tally], chosen(cases.seed)))
    _note_draws(session, program)


@handles(NOfCases)
def run_n_of_cases(session: Session, command: NOfCases) -> None:
    _program(session, command.span).limit = command.count


@handles(UseCases)
def run_use(session: Session, command: UseCases) -> None:
    if command.cases is None and not session.active:
        return
    workspace = session.workspace(command.span)
    cases = None if command.is_permanent else command.cases
    session.redefine(replace(workspace.dataset.dictionary, filter=None, use=cases))
    if command.is_permanent and command.cases:
        first, last = command.cases
        workspace.flush()
        workspace.program.assign(KEPT, lambda cases: cases.batch.columns[PLACE] >= first)
        workspace.program.assign(KEPT, lambda cases: cases.batch.columns[PLACE] <= last)
        workspace.flush()


@handles(Temporary)
def run_temporary(session: Session, command: Temporary) -> None:
    workspace = session.workspace(command.span)
    if workspace.is_temporary:
        remedy = "It lasts until the next procedure. Remove this one."
        raise JobError("TEMPORARY is in force already", command.span, remedy)
    workspace.begin_temporary()


@handles(Execute)
def run_execute(session: Session, command: Command) -> None:
    if session.active:
        session.procedure_data(command.span)


def _program(session: Session, span: Span) -> Program:
    return session.workspace(span).program


def compiled(
    session: Session,
    expression: Expression,
    span: Span,
    is_text: bool | None = False,
    *,
    reach: Test | None = None,
    where: Test | None = None,
) -> Term:
    """The expression counts as evaluated in the cases that both `reach` and `where` find."""
    program, drawer = _program(session, span), None
    if session.options.spss_draws:
        reached = reach or program.reach()
        drawer = spss_drawer(program, lambda c: reached(c) & where(c) if where else reached(c))
    term = Compiler(session.lookup(span), program, drawer).term(expression, is_text)
    _note_draws(session, program)
    return term


def condition_test(session: Session, user: str, condition: Expression, span: Span) -> Test:
    term = compiled(session, condition, span)
    require_numbers(user, term)
    return lambda cases: term.evaluate(cases) == 1


def _refuse_spss_sample(session: Session, span: Span) -> None:
    if session.options.spss_draws:
        raise unknown_rule("SAMPLE", span)


def _note_draws(session: Session, program: Program) -> None:
    if program.streams and not session.options.spss_draws:
        session.note_once(
            "Random draws differ from those of SPSS, even with the same seed."
            " They are the same on every run of this job."
            " --spss-draws gives SPSS's own for UNIFORM, RV.UNIFORM and RV.BERNOULLI."
        )
