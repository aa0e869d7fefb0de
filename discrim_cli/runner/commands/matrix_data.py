"""MATRIX DATA: makes a typed-in matrix the active data."""

from __future__ import annotations

from discrim_cli.data.matrix_data import read_matrix_data
from discrim_cli.data.reading import Reading
from discrim_cli.data.source import read_chunks
from discrim_cli.runner.handlers import handles
from discrim_cli.runner.loading.inputs import locate
from discrim_cli.runner.session import NoData, Session
from discrim_cli.syntax.matrix_data import MatrixData
from discrim_cli.syntax.source import decode_job


@handles(MatrixData)
def run_matrix_data(session: Session, command: MatrixData) -> None:
    if command.inline:
        first_line, text = command.inline
        name = command.span.file
    elif command.file:
        file = locate(command.file, session.options)
        first_line, name = 1, file.name
        text = decode_job(b"".join(read_chunks(file, preview=False)), name).lstrip("\ufeff")
    else:
        remedy = "Add /FILE='...', or BEGIN DATA with the rows."
        raise NoData("MATRIX DATA has nothing to read", command.span, remedy)
    if session.settings.decimal == ",":
        text = text.replace(",", ".")
    session.activate(Reading(read_matrix_data(command, text, name, first_line)))
