"""Records what each command makes its variables from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from discrim_cli.data.dictionary import Dictionary, Variable
from discrim_cli.data.lineage import Derivation, ancestors
from discrim_cli.errors import JobError, Span
from discrim_cli.runner.session import Session
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.expression import Call, Expression
from discrim_cli.syntax.nodes import Command, Name, NameRange, Node, rewritten, walk

# These record their own steps, read a file, or change no value. Their nodes are named in strings
# so that a job imports only those that it uses.
ACCOUNTED_FOR = frozenset(
    {"Compute", "DoIf", "Else", "Recode", "Count", "Repeat", "Declare", "AlterType"}
    | {"Autorecode", "Descriptives", "Get", "DataList", "MatrixData", "DatasetActivate"}
    | {"SelectIf", "SampleFraction", "SampleExactly", "UseCases", "SortCases", "Save"}
    | {"Loop", "EndLoop", "Break", "Vectors", "ComputeElement", "ShiftValues", "CreateDummies"}
    | {"Merge", "Aggregate", "VarsToCases", "CasesToVars"}
)


def named_in(node: object, dictionary: Dictionary) -> list[Variable]:
    """The variables that a command or an expression names, with those that TO spans."""
    found: list[Variable | None] = []
    for part in walk(node):
        if isinstance(part, Name):
            found.append(dictionary.find(part.text))
        elif isinstance(part, NameRange):
            try:
                found += dictionary.expand((part,))
            except JobError:  # it numbers new variables
                continue
    return list({each.key: each for each in found if each}.values())


def read_by(session: Session, expression: object, span: Span) -> list[Variable]:
    """The variables that it names, and all those of each vector that it takes an element of."""
    vectors = session.workspace(span).program.vectors
    calls = (part for part in walk(expression) if isinstance(part, Call)) if vectors else ()
    elements = tuple(vectors.get(call.function, ()) for call in calls)
    return named_in((expression, elements), session.dictionary(span))


def without_ranges(formula: Node, dictionary: Dictionary) -> Node:
    """With the variables that each TO spans named one by one."""

    def listed(call: Call) -> Call:
        arguments: list[Expression | NameRange] = []
        for each in call.arguments:
            if isinstance(each, NameRange):
                arguments += (Name(v.name, each.first.span) for v in dictionary.expand((each,)))
            else:
                arguments.append(without_ranges(each, dictionary))
        return call._replace(arguments=tuple(arguments))

    has_ranges = any(isinstance(part, NameRange) for part in walk(formula))
    return rewritten(formula, (Call,), listed) if has_ranges else formula


def record_assignment(
    session: Session,
    variable: Variable,
    formula: Command,
    inputs: Iterable[Variable],
    *,
    is_total: bool,
) -> None:
    """For a transformation that has joined the waiting ones. A total one spares no case."""
    workspace = session.workspace(formula.span)
    dictionary, conditions = workspace.dataset.dictionary, workspace.program.conditions
    variable = dictionary.by_key[variable.key]
    derivation = Derivation(
        formula.span,
        tuple(_as_read_here(each, workspace) for each in inputs),
        without_ranges(formula, dictionary),
        None if is_total and not conditions else variable,
        conditions,
        workspace.program,
        is_total=is_total,
    )
    session.redefine(dictionary.updated(replace(variable, derivation=derivation)))


def _as_read_here(variable: Variable, workspace: Workspace) -> Variable:
    """With its latest step, which an earlier part of the same command may have taken."""
    step = workspace.dataset.dictionary.by_key[variable.key].derivation
    branch = workspace.program.conditions
    if variable.is_scratch and step and step.is_total and step.conditions == branch:
        step = replace(step, previous=None)  # in the same branch, no case sees an older value
    return replace(variable, derivation=step)


def renamed(variable: Variable, name: Name) -> Variable:
    from discrim_cli.syntax.variables import RenameVariables, Renaming

    formula = RenameVariables(name.span, (Renaming((Name(variable.name, name.span),), (name,)),))
    derivation = Derivation(name.span, (variable,), formula)
    return replace(variable, name=name.text, header="", derivation=derivation)


def forget_ambiguous_steps(files: Sequence[Workspace], keys: Iterable[Name], span: Span) -> None:
    """For files that are put side by side. A step names its columns, and so cannot be repeated
    if it read one whose name two of the files have."""

    def columns(variables: Sequence[Variable]) -> set[str]:
        every = (*variables, *ancestors(variables))
        return {each.name.casefold() for each in every if not each.derivation}

    owners = Counter(name for file in files for name in columns(file.dataset.dictionary.variables))
    shared = {name for name, count in owners.items() if count > 1}
    shared -= {key.text.casefold() for key in keys}
    for file in files if shared else ():
        made = (each for each in file.dataset.dictionary.variables if each.derivation)
        _blame(file, [each for each in made if columns([each]) & shared], span, ())


@contextmanager
def watching(session: Session, command: Command) -> Iterator[None]:
    """What any other command may have changed counts as its work, which has no formula."""
    workspace = session.active
    if type(command).__name__ in ACCOUNTED_FOR:
        yield
        return
    before = workspace.dataset if workspace else None
    permanent = workspace.permanent_dictionary if workspace else Dictionary()
    program = workspace.program if workspace else None
    instructions = list(program.instructions) if program else []
    yield
    if not (after := session.active):
        return
    waiting = after.program.instructions
    if (waiting != instructions if after.program is program else bool(waiting)) or (
        before and before.source is not after.dataset.source
    ):
        suspects = [v for v in _all(after.dataset.dictionary) if v.derivation or not v.origin]
    elif before and before.stages == after.dataset.stages:
        return
    else:
        suspects = [
            each
            for each in _all(after.dataset.dictionary)
            if not each.origin and _is_added(each, session, permanent if before else None)
        ]
    if suspects:
        named = named_in(command, (before or after.dataset).dictionary)
        _blame(after, suspects, command.span, [v for v in named if before or v not in suspects])


def _all(dictionary: Dictionary) -> tuple[Variable, ...]:
    return dictionary.variables + dictionary.hidden


def _is_added(variable: Variable, session: Session, earlier: Dictionary | None) -> bool:
    """`earlier` is None if the command itself opened the data."""
    if earlier is None:
        return not variable.derivation and variable.name.casefold() not in session.as_read
    old = earlier.by_key.get(variable.key)
    return not old or (not variable.derivation and bool(old.derivation or old.origin))


def _blame(
    workspace: Workspace, variables: Sequence[Variable], span: Span, named: Sequence[Variable]
) -> None:
    inputs = tuple(named)
    changed = (replace(each, derivation=_unexplained(each, span, inputs)) for each in variables)
    dataset = workspace.dataset
    workspace.dataset = replace(dataset, dictionary=dataset.dictionary.updated(*changed))


def _unexplained(variable: Variable, span: Span, named: tuple[Variable, ...]) -> Derivation:
    if variable.derivation and not variable.derivation.is_blank:
        return Derivation(span, previous=variable)
    return Derivation(span, named)
