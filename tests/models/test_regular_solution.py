"""Shimoyama et al. (2007): Table 1, the terms that the paper prints, and pressures from a separate calculation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.errors import Gap, MissingData
from phasedb.models.inputs import GroupDefinition
from phasedb.models.pure.cohesion import MAX_EXPANSIVITY, Cohesion
from tests.models.cases import ln_gamma
from tests.shimoyama import TABLE_1, table_1
from tests.support import constants, groups, liquid, make_inputs

FEDORS = {
    "CH3": (4710, 33.5), "CH2": (4940, 16.1), "CH": (3430, -1.0), "=CH-": (4310, 13.5), "phenyl": (31940, 71.4),
    "ring": (1050, 16), "conjugation": (1670, -2.2), "OH": (29800, 10.0),
}  # fmt: skip
LE_BAS = {"C": 14.8, "H": 3.7, "O": 7.4, "ring": -15.0}
MOLECULES = {
    "hexane": ({"CH3": 2, "CH2": 4}, {"C": 6, "H": 14}),
    "octane": ({"CH3": 2, "CH2": 6}, {"C": 8, "H": 18}),
    "benzene": ({"=CH-": 6, "ring": 1, "conjugation": 3}, {"C": 6, "H": 6, "ring": 1}),
    "toluene": ({"CH3": 1, "phenyl": 1}, {"C": 7, "H": 8, "ring": 1}),
    "cyclohexane": ({"CH2": 6, "ring": 1}, {"C": 6, "H": 12, "ring": 1}),
    "methanol": ({"CH3": 1, "OH": 1}, {"C": 1, "H": 4, "O": 1}),
    "isopentane": ({"CH3": 3, "CH2": 1, "CH": 1}, {"C": 5, "H": 12}),
}


def estimated(name, **stored):
    values = {("group", "fedors", g): GroupDefinition(energy=e, volume=v * 1e-6) for g, (e, v) in FEDORS.items()}
    values |= {("group", "le-bas", g): GroupDefinition(volume=v * 1e-6) for g, v in LE_BAS.items()}
    values |= groups("fedors", MOLECULES[name][0]) | groups("le-bas", MOLECULES[name][1])
    return Cohesion.build(make_inputs([name], values | constants(**{key: [v] for key, v in stored.items()})))


@pytest.mark.parametrize(
    ("names", "T", "settings", "p_kpa", "y1"),
    [
        (("hexane", "benzene"), 298.15, {}, 18.9340, 0.60076),
        (("toluene", "octane"), 333.15, {}, 15.8772, 0.64761),
        (("cyclohexane", "toluene"), 323.15, {"l12": 0.0088}, 26.5050, 0.74602),
        (("cyclohexane", "toluene"), 323.15, {"k21": 0.0088}, 26.5050, 0.74602),
    ],
)
def test_equimolar_bubble_points(names, T, settings, p_kpa, y1):
    a, b, c = np.array([TABLE_1[name][4:] for name in names]).T
    model = liquid("regular-solution", names, table_1(names), **settings)
    partial = 0.5 * np.exp(ln_gamma(model, T, 0.5, 0.5) + a + b / (T + c))
    assert partial.sum() == pytest.approx(p_kpa, abs=5e-5)
    assert partial[0] / partial.sum() == pytest.approx(y1, abs=5e-6)


def test_heat_and_entropy_terms():
    names = ("toluene", "octane")
    total = ln_gamma(liquid("regular-solution", names, table_1(names)), 333.15, 0.5, 0.5)
    no_heat = table_1(names) | constants(delta25_sqrt_pa=[1e-9, 1e-9])
    entropy = ln_gamma(liquid("regular-solution", names, no_heat), 333.15, 0.5, 0.5)
    assert_allclose(entropy, [-0.027, -0.020], atol=5e-4)
    assert_allclose(total - entropy, [0.132, 0.085], atol=5e-4)


@pytest.mark.parametrize("name", TABLE_1)
def test_the_groups_of_fedors_and_le_bas_give_table_1(name):
    v25, vb, delta25, tb = TABLE_1[name][:4]
    v, delta = estimated(name, tb_k=tb + 273.15).at(np.array([25, tb]) + 273.15)
    assert_allclose(v[0] * 1e6, [v25, vb])
    assert delta[0, 0] / 1e3 == pytest.approx(delta25, abs=0.011 if name == "benzene" else 0.005)


def test_a_stored_constant_goes_before_its_estimate():
    v, delta = estimated("hexane", tb_k=341.9, v25_m3_mol=130e-6).at(np.array([298.15, 341.9]))
    assert_allclose(v[0], [130e-6, 140.6e-6])
    assert delta[0, 0] == pytest.approx(np.sqrt(29180 / 130e-6))


@pytest.mark.parametrize(("name", "tb"), [("methanol", 337.7), ("isopentane", 301.0), ("isopentane", 298.15)])
def test_estimated_liquids_neither_shrink_on_heating_nor_swell_without_bound(name, tb):
    v, _ = estimated(name, tb_k=tb).at(np.array([298.15, 398.15]))
    assert 1 <= v[0, 1] / v[0, 0] <= 1 + 100.001 * MAX_EXPANSIVITY


@pytest.mark.filterwarnings("error")
def test_a_volume_that_is_not_positive_spoils_its_own_point_alone():
    names = ("hexane", "benzene")
    model = liquid("regular-solution", names, table_1(names) | constants(vb_m3_mol=[190e-6]))
    values = model.at(np.array([150.0, 300.0])).ln_gamma(np.full((2, 2), 0.5))
    assert np.isnan(values[:, 0]).all()
    assert np.isfinite(values[:, 1]).all()


def test_all_gaps_are_named_at_once():
    names = ("hexane", "benzene")
    holes = constants(vb_m3_mol=[None, 96e-6], tb_k=[341.9, None], delta25_sqrt_pa=[14.9e3, None])
    with pytest.raises(MissingData) as refusal:
        liquid("regular-solution", names, table_1(names) | holes)
    assert refusal.value.gaps == (
        Gap("le-bas groups", "hexane"),
        Gap("fedors groups", "benzene"),
        Gap("tb_k", "benzene"),
    )
