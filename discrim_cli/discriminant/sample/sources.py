"""Where a command's moments come from: the active cases, or a matrix."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from discrim_cli.data.dataset import Dataset
from discrim_cli.data.dictionary import Value, Variable
from discrim_cli.data.lookup import Lookup
from discrim_cli.data.matrix_file import ROWTYPE, matrix_rows, split_variables
from discrim_cli.data.reading import DataFile, ReadOptions
from discrim_cli.discriminant.sample.cases import read_cases
from discrim_cli.discriminant.sample.categories import with_indicators
from discrim_cli.discriminant.sample.first_pass import FirstPass
from discrim_cli.discriminant.sample.grouped import CaseSource, GroupedSample, check_estimable
from discrim_cli.discriminant.sample.grouping import Grouping
from discrim_cli.discriminant.sample.matrix_in import MatrixInput
from discrim_cli.discriminant.sample.matrix_limits import (
    without_case_requests,
    without_group_requests,
)
from discrim_cli.discriminant.sample.presentation import ordered_groups
from discrim_cli.discriminant.sample.roles import Roles, rebound, resolve
from discrim_cli.discriminant.sample.subfiles import Subfile, split_up
from discrim_cli.discriminant.sample.suspects.unordered import note_nominal
from discrim_cli.errors import JobError
from discrim_cli.report.model import Document
from discrim_cli.report.processing import analysis_processing
from discrim_cli.runner.loading.inputs import destination, locate
from discrim_cli.runner.remarks import add_remarks
from discrim_cli.runner.session import NoData, Session
from discrim_cli.runner.workspace import Workspace
from discrim_cli.syntax.discriminant.plan import ActiveData, Discriminant
from discrim_cli.syntax.nodes import InputFile, OutputFile


class FromCases:
    def __init__(self, session: Session, command: Discriminant) -> None:
        self.document = session.document
        if session.dictionary(command.span).find(ROWTYPE):
            raise JobError(
                "the active data is a matrix, not cases", command.span, "Add /MATRIX=IN(*)."
            )
        roles = resolve(command, session.lookup(command.span), session)
        data = session.procedure_data(command.span)
        dictionary = data.dictionary
        self.roles = replace(roles, dictionary=dictionary)
        self.cases = data.narrowed(self.roles.columns)
        note_nominal((v for v in roles.predictors if v not in roles.categorical), self.document)
        self.split = [dictionary.by_key[key] for key in dictionary.split]

    def subfiles(self) -> list[tuple[Subfile, Dataset]]:
        return split_up(self.cases, self.split, self.roles.command.span)

    def _coded(self, subfile: Subfile, data: Dataset, document: Document) -> Roles:
        read = partial(read_cases, data=data, subfile=subfile)
        return with_indicators(self.roles, read, document)

    def grouped(self, subfile: Subfile, data: Dataset) -> GroupedSample:
        roles = self._coded(subfile, data, self.document)
        first_pass = FirstPass(roles, partial(read_cases, roles, data, subfile))
        first_pass.warn(self.document)
        self.document.add(analysis_processing(first_pass.counts, roles.select is not None))
        return first_pass.grouped(subfile)

    def groups(self) -> list[tuple[Value, ...]]:
        """Those of the whole file."""
        roles = self._coded(Subfile(), self.cases, Document())
        whole = FirstPass(roles, partial(read_cases, roles, self.cases, Subfile()))
        return ordered_groups(whole.grouping.values(), self.roles.factors)


class FromMatrix:
    """The active cases, if there are any beside the matrix, are classified by it."""

    def __init__(
        self, session: Session, command: Discriminant, file: InputFile | ActiveData
    ) -> None:
        self.document, self.span = session.document, file.span
        self.cases: Dataset | None = None
        is_active = isinstance(file, ActiveData)
        data = (
            session.workspace(file.span)
            if isinstance(file, ActiveData)
            else Workspace(_read_matrix(session, file))
        )
        lookup = Lookup(data, session.tell_once)
        if not lookup.dictionary.find(ROWTYPE):
            raise JobError(
                f"this is not a matrix: it has no variable {ROWTYPE}",
                file.span,
                "Make one with MATRIX DATA or with /MATRIX=OUT.",
            )
        roles = resolve(replace(command, select=None), lookup, session)
        lookup.untouched(lookup.dictionary.variables)
        self.matrix = data.read()
        dictionary = self.matrix.dictionary
        roles = self.matrix_roles = replace(roles, dictionary=dictionary)
        self.split: list[Variable] = split_variables(dictionary, roles.factors + roles.predictors)
        if not is_active:
            with suppress(NoData):
                roles = self._for_cases(session, command) or roles
        self.roles: Roles = without_case_requests(roles, self.document, bool(self.cases))

    def _for_cases(self, session: Session, command: Discriminant) -> Roles | None:
        lookup, roles = session.lookup(command.span), None
        if not lookup.dictionary.find(ROWTYPE):
            try:
                roles = rebound(self.matrix_roles, command, lookup, self.split)
            except JobError as error:
                cause = f"the active cases cannot be classified: {error.cause}"
                self.document.warn(cause, self.span)
        cases = session.procedure_data(command.span)
        self.cases = cases if roles else None
        return roles and replace(roles, dictionary=cases.dictionary)

    def subfiles(self) -> list[tuple[Subfile, Dataset]]:
        return split_up(self.matrix, self.split, self.span)

    def groups(self) -> list[tuple[Value, ...]]:
        return self._input(self.matrix).groups

    def _input(self, data: Dataset) -> MatrixInput:
        own = self.matrix_roles
        rows = (
            row
            for batch in data.batches()
            for row in matrix_rows(batch, data.dictionary, own.factors, own.predictors)
        )
        return MatrixInput(rows, own, self.span)

    def grouped(self, subfile: Subfile, data: Dataset) -> GroupedSample:
        own, matrix = self.matrix_roles, self._input(data)
        moments = matrix.moments(self.document)
        roles = self.roles
        if moments.group_within is None:
            roles = without_group_requests(roles, self.document)
        grouping = Grouping(len(own.factors), self.span)
        found = grouping.add(
            [
                np.array(values, dtype=object if factor.is_text else float)
                for factor, values in zip(own.factors, zip(*matrix.groups))
            ]
        )
        cases: CaseSource = partial(read_cases, roles, self.cases, subfile) if self.cases else tuple
        grouped = GroupedSample(
            roles, subfile, cases, moments, matrix.groups, grouping, np.argsort(found)
        )
        check_estimable(grouped)
        return grouped


def _read_matrix(session: Session, named: InputFile) -> Dataset:
    if dataset := session.shelf.get(named.name.casefold()):
        return dataset
    path, tables = destination(OutputFile(*named), session.options), session.tables
    file = DataFile(str(path), path) if path in tables.saved else locate(named, session.options)
    dataset, remarks = tables.read(file, ReadOptions(), checking=session.checking)
    add_remarks(session.document, (remark for remark in remarks if remark.is_warning))
    return dataset
