"""The flags for a report's pictures and paper."""

from __future__ import annotations

import argparse

from discrim_cli.render.style import FIGURE_FORMATS, PAPERS


def add_figure_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("figures and paper").add_argument
    add("--figures", metavar="DIR", help="write each chart there, as a file of its own")
    add(
        "--figure-formats",
        type=_formats,
        metavar="A,B",
        help=f"of those files: any of {', '.join(FIGURE_FORMATS)} (default: svg,png)",
    )
    add("--no-figure-titles", action="store_true", help="leave their titles and notes out")
    add("--no-figures", action="store_true", help="put no chart in a page, document or workbook")
    add("--paper", type=str.lower, choices=list(PAPERS), help="of a Word file (default: letter)")


def check_figure_flags(parser: argparse.ArgumentParser, flags: argparse.Namespace) -> None:
    for name in ("figure_formats", "no_figure_titles"):
        if getattr(flags, name) and flags.figures is None:
            parser.error(f"--{name.replace('_', '-')} is for the files of --figures DIR")
    if flags.paper and not any(name.lower().endswith(".docx") for name in flags.output):
        parser.error("--paper is for a Word file, such as -o report.docx")


def _formats(text: str) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(part.strip().lower() for part in text.split(",")))
    if unknown := [format for format in formats if format not in FIGURE_FORMATS]:
        known = ", ".join(FIGURE_FORMATS)
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is none of {known}")
    return formats
