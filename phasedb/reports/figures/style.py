"""How figures look, whatever a user's Matplotlib settings are."""

import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib import colormaps, font_manager

# Okabe and Ito's colours for the colour-blind, without their yellow, which is too pale for a line.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
INK, GREY, PALE = "#000000", "#666666", "#DDDDDD"
MARKERS, CROSSES = "os^Dv<>ph", "+1234"  # for what was measured, and for what was calculated
DASHES: tuple[Any, ...] = (
    "-",
    (0, (5, 2)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (1, 1.3)),
    (0, (6, 1.5, 1, 1.5, 1, 1.5)),
    (0, (10, 2.5)),
    (0, (2.5, 2.5)),
)
EXCLUDED: dict[str, Any] = {"marker": "x", "markersize": 5.5, "color": GREY, "linestyle": "none"}
CRITICAL: dict[str, Any] = {"marker": "*", "markersize": 10, "markeredgewidth": 0.5, "markeredgecolor": "w"}
FONT_SIZE, SMALL_SIZE = 9.0, 7.5

_FONTS = (
    *("DejaVu Sans", "Noto Sans CJK JP", "Noto Sans CJK SC", "Source Han Sans", "Hiragino Sans", "Yu Gothic"),
    *("Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "WenQuanYi Zen Hei", "IPAGothic"),
)
_SETTINGS = {
    "font.size": FONT_SIZE,
    "text.parse_math": False,  # only our own axis labels turn it on
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.7,
    "axes.labelsize": 10,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.2,
    "lines.markeredgewidth": 0.8,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "xtick.major.pad": 4.5,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "phasedb",
}
_LOCK = threading.RLock()  # Matplotlib's settings belong to the whole process


@cache
def font_families() -> list[str]:
    """A character is taken from the first that has it."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [name for name in _FONTS if name in installed]


@contextmanager
def styled() -> Iterator[None]:
    with _LOCK, matplotlib.style.context(["default", _SETTINGS | {"font.family": font_families()}]):
        yield


def colour(index: int, count: int) -> Any:
    return COLOURS[index] if count <= len(COLOURS) else colormaps["viridis"](0.9 * index / (count - 1))


def printable(text: str) -> str:
    """On one line, and without the characters that XML forbids."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def width(text: str, size: float) -> float:
    """A generous guess, in inches."""
    wide = (unicodedata.east_asian_width(c) in "WF" or c in "MWmw@%" for c in text)
    ems = (
        1.1 if w else 0.34 if c in " ,.:;()-ijlftr" else 0.72 if c.isupper() else 0.64
        for c, w in zip(text, wide, strict=True)
    )
    return sum(ems) * size / 72


def wrapped(text: str, size: float, inches: float) -> str:
    lines, rest = [], printable(text)
    while width(rest[:200], size) > inches:
        fits = next(n for n in range(1, len(rest) + 1) if width(rest[:n], size) > inches) - 1
        cuts = (rest.rfind(mark, 0, fits) + len(mark) for mark in ("), ", " + ", " ", "-"))
        cut = next((cut for cut in cuts if cut > fits * 0.6), fits)
        lines.append(rest[:cut].rstrip())
        rest = rest[cut:].lstrip()
    return "\n".join([*lines, rest])
