"""LOOP, BREAK, VECTOR, and assignment to a vector's element."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from discrim_cli.data.dataset import Column
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.expressions.conversion import fitted
from discrim_cli.data.expressions.spss_draws import unknown_rule
from discrim_cli.data.expressions.terms import Cases, Term, require_numbers
from discrim_cli.data.expressions.vectors import chosen_elements
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.loops import Repetition
from discrim_cli.data.program import Branching
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.commands.assignment import assignable, create, target, with_format
from discrim_cli.runner.commands.transformations import compiled, condition_test
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.runner.tracing import read_by
from discrim_cli.syntax.expression import Expression
from discrim_cli.syntax.loops import Break, EndLoop, Loop, Vectors
from discrim_cli.syntax.nodes import Name, Number
from discrim_cli.syntax.transformations import ComputeElement


@dataclass(kw_only=True)
class _OpenLoop(Branching):
    repetition: Repetition
    start: int  # its first instruction's place in the program
    before: Mapping[str, Variable]  # by key
    deciders: list[Variable]  # what settles how often it turns


@handles(Loop)
def run_loop(session: Session, command: Loop) -> None:
    span, index = command.span, command.index
    program, before = session.workspace(span).program, session.dictionary(span).by_key
    running = f"# running {len(program.open_blocks)}"
    repetition = Repetition(span, running, program.reach(), not program.open_loops)
    first_assigned = len(program.assigned)
    program.has_loops = True
    if index:
        bounds = (index.first, index.last, index.step or Number(1.0, span))
        terms = [_number(session, bound, span) for bound in bounds]
        variable = assignable(session, target(session, index.name), False, index.name.span)
        repetition = replace(repetition, index=variable.key, bounds=terms)
        program.assigned.append(variable.key)
    if command.condition:
        streams = program.streams
        repetition = replace(repetition, condition=_number(session, command.condition, span))
        if session.options.spss_draws and program.streams > streams:
            raise unknown_rule("the condition of LOOP", span)
    deciders = read_by(session, (index and index[1:], command.condition), span)
    if index:
        _record(session, [variable], deciders, span, is_total=not program.open_blocks)
    program.open_blocks.append(
        _OpenLoop(
            span,
            running,
            running,
            is_loop=True,
            first_assigned=first_assigned,
            repetition=repetition,
            start=len(program.instructions),
            before=before,
            deciders=deciders,
        )
    )


@handles(EndLoop)
def run_end_loop(session: Session, command: EndLoop) -> None:
    workspace, loop = session.workspace(command.span), _innermost(session, command.span)
    program = workspace.program
    if program.open_blocks[-1] is not loop:
        workspace.require_closed_blocks()
    until = command.condition and _number(session, command.condition, command.span)
    body = program.instructions[loop.start :]
    program.instructions[loop.start :] = [replace(loop.repetition, body=body, until=until)]
    program.open_blocks.pop()
    # What one turn leaves, the next may read: so each result may depend on any other.
    changed = [
        variable
        for key, variable in workspace.dataset.dictionary.by_key.items()
        if variable.derivation
        and not variable.derivation.is_blank
        and variable.derivation.program is program
        and variable.derivation is not getattr(loop.before.get(key), "derivation", None)
    ]
    deciders = [*loop.deciders, *read_by(session, command.condition, command.span)]
    _record(session, changed, [*changed, *deciders], loop.span)


@handles(Break)
def run_break(session: Session, command: Break) -> None:
    program, loop = session.workspace(command.span).program, _innermost(session, command.span)
    loop.deciders += (condition.test for condition in program.conditions)
    loop.need = next(filter(None, (block.need for block in program.open_blocks)), None)
    reach = program.reach()
    program.instructions.append(lambda c: {loop.taken: c.batch.columns[loop.taken] & ~reach(c)})


def _innermost(session: Session, span: Span) -> _OpenLoop:
    for block in reversed(session.workspace(span).program.open_blocks):
        if isinstance(block, _OpenLoop):
            return block
    raise JobError("no LOOP is open here", span, "Add the LOOP, or remove this command.")


def _number(session: Session, expression: Expression, span: Span) -> Term:
    term = compiled(session, expression, span)
    require_numbers("LOOP", term)
    return term


@handles(Vectors)
def run_vectors(session: Session, command: Vectors) -> None:
    lookup = session.lookup(command.span)
    for (name, span), names, count, format in command.vectors:
        variables = lookup.variables(names)
        if count:
            new = (
                lookup.dictionary.new_variable(Name(f"{name}{n + 1}", span)) for n in range(count)
            )
            variables = [with_format(each, format or session.settings.format) for each in new]
            create(session, variables, command.span)
        if not variables:
            raise JobError(f"the vector {name} has no variables", span, "Read some data first.")
        vector = tuple(Name(each.name, span) for each in variables)
        session.workspace(span).program.vectors[name.upper()] = vector


@handles(ComputeElement)
def run_compute_element(session: Session, command: ComputeElement) -> None:
    span, program = command.span, session.workspace(command.span).program
    if not (names := program.vectors.get(command.vector.value.upper())):
        remedy = "Declare it with VECTOR, after the last procedure or EXECUTE: they end a vector."
        raise JobError(f"there is no vector {command.vector.value}", command.vector.span, remedy)
    variables = session.lookup(span).variables(names)
    fixed = (each.is_text for each in variables if not each.origin or each.origin.is_declared)
    is_text = next(fixed, None)
    for variable in variables if is_text is None else ():
        session.lookup(span).for_either_type(variable)
    where = command.condition and condition_test(session, "IF", command.condition, span)
    index = compiled(session, command.index, span, where=where)
    require_numbers("a vector's index", index)
    value = compiled(session, command.value, span, is_text, where=where)
    variables = [
        assignable(session, each, value.is_text, command.vector.span) for each in variables
    ]
    reach = program.reach()

    def instruction(cases: Cases) -> Mapping[str, Column]:
        reached, column = (
            reach(cases) & where(cases) if where else reach(cases),
            value.evaluate(cases),
        )
        return {
            each.key: np.where(
                reached & meant,
                fitted(column, each.width) if value.is_text else column,
                cases.batch.columns[each.key],
            )
            for each, meant in chosen_elements(variables, index, cases)
        }

    program.instructions.append(instruction)
    program.assigned += (each.key for each in variables)
    inputs = read_by(session, (command.index, command.value, command.condition), span)
    _record(session, variables, inputs, span)


def _record(
    session: Session,
    variables: Iterable[Variable],
    inputs: Iterable[Variable],
    span: Span,
    *,
    is_total: bool = False,
) -> None:
    program, dictionary = session.workspace(span).program, session.dictionary(span)
    step = Derivation(span, tuple(inputs), conditions=program.conditions, program=program)
    changed = (
        replace(each, derivation=replace(step, previous=None if is_total else each))
        for each in (dictionary.by_key[variable.key] for variable in variables)
    )
    session.redefine(dictionary.updated(*changed))
