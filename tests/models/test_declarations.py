"""What each registered model says about itself is true."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.errors import MissingData
from phasedb.models.batched import combined
from phasedb.models.parameters import lacking
from phasedb.models.registry import MODELS, Model, modifiers
from tests.eos_support import synthetic_inputs as fluid_inputs
from tests.models.cases import COMPOUNDS, synthetic_inputs

EVERY = [
    Model(name, modifier)
    for name, declared in MODELS.items()
    for modifier in ["", *([] if declared.takes_vapor_model else modifiers(name))]
]

pytestmark = pytest.mark.parametrize("model", EVERY, ids=lambda model: model.name)


def inputs_of(model):
    if model.has_volume:
        return fluid_inputs(model.name, ["ethane", "propane", "butane"])
    return synthetic_inputs(model.name, COMPOUNDS[:3])


def test_the_built_model_has_volumes_as_declared(model):
    liquid = model.build_liquid(inputs_of(model))
    assert liquid.has_volume == model.has_volume == hasattr(liquid.at(np.array([300.0])), "volume")


def test_parameters_that_are_declared_linear_are_so_together(model):
    """A fit derives its trial models from this."""
    inputs, random = inputs_of(model), np.random.default_rng(0)
    declared = {slot: p for p in model.parameters if p.linear for slot in model.declared.slots(inputs, p)}
    for form in {p.form for p in declared.values()} or {""}:
        slots = [slot for slot, p in declared.items() if p.form in ("", form)]
        first, second = random.uniform(-3, 3, (2, len(slots)))
        built = [
            model.build_liquid(inputs.overridden(dict(zip(slots, values, strict=True)), model.parameters))
            for values in (first, second, 0.3 * first + 0.7 * second)
        ]
        assert len({each.structure() for each in built}) == 1
        combined(lambda a, b, between: assert_allclose(between, 0.3 * a + 0.7 * b, rtol=1e-12, atol=1e-14), built)


def test_a_pair_lacks_nothing_exactly_where_the_model_can_be_built(model):
    inputs = inputs_of(model)
    declared = {s: p for p in model.parameters if p.of_pairs for s in p.slots(3) if set(s.at) == {0, 2}}
    for given in (slots for n in range(len(declared) + 1) for slots in combinations(declared, n)):
        forms = {(slot.at, declared[slot].form) for slot in given if declared[slot].form}
        if len(forms) > len(dict(forms)):
            continue  # one value in two forms
        values = dict.fromkeys(declared) | dict.fromkeys(given, 0.3)
        try:
            model.build_liquid(replace(inputs, overrides=values))
        except MissingData:
            assert lacking(model.parameters, given, (2, 0))
        else:
            assert not lacking(model.parameters, given, (2, 0))
