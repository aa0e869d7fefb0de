"""Predictors that already know the groups. Leaving a case out does not make them forget it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from discrim_cli.data.dictionary import Variable
from discrim_cli.data.lineage import Derivation, ancestors
from discrim_cli.data.origins import Use
from discrim_cli.discriminant.sample.indicators import Indicator
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.discriminant.sample.suspects.wording import abridged
from discrim_cli.report.model import Document
from discrim_cli.syntax.discriminant.analysis import list_span

# A file keeps no history, only the names and labels that SAVE gives.
_SAVED_NAME = re.compile(r"(Dis|Loo)\d*_\d+", re.IGNORECASE)
_SAVED_LABEL = re.compile(r"(Predicted Group|Discriminant Scores|Probabilities of).* Analysis \d+")


def _leaks(roles: Roles, places: Sequence[int]) -> dict[str, list[str]]:
    """The names of such predictors among those at `places`, by how they came to know."""
    groups = {_identity(each): each for factor in roles.factors for each in _forms(factor)}
    found: dict[str, list[str]] = {}
    chosen = (roles.predictors[place] for place in places)
    wholes = (each.coding.variable if isinstance(each, Indicator) else each for each in chosen)
    for predictor in {each.key: each for each in wholes}.values():
        line = [predictor, *ancestors([predictor])]
        source = next((groups[key] for key in map(_identity, line) if key in groups), None)
        if any(map(_is_saved, line)):
            found.setdefault("what an earlier analysis saved", []).append(predictor.name)
        elif source:
            found.setdefault(f"{source.name}, which defines the groups", []).append(predictor.name)
    return found


def leaked_names(roles: Roles, places: Sequence[int]) -> str:
    return abridged([name for names in _leaks(roles, places).values() for name in names])


def warn_of_leaks(roles: Roles, places: Sequence[int], document: Document) -> None:
    command = roles.command
    if not (
        command.validate or command.wants_verdict or command.statistics.has("CROSSVALID", "CHANCE")
    ):
        return
    for source, names in _leaks(roles, places).items():
        comes, it = ("come", "them") if names[1:] else ("comes", "it")
        document.warn(
            f"{abridged(names)} {comes} from {source}, so even a validated rate is too high",
            list_span(command.variables),
            f"Leave {it} out, and give this analysis the measurements themselves.",
        )


def _forms(factor: Variable) -> Iterator[Variable]:
    """The grouping variable, and each that it is only a recoding of."""
    form: Variable | None = factor
    while form:
        yield form
        if not (step := form.derivation):
            return
        earlier = step.previous
        if earlier and not (earlier.derivation and earlier.derivation.is_blank):
            form = earlier
        else:
            form = step.inputs[0] if len(step.inputs) == 1 and step.formula else None


def _identity(variable: Variable) -> Derivation | str:
    """A file's column is the same one whether it is read as numbers or as text."""
    column = variable.key.removesuffix(Use.NUMBERS.value).removesuffix(Use.TEXT.value)
    return variable.derivation or column


def _is_saved(variable: Variable) -> bool:
    if step := variable.derivation:
        return step.is_analysis
    return bool(_SAVED_NAME.fullmatch(variable.name) or _SAVED_LABEL.match(variable.label))
