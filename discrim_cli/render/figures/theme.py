"""Colours, markers and type."""

from __future__ import annotations

from typing import Any

from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from discrim_cli.render.characters import printable, wrap

INK = "#1a1a1b"  # used for nothing else: an SVG has the page's text colour in its place
NEUTRAL = "#8c8c8c"
TYPE_SIZE, SMALL_TYPE = 9, 7.5
LINE_HEIGHT = 0.155  # inches
# Okabe and Ito's six that show on both white and black, then two of Paul Tol's.
_COLORS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933", "#aa4499")
COLOR_COUNT = len(_COLORS)
ALIKE = {0: 4, 4: 0, 1: 5, 5: 1, 3: 7, 7: 3}  # colours whose tints are near each other
_MARKERS = "os^DvP<p>"  # nine against eight colours: 72 series before a pair comes again
# Hatches and dashes tell series apart in print without colour.
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----", "||||")
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)))
GUIDE: dict[str, Any] = {"color": NEUTRAL, "linewidth": 0.7, "linestyle": "--", "zorder": 0}
_FONTS = (
    "DejaVu Sans",
    *("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "Nirmala UI"),
)


def settings() -> dict[str, Any]:
    installed = {font.name for font in fontManager.ttflist}
    return {
        "font.family": [*(font for font in _FONTS if font in installed), "sans-serif"],
        "font.size": TYPE_SIZE,
        "text.color": INK,
        "text.parse_math": False,
        "text.hinting": "no_hinting",  # so that text measures the same at every resolution
        "hatch.linewidth": 0.6,
        "pdf.fonttype": 42,  # TrueType: journals refuse Type 3
        "legend.frameon": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "discrim",
    }


def color(key: int | None) -> str:
    return NEUTRAL if key is None else _COLORS[key % len(_COLORS)]


def hatch(key: int | None) -> str:
    return "++" if key is None else _HATCHES[key % len(_HATCHES)]


def line_style(key: int, width: float = 1.1) -> dict[str, Any]:
    return {"color": color(key), "linestyle": _DASHES[key % len(_DASHES)], "linewidth": width}


def point_style(key: int | None, size: float = 5, alpha: float = 1) -> dict[str, Any]:
    marker = "x" if key is None else _MARKERS[key % len(_MARKERS)]
    return {
        "linestyle": "none",
        "marker": marker,
        "markersize": size * (0.87 if marker in "sDx" else 1 if marker == "o" else 1.15),
        "markeredgewidth": 0.9 if key is None else 0,
        "color": color(key),
        "alpha": alpha,
    }


def centre_style(key: int | None, size: float = 9.5) -> dict[str, Any]:
    """Ringed in black and in white, to stand out from its points on any page."""
    return point_style(key, size) | {
        "markeredgecolor": "black",
        "markeredgewidth": 1.2,
        "path_effects": [withStroke(linewidth=3.2, foreground="white")],
        "zorder": 5,
        "clip_on": False,
    }


def centre_handle() -> Line2D:
    handle = Line2D([], [], **centre_style(0, 8))
    handle.set_color("white")
    return handle


def label(text: str, room: int = 30) -> str:
    """Users' text in lines of at most `room` characters."""
    return "\n".join(wrap(printable(text), room))


def height_of(text: str) -> float:
    return LINE_HEIGHT * (text.count("\n") + 1)
