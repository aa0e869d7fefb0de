"""SET, PRESERVE and RESTORE."""

from __future__ import annotations

from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.settings import (
    Preserve,
    Restore,
    Set,
)


@handles(Preserve)
def run_preserve(session: Session, command: Preserve) -> None:
    session.seeds.preserve()


@handles(Restore)
def run_restore(session: Session, command: Restore) -> None:
    if session.active:
        session.active.fix_seed()
    if not session.seeds.restore():
        session.document.warn("RESTORE has no PRESERVE before it, and does nothing", command.span)


@handles(Set)
def run_set(session: Session, command: Set) -> None:
    if command.seed is not None:
        session.seeds.restart(command.seed)
    if command.decimal_comma:
        session.document.warn(
            "SET DECIMAL has no effect: the report, NUMBER and STRING use a decimal point",
            command.decimal_comma,
            "A file's mark is detected, or named with --decimal. NUMBER reads commas by DOT8.2.",
        )
