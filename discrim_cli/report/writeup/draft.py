"""The Results section, paragraph by paragraph."""

from __future__ import annotations

from discrim_cli.report.model import Heading, Item, Message
from discrim_cli.report.writeup import functions, sample
from discrim_cli.report.writeup.apa import paragraph
from discrim_cli.report.writeup.classification import classification
from discrim_cli.report.writeup.findings import DraftFindings

REMINDER = (
    "This is a draft. Add what the data cannot tell: how the cases were sampled, how the variables"
    " were measured, and which cases were removed before the analysis."
)


def results_section(findings: DraftFindings) -> list[Item]:
    paragraphs = [[*sample.design(findings), *sample.cases(findings)]]
    if findings.model.selection.entered:
        described = min(findings.significant_count, findings.model.unrotated.count)
        paragraphs += [
            list(sample.assumptions(findings)),
            list(functions.significance(findings)),
            *(list(functions.meaning(findings, k)) for k in range(described)),
            list(functions.comparisons(findings)),
        ]
    paragraphs.append(list(classification(findings)))
    return [
        Heading("Results", 3),
        *(paragraph(sentences) for sentences in paragraphs if sentences),
        Message("note", REMINDER),
    ]
