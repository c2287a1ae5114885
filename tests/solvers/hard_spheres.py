"""A synthetic fluid that is no cubic: Carnahan-Starling hard spheres with van der Waals attraction.

A_res/nRT = (4 eta - 3 eta^2)/(1 - eta)^2 - beta eta, with the packing eta = b/V and beta = a/(b RT).
It is written to be read, not to be fast.
"""

from dataclasses import dataclass

import numpy as np

from phasedb.models.fluids import Fluid, FluidIsotherm, FluidPhase, PseudoCritical
from phasedb.physics import R


def bisect(rising, low, high):
    """The root of a rising function, to full relative precision."""
    for _ in range(62):
        middle = np.sqrt(low * high)
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.sqrt(low * high)


def repulsion(eta):
    return (4 * eta - 3 * eta**2) / (1 - eta) ** 2


def reduced_pressure(eta, beta):
    """P b/RT."""
    return eta * (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3 - beta * eta**2


def spinodal(eta):
    """The beta at which the pressure is level at this packing. Its minimum is the critical point."""
    return (1 + 4 * eta + 4 * eta**2 - 4 * eta**3 + eta**4) / (2 * eta * (1 - eta) ** 4)


def ln_fugacity(eta, beta, p):
    """ln(f b/RT) of the fluid as a whole."""
    return repulsion(eta) - beta * eta + p / eta - 1 + np.log(eta)


ETA_C = float(bisect(lambda eta: spinodal(eta + 1e-20j).imag, 0.01, 0.5))
BETA_C = spinodal(ETA_C)


def packing(beta, p, liquid):
    lower = bisect(lambda eta: beta - spinodal(eta), 1e-9, ETA_C)
    upper = bisect(lambda eta: spinodal(eta) - beta, ETA_C, 1.0)
    dilute, dense = (
        bisect(lambda eta: reduced_pressure(eta, beta) - p, *ends) for ends in ((1e-90, lower), (upper, 1.0))
    )
    if liquid is None:
        liquid = ln_fugacity(dense, beta, p) < ln_fugacity(dilute, beta, p)
    on_dense = (p > reduced_pressure(lower, beta)) | (liquid & (p > reduced_pressure(upper, beta)))
    return np.where(on_dense, dense, dilute)


@dataclass(frozen=True)
class HardSphereIsotherm(FluidIsotherm):
    T: np.ndarray
    a: np.ndarray  # over RT, (c, c, n)
    b: np.ndarray

    def mixed(self, x):
        """b and beta."""
        b = (x * self.b).sum(0)
        return b, (x * (self.a * x).sum(1)).sum(0) / b

    def phase(self, P, x, liquid=None):
        b, beta = self.mixed(x)
        p = P * b / (R * self.T)
        eta = packing(beta, p, liquid)
        crowding = (4 * eta - 2 * eta**2) / (1 - eta) ** 3 * self.b / b
        return FluidPhase(repulsion(eta) + crowding - 2 * eta / b * (self.a * x).sum(1) - np.log(p / eta), 1 / eta)

    def volume(self, P, x, liquid=None):
        return self.mixed(x)[0] * self.phase(P, x, liquid).openness

    def pressure(self, x, expansion):
        b, beta = self.mixed(x)
        return reduced_pressure(np.minimum(ETA_C / expansion, 0.7), beta) * R * self.T / b

    def pseudo_critical(self, x):
        return PseudoCritical(1 / ETA_C, self.mixed(x)[1] / BETA_C)

    def supercritical(self):
        return np.einsum("iin->in", self.a) / self.b < BETA_C

    def ln_boiling_pressure(self, x):
        b, beta = self.mixed(x)
        isochore = reduced_pressure(ETA_C, beta)
        p = np.maximum(isochore, 1e-9)
        eta = packing(beta, p, True)
        boiling = np.where(eta > 2 * ETA_C, np.exp(ln_fugacity(eta, beta, p)), 0)
        return np.log(np.maximum(isochore, boiling) * R * self.T / b)

    def ln_k_estimate(self, P):
        return np.array([self.ln_boiling_pressure(pure[:, None]) for pure in np.eye(len(self.b))]) - np.log(P)


@dataclass(frozen=True)
class HardSpheres(Fluid):
    a: np.ndarray  # (c, c, 1)
    b: np.ndarray  # (c, 1)

    @classmethod
    def of(cls, *critical_points, departure=0.0):
        """From each component's (Tc, Pc), and the departure of a_ij from the geometric mean."""
        tc, pc = np.array(critical_points).T[:, :, None]
        b = reduced_pressure(ETA_C, BETA_C) * R * tc / pc
        root = np.sqrt(BETA_C * b * R * tc)
        return cls(root[:, None] * root * (1 - departure * (1 - np.eye(len(tc))[:, :, None])), b)

    @property
    def critical_temperatures(self):
        return np.einsum("iin->in", self.a) / (BETA_C * self.b * R)

    def at(self, T):
        return HardSphereIsotherm(T, self.a / (R * T), self.b)
