"""A pair's calculated azeotrope beside the measured one, at the same temperature or pressure."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phasedb.analysis.examination.findings import Data
from phasedb.analysis.examination.probes import Inquiry, Probe
from phasedb.analysis.examination.subject import FEWEST_IN_CURVE, Subsystem, VaporLiquidCurve
from phasedb.analysis.kinds.azeotrope import AZEOTROPES
from phasedb.measurements import Measurements
from phasedb.solvers.results import Status

TOLERANCE = 0.03  # in x1
Y_ERROR = 0.003  # of a measured y - x
CLEARLY_APART = 0.02  # y and x, where there is surely no azeotrope
P_ERROR, STANDS_OUT = 0.003, 0.01  # in ln P
TROUTON = 10.0  # about d ln P / d ln T of a boiling liquid
WIDEST_TOP = 0.3  # in x1; a wider one, such as that of two liquids, does not place its azeotrope
MOST_SIGHTINGS = 5


class _Sighting(NamedTuple):
    """A measured azeotrope, or a curve that has none."""

    data: Data | None
    isobaric: bool
    t: float
    p: float
    x: float = np.nan
    tolerance: float = TOLERANCE
    curve: VaporLiquidCurve | None = None

    def rules_out(self, x: float) -> bool:
        if self.curve is None:
            return False
        apart = np.interp(x, self.curve.x, self.curve.y - self.curve.x, left=0, right=0)
        return bool(abs(apart) > CLEARLY_APART)

    def miss(self, x: float) -> float:
        """Of a calculated azeotrope, or of NaN for none. Above 1 it is a contradiction."""
        if np.isnan(self.x):
            return 2.0 * self.rules_out(x)
        return (min(self.x, 1 - self.x) if np.isnan(x) else abs(x - self.x)) / self.tolerance


def _extreme(system: Subsystem, curve: VaporLiquidCurve) -> Iterator[_Sighting]:
    """Of a curve without y: the middle of a maximum or minimum that stands out from both ends."""
    ln_p = -TROUTON * np.log(curve.t) if curve.isobaric else np.log(curve.p)
    for level in (ln_p, -ln_p):
        if level.max() - level[[0, -1]].max() > STANDS_OUT:
            first, last = np.flatnonzero(level > level.max() - P_ERROR)[[0, -1]]
            low, high = curve.x[first - 1 : first + 1].mean(), curve.x[last : last + 2].mean()
            T, P = curve.t[level.argmax()], curve.p[level.argmax()]
            if high - low < WIDEST_TOP:
                data = system.standing(curve.fitted, T, P)
                yield _Sighting(data, curve.isobaric, T, P, (low + high) / 2, TOLERANCE + (high - low) / 2)


def _read_off(system: Subsystem, curve: VaporLiquidCurve) -> Iterator[_Sighting]:
    """Where y - x changes its sign, if it does so once and by more than its error."""
    has_y = ~np.isnan(curve.y)
    t, p, x, y = (values[has_y] for values in curve[2:])
    rise = y - x
    crossings = np.flatnonzero(np.diff(rise > 0))
    if len(x) < FEWEST_IN_CURVE:
        yield from _extreme(system, curve)
    elif not len(crossings):
        at = float(np.median(t)), float(np.median(p))
        yield _Sighting(system.standing(curve.fitted, *at), curve.isobaric, *at, curve=curve._replace(x=x, y=y))
    elif len(crossings) == 1 and min(rise.max(), -rise.min()) > Y_ERROR / 2:
        (k,) = crossings
        share = rise[k] / (rise[k] - rise[k + 1])
        T, P, x1 = (values[k] + share * (values[k + 1] - values[k]) for values in (t, p, x))
        slope = abs(rise[k + 1] - rise[k]) / (x[k + 1] - x[k])
        # It lies between the two vapours, wherever a straight line puts it.
        tolerance = max(TOLERANCE, Y_ERROR / slope, abs(y[k + 1] - y[k]) / 4)
        yield _Sighting(system.standing(curve.fitted, T, P), curve.isobaric, T, P, x1, tolerance)


def _stated(system: Subsystem) -> Iterator[_Sighting]:
    """The middle point of each dataset of azeotropes, or of those near the fitted range."""
    for each in (each for each in system.evidence if each.kind == "azeotrope"):
        T, P, x = each.points.t, each.points.p, each.points.x[:, each.names.index(system.names[0])]
        usable = ~np.isnan(x) & ~np.isnan(np.fmax(T, P))
        near = usable & system.whole.is_near(T, P)
        if len(index := np.flatnonzero(near if near.any() else usable)):
            k = index[len(index) // 2]
            isobaric = bool(np.isnan(T[k]))
            yield _Sighting(system.standing(each.fitted, T[k], P[k]), isobaric, T[k], P[k], x[k])


def _sightings(system: Subsystem) -> list[_Sighting]:
    """Those near the fitted range if there are any, and of them the side that has the majority."""
    found = [*_stated(system), *(each for curve in system.curves for each in _read_off(system, curve))]
    found = [each for each in found if each.data != "outside"] or found
    found.sort(key=lambda each: np.nan_to_num(system.whole.distance(np.array(each.t))).item())
    having, lacking = [each for each in found if not each.curve], [each for each in found if each.curve]
    if having and len(having) > sum(each.rules_out(np.median([each.x for each in having])) for each in lacking):
        return having[:MOST_SIGHTINGS]
    return lacking[:MOST_SIGHTINGS]


def azeotrope(system: Subsystem) -> Inquiry:
    """The finding is that of the median sighting."""
    if not (model := system.built(vapor=True)):
        return [system.without_vapor()]
    sightings = _sightings(system) or [_Sighting(None, False, system.whole.usual_t, np.nan)]
    isobaric, T, P, x = np.array([each[1:5] for each in sightings]).T
    near = np.nan_to_num(x, nan=0.5)
    points = Measurements.of(len(x), 2, t=T, p=P, x=np.column_stack([near, 1 - near]))
    (found,) = yield [Probe(model, points, np.where(isobaric, *AZEOTROPES[::-1]).astype(np.int8))]
    calculated = found.values.x[:, 0]
    answered = np.flatnonzero(~np.isnan(calculated) | (found.code == Status.NO_SOLUTION))
    if not len(answered):
        return [system.skipped("the azeotrope, whose search did not converge")]
    misses = sorted((sightings[k].miss(calculated[k]), k) for k in answered.tolist())
    miss, k = misses[(len(misses) - 1) // 2]
    sighting, at = sightings[k], np.nan if isobaric[k] else T[k]
    contradicted = miss > 1
    return [
        system.finding(
            "azeotrope",
            defect=contradicted and sighting.data != "outside",
            quantity="x",
            component=system.names[0],
            data=sighting.data,
            n_datasets=sighting.data and len(answered),
            t_min_k=at,
            t_max_k=at,
            p_pa=P[k] if isobaric[k] else None,
            calculated=calculated[k],
            measured=sighting.x,
            deviation=calculated[k] - sighting.x,
            remark="the data have none there" if contradicted and sighting.curve else None,
        )
    ]
