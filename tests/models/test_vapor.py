"""What holds for every vapour model, and the known values of each."""

import numpy as np
import pytest
from chemicals import virial
from chemicals.volume import Rackett, Yamada_Gunn
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import fsolve

from phasedb.errors import Gap, MissingData, PhaseDBError
from phasedb.models.batched import stack
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.models.vapor import MODELS
from phasedb.models.vapor.properties import DEBYE
from phasedb.physics import R
from tests.models.cases import column, states
from tests.support import constants, groups, make_inputs, pure_values, vapor, vapor_pressures

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*forms dimers in the vapour")

POLAR = ("acetone", "chloroform", "methanol", "hexane")
ACIDS = ("acetic acid", "water", "propionic acid", "toluene")
every_model = pytest.mark.parametrize("name", MODELS)
every_mixture = pytest.mark.parametrize("names", [POLAR, ACIDS])


def psat(names, T):
    return np.exp(VaporPressures.build(list(vapor_pressures(names).values())).ln_p(T))


def isotherm(name, names, T):
    T = np.atleast_1d(np.asarray(T, dtype=float))
    return vapor(name, names).at(T, psat(names, T))


def ln_phi(name, names, T, P, *y):
    return isotherm(name, names, T).corrections(np.array([P]), column(*y)).ln_phi[:, 0]


def hayden_oconnell(names, T, values=None):
    """B_ij in cm3/mol."""
    return sum(vapor("hayden-oconnell", names, values).second_virial(np.array([T])))[..., 0] * 1e6


def constant(name, key):
    return pure_values([name])["constant", 0, key]


@every_model
@every_mixture
def test_ln_phi_is_the_derivative_of_the_residual_gibbs_energy(name, names):
    T, y = states(4)
    gas, P, step = isotherm(name, names, T + 60), np.full(7, 8e4), 1e-5

    def total(moles):
        return (moles * gas.corrections(P, moles / moles.sum(0)).ln_phi).sum(0)

    derivative = [(total(y + shift) - total(y - shift)) / (2 * step) for shift in step * np.eye(4)[:, :, None]]
    assert_allclose(gas.corrections(P, y).ln_phi, derivative, atol=1e-7, equal_nan=False)


@every_model
@every_mixture
def test_order_absence_and_splitting_of_components(name, names):
    whole = ln_phi(name, names[:3], 390, 1e5, 0.2, 0.3, 0.5)
    assert np.isfinite(whole).all()
    assert_allclose(ln_phi(name, names[2::-1], 390, 1e5, 0.5, 0.3, 0.2)[::-1], whole)
    assert_allclose(ln_phi(name, (*names[:3], names[2]), 390, 1e5, 0.2, 0.3, 0.1, 0.4), whole[[0, 1, 2, 2]])
    edge = ln_phi(name, names, 390, 1e5, 0.2, 0.3, 0.5, 0)
    assert_allclose(edge[:3], whole)
    assert_allclose(edge, ln_phi(name, names, 390, 1e5, 0.2, 0.3, 0.5 - 1e-10, 1e-10), atol=1e-8, equal_nan=False)


@every_model
@every_mixture
def test_the_corrections_cancel_for_a_pure_saturated_vapour(name, names):
    T = np.full(4, 400.0)
    found = isotherm(name, names, T).corrections(np.diag(psat(names, T)), np.eye(4))
    assert_allclose(np.diag(found.ln_phi), np.diag(found.ln_phi_sat), equal_nan=False)
    assert not np.diag(found.ln_poynting).any()


@every_model
@pytest.mark.parametrize("compound", ["methane", "decane", "water", "methanol", "acetonitrile", "acetic acid"])
def test_saturation_is_within_range_short_of_the_critical_region(name, compound):
    T = constant(compound, "tc_k") * np.linspace(0.45, 0.9, 12)
    found = isotherm(name, [compound], T).corrections(psat([compound], T)[0], np.ones((1, 12)))
    assert (found.ln_phi < 0).all()


@every_model
@every_mixture
def test_too_high_a_pressure_spoils_its_own_point_alone(name, names):
    found = isotherm(name, names, [400] * 3).corrections(np.array([1e5, 2e7, 1e12]), np.full((4, 3), 0.25))
    assert np.isfinite(found.ln_phi[:, 0]).all()
    assert np.isnan(found.ln_phi[:, 1:]).all()


@every_model
@pytest.mark.parametrize("mixtures", [(POLAR[:2], POLAR[2:]), (ACIDS[:2], ACIDS[:1:-1])])
def test_stacked_and_taken_models_equal_separate_ones(name, mixtures):
    models = [vapor(name, names) for names in mixtures]
    assert models[0].structure() == models[1].structure()
    (T, y), P, saturation = states(2, n=4), np.full(4, 2e3), np.full((2, 4), 3e3)
    separate = np.array([model.at(T, saturation).corrections(P, y) for model in models])
    expected = np.concatenate([separate[0, ..., :1], separate[1, ..., 1:]], axis=-1)
    together = stack(models, [1, 3]).at(T, saturation)
    assert_allclose(together.corrections(P, y), expected, equal_nan=False)
    for index in (np.array([3, 0]), np.array([1]), slice(0, 0)):
        assert_allclose(together.take(index).corrections(P[index], y[:, index]), expected[..., index])


@every_model
def test_all_gaps_are_named_at_once(name):
    holes = constants(tc_k=[None, 500.0], dipole_c_m=[1e-30, None])
    with pytest.raises(MissingData) as refusal:
        vapor(name, POLAR[:2], holes)
    assert refusal.value.gaps == (Gap("tc_k", "acetone"), Gap("dipole_c_m", "chloroform"))
    with pytest.raises(MissingData):
        MODELS[name].build(make_inputs("AB"))


def test_poynting_factor_from_the_rackett_volume():
    T, P = np.array([350.0]), np.array([5e5])
    tc, pc, omega, z = (constant("hexane", key) for key in ("tc_k", "pc_pa", "omega", "z_rackett"))
    for stored, factor in ((z, z), (None, 0.29056 - 0.08775 * omega)):
        gas = vapor("tsonopoulos", ["hexane"], constants(z_rackett=[stored])).at(T, column(1e5))
        expected = Rackett(350, tc, pc, factor) * 4e5 / (R * 350)
        assert gas.corrections(P, column(1)).ln_poynting.item() == pytest.approx(expected, rel=1e-12)
    estimate = vapor("tsonopoulos", ["hexane"], constants(z_rackett=[None])).liquid
    assert estimate.volume(T).item() == pytest.approx(Yamada_Gunn(350, tc, pc, omega), rel=1e-9)
    assert np.isfinite(estimate.volume(np.array([2 * tc]))).all()


@pytest.mark.parametrize(
    ("compound", "kind"),
    [
        ("hexane", "normal"), ("benzene", "normal"), ("acetone", "ketone"), ("acetonitrile", "alkyl nitrile"),
        ("mtbe", "ether"), ("ethyl acetate", "ester"), ("ethanol", "alkanol"), ("methanol", "methyl alcohol"),
        ("water", "water"),
    ],
)  # fmt: skip
def test_tsonopoulos_equals_chemicals(compound, kind):
    tc, pc, omega, dipole = (constant(compound, key) for key in ("tc_k", "pc_pa", "omega", "dipole_c_m"))
    T = np.array([300.0, 450.0, 900.0])
    expected = [virial.BVirial_Tsonopoulos_extended(t, tc, pc, omega, 0, 0, kind, dipole / DEBYE) for t in T]
    assert_allclose(vapor("tsonopoulos", [compound]).second_virial(T)[0, 0], expected, rtol=1e-9)


def test_tsonopoulos_for_a_halide_is_near_hayden_and_oconnell():
    # chemicals has 2.188e-4 for the 2.188e-11 of this family, and so is no check.
    found = vapor("tsonopoulos", ["chloroform"]).second_virial(np.array([334.0]))
    assert found.item() * 1e6 == pytest.approx(hayden_oconnell(["chloroform"], 334).item(), rel=0.02)


def test_tsonopoulos_takes_a_polar_and_a_nonpolar_compound_as_a_nonpolar_pair():
    names = ("acetone", "hexane")
    tc, pc, vc, omega = ([constant(n, key) for n in names] for key in ("tc_k", "pc_pa", "vc_m3_mol", "omega"))
    tc_ij = virial.Tarakad_Danner_virial_CSP_Tcijs(tc, [[0, 0], [0, 0]])
    pc_ij = virial.Tarakad_Danner_virial_CSP_Pcijs(tc, pc, vc, tc_ij)
    expected = virial.BVirial_Tsonopoulos(350, tc_ij[0][1], pc_ij[0][1], np.mean(omega))
    assert vapor("tsonopoulos", names).second_virial(np.array([350.0]))[0, 1, 0] == pytest.approx(
        expected, rel=1e-9
    )


def test_hayden_oconnell_gives_the_published_values():
    assert hayden_oconnell(["butane"], 368.25).item() == pytest.approx(-436.6, rel=0.003)
    assert_allclose(hayden_oconnell(["methane", "nitrogen"], 200), [[-107.3, -66.7], [-66.7, -40.8]], rtol=0.003)


def test_hayden_oconnell_for_polar_compounds_equals_a_separate_calculation():
    assert hayden_oconnell(["methanol"], 337.7, constants(eta=[1.63])).item() == pytest.approx(-1194, abs=0.5)
    assert hayden_oconnell(["acetone"], 329.2).item() == pytest.approx(-1356, abs=0.5)


@pytest.mark.parametrize(
    ("names", "eta"),
    [
        (("ethanol", "water"), 1.55), (("acetic acid", "propionic acid"), 4.5), (("acetone", "chloroform"), 1.26),
        (("chloroform", "ethyl acetate"), 1.65), (("chloroform", "diethyl ether"), 0.95),
        (("chloroform", "mtbe"), 0),
        (("benzene", "chloroform"), 0.12), (("benzene", "acetone"), 0.5), (("ethanol", "acetone"), 0),
    ],
)  # fmt: skip
def test_eta_of_a_pair(names, eta):
    assert_allclose(vapor("hayden-oconnell", names).eta[[0, 1], [1, 0], 0], eta)


def test_a_large_dipole_attracts_a_molecule_without_one():
    names = ("acetone", "hexane")
    induced = hayden_oconnell(names, 330)
    assert induced[0, 1] == induced[1, 0]
    assert induced[0, 1] < hayden_oconnell(names, 330, constants(dipole_c_m=[9.61e-30, 1e-40]))[0, 1]


def test_a_compound_of_no_single_class_needs_its_eta():
    unclassed = groups("family", {"multifunctional": 1})
    with pytest.raises(MissingData, match="no eta for ethanol"):
        vapor("hayden-oconnell", ["ethanol"], unclassed)
    assert hayden_oconnell(["ethanol"], 350, unclassed | constants(eta=[1.55])) == hayden_oconnell(
        ["ethanol"], 350
    )
    with pytest.raises(PhaseDBError, match="eta of water is out of range"):
        vapor("hayden-oconnell", ["water"], constants(eta=[15.5]))


def test_dimers_equal_a_direct_solution_of_the_species_balances():
    names, T, P, y = ACIDS[:2], 380.0, 1e5, np.array([0.4, 0.6])
    free, bound = (b[..., 0] * P / (R * T) for b in vapor("hayden-oconnell", names).second_virial(np.array([T])))

    def balances(z):
        fugacity = z * np.exp(np.diag(free))
        dimer = -(2 - np.eye(2)) * bound * np.outer(fugacity, fugacity) / np.exp(free)
        units = z + dimer.sum(1) + np.diag(dimer)
        return z.sum() + np.triu(dimer).sum() - 1, units[0] / units.sum() - y[0]

    z = fsolve(balances, y, xtol=1e-12)
    assert_allclose(ln_phi("hayden-oconnell", names, T, P, *y), np.log(z / y) + np.diag(free), rtol=1e-9)


def test_dimers_follow_the_virial_equation_at_low_pressure():
    found = ln_phi("hayden-oconnell", ["acetic acid"], 400, 1.0, 1)
    assert found.item() == pytest.approx(hayden_oconnell(["acetic acid"], 400).item() * 1e-6 / (R * 400), rel=1e-3)


@given(st.lists(st.floats(0, 1), min_size=4, max_size=4).filter(any), st.floats(230, 550), st.floats(-6, 0))
def test_dimers_converge_at_any_composition(amounts, T, ln_saturation):
    P = psat(["acetic acid"], np.array([T])).item() * np.exp(ln_saturation) / 2
    assert np.isfinite(ln_phi("hayden-oconnell", ACIDS, T, P, *np.array(amounts) / sum(amounts))).all()
