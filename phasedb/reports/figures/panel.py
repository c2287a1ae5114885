"""One kind of figure for one mixture: its axes, the styles of its points and lines, its legend and its notes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from phasedb.analysis.series import Held
from phasedb.errors import NotApplicable, PhaseDBError
from phasedb.jobs.mixture import confidence_pct
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.quantities import COMPOSITIONS, QUANTITIES
from phasedb.reports.figures import style
from phasedb.reports.figures.bands import OPACITY, draw_bands
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.series import Series
from phasedb.reports.figures.subject import PointGroup, Subject, conditions

AXES_SIZE = (3.6, 2.9)  # inches
MOST_NAMED = 9  # datasets in a legend

Trace = Callable[[Calculator], Array]  # curves as (k, 2, n): abscissae and ordinates
Projection = Callable[[Any], Array]  # from Measurements, or a solver's answer, to such curves


def projection(*pairs: tuple[str, str], component: int = 0, factor: float = 1.0) -> Projection:
    """A curve for each pair of fields. `factor` is the unit of pressure in Pa."""

    def shown(states: Any, name: str) -> Array:
        values = getattr(states, name)
        if name in COMPOSITIONS:
            return values[:, component]
        return values / (factor if name == "p" else QUANTITIES[name].shown_factor)

    return lambda states: np.array([[shown(states, name) for name in pair] for pair in pairs])


class Panel:
    """Points are black and each model has a colour; where there are several groups, each group has one."""

    def __init__(self, figure: Figure, subject: Subject) -> None:
        self.figure, self.subject = figure, subject
        self.grid: list[list[Axes]] = []
        self.size = AXES_SIZE  # of each axes
        self.groups: Sequence[PointGroup] = ()
        self.notes = list(subject.notes)
        self._remarks: dict[str, Artist] = {}
        self.keys: dict[str, Artist] = {}  # of the legend: what the symbols mean
        self._markers: dict[str, Artist] = {}
        self._lines: dict[str, Artist] = {}
        self._colours: dict[str, Artist] = {}
        self.drawn: set[str] = set()  # of "points", "bars" and the models' labels

    @property
    def title(self) -> str:
        only = self.groups[0] if len(self.groups) == 1 else None
        return f"{self.subject.title}, {only.label}" if only and only.label else self.subject.title

    @property
    def legend(self) -> list[dict[str, Artist]]:
        """Each part starts a row."""
        return [part for part in (self._markers, self._lines, self._colours, self.keys, self._remarks) if part]

    def axes(self, x_label: str, y_label: str, beside: bool = False) -> Axes:
        """New axes, below or beside the last. Their labels are mathtext, and must hold no text of a user's."""
        axes = self.figure.add_axes((0, 0, 1, 1))
        axes.set_xlabel(x_label, parse_math=True)
        axes.set_ylabel(y_label, parse_math=True)
        if not (beside and self.grid):
            self.grid.append([])
        self.grid[-1].append(axes)
        return axes

    def square_axes(self, x_label: str, y_label: str) -> Axes:
        """With the diagonal, for equal limits."""
        self.size = (AXES_SIZE[1] + 0.3, AXES_SIZE[1] + 0.3)
        axes = self.axes(x_label, y_label, beside=True)
        axes.add_artist(Line2D([0, 1], [0, 1], transform=axes.transAxes, color=style.GREY, linewidth=0.6))
        return axes

    def share_abscissa(self) -> None:
        """Of axes that lie one below the other."""
        (lowest,) = self.grid[-1]
        for (axes,) in self.grid[:-1]:
            axes.sharex(lowest)
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)

    def use_conditions(self, among: Sequence[Held], sparse: bool = False) -> Sequence[PointGroup]:
        """The isotherms or isobars become the groups, and the points that lie on none a last one."""
        groups, rest = conditions(self.subject, among, sparse)
        self.groups = groups + [PointGroup("other states" * bool(groups), rest)] * bool(rest)
        if not self.groups:
            raise NotApplicable(f"Give {' or '.join(f'-{held.upper()}' for held in among)}, to say where to draw")
        return self.groups

    def note(self, text: str, model: Calculator | None = None, group: PointGroup | None = None) -> None:
        where = group.label if group and len(self.groups) > 1 else ""
        about = ", ".join(filter(None, [model.label if model else "", where]))
        self.notes.append(f"{about}: {text}" if about else text)

    @contextmanager
    def attempt(self, model: Calculator) -> Iterator[None]:
        """A model's refusal becomes a note, and the rest is still drawn."""
        try:
            yield
        except PhaseDBError as refusal:
            self.note(str(refusal), model)

    def for_each_model(self, draw: Callable[[Calculator, PointGroup], None]) -> None:
        """With each group, until the model refuses."""
        for model in self.subject.models:
            with self.attempt(model):
                for group in self.groups:
                    draw(model, group)

    def key(self, label: str, **look: Any) -> None:
        look = {"color": style.GREY, "linestyle": "none"} | look
        self.keys.setdefault(label, Line2D([], [], **look))

    def remark(self, text: str) -> None:
        """A convention that the reader needs. Unlike a note, it is no warning."""
        self._remarks[text] = Line2D([], [], visible=False)

    def _group_colour(self, group: PointGroup | None) -> Any:
        if group is None or len(self.groups) < 2:
            return None
        return style.colour(self.groups.index(group), len(self.groups))

    def model_colour(self, model: Calculator) -> Any:
        return style.colour(self.subject.models.index(model), len(self.subject.models))

    def model_marker(self, model: Calculator) -> str:
        return style.CROSSES[self.subject.models.index(model) % len(style.CROSSES)]

    def point_look(self, series: Series, group: PointGroup | None = None) -> dict[str, Any]:
        """It enters the legend."""
        names = list(dict.fromkeys(each.name for each in self.subject.series))
        colour = self._group_colour(group)
        entries = {(each.name, id(other)) for other in self.groups for each in other.series}
        crowded = len(names) > MOST_NAMED or (len(names) > 1 and len(entries) > MOST_NAMED)
        label = f"{len(names)} datasets" if crowded else series.name
        if colour is not None and group:
            if len(names) == 1 or crowded:
                self._markers.setdefault(f"points: {label}", Line2D([], [], visible=False))
                label = group.label
            else:
                label = f"{label}, {group.label}"
        taken = [name for name, handle in self._markers.items() if handle.get_visible()]
        marker = style.MARKERS[(taken.index(label) if label in taken else len(taken)) % len(style.MARKERS)]
        look: dict[str, Any] = {"marker": marker, "color": colour or style.INK, "linestyle": "none"}
        self._markers.setdefault(label, Line2D([], [], **look))
        return look

    def line_look(self, model: Calculator, group: PointGroup | None = None) -> dict[str, Any]:
        """It enters the legend."""
        colour, models = self._group_colour(group), self.subject.models
        by_group = colour is not None and len(models) == 1
        dashes = style.DASHES[(self.groups.index(group) if by_group else models.index(model)) % len(style.DASHES)]
        look = {"color": self.model_colour(model) if colour is None else colour, "linestyle": dashes}
        if colour is None or group is None:
            self._lines.setdefault(model.label, Line2D([], [], **look))
        elif by_group:
            self._lines.setdefault(f"lines: {model.label}", Line2D([], [], visible=False))
            if isinstance(marker := self._markers.get(group.label), Line2D):
                marker.set_linestyle(dashes)
            else:
                self._lines.setdefault(group.label, Line2D([], [], **look))
        else:
            self._lines.setdefault(model.label, Line2D([], [], color=style.INK, linestyle=dashes))
            if not group.series:
                self._colours.setdefault(group.label, Line2D([], [], color=colour, linewidth=4))
        self.drawn.add(model.label)
        return look

    def points(
        self,
        axes: Axes,
        series: Series,
        at: tuple[Array, Array],
        errors: tuple[Array | None, Array | None] = (None, None),
        group: PointGroup | None = None,
        hollow: bool = False,
        look: dict[str, Any] | None = None,
    ) -> None:
        """A marker for each point of the series that has both coordinates. Excluded ones are grey crosses."""
        xy = np.column_stack(at)
        known = np.isfinite(xy).all(1)
        if not known.any():
            return
        look = look or self.point_look(series, group)
        kept, excluded = known & ~series.excluded, known & series.excluded
        face = "white" if hollow else look["color"]
        axes.plot(*xy[kept].T, markerfacecolor=face, zorder=4, clip_on=False, label="_measured", **look)
        self.drawn.add("points")
        for direction, error in zip(np.eye(2), errors, strict=True):
            if error is not None:
                self.bars(axes, xy[kept], error[kept, None] * direction, look["color"])
        if excluded.any():
            axes.plot(*xy[excluded].T, zorder=4, clip_on=False, label="_excluded", **style.EXCLUDED)
            self.key("excluded", **style.EXCLUDED)

    def measured(self, axes: Axes, group: PointGroup, project: Projection, hollow_second: bool = False) -> None:
        """The group's points, with their uncertainties projected likewise."""
        for series in group.series:
            stated = Measurements.of(len(series), len(series.components), None, **series.points.uncertainties)
            for k, (at, errors) in enumerate(zip(project(series.points), project(stated), strict=True)):
                self.points(axes, series, at, errors, group, hollow_second and k == 1)

    def bars(self, axes: Axes, xy: Array, reach: Array, colour: Any) -> None:
        stated = np.isfinite(reach).all(1)
        if stated.any():
            ends = np.stack([xy - reach, xy + reach], axis=1)[stated]
            axes.add_collection(LineCollection(list(ends), colors=colour, linewidths=0.6, zorder=3), autolim=False)
            # The axes make room for ordinary bars, but not for the few that would dwarf the rest.
            length = np.abs(reach[stated]).sum(1)
            ordinary = (length <= 2 * np.median(length)) & (np.abs(reach[stated]) <= np.abs(xy[stated]) / 2).all(1)
            axes.update_datalim(ends[ordinary].reshape(-1, 2))
            self.drawn.add("bars")

    def calculated(self, axes: Axes, model: Calculator, at: tuple[Array, Array] | Array) -> None:
        """A model's values at the measured states, where those lie on no line."""
        if not np.isfinite(at).all(0).any():
            return
        look: dict[str, Any] = {"marker": self.model_marker(model), "markersize": 6, "linestyle": "none"}
        look["color"] = self.model_colour(model)
        axes.plot(*at, zorder=5, label=f"_{model.label}", **look)
        self._lines.setdefault(f"{model.label}, at the points", Line2D([], [], **look))
        self.drawn.add(model.label)

    def lines(
        self, axes: Axes, model: Calculator, group: PointGroup | None, trace: Trace, curves: Array | None = None
    ) -> Array:
        """The curves that `trace` gives, or these, which it repeats for other parameters, with their bands."""
        curves = trace(model) if curves is None else curves
        if not np.isfinite(curves).all(1).any():
            self.note("no solution", model, group)
            return curves
        look = self.line_look(model, group)
        for curve in curves:
            axes.plot(*curve, zorder=2, label=f"_{model.label}", **look)
        if (drawn := draw_bands(axes, model, trace, curves, look["color"])) is False:
            self.note("its interval is too wide to draw", model, group)
        elif drawn:
            level = f"{confidence_pct(model.mixture)} % confidence"
            self.keys.setdefault(level, Patch(color=style.GREY, alpha=OPACITY, linewidth=0))
        return curves

    def critical(self, axes: Axes, model: Calculator, group: PointGroup, at: Array, name: str) -> None:
        if at.size:
            colour = self.line_look(model, group)["color"]
            axes.plot(*at, linestyle="none", color=colour, zorder=5, label="_critical", **style.CRITICAL)
            self.key(f"calculated {name}", **style.CRITICAL)
