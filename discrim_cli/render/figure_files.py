"""A report's charts as files of their own."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from discrim_cli.render.outline import illustrated
from discrim_cli.report.chart import Chart
from discrim_cli.report.model import Document


def figure_files(
    document: Document, formats: Sequence[str] | None = None, titled: bool = True
) -> Iterator[tuple[str, bytes]]:
    """The name and content of a file in each format for each chart, numbered as in the report."""
    from discrim_cli.render.figures import figure_bytes

    charts = [item for item in illustrated(document) if isinstance(item, Chart)]
    digits = max(len(str(len(charts))), 2)
    for number, chart in enumerate(charts, 1):
        name = "-".join([f"{number:0{digits}}", *re.findall("[a-z0-9]+", chart.stem.lower())])
        for format in formats or ("svg", "png"):
            yield f"{name}.{format}", figure_bytes(chart, format, titled=titled, noted=titled)
