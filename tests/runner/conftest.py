import numpy as np
import pytest

from discrim_cli.runner.handlers import run_command
from discrim_cli.runner.loading.table_reader import TableReader
from discrim_cli.runner.options import Options
from discrim_cli.runner.session import Session
from discrim_cli.syntax.job import parse_job


@pytest.fixture
def active():
    """`active(job)` gives the dictionary and the columns that a procedure would then see."""

    def call(job):
        session = Session(Options(), TableReader())
        for command in parse_job(job).commands:
            run_command(session, command)
        dataset = session.procedure_data(command.span)
        batches = list(dataset.batches())
        return dataset.dictionary, {
            variable.name: np.concatenate(
                [[], *(batch.columns[variable.key] for batch in batches)]
            ).tolist()
            for variable in dataset.dictionary.variables
        }

    return call
