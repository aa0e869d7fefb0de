"""SHIFT VALUES, which keeps within each split, and ignores the filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from discrim_cli.data.dataset import blank
from discrim_cli.data.lineage import Derivation
from discrim_cli.data.ordering import combinations
from discrim_cli.runner.commands.additions import Additions
from discrim_cli.runner.commands.assignment import lasting
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.session import Session
from discrim_cli.syntax.shifts import ShiftValues


@handles(ShiftValues)
def run_shift_values(session: Session, command: ShiftValues) -> None:
    lookup = session.lookup(command.span)
    found = [lasting(lookup.variable(shift.variable), command.span) for shift in command.shifts]
    sources = lookup.numbers_where_possible(found)
    additions = Additions(session, command.span)
    split = [additions.dictionary.by_key[key] for key in additions.dictionary.split]
    columns, size = additions.read(each.key for each in (*sources, *split))
    groups = combinations((columns[each.key] for each in split), size)
    order = np.argsort(groups, kind="stable")
    for source, (_, name, lead) in zip(sources, command.shifts):
        distance = min(abs(lead), size)
        earlier, later = order[: size - distance], order[distance:]
        takers, givers = (earlier, later) if lead > 0 else (later, earlier)
        within = groups[takers] == groups[givers]
        column = blank(source.is_text, size)
        column[takers[within]] = columns[source.key][givers[within]]
        variable = replace(
            additions.named(name).with_values_of(source),
            label=f"{'Lead' if lead > 0 else 'Lag'}({source.name},{abs(lead)})",
            derivation=Derivation(command.span, (source, *split)),
        )
        additions.add(variable, column)
    additions.save("SHIFT VALUES")
