"""`discrim --apply`: the cases go to standard output or a file, and all else to standard error."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from discrim_cli.cli.delivery import write_cases
from discrim_cli.cli.invocation import options_of
from discrim_cli.cli.streams import print_messages, style_for
from discrim_cli.data.writing import extension_of
from discrim_cli.discriminant.products.application import Application
from discrim_cli.discriminant.products.preparation.replay import Readiness
from discrim_cli.render.formats import render
from discrim_cli.report.model import Document, Message, Table
from discrim_cli.runner.outputs import STANDARD_INPUT, check_output


def apply_model(flags: Namespace) -> None:
    options = options_of(flags)
    assert options.data
    if flags.cases != "-":
        check_output(Path(flags.cases), [Path(flags.apply), options.data.path or STANDARD_INPUT])
        extension_of(flags.cases)
    application = Application(
        flags.apply,
        options.data,
        options.reading,
        typicality=flags.typicality,
        probs_by_group=options.probs_by_group,
        readiness=Readiness(flags.readiness),
    )
    write_cases(application.cases, flags, application.document)
    application.summarize()
    items, tables = application.document.items, Document()
    print_messages((item for item in items if isinstance(item, Message)), flags.color)
    tables.add(*(item for item in items if isinstance(item, Table)))
    if tables.items:
        with suppress(OSError):
            sys.stderr.write(render(tables, "text", style_for(flags, sys.stderr)).decode())
