"""The variable that plays each role in a command: groups, predictors, selection."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from discrim_cli.catalogue.statistics import Need, keywords_needing
from discrim_cli.data.dictionary import Dictionary, Value, Variable
from discrim_cli.data.expressions.terms import WrongType
from discrim_cli.data.lookup import Lookup
from discrim_cli.discriminant.recipe.search import resolve_search
from discrim_cli.discriminant.recipe.wide import MAX_WIDE_PREDICTORS, check_width, use_of_products
from discrim_cli.discriminant.sample.suspects.unordered import remedy_for_text
from discrim_cli.engine.selection import Search
from discrim_cli.errors import JobError
from discrim_cli.report.model import Document
from discrim_cli.report.names import listed
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.analysis import list_span
from discrim_cli.syntax.discriminant.plan import Discriminant, Factor, Select
from discrim_cli.syntax.nodes import AllNames, Name, NameRange, Text

POSSIBLE_SUBJECTS = 8
SUBJECT_WORDS = re.compile(
    r"id$|^id|subj|indiv|animal|patient|particip|person|sample|specimen|caller|speaker", re.I
)


@dataclass(frozen=True)
class Roles:
    command: Discriminant
    dictionary: Dictionary
    factors: tuple[Variable, ...]
    predictors: tuple[Variable, ...]
    select: tuple[Variable, Value] | None
    searches: tuple[Search, ...]  # one for each analysis
    categorical: tuple[Variable, ...] = ()  # among the predictors, until indicators replace them
    case_id: Variable | None = None
    subjects: Variable | None = None
    possible_subjects: tuple[Variable, ...] = ()  # unused columns, if the job names no subjects

    @property
    def columns(self) -> set[str]:
        """The keys of all that the command reads of a case."""
        dictionary, chosen = self.dictionary, self.select and self.select[0]
        named = (*self.factors, *self.predictors, chosen, self.case_id, self.subjects)
        keys = (each.key for each in (*named, *self.possible_subjects) if each)
        return {*keys, *dictionary.split, *filter(None, (dictionary.weight, dictionary.filter))}

    @property
    def needs_products(self) -> bool:
        return bool(use_of_products(self.command, self.searches))

    @property
    def needs_group_matrices(self) -> bool:
        command = self.command
        return (
            command.statistics.has(
                *keywords_needing(Need.GROUP_MATRICES | Need.GROUP_MATRICES_IF_ANY)
            )
            or command.classify.has("SEPARATE")
            or bool(command.matrix_out or command.wants_verdict or command.is_sampled)
            or any(analysis.rule for analysis in command.analyses)
        )


def resolve(command: Discriminant, lookup: Lookup, session: Session) -> Roles:
    lookup.respell(command)
    factors = tuple(_factor(factor, lookup) for factor in command.groups)
    select = _select(command.select, lookup) if command.select else None
    case_id = None if command.matrix_in else _case_id(command, lookup)
    predictors = _predictors(command, lookup, factors, session)
    categorical = _categorical(command, lookup, predictors)
    dictionary = lookup.dictionary
    searches = [resolve_search(each, predictors, dictionary, session) for each in command.analyses]
    check_width(command, tuple(searches), len(predictors))
    roles = Roles(command, dictionary, factors, predictors, select, tuple(searches))
    roles = replace(roles, categorical=categorical, case_id=case_id)
    return roles if command.matrix_in else _with_subjects(roles, lookup)


def _with_subjects(roles: Roles, lookup: Lookup) -> Roles:
    command, dictionary = roles.command, lookup.dictionary
    used = {each.name for each in (*roles.factors, *roles.predictors)}
    if command.subjects:
        (variable,) = lookup.groups([lookup.variable(command.subjects)])
        if variable.name in used:
            cause = f"{variable.name} names the subjects, so it cannot be a group or a predictor"
            raise JobError(cause, command.subjects.span, "Take it out of GROUPS and VARIABLES.")
        return replace(roles, subjects=variable)
    if not (command.validate or command.wants_verdict):
        return roles
    taken = {dictionary.weight, dictionary.filter, *dictionary.split}
    unused = [v for v in dictionary.variables if not (v.name in used or v.key in taken)]
    # A rehearsal cannot count what an analysis saves, and must choose the same columns.
    unused = [v for v in unused if not (v.derivation and v.derivation.is_analysis)]
    candidates = likeliest_subjects(unused)
    lookup.untouched(candidates)
    return replace(roles, possible_subjects=tuple(candidates))


def likeliest_subjects(unused: Sequence[Variable]) -> list[Variable]:
    """Each costs a column's parsing, so only a few: by their names, then from either end."""
    named = [each for each in unused if SUBJECT_WORDS.search(each.name)]
    ends = [*unused[: POSSIBLE_SUBJECTS - 2], *unused[-2:]]
    by_name = {each.name: each for each in (*named[: POSSIBLE_SUBJECTS // 2], *ends)}
    return list(by_name.values())


def rebound(
    roles: Roles, command: Discriminant, lookup: Lookup, split: Sequence[Variable]
) -> Roles:
    """A matrix's roles, for reading the variables of the same names from cases."""

    def same(variable: Variable) -> Variable:
        named = lookup.variable(Name(variable.name, command.span))
        (found,) = lookup.typed([named], variable.is_text)
        if found.is_text != variable.is_text:
            raise JobError(f"{found.name} is text in one of the two files only", command.span)
        return found

    for variable in split:
        same(variable)
    factors, predictors = tuple(map(same, roles.factors)), tuple(map(same, roles.predictors))
    select = _select(command.select, lookup) if command.select else None
    case_id = _case_id(command, lookup)
    roles = Roles(command, lookup.dictionary, factors, predictors, select, roles.searches)
    return replace(roles, case_id=case_id)


def _factor(factor: Factor, lookup: Lookup) -> Variable:
    (variable,) = (lookup.numbers if factor.range else lookup.groups)(
        [lookup.variable(factor.name)]
    )
    if variable.is_text and factor.range:
        raise WrongType(
            f"{variable.name} holds text, so it has no range of codes",
            factor.name.span,
            f"Write GROUPS={factor.name.text} alone, to take every value found.",
        )
    return variable


def _case_id(command: Discriminant, lookup: Lookup) -> Variable | None:
    """Its values are only shown, so a mixture of numbers and words is no mistake."""
    variable = lookup.variable(command.id) if command.id else None
    lookup.untouched([variable] if variable else [])
    return variable


def _select(select: Select, lookup: Lookup) -> tuple[Variable, Value]:
    value = select.value
    (variable,) = lookup.typed([lookup.variable(select.name)], isinstance(value, Text))
    if variable.is_text != isinstance(value, Text):
        kind, remedy = ("text", "Put the value in") if variable.is_text else ("numbers", "Drop the")
        raise WrongType(f"{variable.name} holds {kind}", value.span, f"{remedy} quotes.")
    return variable, value.value.rstrip() if isinstance(value, Text) else value.value


def _predictors(
    command: Discriminant, lookup: Lookup, factors: tuple[Variable, ...], session: Session
) -> tuple[Variable, ...]:
    """ALL passes over what cannot be a predictor; naming such a variable is an error."""
    grouping = {factor.name for factor in factors}
    predictors: dict[str, Variable] = {}
    listed_by_name = (item for item in command.variables if not isinstance(item, AllNames))
    named = lookup.variables(tuple(listed_by_name))
    excluded = _excluded(command, lookup, session.document)
    categorical = {each.name for each in lookup.variables(command.categorical)}
    lookup.numbers(each for each in named if each.name not in grouping | excluded | categorical)
    lookup.groups(lookup.variables(command.categorical))
    for item in command.variables:
        if isinstance(item, AllNames):
            found = _all_predictors(command, lookup, grouping | excluded, session.document)
            predictors |= {each.key: each for each in found}
            continue
        span = list_span((item,))
        for variable in lookup.dictionary.expand((item,)):
            if variable.name in excluded:
                continue
            if variable.name in grouping:
                raise JobError(
                    f"{variable.name} defines the groups, so it cannot also predict them",
                    span,
                    _removal(item, variable),
                )
            if variable.is_text and variable.name not in categorical:
                raise WrongType(
                    f"{variable.name} holds text, and a predictor must be numeric",
                    span,
                    f"{_removal(item, variable)} {_for_text(command, variable, session)}".rstrip(),
                )
            predictors[variable.key] = variable
    if not predictors and excluded:
        cause = "EXCLUDE leaves no predictor"
        raise JobError(cause, list_span(command.exclude), "Exclude fewer, or add to VARIABLES.")
    if not 0 < len(predictors) <= MAX_WIDE_PREDICTORS:
        raise JobError(
            f"VARIABLES stands for {len(predictors):,} numeric predictors",
            list_span(command.variables),
            f"Name at least one, and no more than the limit of {MAX_WIDE_PREDICTORS:,}.",
        )
    return tuple(predictors.values())


def _excluded(command: Discriminant, lookup: Lookup, document: Document) -> set[str]:
    if not command.exclude:
        return set()
    listed_in_variables = {each.name for each in lookup.variables(command.variables)}
    for item in command.exclude:
        if not any(each.name in listed_in_variables for each in lookup.variables((item,))):
            name = lookup.variables((item,))[0].name
            text = f"{name} is in EXCLUDE but not in VARIABLES"
            document.warn(text, list_span((item,)), "Check the name, or take it out of EXCLUDE.")
    return {each.name for each in lookup.variables(command.exclude)}


def _categorical(
    command: Discriminant, lookup: Lookup, predictors: Sequence[Variable]
) -> tuple[Variable, ...]:
    """ALL and TO stand for the predictors among them."""
    if not command.categorical:
        return ()
    if command.matrix_in or command.matrix_out:
        raise JobError(
            "CATEGORICAL does not go with MATRIX: a matrix has no place for the categories",
            list_span(command.categorical),
            "Make the indicators with COMPUTE, or store the model with /OUTFILE=MODEL.",
        )
    allowed = {each.name for each in (*predictors, *lookup.variables(command.exclude))}
    for item in command.categorical:
        if isinstance(item, Name) and lookup.variable(item).name not in allowed:
            cause = f"{item.text} is in CATEGORICAL but not in VARIABLES"
            raise JobError(cause, item.span, "Add it to VARIABLES.")
    names = {each.name for each in lookup.variables(command.categorical)}
    return tuple(each for each in predictors if each.name in names)


def _for_text(command: Discriminant, variable: Variable, session: Session) -> str:
    """The job ends here, so its first cases may be read for their words."""
    if command.matrix_in:
        return ""
    first = next(iter(session.procedure_data(command.span).batches()), None)
    values = set(first.columns.get(variable.key, ())) if first else set()
    return remedy_for_text(variable, values)


def _all_predictors(
    command: Discriminant, lookup: Lookup, unwanted: set[str], document: Document
) -> list[Variable]:
    dictionary = lookup.dictionary
    selecting = dictionary.variable(command.select.name).key if command.select else None
    taken = {selecting, dictionary.weight, dictionary.filter, *dictionary.split}
    taken |= (
        {dictionary.variable(command.id).key} if command.id and not command.matrix_in else set()
    )
    if command.subjects and not command.matrix_in:
        taken.add(dictionary.variable(command.subjects).key)
    candidates = [v for v in dictionary.variables if not (v.key in taken or v.name in unwanted)]
    categorical = {each.name for each in dictionary.expand(command.categorical)}
    free = [each for each in candidates if each.name not in categorical]
    row_labels = [each.name for each in free if each.origin and each.origin.labels_rows]
    found = lookup.numbers_where_plain(each for each in free if each.name not in row_labels)
    if not command.matrix_in:
        if row_labels:
            document.note(
                f"ALL passes over {listed(row_labels)}: a first column without a header holds"
                " row numbers or names. To analyse it, name it."
            )
        if texts := [each.name for each in found if each.is_text]:
            document.note(f"ALL passes over what holds text: {listed(texts)}.")
    numeric = {each.name: each for each in found if not each.is_text}
    wanted = (each for each in candidates if each.name in numeric or each.name in categorical)
    return [numeric.get(each.name, each) for each in wanted]


def _removal(item: Name | NameRange | AllNames, variable: Variable) -> str:
    if isinstance(item, NameRange):
        between = f"It lies between {item.first.text} and {item.last.text}"
        return f"{between}: to leave it out, add /EXCLUDE={variable.name}."
    return f"Take {variable.name} out of VARIABLES."
