"""The pure-component test: do the ends of the data meet the stored vapour pressures?"""

import numpy as np

from phasedb.analysis.consistency.barker import Freed
from phasedb.analysis.consistency.verdicts import Verdict, of_two, skipped
from phasedb.measurements import Measurements
from phasedb.models.batched import Array

THRESHOLD = 1.0  # %
REACH = 0.2  # in x1: the furthest that the pressures are extrapolated
FEWEST_POINTS = 7  # for an extrapolation
CERTAIN = 3.0  # standard errors
MODEL_ERROR = 0.2  # of the change in ln P from the last point to the pure liquid


def measured_gaps(points: Measurements, ln_psat: Array) -> Array:
    """The mean ln(P/psat) at each pure end; NaN where there is none."""
    gaps = np.log(points.p) - ln_psat
    known = np.isfinite(gaps) & (points.x.T >= 1)
    return np.where(known, gaps, 0).sum(1) / known.sum(1)


def _extrapolated_gaps(freed: Freed) -> Array:
    """NaN where the extrapolation is too uncertain to say on which side of the threshold it ends."""
    fit, gaps, errors = freed
    x = fit.binary.x
    near = (np.array([1 - x.max(), x.min()]) <= REACH) & (len(np.unique(x)) >= FEWEST_POINTS)
    nearest = [x.argmax(), x.argmin()]
    leap = np.abs(np.log(fit.binary.P[nearest]) - fit.binary.ln_psat[[0, 1], nearest])
    excess = np.abs(gaps) - THRESHOLD / 100
    certain = (excess < -CERTAIN * errors) | (excess > CERTAIN * errors + MODEL_ERROR * leap)
    return np.where(near & certain, gaps, np.nan)


def verdict(measured: Array, freed: Freed | None) -> Verdict:
    lacking = np.isnan(measured)
    gaps = np.where(lacking, _extrapolated_gaps(freed), measured) if freed else measured
    if np.isnan(gaps).all():
        return skipped("pure-component", "no pure end point was measured, or follows closely from the data")
    first, second = (None if np.isnan(gap) else float(100 * abs(np.expm1(gap))) for gap in gaps)
    notes = [
        f"; dp{i + 1} is {'not known' if np.isnan(gaps[i]) else 'extrapolated'}" for i in np.flatnonzero(lacking)
    ]
    return of_two("pure-component", first, second, THRESHOLD, "the larger of dp1 and dp2, in %" + "".join(notes))
