"""What the commands that make or change variables share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lineage import Derivation
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.session import Session
from discrim_cli.syntax.formats import VariableFormat
from discrim_cli.syntax.nodes import Name


def create(session: Session, variables: Sequence[Variable], span: Span) -> None:
    """Add variables, which are missing until a transformation gives them values."""
    program = session.workspace(span).program
    blanks = [
        replace(each, derivation=Derivation(span, program=program, is_blank=True))
        for each in variables
    ]
    for variable in blanks:
        program.create(variable)
    session.redefine(session.dictionary(span).updated(*blanks))


def target(session: Session, name: Name) -> Variable:
    """The variable of this name. If there is none, a numeric one is made."""
    dictionary = session.dictionary(name.span)
    if dictionary.find(name.text):
        return session.lookup(name.span).variable(name)
    variable = with_format(dictionary.new_variable(name), session.settings.format)
    create(session, [variable], name.span)
    return variable


def assignable(session: Session, variable: Variable, is_text: bool, span: Span) -> Variable:
    """The variable, ready to be given values of this type."""
    if variable.unknown:  # to ask for it would count as reading it
        require_type(variable, is_text, span)
        return variable
    lookup = session.lookup(span)
    (variable,) = lookup.typed([variable], is_text)
    require_type(variable, is_text, span)
    return lookup.settle(variable)


def with_format(variable: Variable, format: VariableFormat | None) -> Variable:
    if format is None:
        return variable
    written = str(format) if format.width else ""
    return replace(variable, is_text=format.is_text, format=written, decimals=format.decimals)


def require_type(variable: Variable, is_text: bool, span: Span) -> None:
    if is_text and not variable.is_text:
        remedy = f"Declare a new text variable first, as in STRING {variable.name} (A20)."
        raise WrongType(f"{variable.name} is numeric, and cannot take text", span, remedy)
    if variable.is_text and not is_text:
        remedy = "Put the text in quotes, or give the number to a new variable."
        raise WrongType(f"{variable.name} holds text, and cannot take a number", span, remedy)


def require_as_many(sources: int, targets: int, span: Span) -> None:
    if sources != targets:
        cause = f"the lists differ in length: {sources} before, {targets} after"
        raise JobError(cause, span, "Give one name for each variable.")


def lasting(variable: Variable, span: Span) -> Variable:
    if variable.is_scratch:
        cause = f"{variable.name} is a scratch variable, which only transformations can use"
        raise JobError(cause, span, "Use a name that does not begin with #.")
    return variable


def permanent_data(session: Session, command: str, span: Span) -> Dataset:
    """The data with its waiting transformations, for a command that changes it for good."""
    workspace = session.workspace(span)
    if workspace.is_temporary:
        raise JobError(f"{command} cannot follow TEMPORARY", span, "Move it before TEMPORARY.")
    dataset = workspace.flush()
    workspace.has_drawn = False
    return dataset
