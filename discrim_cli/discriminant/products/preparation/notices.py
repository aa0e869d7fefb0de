"""What the user is told of a model's preparation when the model is written."""

from __future__ import annotations

from discrim_cli.discriminant.products.model_file.contents import StoredModel
from discrim_cli.discriminant.products.preparation.steps import PreparationStep
from discrim_cli.discriminant.sample.suspects.wording import abridged
from discrim_cli.errors import Span
from discrim_cli.report.model import Document


def tell_of_stored_steps(model: StoredModel, name: str, span: Span, document: Document) -> str:
    """Warns of the steps that the file lacks, and gives sentences on those that it has."""
    made = _made_predictors(model)
    steps = model.preparation.leading_to(made)
    omitted: dict[str, list[str]] = {}
    for step in (step for step in steps if step.obstacle):
        omitted.setdefault(step.obstacle, []).append(step.name)
    for obstacle, names in omitted.items():
        document.warn(
            f"{name} cannot repeat {obstacle}",
            span,
            f"New data must have {abridged(names)} ready made, or the predictors that follow.",
        )
    sentences = ""
    if stored := [step.name for step in made.values() if step.command]:
        sentences += f" It holds the steps that make {abridged(stored)}."
    if changed := [step.name for step in steps if step.is_in_place and step.command]:
        sentences += (
            f" The job changed {abridged(changed)} in place: to score data that has the"
            " original values, give --raw with --apply."
        )
    return sentences


def tell_of_forgotten_steps(model: StoredModel, name: str, span: Span, document: Document) -> str:
    """For a format that holds no steps. A value changed in place would be entered unchanged."""
    made = _made_predictors(model).values()
    if changed := [step.name for step in made if step.is_in_place]:
        them = "them" if changed[1:] else "it"
        document.warn(
            f"{name} holds no transformations, and needs {abridged(changed)} as the job changed"
            f" {them}, not as the data had {them}",
            span,
            "Give the changed values a new name, so that nobody enters the original ones,"
            " or write a .json model and use discrim --apply with --raw.",
        )
    if computed := [step.name for step in made if not step.is_in_place]:
        return f" It holds no transformations: new cases need {abridged(computed)} ready made."
    return ""


def _made_predictors(model: StoredModel) -> dict[int, PreparationStep]:
    steps, finals = model.preparation.steps, model.preparation.finals
    places = (finals.get(each.name.casefold()) for each in model.sources)
    return {at: steps[at] for at in places if at is not None and not steps[at].is_column}
