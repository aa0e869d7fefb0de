"""Box's test of the groups' covariance matrices."""

from __future__ import annotations

from discrim_cli.discriminant.fitted import FittedAnalysis
from discrim_cli.report import box
from discrim_cli.report.model import Heading


def print_box(fitted: FittedAnalysis) -> None:
    if fitted.command.statistics.has("BOXM"):
        fitted.document.add(
            Heading("Box's Test of Equality of Covariance Matrices", 3),
            box.log_determinants(fitted.box, fitted.names),
            box.box_results(fitted.box),
        )
