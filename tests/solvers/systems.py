"""Mixtures for the tests of the activity solvers, and the defining conditions written out plainly."""

import numpy as np

from phasedb.models.activity.nrtl import NRTL
from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import VaporPressures
from tests import support

ATM = 101325.0


def system(model, names, vapor=None, **settings):
    psat = VaporPressures.build(list(support.vapor_pressures(names).values()))
    return GammaPhi(support.liquid(model, names, **settings), psat, vapor and support.vapor(vapor, names))


def synthetic_nrtl(tau, alpha, b=0.0):
    """tau (c, c), or (c, c, n) for a mixture a state."""
    tau = np.atleast_3d(np.array(tau, float))
    return NRTL(tau, np.atleast_3d(b) + 0 * tau, alpha + 0 * tau)


def synthetic_psat(*boiling_points):
    """Curves after Trouton's rule, each valid from 0.8 to 1.2 times its normal boiling point."""
    curves = [("antoine", (np.log(ATM) + 10.6, 10.6 * t, 0.0), 0.8 * t, 1.2 * t) for t in boiling_points]
    return VaporPressures.build([PsatCorrelation(*curve) for curve in curves])


def margules(a):
    """Synthetic g^E/RT = (a/T) x1 x2, since NRTL with alpha = 0 is that. It has a critical point at T = a/2."""
    return synthetic_nrtl(np.zeros((2, 2)), 0.0, b=[[0, a / 2], [a / 2, 0]])


TWO_GAPS = synthetic_nrtl([[0, 3.2], [3.2, 0]], 0.46)
THREE_LIQUIDS = synthetic_nrtl(2.0 * (1 - np.eye(3)), 0.1)


def binary(*x1):
    return np.column_stack([x1, 1 - np.array(x1)])


def each(value, rows):
    return np.full(len(rows), float(value))


def activities(liquid, T, x):
    return x * np.exp(liquid.at(T).ln_gamma(np.ascontiguousarray(x.T))).T


def vapor_activities(mixture, T, P, y):
    """The activities of a liquid that has this vapour's fugacities."""
    psat = np.exp(mixture.psat.ln_p(T))
    if mixture.vapor is None:
        return y * (P / psat).T
    ln_phi, ln_phi_sat, ln_poynting = mixture.vapor.at(T, psat).corrections(P, y.T)
    return y * (P / psat * np.exp(ln_phi - ln_phi_sat - ln_poynting)).T


def least_distance(liquid, T, x):
    """The tangent-plane distance of one binary liquid, at its lowest on a dense grid."""
    w = binary(*1 / (1 + np.exp(np.linspace(-20, 20, 4001))))
    T = np.array([T], float)
    return (w * np.log(activities(liquid, T, w) / activities(liquid, T, x[None]))).sum(1).min()
