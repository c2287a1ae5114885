"""What a panel shows, and the isotherms or isobars that its points lie on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self, get_args

import numpy as np

from phasedb.analysis.kinds.base import TieLines
from phasedb.analysis.series import Held, is_constant, lies_at, windows
from phasedb.errors import NotApplicable
from phasedb.jobs.mixture import Mixture
from phasedb.kinds import KINDS
from phasedb.models.batched import Array
from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.series import Series

MOST_CONDITIONS = 12
_NO_RANGE = "There is no range of temperatures to draw"


@dataclass(frozen=True, eq=False)
class Subject:
    """One mixture, with its datasets and models in one order of the components."""

    components: tuple[str, ...]
    series: Sequence[Series] = ()
    models: Sequence[Calculator] = ()
    temperatures: Sequence[float] = ()
    pressures: Sequence[float] = ()
    tie_lines: TieLines = "midpoint"
    reference: Calculator | None = None  # gives vapour pressures where no model does
    notes: Sequence[str] = ()
    advice: Sequence[str] = ()  # for whoever asked, and not for the figure

    @classmethod
    def of(
        cls,
        components: Sequence[str],
        series: Sequence[Series],
        mixtures: Sequence[Mixture],
        labels: Sequence[str] = (),
    ) -> Self:
        models = [Calculator.of(mixture, components) for mixture in mixtures]
        labels = labels or [model.label for model in models]
        for i, label in enumerate(labels):
            number = f" [{labels[: i + 1].count(label)}]" * (labels.count(label) > 1)
            models[i] = replace(models[i], label=label + number)
        return cls(tuple(components), [each.ordered(components) for each in series], models)

    @property
    def title(self) -> str:
        if len(self.components) == 1:
            return self.components[0]
        return " + ".join(f"{name} ({i})" for i, name in enumerate(self.components, 1))

    def asked(self, held: Held) -> Sequence[float]:
        return self.temperatures if held == "t" else self.pressures

    def at_conditions_of(self, series: Sequence[Series]) -> Subject:
        """As if the isotherms and isobars of these datasets had been asked for."""
        groups, _ = conditions(replace(self, series=series), ["t", "p"])
        temperatures, pressures = ([group.value for group in groups if group.held == held] for held in "tp")
        return replace(self, temperatures=temperatures, pressures=pressures)

    def values_of(self, held: Held) -> Array:
        """Those that were asked for, and those that were measured."""
        return np.concatenate([self.asked(held), *(getattr(series.points, held) for series in self.series)])

    def temperature_range(self, margin: float, refusal: str = _NO_RANGE) -> tuple[float, float]:
        """That of two or more -T; else that of the points and a single -T, widened by the margin in K."""
        if len(set(self.temperatures)) > 1:
            return min(self.temperatures), max(self.temperatures)
        if not np.isfinite(t := self.values_of("t")).any():
            raise NotApplicable(f"{refusal}; give -T twice")
        return max(np.nanmin(t) - margin, 1), np.nanmax(t) + margin


@dataclass(eq=False)
class PointGroup:
    """Points that share a colour and a model's line, such as an isotherm. With no `held`, they share no line."""

    label: str
    series: list[Series] = field(default_factory=list)
    held: Held | None = None
    value: float = np.nan

    @property
    def bubble(self) -> str:
        return "bubble_p" if self.held == "t" else "bubble_t"

    def measured(self, name: str) -> Array:
        return np.concatenate([np.empty(0), *(getattr(series.points, name) for series in self.series)])


def binary(x1: Array) -> Array:
    return np.column_stack([x1, 1 - x1])


def fine_grid(count: int = 101) -> Array:
    """Binary compositions, closer together near the pure ends, where curves bend most."""
    return binary((1 - np.cos(np.linspace(0, np.pi, count))) / 2)


def pressure_unit(largest: float) -> tuple[str, float]:
    return ("MPa", 1e6) if largest >= 2e6 else ("Pa", 1.0) if largest < 500 else ("kPa", 1e3)


def condition_label(held: Held, value: float) -> str:
    unit, factor = ("K", 1.0) if held == "t" else pressure_unit(value)
    return f"{value / factor:.6g} {unit}"


def level_count(series: Series, held: Held) -> int:
    return len(windows(held, getattr(series.points, held)))


def held_in(series: Series, among: Sequence[Held] = ("t", "p")) -> Held | None:
    """Which of T and P was held constant, at one value or at several, while the composition changed."""
    constant = [held for held in get_args(Held) if is_constant(held, getattr(series.points, held))]
    if constant and KINDS[series.kind].boiling:  # the other follows, however little it moves
        among = [held for held in among if held in constant]
    counts = {held: level_count(series, held) for held in among}
    fitting = [held for held in among if 0 < counts[held] <= max(1, len(series) / 2)]
    return min(fitting, key=counts.__getitem__, default=None)


def conditions(
    subject: Subject, among: Sequence[Held], sparse: bool = False
) -> tuple[list[PointGroup], list[Series]]:
    """The isotherms and isobars to draw, and the points that lie on none. `sparse` allows one point on each.

    Of a dataset that has points at a T or P that was asked for, only those are drawn.
    """
    asked = [PointGroup(condition_label(h, v), [], h, v) for h in among for v in sorted(set(subject.asked(h)))]
    pools: dict[Held | None, list[Series]] = {held: [] for held in (*among, None)}
    for series in subject.series:
        held = held_in(series, among) or (among[0] if sparse and series.has(among[0]) else None)
        hits = [
            (group, lies_at(held, getattr(series.points, held), group.value))
            for group in asked
            if held and group.held == held
        ]
        if not any(mask.any() for _, mask in hits):
            pools[held].append(series)
        for group, mask in hits:
            group.series += [series.take(mask)] if mask.any() else []
    found, rest = [], pools[None]
    for held in among:
        whole = PointGroup("", pools[held])
        readings = whole.measured(held)
        for level in (np.sort(readings[at]) for at in windows(held, readings)):
            values = [getattr(series.points, held) for series in whole.series]
            parts = [s.take((v >= level[0]) & (v <= level[-1])) for s, v in zip(whole.series, values, strict=True)]
            value = float(level[len(level) // 2])
            label = "≈ " * bool(level[-1] > level[0]) + condition_label(held, value)
            found.append(PointGroup(label, list(filter(len, parts)), held, value))
        rest += [series.take(np.isnan(getattr(series.points, held))) for series in whole.series]
    found.sort(key=lambda group: -sum(map(len, group.series)))
    rest += [series for group in found[MOST_CONDITIONS:] for series in group.series]
    groups = sorted(asked + found[:MOST_CONDITIONS], key=lambda group: (group.held == "p", group.value))
    return groups, list(filter(len, rest))
