"""The user's choices of how a report looks."""

from __future__ import annotations

from dataclasses import dataclass

FIGURE_FORMATS = ("svg", "png", "pdf")
PAPERS = {"letter": (12_240, 15_840), "a4": (11_906, 16_838)}  # in twentieths of a point


@dataclass(frozen=True)
class Style:
    width: int = 100  # of the page, in terminal columns
    decimals: int | None = None  # in place of each statistic's own
    ascii: bool = False
    color: bool = False
    figures: bool = True  # whether a format that has pictures shows them
    paper: str = "letter"  # of a Word document
