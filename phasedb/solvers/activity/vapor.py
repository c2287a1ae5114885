"""The vapour above a liquid: y phi P = activity psat phi_sat poynting."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phasedb.models.batched import Array, Batched, Index, Mask
from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.vapor.base import VaporIsotherm
from phasedb.solvers.roots import newton

TOLERANCE = 1e-12  # in ln of the partial pressures
MAX_STEP = 1.0
LN_INVOLATILE = -700.0  # a lower ln psat is zero in floating point, and would only cost digits


@dataclass(frozen=True)
class Vapor(Batched):
    """A vapour at fixed T and P, as a phase with potentials over the pure liquids."""

    ln_psat: Array
    model: VaporIsotherm | None
    P: Array

    @classmethod
    def at(cls, system: GammaPhi, T: Array, P: Array) -> Vapor:
        ln_psat = np.maximum(system.psat.ln_p(T), LN_INVOLATILE)
        return cls(ln_psat, system.vapor.at(T, np.exp(ln_psat)) if system.vapor else None, P)

    def ln_gamma(self, x: Array) -> Array:
        ideal = np.log(self.P) - self.ln_psat
        return ideal if self.model is None else ideal + _ln_correction(self.model, self.P, x)


def _ln_correction(model: VaporIsotherm, P: Array, y: Array) -> Array:
    ln_phi, ln_phi_sat, ln_poynting = model.corrections(P, y)
    return ln_phi - ln_phi_sat - ln_poynting


def partial_pressures(system: GammaPhi, T: Array, x: Array, ln_gamma: Array, P: Array | None = None) -> Array:
    """y P over a liquid with the activities x gamma; NaN where the vapour model has no such state.

    The corrections are those at P, or without it at the bubble pressure.
    """
    ln_psat = system.psat.ln_p(T)
    ideal = np.exp(ln_gamma + ln_psat)
    ideal *= x
    if system.vapor is None:
        return ideal
    model = system.vapor.at(T, np.exp(ln_psat))

    def residual(shift: Array, index: Index) -> Array:
        partial = ideal.take(index, axis=-1) * np.exp(shift)
        total = partial.sum(0)
        return shift + _ln_correction(model.take(index), total if P is None else P[index], partial / total)

    return ideal * np.exp(newton(residual, np.zeros_like(ideal), MAX_STEP, TOLERANCE))


def is_extrapolated(system: GammaPhi, T: Array, x: Array) -> Mask:
    return np.any(system.psat.outside(T) & (x > 0), axis=0)
