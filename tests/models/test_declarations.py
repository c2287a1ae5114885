"""What each registered model says about itself is true."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.models.batched import combined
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
