"""The measurements that a training is given, and which of their points a model of the liquid can learn from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from phasedb.analysis.learning import teacher
from phasedb.measurements import Kind, Measurements, whole
from phasedb.models.activity.learned import TRAINED_RANGE
from phasedb.models.batched import Array, Mask
from phasedb.models.inputs import Inputs
from phasedb.models.pure.constants import CATION, ENVIRONMENTS, INORGANIC_SALT
from phasedb.models.pure.vapor_pressure import VaporPressure

KINDS = ("vle", "azeotrope", "lle", "vlle", "gamma_inf", "he", "psat")
GAS_TC_K = 330.0  # below it: CO2, HCl and the like, which dissolve by reaction or far from their vapour pressure
MAX_END_SHIFT = 0.3  # in ln p
ESTIMATE_WEIGHT, RAISED_PRESSURE_WEIGHT = 0.25, 0.5
LOW_PA = 5e5

Pair = tuple[str, str]
Columns = dict[str, Array]


class CorpusSeries(NamedTuple):
    name: str
    kind: Kind
    components: tuple[int, ...]  # positions in the corpus
    points: Measurements
    article: str
    at_partial_pressure: bool = False


class Observed(NamedTuple):
    """What a series shows. Every lesson has `t` and `x`."""

    lesson: str  # a key of losses.LOSSES
    columns: Columns


def read_component(inputs: Inputs) -> None:
    """Asks for all that training reads of one component."""
    inputs.assignment(0, ENVIRONMENTS)
    inputs.constant(0, "tc_k")
    inputs.values.get(("psat", 0))
    teacher.molecule(inputs, 0)


@dataclass(frozen=True)
class Corpus:
    skeletons: list[str]
    inputs: Inputs  # of all components, as if they were one mixture
    series: list[CorpusSeries]

    def pairs(self, series: CorpusSeries) -> list[Pair]:
        return list(combinations(sorted(self.skeletons[i] for i in series.components), 2))

    def environments(self, position: int) -> dict[str, int]:
        return dict(self.inputs.assignment(position, ENVIRONMENTS) or {})

    def is_ionic(self, series: CorpusSeries) -> bool:
        return any(CATION in self.environments(i) for i in series.components)

    def tells_gibbs(self, series: CorpusSeries) -> bool:
        """Whether it measures the g^E of one pair. With an ionic liquid, articles disagree too much."""
        return len(series.components) == 2 and series.kind != "he" and not self.is_ionic(series)

    @cached_property
    def observed(self) -> list[Observed | str]:
        """For each series, or the reason why it is of no use."""
        with np.errstate(all="ignore"):
            return list(map(self._observe, self.series))

    def _observe(self, series: CorpusSeries) -> Observed | str:
        molecules, points = list(map(self.environments, series.components)), series.points
        if series.kind == "psat":
            return "it is of a pure liquid, whose molecule serves only in pairs that UNIFAC teaches"
        if len(molecules) > 3 or series.kind not in KINDS:
            return "it is no equilibrium or enthalpy of a binary or ternary mixture"
        if any(INORGANIC_SALT in molecule for molecule in molecules):
            return "it has an inorganic salt"
        if not all(molecules):
            return "a component has no structure"
        tc = min(self.inputs.constant(i, "tc_k") or np.inf for i in series.components)
        usable = (TRAINED_RANGE.t_min < points.t) & (points.t < TRAINED_RANGE.t_max)
        if series.at_partial_pressure or tc < GAS_TC_K:
            return "it has a gas"
        if series.kind == "gamma_inf":
            found = Observed("dilution", {"x": points.x, "ln_gamma": np.log(points.gamma_inf)})
        elif series.kind in ("vle", "azeotrope"):
            if not all(self.inputs.values.get(("psat", i)) for i in series.components):
                return "a component has no vapour pressure"
            found = self._boiling(series)
            usable &= (points.t < tc) & (points.p < TRAINED_RANGE.p_boiling) & (points.x.max(1) < 1)
        else:
            usable &= (points.t < tc) & ~(points.p > TRAINED_RANGE.p_liquid)
            if series.kind == "he":
                found = Observed("enthalpy", {"x": points.x, "he": points.he})
                usable &= points.x.max(1) < 1
            elif (whole(points.x_i) & whole(points.x_ii)).any():
                found = Observed("tie line", {"x": points.x_i, "other": points.x_ii})
            elif len(molecules) == 2:
                found = Observed(
                    "solubility", {"x": np.where(whole(points.x_i)[:, None], points.x_i, points.x_ii)}
                )
                usable &= found.columns["x"].min(1) > 0
            else:
                return "it has a binodal, and no tie lines"
        return _kept(found, points.t, usable)

    def _boiling(self, series: CorpusSeries) -> Observed:
        points, curves = series.points, [self.inputs.values.get(("psat", i)) for i in series.components]
        ln_p, ln_psat = np.log(points.p), np.array([VaporPressure.build(each).ln_p(points.t) for each in curves]).T
        weight = np.where(points.p > LOW_PA, RAISED_PRESSURE_WEIGHT, 1.0)
        for k, position in enumerate(series.components):
            # The authors' own end points are better than the curve: they share the errors of sample and gauge.
            shifts = (ln_p - ln_psat[:, k])[points.x[:, k] >= 1]
            if len(shifts := shifts[np.abs(shifts) < MAX_END_SHIFT]):
                ln_psat[:, k] += np.median(shifts)
            elif self.inputs.is_estimate("psat", position) and ln_psat[:, k].max(initial=0) > 0:
                weight *= ESTIMATE_WEIGHT
        y = points.x if series.kind == "azeotrope" else points.y
        vapor = {"y": np.nan_to_num(y), "has_y": np.isfinite(y) * 1.0}
        return Observed("boiling", {"x": points.x, "ln_p": ln_p, "ln_psat": ln_psat, "weight": weight} | vapor)


def _kept(found: Observed, t: Array, usable: Mask) -> Observed | str:
    columns = found.columns | {"t": t}
    usable = usable & np.isfinite(np.column_stack(list(columns.values()))).all(1)
    if not usable.any():
        return "no point has a whole liquid, at a low enough T and P"
    return found._replace(columns={name: values[usable] for name, values in columns.items()})
