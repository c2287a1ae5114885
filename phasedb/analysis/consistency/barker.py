"""A five-parameter NRTL fitted to a binary's pressures alone (Barker's method).

tau_ij = a_ij + b_ij s, with alpha as the fifth parameter. s is T_mean/T - 1; on an isotherm, where that would
say nothing, it is x1 - x2.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phasedb.analysis.regression.optimisers import Box, levenberg_marquardt, linearised
from phasedb.analysis.regression.residuals import bounded
from phasedb.models.batched import Array, Index, Mask
from phasedb.models.vapor.base import VaporIsotherm

# The values are a12, a21, b12, b21, alpha, and then a shift of each ln psat, which is free only in `freed`.
_BOX = Box(np.array([-20, -20, -50, -50, 0.01, -9, -9]), np.array([20, 20, 50, 50, 1, 9, 9]), np.ones(7))
_CENTRE = np.array([0, 0, 0, 0, 0.3, 0, 0])
_STARTS = [[*a, *_CENTRE[2:]] for a in ((0.3, 0.3), (2, 1), (-0.5, 2.5), (2.5, -0.5), (-1, -1))]
# Pressures alone leave some directions open. This pull, in % of pressure for a unit, closes them.
_PULL = np.array([0.03, 0.03, 0.15, 0.15, 0.5, 0.01, 0.01])
_STEP = 1e-20  # imaginary, for the derivative by x1
Y_TOLERANCE = 3e-4  # to which the vapour corrections are those of the calculated vapour
MAX_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Binary:
    """Mixture points, none of them pure. `y` may be NaN."""

    isothermal: bool
    T: Array
    P: Array
    x: Array  # of component 1, like y
    y: Array
    ln_psat: Array  # (2, n)
    vapor: VaporIsotherm | None

    def ln_ideal(self, y: Array) -> Array:
        """ln(y_i P/(x_i gamma_i)), (2, n), with the vapour corrections at this y."""
        if self.vapor is None:
            return self.ln_psat
        ln_phi, ln_phi_sat, ln_poynting = self.vapor.corrections(self.P, np.array([y, 1 - y]))
        return self.ln_psat + ln_phi_sat + ln_poynting - ln_phi

    def excess(self, values: Array, x: Array, T: Array) -> tuple[Array, Array]:
        """g^E/RT and ln(gamma1/gamma2), each (trials, n)."""
        a12, a21, b12, b21, alpha = values.T[:5, :, None]
        x1 = x + _STEP * 1j
        x2 = 1 - x1
        s = x1 - x2 if self.isothermal else self.T.mean() / T - 1
        tau12, tau21 = a12 + b12 * s, a21 + b21 * s
        g = x1 * x2 * (tau21 / (x1 * np.exp(alpha * tau21) + x2) + tau12 / (x2 * np.exp(alpha * tau12) + x1))
        return g.real, g.imag / _STEP


class BarkerFit(NamedTuple):
    binary: Binary
    values: Array
    ln_ideal: Array

    def _partial_pressures(self, trials: Array) -> tuple[Array, Array]:
        x = self.binary.x
        g, slope = self.binary.excess(trials, x, self.binary.T)
        first = x * np.exp(g + (1 - x) * slope + self.ln_ideal[0] + trials[:, 5:6])
        return first, (1 - x) * np.exp(g - x * slope + self.ln_ideal[1] + trials[:, 6:7])

    def _residuals(self, trials: Array, _: Index) -> Array:
        first, second = self._partial_pressures(trials)
        deviations = bounded(100 * np.log((first + second) / self.binary.P))
        return np.hstack([deviations, _PULL * (trials - _CENTRE)])

    def refitted(self, starts: Array, free: int) -> BarkerFit:
        """With the first `free` values varied."""

        def residuals(trials: Array, problems: Index) -> Array:
            return self._residuals(np.hstack([trials, starts[problems, free:]]), problems)

        found = levenberg_marquardt(residuals, starts[:, :free], _BOX.part(np.arange(7) < free))
        best = found.cost.argmin()
        return self._replace(values=np.concatenate([found.values[best], starts[best, free:]]))

    def bubble_points(self) -> tuple[Array, Array]:
        """P and y1."""
        (first,), (second,) = self._partial_pressures(self.values[None])
        return first + second, first / (first + second)

    def jacobian(self) -> tuple[Array, Array]:
        """The residuals, those of the pull last, and their derivatives (m, 7)."""
        (residuals,), (jacobian,) = linearised(self._residuals, self.values[None], np.zeros(1, np.intp), _BOX)
        return residuals, jacobian.T

    def through_excess(self, kept: Mask, g: Array, weights: Array) -> BarkerFit:
        """The same equation, fitted to g^E/RT at some of the points instead."""

        def residuals(trials: Array, _: Index) -> Array:
            errors = self.binary.excess(trials, self.binary.x[kept], self.binary.T[kept])[0] - g
            return np.hstack([bounded(weights * errors), _PULL[:5] * (trials - _CENTRE[:5])])

        (found,) = levenberg_marquardt(residuals, self.values[None, :5], _BOX.part(np.arange(7) < 5)).values
        return self._replace(values=np.concatenate([found, self.values[5:]]))

    def freed(self) -> Freed:
        """With the vapour pressures fitted too."""
        free = self.refitted(np.array([self.values, _STARTS[0]]), 7)  # a wrong psat may have led this fit astray
        residuals, jacobian = free.jacobian()
        variance = (residuals**2).sum() / max(len(self.binary.x) - 5, 1)
        covariance = np.linalg.pinv(jacobian.T @ jacobian) * variance
        return Freed(free, free.values[5:], np.sqrt(np.diag(covariance)[5:]))


class Freed(NamedTuple):
    fit: BarkerFit
    gaps: Array  # ln(p/psat) of the pure liquids to which the pressures lead
    errors: Array  # standard errors of the gaps


def fit_pressures(binary: Binary) -> BarkerFit | None:
    """None where the vapour model has no answer."""
    raoult = 1 / (1 + (1 - binary.x) / binary.x * np.exp(binary.ln_psat[1] - binary.ln_psat[0]))
    y, starts = np.where(np.isnan(binary.y), raoult, binary.y), np.array(_STARTS)
    for _ in range(MAX_ROUNDS):
        fit = BarkerFit(binary, starts[0], binary.ln_ideal(y))
        if not np.isfinite(fit.ln_ideal).all():
            return None
        fit = fit.refitted(starts, 5)
        used, y, starts = y, fit.bubble_points()[1], fit.values[None]
        if binary.vapor is None or np.abs(y - used).max() < Y_TOLERANCE:
            break
    return fit if np.isfinite(y).all() else None
