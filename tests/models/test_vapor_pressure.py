"""Each vapour-pressure form beside chemicals, and outside its range."""

from math import e, log

import numpy as np
import pytest
from chemicals import vapor_pressure as peer
from chemicals.dippr import EQ101
from numpy.testing import assert_allclose

from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import FORMS, VaporPressure

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.parametrize("form", FORMS)]

LN10 = log(10)
# Synthetic coefficients of a plausible size, and the same equation in chemicals.
CASES = {
    "antoine": ((20.8, 2790, -52), lambda T: peer.Antoine(T, 20.8, 2790, -52, base=e)),
    "antoine-extended": (
        (9 * LN10, 1200 * LN10, -52, 400, 560, 2.3, 20 * LN10, -90 * LN10),
        lambda T: peer.TRC_Antoine_extended(T, 560, 400 - 273.15, 9, 1200, -52, 2.3, 20, -90),
    ),
    "dippr101": ((83, -6500, -9.2, 7e-6, 2), lambda T: EQ101(T, 83, -6500, -9.2, 7e-6, 2)),
    "wagner25": ((-7, 1.5, -1.9, -3.4, 560, 4.9e6), lambda T: peer.Wagner(T, 560, 4.9e6, -7, 1.5, -1.9, -3.4)),
    "wagner36": (
        (-7, 1.3, -2.6, -3.3, 560, 4.9e6),
        lambda T: peer.Wagner_original(T, 560, 4.9e6, -7, 1.3, -2.6, -3.3),
    ),
}


def curve(form):
    return VaporPressure.build(PsatCorrelation(form, CASES[form][0], 280, 520))


def test_equal_to_chemicals(form):
    T = np.linspace(280, 520, 9)
    # chemicals rounds log10(e) to 0.43429 in the extended Antoine equation.
    tolerance = 1e-6 if form == "antoine-extended" else 1e-12
    assert_allclose(np.exp(curve(form).ln_p(T)), [CASES[form][1](t) for t in T], rtol=tolerance)


def test_outside_its_range_a_curve_is_flagged_and_goes_on_rising(form):
    T = np.linspace(60, 1500, 400)
    assert (np.diff(curve(form).ln_p(T)) > 0).all()
    assert (curve(form).outside(T) == ((T < 280) | (T > 520))).all()
    for edge in (280, 520):
        assert np.ptp(curve(form).ln_p(edge + np.array([-1e-7, 1e-7]))) < 1e-7
