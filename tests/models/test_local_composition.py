"""NRTL, UNIQUAC and UNIFAC: known values, and where their parameters come from."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import fsolve

from phasedb.errors import Gap, MissingData, PhaseDBError
from phasedb.models.batched import stack
from phasedb.models.inputs import GroupDefinition
from phasedb.models.parameters import Slot
from phasedb.physics import R
from tests.models.cases import ln_gamma
from tests.support import ACTIVITY_MODELS as MODELS
from tests.support import constants, groups, liquid, liquid_inputs, unifac_values

AQUEOUS = ("ethanol", "water")
ETHER = ("mtbe", "decane")


def test_nrtl_tells_ij_from_ji_in_either_component_order():
    b12, b21 = -57.9601 * 4.184 / R, 1241.7396 * 4.184 / R

    def gamma(b12, b21, *x):
        return np.exp(ln_gamma(liquid("nrtl", AQUEOUS, b12=b12, b21=b21, alpha12=0.2937), 360, *x))

    assert_allclose(gamma(b12, b21, 0.1, 0.9), [3.2195, 1.0249], atol=5e-5)
    assert_allclose(gamma(b21, b12, 0.9, 0.1), [1.0249, 3.2195], atol=5e-5)
    assert gamma(b21, b12, 0.1, 0.9)[0] == pytest.approx(2.3402, abs=5e-5)
    assert gamma(b12 / 4.184, b21 / 4.184, 0.1, 0.9)[0] == pytest.approx(1.3658, abs=5e-5)


def test_a_missing_nrtl_pair_is_named():
    with pytest.raises(MissingData) as refusal:
        liquid("nrtl", (*AQUEOUS, "acetone"), b12=1, b21=1, b13=1, b31=1, alpha=0.3)
    assert refusal.value.gaps == (Gap("parameters", "acetone + water"),)


def test_uniquac_with_given_sizes_has_the_known_split():
    model = liquid("uniquac", "AB", r1=3.39, r2=7.0735, q1=2.91, q2=6.44, b12=-37.21, b21=-155.16)

    def ln_activity(x1):
        return ln_gamma(model, 278.15, x1, 1 - x1) + np.log([x1, 1 - x1])

    assert_allclose(
        fsolve(lambda x: ln_activity(x[0]) - ln_activity(x[1]), [0.95, 0.3]), [0.9478, 0.2950], atol=5e-5
    )


def test_uniquac_sizes_are_set_or_stored_or_summed_from_groups():
    values = unifac_values("unifac", AQUEOUS) | constants(uniquac_r=[2.11, None], uniquac_q=[1.97, None])
    mixed = liquid("uniquac", AQUEOUS, values, q1=1.5, b=-50)
    explicit = liquid("uniquac", AQUEOUS, r1=2.11, q1=1.5, r2=0.92, q2=1.4, b=-50)
    assert_allclose(ln_gamma(mixed, 330, 0.4, 0.6), ln_gamma(explicit, 330, 0.4, 0.6))


def test_uniquac_refuses_a_size_that_is_not_positive():
    with pytest.raises(PhaseDBError, match="q2 is 0"):
        liquid("uniquac", AQUEOUS, r=2, q1=2, q2=0, b=-50)


def test_unifac_mtbe_and_decane():
    assert_allclose(np.exp(ln_gamma(liquid("unifac", ETHER), 313.15, 0.5, 0.5)), [1.11982, 1.07821], atol=5e-6)


def test_group_parameters_go_before_the_table():
    kind, inputs = MODELS["unifac"], liquid_inputs("unifac", ETHER, **{"CH2O:CH2": -73})
    (a,) = kind.parameters
    assert {str(slot): kind.unstated(inputs, a, slot) for slot in kind.slots(inputs, a)} == {
        "CH2:CH2O": 251.5,
        "CH2O:CH2": -73,
    }
    edited = liquid("unifac", ETHER, {("interaction", "unifac", "CH2O", "CH2"): (-73, 0, 0)})
    assert_allclose(ln_gamma(kind.build(inputs), 313.15, 0.5, 0.5), ln_gamma(edited, 313.15, 0.5, 0.5))


@pytest.mark.parametrize("scheme", ["unifac", "unifac-lle", "unifac-dortmund"])
def test_missing_interactions_are_all_named_and_can_be_given(scheme):
    holes = {("interaction", scheme, "CH2", "CH2O"): None, ("interaction", scheme, "CH2O", "CH2"): None}
    with pytest.raises(MissingData) as refusal:
        liquid(scheme, ETHER, holes)
    assert refusal.value.gaps == (
        Gap(f"{scheme} interaction", "CH2:CH2O"),
        Gap(f"{scheme} interaction", "CH2O:CH2"),
    )
    kind = MODELS[scheme]
    assert (
        kind.unstated(liquid_inputs(scheme, ETHER, holes), kind.parameters[0], Slot("a", ("CH2", "CH2O"))) is None
    )
    given = liquid(scheme, ETHER, holes, **{"CH2:CH2O": 0, "CH2O:CH2": 0})
    assert given.h_excess(np.array([300.0]), np.full((2, 1), 0.5)) == pytest.approx(0, abs=1e-6)


def test_temperature_terms_in_a_table_of_the_original_scheme_are_used():
    with_terms = liquid("unifac", ETHER, {("interaction", "unifac", "CH2", "CH2O"): (100, 0.5, 0.001)})
    at_300 = liquid("unifac", ETHER, **{"CH2:CH2O": 100 + 150 + 90})
    assert_allclose(ln_gamma(with_terms, 300, 0.5, 0.5), ln_gamma(at_300, 300, 0.5, 0.5))


def test_undefined_and_incomplete_groups_are_all_named():
    values = groups("unifac", {"X": 1}, {"Y": 1}) | {("group", "unifac", "Y"): GroupDefinition("Y", r=1.0)}
    with pytest.raises(MissingData, match="definition for X; no unifac group q for Y"):
        liquid("unifac", ETHER, values)


@pytest.mark.parametrize("counts", [{}, {"C": 1}])
def test_a_molecule_without_area_is_refused(counts):
    with pytest.raises(MissingData, match="unifac groups for mtbe"):
        liquid("unifac", ETHER, groups("unifac", counts))


def test_mixtures_of_one_to_four_main_groups_stack():
    models = [liquid("unifac", names) for names in [("hexane", "decane"), ETHER, AQUEOUS, ("toluene", "ethanol")]]
    together = stack(models, [1] * 4).at(np.full(4, 320.0)).ln_gamma(np.full((2, 4), 0.5))
    assert_allclose(together.T, [ln_gamma(model, 320, 0.5, 0.5) for model in models], atol=1e-13)
