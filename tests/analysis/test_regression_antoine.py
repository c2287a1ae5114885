"""Antoine constants from synthetic vapour pressures."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit

from phasedb.analysis.regression import Options, Sample, fit_antoine
from phasedb.errors import PhaseDBError
from phasedb.measurements import Measurements
from tests.analysis.regression_support import values
from tests.support import make_inputs, vapor_pressures

TOLUENE = {"A": 9.05043 * np.log(10), "B": 1327.62 * np.log(10), "C": -55.525}
INPUTS = make_inputs(["toluene"])


def ln_p(T, A, B, C):
    return A - B / (T + C)


def psat(low, high, n, noise=0.0, factor=1.0, seed=0, name="synthetic"):
    T = np.linspace(low, high, n)
    p = factor * np.exp(ln_p(T, **TOLUENE) + noise * np.random.default_rng(seed).normal(size=n))
    return Sample(name, "psat", Measurements.of(n, 1, t=T, p=p), INPUTS, (0,))


def error_at(fitted, T):
    return abs(ln_p(T, **values(fitted)) - ln_p(T, **TOLUENE))


@pytest.mark.parametrize("method", ["least-squares", "nelder-mead"])
def test_constants_and_covariance_are_those_of_scipy(method):
    data = psat(290, 410, 25, noise=0.002)
    constants, covariance = curve_fit(ln_p, data.points.t, np.log(data.points.p), list(TOLUENE.values()))
    fitted = fit_antoine([data], Options(method=method))
    assert list(values(fitted).values()) == pytest.approx(constants, rel=1e-5)
    assert fitted.covariance == pytest.approx(covariance, rel=1e-3)
    assert (fitted.temperatures.min(), fitted.temperatures.max()) == (290, 410)
    assert not fitted.warnings


def test_a_stray_point_is_left_out():
    data = psat(290, 410, 12, noise=0.002)
    data.points.p[-1] *= 1.1
    fitted = fit_antoine([data])
    assert fitted.n_points == 11
    assert fitted.temperatures.max() < 410
    assert error_at(fitted, 410) < 0.005


@pytest.mark.parametrize("factor", [1.06, 1000])
def test_a_long_stray_dataset_is_outvoted(factor):
    good = [psat(290, 350, 12, 0.002, seed=1), psat(330, 410, 12, 0.002, seed=2)]
    fitted = fit_antoine([psat(300, 400, 30, 0.002, factor, name="stray"), *good])
    assert error_at(fitted, np.array([290, 350, 410])).max() < 0.005
    assert "(30 of stray)" in fitted.warnings[0]
    assert fitted.deviations["after"].by_sample[0]["p_pa"].aard_pct > 5


def test_a_precise_narrow_dataset_does_not_drive_out_a_distant_one():
    fitted = fit_antoine([psat(290, 295, 40, 0.001), psat(390, 410, 5, 0.003)])
    assert fitted.n_points == 45


def test_a_narrow_range_holds_c_and_extrapolates_soundly():
    fitted = fit_antoine([psat(330, 340, 8, noise=0.002)])
    assert [estimate.origin for estimate in fitted.estimates] == ["fitted", "fitted", "assumed"]
    assert ["by Thomson's rule" in text for text in fitted.warnings] == [True]
    assert error_at(fitted, np.array([300, 383.8])).max() < 0.03


def test_set_and_bounded_constants():
    data = psat(290, 410, 10)
    assert values(fit_antoine([data], Options(fixed={"c": -55.525}))) == pytest.approx(TOLUENE)
    bounded = fit_antoine([data], Options(bounds={"C": (-50, 0)}))
    held = fit_antoine([data], Options(fixed={"C": -50}))
    assert values(bounded) == pytest.approx(values(held), rel=1e-5)
    assert ["sits on its bound" in text for text in bounded.warnings] == [True]


def test_the_end_points_of_vle_data_serve_and_the_stored_curve_is_the_state_before():
    pure = psat(300, 380, 5).points
    points = Measurements.of(6, 2, t=[*pure.t, 330], p=[*pure.p, 9e4], x=[[0, 1]] * 5 + [[0.5, 0.5]])
    names = ["hexane", "toluene"]
    fitted = fit_antoine([Sample("ends", "vle", points, make_inputs(names, vapor_pressures(names)), (1, 0))])
    assert values(fitted) == pytest.approx(TOLUENE, rel=1e-5)
    assert 0 < fitted.deviations["before"].overall["p_pa"].aard_pct < 2


def test_data_without_a_slope_are_refused():
    falling = psat(300, 350, 6)
    falling = replace(falling, points=replace(falling.points, p=falling.points.p[::-1]))
    for data in (psat(300, 300, 6), psat(300, 300, 1), psat(300, 302, 6, noise=0.3), falling):
        with pytest.raises(PhaseDBError, match="vapour pressures"):
            fit_antoine([data])
