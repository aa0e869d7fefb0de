"""SET, PRESERVE and RESTORE."""

from __future__ import annotations

from dataclasses import replace

from discrim_cli.data.settings import Seeds
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.settings import Preserve, Restore, Set


@handles(Preserve)
def run_preserve(session: Session, command: Preserve) -> None:
    session.preserved.append(session.settings)


@handles(Restore)
def run_restore(session: Session, command: Restore) -> None:
    if session.active:
        session.active.fix_seed()
    if session.preserved:
        session.settings = session.preserved.pop()
    else:
        session.document.warn("RESTORE has no PRESERVE before it, and does nothing", command.span)


@handles(Set)
def run_set(session: Session, command: Set) -> None:
    session.settings = replace(session.settings, **dict(command.changes))
    if command.seed is not None:
        session.settings = replace(session.settings, seeds=Seeds(command.seed))
