"""SORT CASES."""

from __future__ import annotations

from discrim_cli.data.ordering import sorted_cases
from discrim_cli.runner.commands.assignment import permanent_data
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.procedures import SortCases


@handles(SortCases)
def run_sort_cases(session: Session, command: SortCases) -> None:
    lookup = session.lookup(command.span)
    keys = [
        (variable.key, descending)
        for names, descending in command.keys
        for variable in lookup.found(lookup.variables(names))
    ]
    data = permanent_data(session, "SORT CASES", command.span)
    if not session.checking:
        session.workspace(command.span).dataset = sorted_cases(data, keys)
