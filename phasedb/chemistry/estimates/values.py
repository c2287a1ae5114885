"""The regression's values, moved to agree with what is known of a compound."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from phasedb.chemistry.estimates.curves import curve_through
from phasedb.chemistry.estimates.regression import TERMS, Regression, boiling_terms
from phasedb.chemistry.psat import LN_10, LN_ATMOSPHERE
from phasedb.models.batched import Array
from phasedb.models.inputs import Psat, PsatCorrelation
from phasedb.models.pure.rackett import factor_for_volume
from phasedb.models.pure.vapor_pressure import VaporPressure
from phasedb.physics import ATMOSPHERE

if TYPE_CHECKING:
    from phasedb.chemistry.structure.traits import Traits

# Tables list boiling points at reduced pressure, and other people's estimates. These are in ln T.
_CREDIBLE_TB, _CREDIBLE_TC = (-0.15, 0.3), 0.1
_LEAST_TC_OVER_TB, _LEAST_PC = 1.02, 1.5 * ATMOSPHERE
_LIQUID_TC = 330.0  # K; below it there is no ordinary liquid at 25 C
# They keep the outputs physical for molecules far larger than any that was measured.
_LOWER = np.array([math.log(100), 0.4, -0.2, 0.06, math.log(2.5e5), -np.inf, -np.inf])
_UPPER = np.array([math.log(1500), 1.6, 0.28, 0.6, math.log(1e7), np.inf, np.inf])


class Known(NamedTuple):
    """What is measured or tabulated. `own` names the constants that the user gave, which are never doubted."""

    constants: Mapping[str, float]
    curve: Psat | None = None
    groups: Mapping[str, Mapping[str, int]] = {}  # by scheme
    own: Collection[str] = ()

    @property
    def is_salt(self) -> bool:
        return "ionic" in self.groups.get("family", ())


class Inferred(NamedTuple):
    constants: dict[str, float]
    curve: PsatCorrelation
    basis: str  # what set the boiling point, in words


def rounded(value: float) -> float:
    """So that every machine stores the same numbers."""
    return float(f"{value:.5g}")


def _nearest_to_boiling(given: Psat) -> tuple[float, float]:
    ranges = [given] if isinstance(given, PsatCorrelation) else given
    T = np.linspace(ranges[0].t_min or 100, ranges[-1].t_max or 1000, 200)
    with np.errstate(all="ignore"):
        ln_p = VaporPressure.build(given).ln_p(T)
    nearest = np.nan_to_num(np.abs(ln_p - LN_ATMOSPHERE), nan=np.inf).argmin()
    return float(T[nearest]), float(ln_p[nearest])


def _points(known: Known, outputs: Array) -> Iterator[tuple[str, bool, float, float]]:
    """On the vapour pressure, best first: what it rests on, whether that is beyond doubt, T and ln p."""
    tb, tc, pc, omega = map(known.constants.get, ("tb_k", "tc_k", "pc_pa", "omega"))
    if tb and ("tb_k" in known.own or not (known.curve or {"tc_k", "pc_pa", "omega"} <= set(known.own))):
        yield "boiling point", "tb_k" in known.own, tb, LN_ATMOSPHERE
    if known.curve:
        yield "vapour pressure", True, *_nearest_to_boiling(known.curve)
    if tc and pc and omega is not None:
        yield "critical constants", "omega" in known.own, 0.7 * tc, math.log(pc) - LN_10 * (1 + omega)
    if tc:
        yield "critical temperature", "tc_k" in known.own, tc / math.exp(outputs[3]), LN_ATMOSPHERE
    yield "structure", True, math.exp(outputs[0]), LN_ATMOSPHERE


def values_from(predicted: Array, known: Known, has_structure: bool = True) -> Inferred:
    """Every one, whether it is known or not."""
    outputs = np.clip(predicted, _LOWER, _UPPER)
    tc, pc = known.constants.get("tc_k", 0), known.constants.get("pc_pa", 0)
    for basis, is_sure, T, ln_p in _points(known, outputs):  # noqa: B007
        shift = math.log(T) - boiling_terms(np.clip([ln_p], -20, 17))[0] @ outputs
        is_credible = not has_structure or _CREDIBLE_TB[0] < shift < _CREDIBLE_TB[1]
        if is_sure or (is_credible and not ("tc_k" in known.own and tc < _LEAST_TC_OVER_TB * T)):
            break
    outputs[0] += shift
    found = {name: rounded(math.exp(outputs @ terms)) for name, terms in TERMS.items()}
    is_usual = tc and abs(math.log(tc / found["tc_k"])) < _CREDIBLE_TC
    if not (tc > _LEAST_TC_OVER_TB * T and (is_usual or "tc_k" in known.own or not has_structure)):
        tc = max(found["tc_k"], rounded(_LEAST_TC_OVER_TB * T))
    if pc < max(_LEAST_PC, math.exp(min(ln_p, 20))):
        pc = max(found["pc_pa"], rounded(1.2 * math.exp(min(ln_p, 20))))
    has_shape = has_structure or not {"tc_k", "pc_pa"} <= known.constants.keys()
    curve = curve_through((T, ln_p), tc, pc, outputs if has_shape else None)
    at_07 = VaporPressure.build(curve).ln_p(np.array([0.7 * tc])).item()
    found["omega"] = round((math.log(pc) - at_07) / LN_10 - 1, 4)
    in_force = found | dict(known.constants)
    if in_force["tc_k"] > _LIQUID_TC:
        z = factor_for_volume(in_force["v25_m3_mol"], in_force["tc_k"], in_force["pc_pa"])
        found["z_rackett"] = rounded(z)
    else:
        del found["v25_m3_mol"]
    return Inferred(found, curve, basis)


def sizes_from(regression: Regression, traits: Traits) -> dict[str, float]:
    r, q = np.array([traits.volume, traits.area]) @ regression.sizes
    return {"uniquac_r": rounded(r), "uniquac_q": rounded(q)}
