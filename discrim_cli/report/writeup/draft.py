"""The Results section, paragraph by paragraph."""

from __future__ import annotations

from discrim_cli.report.model import Heading, Item, Message
from discrim_cli.report.writeup import sample
from discrim_cli.report.writeup.apa import paragraph
from discrim_cli.report.writeup.assumptions import assumptions
from discrim_cli.report.writeup.classification import classification
from discrim_cli.report.writeup.findings import DraftFindings
from discrim_cli.report.writeup.meaning import described_count, meaning
from discrim_cli.report.writeup.significance import comparisons, significance

REMINDER = (
    "This is a draft. Add what the data cannot tell: how the cases were sampled, how the variables"
    " were measured, and which cases were removed before the analysis."
)


def results_section(findings: DraftFindings) -> list[Item]:
    paragraphs = [[*sample.design(findings), *sample.cases(findings)]]
    if findings.model.selection.entered:
        paragraphs += [
            list(assumptions(findings)),
            list(significance(findings)),
            *(list(meaning(findings, k)) for k in range(described_count(findings))),
            list(comparisons(findings)),
        ]
    paragraphs.append(list(classification(findings)))
    lacking = findings.verdict.no_test, findings.verdict.no_rate
    return [
        Heading("Results", 3),
        *(paragraph(sentences) for sentences in paragraphs if sentences),
        Message("note", " ".join(filter(None, [REMINDER, *lacking]))),
    ]
