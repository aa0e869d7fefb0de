"""MATRIX OUT: each subfile's moments, as the rows of a matrix file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import UserMissing, Variable
from discrim_cli.data.matrix_file import MatrixRow, matrix_dataset
from discrim_cli.data.reading import Reading
from discrim_cli.data.writing import WriteOptions, extension_of, write_as
from discrim_cli.discriminant.sample.grouped import GroupedSample
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.discriminant.sample.subfiles import MISSING
from discrim_cli.engine.significance import ratio
from discrim_cli.errors import DataError
from discrim_cli.runner.loading.inputs import destination
from discrim_cli.runner.session import Session
from discrim_cli.syntax.discriminant.plan import ActiveData
from discrim_cli.syntax.nodes import OutputFile


def put_matrix(session: Session, target: OutputFile | ActiveData, matrix: Dataset) -> None:
    if isinstance(target, ActiveData):
        session.activate(Reading(matrix))
    elif target.name.casefold() in session.shelf:
        session.shelf[target.name.casefold()] = matrix
    else:
        path = destination(target, session.options)
        # SPSS writes a system file under any name, and old jobs call theirs .mat or .sys.
        is_sav = path.suffix.lower() in ("", ".mat", ".mtx", ".sys")
        extension = ".sav" if is_sav else extension_of(str(path), target.span)
        session.tables.saved[path] = replace(matrix.dictionary, split=())
        if session.checking:
            return
        if not any(matrix.batches()):
            raise DataError(f"{path} is not written: no subfile could be analysed", target.span)
        options = WriteOptions(str(path), extension, session.options.guards_formulas)
        for remark in write_as(matrix, path, options):
            session.document.note(remark.text)
        session.document.note(f"The matrix was saved in {path}.")


def matrix_of(roles: Roles, split: Sequence[Variable], samples: Sequence[GroupedSample]) -> Dataset:
    # A mean or a code that was analysed must not be taken for a user-missing value.
    factors = [replace(factor, missing=UserMissing()) for factor in roles.factors]
    predictors = [
        replace(each, missing=UserMissing(), value_labels={}) for each in roles.predictors
    ]
    rows = [row for grouped in samples for row in _rows(grouped)]
    return matrix_dataset(split, factors, predictors, rows)


def _rows(grouped: GroupedSample) -> Iterator[MatrixRow]:
    moments, predictors = grouped.moments, grouped.roles.predictors
    split = tuple(np.nan if value == MISSING else value for value in grouped.subfile.values)
    for j, group in enumerate(grouped.groups):
        yield MatrixRow(split, "COUNT", group, "", np.full(len(predictors), moments.counts[j]))
        yield MatrixRow(split, "N", group, "", np.full(len(predictors), moments.weights[j]))
        yield MatrixRow(split, "MEAN", group, "", moments.means[j])
        yield MatrixRow(split, "STDDEV", group, "", moments.group_deviations[j])
    yield MatrixRow(split, "STDDEV", None, "", np.sqrt(np.diag(moments.pooled_covariance)))
    by_group = np.empty(0) if moments.group_within is None else moments.group_within
    for cell, products in [(None, moments.within), *zip(grouped.groups, by_group)]:
        scale = np.sqrt(np.diag(products))
        for variable, row in zip(predictors, ratio(products, np.outer(scale, scale))):
            yield MatrixRow(split, "CORR", cell, variable.name, row)
