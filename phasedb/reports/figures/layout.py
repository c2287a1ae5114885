"""Panels on a page. Legends and notes have room of their own below the axes, so they never cover data.

Lengths are in inches. Nothing is measured with a renderer, which would draw the figure twice.
"""

from collections.abc import Sequence
from math import ceil, sqrt

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from phasedb.reports.figures import style
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.style import FONT_SIZE, SMALL_SIZE

LEFT, RIGHT, BELOW_AXES, BETWEEN_ROWS, EDGE = 0.8, 0.27, 0.52, 0.1, 0.1
MARKER, LINE, AROUND = 0.9, 3.2, 1.9  # of an entry in a legend, in font sizes
MOST_NOTES = 6
MOST_COLUMNS = 3


def _height(text: str, size: float) -> float:
    return len(text.splitlines()) * 1.25 * size / 72


def _handle_length(row: dict[str, Artist]) -> float:
    visible = [handle for handle in row.values() if isinstance(handle, Line2D) and handle.get_visible()]
    return LINE if any(handle.get_linestyle() != "None" for handle in visible) else MARKER


def _row_width(row: dict[str, Artist]) -> float:
    entries = len(row) * (_handle_length(row) + AROUND) * SMALL_SIZE / 72
    return entries + sum(max(style.width(line, SMALL_SIZE) for line in label.split("\n")) for label in row)


def _rows(entries: dict[str, Artist], room: float) -> list[dict[str, Artist]]:
    rows: list[dict[str, Artist]] = [{}]
    for label, handle in entries.items():
        entry = {style.wrapped(label, SMALL_SIZE, room - (LINE + AROUND) * SMALL_SIZE / 72): handle}
        if rows[-1] and _row_width(rows[-1] | entry) > room:
            rows.append({})
        rows[-1] |= entry
    return rows


def _row_height(row: dict[str, Artist]) -> float:
    return max(_height(label, SMALL_SIZE) for label in row) + 0.035


class _Box:
    """A panel's texts, wrapped to its width."""

    def __init__(self, panel: Panel, letter: str) -> None:
        self.panel = panel
        self.width = max(map(len, panel.grid)) * (LEFT + panel.size[0] + RIGHT)
        room = self.width - 2 * EDGE
        self.title = style.wrapped(letter + panel.title, FONT_SIZE, room - LEFT + EDGE)
        self.rows = [row for part in panel.legend for row in _rows(part, room)]
        notes = list(dict.fromkeys(panel.notes))
        if len(notes) > MOST_NOTES:
            notes[MOST_NOTES - 1 :] = [f"... and {len(notes) - MOST_NOTES + 1} more such notes"]
        self.notes = "\n".join(style.wrapped(note, SMALL_SIZE - 0.5, room) for note in notes)
        self.head = EDGE + _height(self.title, FONT_SIZE) + 0.04
        self.plots = len(panel.grid) * (panel.size[1] + BETWEEN_ROWS) - BETWEEN_ROWS + BELOW_AXES
        self.legend = sum(map(_row_height, self.rows)) + 0.04
        self.body = self.plots + self.legend + _height(self.notes, SMALL_SIZE - 0.5) + EDGE

    def place(self, figure: Figure, left: float, top: float) -> None:
        """`top` is the upper edge of the axes, from the top of the page."""
        panel, (page_width, page_height) = self.panel, figure.get_size_inches()
        width, height = panel.size

        def at(x: float, y: float) -> tuple[float, float]:
            return (left + x) / page_width, 1 - (top + y) / page_height

        for i, beside in enumerate(panel.grid):
            for j, axes in enumerate(beside):
                corner = at(LEFT + j * (LEFT + width + RIGHT), i * (height + BETWEEN_ROWS) + height)
                axes.set_position((*corner, width / page_width, height / page_height))
        middle = (LEFT + self.width - RIGHT) / 2
        figure.text(*at(middle, -0.07), self.title, ha="center", va="bottom")
        for i, row in enumerate(self.rows):
            centre = min(middle, self.width - EDGE - _row_width(row) / 2)
            figure.legend(
                list(row.values()),
                list(row),
                loc="upper center",
                bbox_to_anchor=at(centre, self.plots + sum(map(_row_height, self.rows[:i]))),
                ncols=len(row),
                fontsize=SMALL_SIZE,
                frameon=False,
                borderaxespad=0,
                borderpad=0,
                handlelength=_handle_length(row),
                handletextpad=0.5,
                columnspacing=AROUND - 0.5,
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
