"""Fixtures that give an analysis's charts."""

import pytest

from discrim_cli.cli import invocation
from discrim_cli.discriminant import analysis
from discrim_cli.report.chart import Chart

STEMS = ["classification", "combined-groups", "loadings", "separate-groups", "territorial-map"]


@pytest.fixture
def fits(monkeypatch):
    """Those of the analyses run so far."""
    fits, make = [], analysis.FittedAnalysis

    def recorded(*parts, **named):
        fits.append(make(*parts, **named))
        return fits[-1]

    monkeypatch.setattr(analysis, "FittedAnalysis", recorded)
    return fits


@pytest.fixture
def figures(run, fits, monkeypatch):
    """`figures(job, data)` gives the JSON report, the document, and its charts by stem."""

    monkeypatch.setattr(invocation, "has_pictures", lambda format: True)

    def call(job, data):
        report = run(job, data)
        document = fits[-1].document
        charts = [item for item in document.items if isinstance(item, Chart)]
        stems = [chart.stem for chart in charts]
        assert len(set(stems)) == len(stems)
        assert set(stems) >= set(STEMS)
        return report, document, {chart.stem: chart for chart in charts}

    return call
