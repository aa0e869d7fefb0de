"""For --apply: a new file that has the model's labels under other codes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.discriminant.sample.suspects.wording import abridged, literal
from discrim_cli.report.model import Document


def warn_of_other_codes(stored: Variable, found: Variable, effect: str, document: Document) -> None:
    """`effect` says what is wrong if the labels are right."""
    ours, theirs = _codes(stored.value_labels), _codes(found.value_labels)
    moved = {
        new: ours[label]
        for label, new in theirs.items()
        if label in ours and found.value_text(new) != stored.value_text(ours[label])
    }
    if not moved:
        return
    changes = [
        f"{found.value_labels[new]} is {literal(new)} (in the model, {literal(old)})"
        for new, old in moved.items()
    ]
    rules = " ".join(f"({literal(new)}={literal(old)})" for new, old in moved.items())
    labels = " ".join(f"{literal(code)} {literal(to)}" for code, to in stored.value_labels.items())
    document.warn(
        f"{found.name} has the model's labels under other codes, so {effect}: {abridged(changes)}",
        remedy="Give it the model's codes in a job, and save the data"
        + (
            f": RECODE {found.name} {rules}. VALUE LABELS {found.name} {labels}."
            if found.is_text == stored.is_text
            else "."
        ),
    )


def _codes(labels: Mapping[Value, str]) -> dict[str, Value]:
    """By label, leaving out a label that several codes share."""
    plain = {code: " ".join(label.casefold().split()) for code, label in labels.items()}
    uses = Counter(plain.values())
    return {label: code for code, label in plain.items() if label and uses[label] == 1}
