"""Panels on a page. Legends and notes have room of their own below the axes, so they never cover data.

Lengths are in inches. Nothing is measured with a renderer, which would draw the figure twice.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, sqrt

from matplotlib.figure import Figure

from phasedb.reports.figures import style
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.style import FONT_SIZE, SMALL_SIZE

LEFT, RIGHT, BELOW_AXES, BETWEEN_ROWS, EDGE = 0.8, 0.2, 0.52, 0.1, 0.1
HANDLE = 0.58  # of a legend's entry, with the space around it
MOST_NOTES = 6
MOST_COLUMNS = 3


def _height(texts: Sequence[str], size: float, between: float = 0.0) -> float:
    return sum((text.count("\n") + 1) * 1.25 + between for text in texts) * size / 72


class _Box:
    """A panel's texts, wrapped to its width."""

    def __init__(self, panel: Panel, letter: str) -> None:
        self.panel = panel
        self.width = max(map(len, panel.grid)) * (LEFT + panel.size[0] + RIGHT)
        room = self.width - 2 * EDGE
        self.title = style.wrapped(letter + panel.title, FONT_SIZE, room - LEFT + EDGE)
        self.labels = [style.wrapped(label, SMALL_SIZE, room - HANDLE - 0.3) for label in panel.legend]
        self.columns = next((n for n in (4, 3, 2) if self._legend_width(n) <= room), 1)
        notes = list(dict.fromkeys(panel.notes))
        if len(notes) > MOST_NOTES:
            notes[MOST_NOTES - 1 :] = [f"... and {len(notes) - MOST_NOTES + 1} more such notes"]
        self.notes = "\n".join(style.wrapped(note, SMALL_SIZE - 0.5, room) for note in notes)
        self.head = EDGE + _height([self.title], FONT_SIZE) + 0.04
        self.plots = len(panel.grid) * (panel.size[1] + BETWEEN_ROWS) - BETWEEN_ROWS + BELOW_AXES
        self.legend = max(_height(column, SMALL_SIZE, 0.3) for column in self._split(self.columns)) + 0.04
        self.body = self.plots + self.legend + _height([self.notes] * bool(notes), SMALL_SIZE - 0.5) + EDGE

    def _split(self, columns: int) -> list[list[str]]:
        """As Matplotlib fills a legend's columns."""
        size, longer = divmod(len(self.labels), columns)
        starts = [i * size + min(i, longer) for i in range(columns + 1)]
        return [self.labels[start:end] for start, end in pairwise(starts)]

    def _legend_width(self, columns: int) -> float:
        parts = filter(None, self._split(columns))
        return sum(HANDLE + max(style.width(label, SMALL_SIZE) for label in part) for part in parts)

    def place(self, figure: Figure, left: float, top: float) -> None:
        """`top` is the upper edge of the axes, from the top of the page."""
        panel, (page_width, page_height) = self.panel, figure.get_size_inches()
        width, height = panel.size

        def at(x: float, y: float) -> tuple[float, float]:
            return (left + x) / page_width, 1 - (top + y) / page_height

        for i, row in enumerate(panel.grid):
            for j, axes in enumerate(row):
                corner = at(LEFT + j * (LEFT + width + RIGHT), i * (height + BETWEEN_ROWS) + height)
                axes.set_position((*corner, width / page_width, height / page_height))
        middle = (LEFT + self.width - RIGHT) / 2
        figure.text(*at(middle, -0.07), self.title, ha="center", va="bottom")
        if self.labels:
            half = min(self._legend_width(self.columns), self.width - 2 * EDGE) / 2
            figure.legend(
                list(panel.legend.values()),
                self.labels,
                loc="upper center",
                bbox_to_anchor=at(min(middle, self.width - EDGE - half), self.plots),
                ncols=self.columns,
                fontsize=SMALL_SIZE,
                frameon=False,
                borderaxespad=0,
                borderpad=0,
                handlelength=3.2,
                handletextpad=0.6,
                columnspacing=1.4,
                labelspacing=0.4,
            )
        if self.notes:
            where = at(EDGE, self.plots + self.legend)
            figure.text(*where, self.notes, va="top", fontsize=SMALL_SIZE - 0.5, color=style.GREY)


def arrange(figure: Figure, panels: Sequence[Panel]) -> None:
    boxes = [_Box(panel, f"({chr(97 + i)}) " * (len(panels) > 1)) for i, panel in enumerate(panels)]
    columns = min(ceil(sqrt(len(boxes))), MOST_COLUMNS)
    rows = [boxes[start : start + columns] for start in range(0, len(boxes), columns)]
    heads, bodies = ([max(getattr(box, part) for box in row) for row in rows] for part in ("head", "body"))
    figure.set_size_inches(max(sum(box.width for box in row) for row in rows), sum(heads) + sum(bodies))
    for i, row in enumerate(rows):
        for j, box in enumerate(row):
            box.place(figure, sum(other.width for other in row[:j]), sum(heads[: i + 1]) + sum(bodies[:i]))
