"""MATRIX IN: the moments that the rows of a matrix file stand for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from discrim_cli.data.dictionary import Value
from discrim_cli.data.matrix_file import MatrixRow
from discrim_cli.discriminant.sample.presentation import ordered_groups
from discrim_cli.discriminant.sample.roles import Roles
from discrim_cli.engine.arrays import Matrix, Vector
from discrim_cli.engine.moments import Moments
from discrim_cli.errors import AnalysisError, Span
from discrim_cli.report.model import Document

Cell = tuple[Value, ...]
ROUNDED = 1e-6  # what typed figures may differ by, on the correlation scale
NEEDS = (
    "Each group needs N and MEAN rows. STDDEV and CORR rows, or COV rows, are needed for each"
    " group, or pooled, with the group left missing."
)


class MatrixInput:
    def __init__(self, rows: Iterable[MatrixRow], roles: Roles, span: Span) -> None:
        self.roles, self.span = roles, span
        self.names = [variable.name for variable in roles.predictors]
        self.rows: dict[tuple[str, Cell | None], list[MatrixRow]] = defaultdict(list)
        for row in rows:
            self.rows[row.kind, row.cell].append(row)
        cells = {cell for _, cell in self.rows if cell is not None}
        self.groups = ordered_groups(filter(self._in_range, cells), roles.factors)
        self.leaves_groups_out = len(self.groups) < len(cells)
        if not self.groups:
            raise self._error("the matrix has no rows for any group in the range of GROUPS")

    def _in_range(self, cell: Cell) -> bool:
        ranges = (factor.range for factor in self.roles.command.groups)
        return all(
            not codes or (float(value).is_integer() and codes[0] <= float(value) <= codes[1])
            for value, codes in zip(cell, ranges)
        )

    def moments(self, document: Document) -> Moments:
        weights = np.array([self._size(group, "N", "COUNT") for group in self.groups])
        counts = np.array([self._size(group, "COUNT", "N") for group in self.groups])
        means = np.array([self._means(group) for group in self.groups])
        dfs = np.maximum(weights - 1, 0)
        own = [self._covariance(group, df) for group, df in zip(self.groups, dfs)]
        matrices = [df * matrix for df, matrix in zip(dfs, own) if matrix is not None]
        group_within = np.array(matrices) if len(matrices) == len(own) else None
        if group_within is None:
            squares = np.array([self._squares(group, df) for group, df in zip(self.groups, dfs)])
        else:
            squares = np.diagonal(group_within, axis1=1, axis2=2)

        error_df = max(weights.sum() - len(weights), 0)
        from_groups = np.sqrt(squares.sum(axis=0) / (error_df or 1))
        pooled = self._covariance(None, error_df, from_groups)
        if group_within is not None and (pooled is None or self.leaves_groups_out):
            within = group_within.sum(axis=0)
        elif pooled is None:
            raise self._error("the matrix lacks its correlations or its standard deviations")
        else:
            within = error_df * pooled
            if self.leaves_groups_out:
                text = "the pooled rows of the matrix also cover groups outside the range of GROUPS"
                document.warn(text, self.span)
        return Moments(means[0], counts, weights, means - means[0], squares, within, group_within)

    def _error(self, cause: str, remedy: str = NEEDS) -> AnalysisError:
        return AnalysisError(cause, self.span, remedy)

    def _subject(self, kind: str, cell: Cell | None) -> str:
        if cell is None:
            return f"pooled {kind}"
        titles = (factor.value_title(value) for factor, value in zip(self.roles.factors, cell))
        return f"{kind} of group {', '.join(titles)}"

    def _vector(self, kind: str, cell: Cell | None) -> Vector | None:
        rows = self.rows.get((kind, cell), [])
        if len(rows) > 1:
            cause = f"the matrix has {len(rows)} rows for the {self._subject(kind, cell)}"
            raise self._error(cause, "Keep one. A split variable must stand before ROWTYPE_.")
        return rows[0].values if rows else None

    def _size(self, group: Cell, kind: str, substitute: str) -> float:
        values = self._vector(kind, group)
        values = self._vector(substitute, group) if values is None else values
        sizes = np.empty(0) if values is None else np.unique(values[~np.isnan(values)])
        if len(sizes) != 1 or sizes[0] <= 0:
            raise self._error(
                f"the matrix has no single positive {self._subject('N', group)}",
                "Give each group an N row, with one count for all the variables.",
            )
        return float(sizes[0])

    def _means(self, group: Cell) -> Vector:
        means = self._vector("MEAN", group)
        if means is None or np.isnan(means).any():
            raise self._error(f"the matrix has no complete {self._subject('MEAN', group)}")
        return means

    def _squares(self, group: Cell, df: float) -> Vector:
        deviations = self._vector("STDDEV", group) if df else np.zeros(len(self.names))
        return np.full(len(self.names), np.nan) if deviations is None else df * deviations**2

    def _square(self, kind: str, cell: Cell | None) -> Matrix | None:
        """One triangle is enough."""
        rows = self.rows.get((kind, cell))
        if not rows:
            return None
        by_name = {row.variable.casefold(): row.values for row in rows}
        absent = [name for name in self.names if name.casefold() not in by_name]
        if absent or len(by_name) < len(rows):
            raise self._error(
                f"the {self._subject(kind, cell)} has "
                + (f"no row for {absent[0]}" if absent else "two rows for one variable"),
                "VARNAME_ must name each variable once.",
            )
        square = np.array([by_name[name.casefold()] for name in self.names])
        return np.where(np.isnan(square), square.T, square)

    def _covariance(
        self, cell: Cell | None, df: float, usual_deviations: Vector | None = None
    ) -> Matrix | None:
        if df == 0:
            return np.zeros((len(self.names), len(self.names)))
        kind, covariance = "COV", self._square("COV", cell)
        if covariance is None:
            kind, correlation = "CORR", self._square("CORR", cell)
            deviations = self._vector("STDDEV", cell)
            deviations = usual_deviations if deviations is None else deviations
            if correlation is None or deviations is None or np.isnan(deviations).any():
                return None
            if (deviations < 0).any() or (abs(np.diag(correlation) - 1) > ROUNDED).any():
                raise self._impossible(kind, cell, "a diagonal other than 1, or a negative STDDEV")
            np.fill_diagonal(correlation, 1)
            products = np.outer(deviations, deviations)
            covariance = np.where(products > 0, correlation * products, 0)
        self._check(covariance, kind, cell)
        return (covariance + covariance.T) / 2

    def _check(self, covariance: Matrix, kind: str, cell: Cell | None) -> None:
        if not np.isfinite(covariance).all():
            raise self._impossible(kind, cell, "a missing value")
        scale = np.sqrt(np.where(np.diag(covariance) > 0, np.diag(covariance), 1))
        correlation = covariance / np.outer(scale, scale)
        if abs(correlation - correlation.T).max() > ROUNDED:
            raise self._impossible(kind, cell, "other values above the diagonal than below")
        if np.linalg.eigvalsh(correlation)[0] < -ROUNDED:
            raise self._impossible(kind, cell, "values that no set of cases could give")

    def _impossible(self, kind: str, cell: Cell | None, fault: str) -> AnalysisError:
        cause = f"the {self._subject(kind, cell)} has {fault}"
        return self._error(cause, "Compare the figures with their source, and check their order.")
