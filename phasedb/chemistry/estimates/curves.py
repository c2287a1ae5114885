"""Wagner equations through one point and the critical point, with an estimated shape."""

import math

import numpy as np

from phasedb.chemistry.estimates.regression import boiling_terms
from phasedb.chemistry.psat import AMBROSE_WALTON, wagner_terms
from phasedb.models.batched import Array
from phasedb.models.inputs import PsatCorrelation

_LEVELS = np.log([1, 10, 100, 1e3, 5e3, 2e4, 5e4, 2e5])  # Pa; the first is where a curve's range starts
_STIFFNESS = 0.02  # the error in ln p that counts as much as a coefficient that is off by 1
_EXACT = 1e5


def curve_through(point: tuple[float, float], tc: float, pc: float, outputs: Array | None) -> PsatCorrelation:
    """`point` is T and ln p. The shape is that of the regression's outputs, or else of corresponding states."""
    terms, drop = wagner_terms(np.array(point[:1]), tc), point[1] - math.log(pc)
    simple, per_omega, _ = terms[0] @ AMBROSE_WALTON
    omega = min(max((drop - simple) / per_omega, -0.4), 1.5)
    rows = [_EXACT * terms, _STIFFNESS * np.eye(4)]
    wanted = [[_EXACT * drop], _STIFFNESS * AMBROSE_WALTON @ (1, omega, omega**2)]
    t_min = 0.45 * tc
    if outputs is not None:
        T = np.exp(boiling_terms(_LEVELS) @ outputs)
        t_min, below = T[0], tc > T
        rows.append(wagner_terms(T[below], tc))
        wanted.append(_LEVELS[below] - math.log(pc))
    coefficients = np.linalg.lstsq(np.vstack(rows), np.concatenate(wanted))[0]
    t_min = min(t_min, 0.95 * point[0])
    if not rises(
        coefficients, t_min, tc, tc
    ):  # constants that hardly fit together still get a straight line in 1/T
        coefficients = np.array([drop / terms[0, 0], 0, 0, 0])
    return PsatCorrelation("wagner25", (*coefficients.round(6).tolist(), tc, pc), round(float(t_min), 1), tc)


def rises(coefficients: Array, t_min: float, t_max: float, tc: float) -> bool:
    """As steeply as a liquid's vapour pressure does, all the way, and in the tangent that continues it."""
    T = np.append(np.geomspace(t_min, 0.9999 * t_max, 40), t_max)
    return bool(np.all(np.diff(wagner_terms(T, tc) @ coefficients) > 2 * np.diff(np.log(T))))
