"""Make the README's two pictures from the penguins sample: python docs/make_pictures.py."""

from __future__ import annotations

import io
import subprocess
import sys
from pathlib import Path

from rich.console import Console
from rich.terminal_theme import TerminalTheme
from rich.text import Text

from discrim_cli.data.reading import DataFile
from discrim_cli.render.figures import figure_bytes
from discrim_cli.report.chart import Chart
from discrim_cli.report.model import Document
from discrim_cli.runner.job import run_job
from discrim_cli.runner.options import Options
from discrim_cli.syntax.job import parse_job

SAMPLES = Path(__file__).resolve().parents[1] / "samples"
PICTURES = Path(__file__).resolve().parent / "pictures"
BLOCKS = 2  # the job and the summary
WIDTH = 84

# Black, red, green, yellow, blue, magenta, cyan and white.
PALETTE = ("282c34", "e06c75", "98c379", "e5c07b", "61afef", "c678dd", "56b6c2", "dcdfe4")
# rich's own template fetches a font from the network; this one uses the reader's.
TEMPLATE = """\
<svg viewBox="0 0 {width} {height}" xmlns="http://www.w3.org/2000/svg">
<style>
.{unique_id}-matrix {{ font-size: {char_height}px; white-space: pre }}
.{unique_id}-title {{ font-size: 18px }}
text {{ font-family: "DejaVu Sans Mono", Menlo, Consolas, monospace }}
{styles}
</style>
<defs>{lines}</defs>
{chrome}
<g transform="translate({terminal_x}, {terminal_y})" class="{unique_id}-matrix">{matrix}</g>
</svg>
"""


def penguins() -> Document:
    """The sample's report, with a territorial map."""
    job = (SAMPLES / "penguins.sps").read_bytes().rstrip().removesuffix(b".") + b" /PLOT=MAP."
    options = Options(DataFile("penguins.csv", SAMPLES / "penguins.csv"))
    return run_job(parse_job(job, "penguins.sps"), options).document


def terminal() -> bytes:
    flags = ["--groups", "species", "--width", str(WIDTH - 2), "--color", "always"]
    command = [sys.executable, "-m", "discrim_cli", SAMPLES / "penguins.csv", *flags]
    report = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    output = "\n\n".join(report.split("\n\n")[:BLOCKS])
    console = Console(file=io.StringIO(), record=True, width=WIDTH)
    for line in output.splitlines():
        console.print(Text.from_ansi(f" {line}"))
    colors = [(red, green, blue) for red, green, blue in map(bytes.fromhex, PALETTE)]
    return console.export_svg(
        title="discrim penguins.csv --groups species",
        theme=TerminalTheme(colors[0], colors[-1], colors),
        code_format=TEMPLATE,
        unique_id="t",
    ).encode()


def territorial_map(report: Document) -> bytes:
    """As a PNG, whose white ground suits a page of either theme."""
    return figure_bytes(next(item for item in report.items if isinstance(item, Chart)), "png")


if __name__ == "__main__":
    report = penguins()
    PICTURES.mkdir(exist_ok=True)
    (PICTURES / "terminal.svg").write_bytes(terminal())
    (PICTURES / "territorial-map.png").write_bytes(territorial_map(report))
