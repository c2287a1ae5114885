"""What holds for every registered activity model."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from phasedb.errors import MissingData
from phasedb.models.batched import stack
from phasedb.models.parameters import parse_key
from phasedb.physics import R
from tests.models.cases import COMPOUNDS, ln_gamma, states, synthetic, synthetic_inputs
from tests.support import ACTIVITY_MODELS as MODELS
from tests.support import make_inputs

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.parametrize("name", MODELS)]

TERNARY = COMPOUNDS[:3]
# Their alpha_ij depends on x_j, which halves when j is split in two.
NOT_SPLITTABLE = ("nagatani", "nishimura", "higashiuchi")


def by_moles(function, x, step=1e-5):
    """The derivatives of function(moles) by each component's moles."""
    shifts = step * np.eye(len(x))[:, :, None]
    return np.array([(function(x + shift) - function(x - shift)) / (2 * step) for shift in shifts])


@pytest.mark.parametrize("c", [2, 3, 6])
def test_ln_gamma_is_the_derivative_of_the_excess_gibbs_energy(name, c):
    T, x = states(c)
    isotherm = synthetic(name, COMPOUNDS[:c]).at(T)
    derivative = by_moles(lambda moles: moles.sum(0) * isotherm.g_excess(moles / moles.sum(0)), x)
    assert_allclose(isotherm.ln_gamma(x), derivative, atol=1e-7)


def test_gibbs_duhem(name):
    T, x = states(4)
    isotherm = synthetic(name, COMPOUNDS[:4]).at(T)
    slopes = by_moles(lambda moles: isotherm.ln_gamma(moles / moles.sum(0)), x)
    assert_allclose((x * slopes).sum(1), 0, atol=1e-7)


@given(amounts=st.lists(st.floats(0, 1), min_size=4, max_size=4).filter(any), T=st.floats(200, 600))
def test_ln_gamma_sums_to_the_excess_gibbs_energy_anywhere(name, amounts, T):
    x = np.array(amounts)[:, None] / sum(amounts)
    isotherm = synthetic(name, COMPOUNDS[:4]).at(np.array([T]))
    assert_allclose((x * isotherm.ln_gamma(x)).sum(0), isotherm.g_excess(x), atol=1e-12, equal_nan=False)


def test_reversed_order(name):
    T, x = states(4)
    forward, backward = synthetic(name, COMPOUNDS[:4]), synthetic(name, COMPOUNDS[3::-1])
    assert_allclose(backward.at(T).ln_gamma(x[::-1])[::-1], forward.at(T).ln_gamma(x), atol=1e-12)


def test_an_absent_component_changes_nothing_and_is_at_infinite_dilution(name):
    ternary = synthetic(name, TERNARY)
    edge = ln_gamma(ternary, 320, 0.3, 0.7, 0)
    assert_allclose(edge[:2], ln_gamma(synthetic(name, TERNARY[:2]), 320, 0.3, 0.7), atol=1e-12)
    assert_allclose(edge, ln_gamma(ternary, 320, 0.3, 0.7 - 1e-10, 1e-10), atol=1e-7, equal_nan=False)


def test_a_pure_liquid_is_ideal(name):
    corners = synthetic(name, TERNARY).at(np.array([320.0])).ln_gamma(np.eye(3))
    assert np.isfinite(corners).all()
    assert_allclose(np.diag(corners), 0, atol=1e-12)
    assert_allclose(ln_gamma(synthetic(name, TERNARY[:1]), 320, 1), 0, atol=1e-12)


def test_a_component_split_in_two(name):
    whole = ln_gamma(synthetic(name, TERNARY), 320, 0.2, 0.3, 0.5)
    split = ln_gamma(synthetic(name, (*TERNARY, TERNARY[2])), 320, 0.2, 0.3, 0.1, 0.4)
    assert np.allclose(split, whole[[0, 1, 2, 2]], rtol=0, atol=1e-12) == (name not in NOT_SPLITTABLE)


def test_stacked_and_taken_models_equal_separate_ones(name):
    mixtures = [("ethanol", "water"), ("hexane", "toluene"), ("acetone", "hexane")]
    models, counts = [synthetic(name, names) for names in mixtures], [2, 1, 4]
    assert len({model.structure() for model in models}) == 1
    T, x = states(2)
    owners = np.repeat(range(3), counts)
    separate = np.array([ln_gamma(models[k], T[i], *x[:, i]) for i, k in enumerate(owners)]).T
    stacked = stack(models, counts)
    assert_allclose(stacked.at(T).ln_gamma(x), separate, atol=1e-12)
    assert_allclose(stacked.at(T).g_excess(x), (x * separate).sum(0), atol=1e-12)
    assert_allclose(stacked.at(T[:1]).ln_gamma(x), stacked.at(np.full(7, T[0])).ln_gamma(x), atol=1e-12)
    for index in (np.array([6, 0, 2]), np.array([2]), owners == 2, slice(1, 3), slice(0, 0)):
        assert_allclose(stacked.take(index).at(T[index]).ln_gamma(x[:, index]), separate[:, index], atol=1e-12)
        assert_allclose(stacked.at(T).take(index).ln_gamma(x[:, index]), separate[:, index], atol=1e-12)


def test_one_temperature_serves_all_states_and_no_states_give_no_rows(name):
    model, (_, x) = synthetic(name, TERNARY), states(3)
    assert_allclose(model.at(np.array([300.0])).ln_gamma(x), model.at(np.full(7, 300.0)).ln_gamma(x), atol=1e-12)
    assert model.at(np.empty(0)).ln_gamma(np.empty((3, 0))).shape == (3, 0)


def test_excess_enthalpy_follows_from_the_activity_coefficients(name):
    model, (T, x) = synthetic(name, TERNARY), states(3)
    slope = (model.at(T + 1e-3).ln_gamma(x) - model.at(T - 1e-3).ln_gamma(x)) / 2e-3
    assert_allclose(model.h_excess(T, x), -R * T**2 * (x * slope).sum(0), atol=1e-4)


def test_a_model_can_be_sent_to_a_worker(name):
    model = synthetic(name, TERNARY)
    assert_allclose(
        ln_gamma(pickle.loads(pickle.dumps(model)), 300, 0.2, 0.3, 0.5), ln_gamma(model, 300, 0.2, 0.3, 0.5)
    )


@pytest.mark.parametrize("c", [2, 3])
def test_every_slot_can_be_named_holds_its_current_value_and_has_an_effect(name, c):
    kind, inputs, (T, x) = MODELS[name], synthetic_inputs(name, COMPOUNDS[:c]), states(c)
    before = kind.build(inputs).at(T).ln_gamma(x)

    def changed(slot, value):
        return kind.build(inputs.overridden({slot: value}, kind.parameters)).at(T).ln_gamma(x)

    for slot in (slot for parameter in kind.parameters for slot in kind.slots(inputs, parameter)):
        parsed = parse_key(str(slot), kind.parameters, c)
        assert parsed.slots == (slot,)
        if (value := kind.unstated(inputs, parsed.parameter, slot)) is not None:
            assert_allclose(changed(slot, value), before, atol=1e-12)
        other = parsed.parameter.starts[0] if value is None else value * 0.9 + 0.01
        assert np.abs(changed(slot, other) - before).max() > 1e-9


def test_starts_lie_within_the_bounds(name):
    assert MODELS[name].reference
    for parameter in MODELS[name].parameters:
        assert all(parameter.bounds[0] < start < parameter.bounds[1] for start in parameter.starts)


def test_nothing_is_assumed_about_unknown_compounds(name):
    inputs = make_inputs(("first", "second"))
    if name == "ideal":
        assert not ln_gamma(MODELS[name].build(inputs), 300, 0.5, 0.5).any()
    else:
        with pytest.raises(MissingData, match=r"first.*second"):
            MODELS[name].build(inputs)


def test_what_a_model_read_is_enough_to_build_it_again(name):
    inputs, read = synthetic_inputs(name, TERNARY), {}

    class Recorder:
        def get(self, key):
            return read.setdefault(key, inputs.values.get(key))

    first = MODELS[name].build(replace(inputs, values=Recorder()))
    again = MODELS[name].build(replace(inputs, values=read))
    assert (ln_gamma(first, 300, 0.2, 0.3, 0.5) == ln_gamma(again, 300, 0.2, 0.3, 0.5)).all()
