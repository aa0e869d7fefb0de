"""The commands that only add words to the report."""

from __future__ import annotations

from discrim_cli.report.model import Heading
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.dictionary import Title
from discrim_cli.syntax.nodes import Caution


@handles(Title)
def run_title(session: Session, command: Title) -> None:
    """The first title heads the report; later ones and subtitles stand where they are given."""
    document = session.document
    if not command.text.strip():
        return
    if command.is_subtitle or document.title:
        document.add(Heading(command.text, 2 if command.is_subtitle else 1))
    else:
        document.title = command.text


@handles(Caution)
def run_caution(session: Session, command: Caution) -> None:
    session.document.warn(command.text, command.span, command.remedy)
