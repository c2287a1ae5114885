"""A mixture for every registered activity model. Parameters are synthetic, and depend on the compounds alone."""

from zlib import crc32

import numpy as np

from phasedb.models.parameters import Scope
from tests.support import ACTIVITY_MODELS as MODELS
from tests.support import constants, liquid_inputs

COMPOUNDS = ("ethanol", "acetone", "toluene", "water", "hexane", "ethyl acetate")

# The range of each synthetic value. A parameter that is not listed keeps its default.
_RANGES = {
    "ideal": {},
    "regular-solution": {"l": (-0.05, 0.05)},
    "wilson": {"r": (-500, 4000), "c": (1.2, 1.4)},
    "wilson-solubility": {"eps": (-0.05, 0.1), "z": (2, 4)},
    "nagatani": {"r": (-500, 4000)},
    "nishimura": {"r": (-500, 4000), "beta": (0.4, 0.8)},
    "higashiuchi": {"r": (-500, 4000), "d": (0.2, 0.6)},
    "nrtl": {"a": (-1, 1), "b": (-100, 600), "alpha": (0.2, 0.47)},
    "uniquac": {"a": (-0.5, 0.5), "b": (-300, 100)},
    "unifac": {},
    "unifac-lle": {},
    "unifac-dortmund": {},
    "unifac-2": {},
    "unifac-dortmund-2": {},
    "unifac-nist": {},
    "learned": {},
}
_CONSTANTS = {
    "v25_m3_mol": (60e-6, 110e-6),
    "vb_m3_mol": (110e-6, 120e-6),
    "delta25_sqrt_pa": (14e3, 22e3),
    "tb_k": (360, 420),
    "uniquac_r": (1, 5),
    "uniquac_q": (1, 4),
}


def _draw(bounds, *labels):
    return np.random.default_rng(crc32(repr(labels).encode())).uniform(*bounds)


def synthetic_inputs(model, names):
    values = constants(**{key: [_draw(span, key, name) for name in names] for key, span in _CONSTANTS.items()})
    for parameter in MODELS[model].parameters:
        if span := _RANGES[model].get(parameter.name):
            for slot in parameter.slots(len(names)):
                pair = [names[i] for i in slot.at]
                labels = pair if parameter.scope is Scope.DIRECTED else sorted(pair)
                twins = len(set(pair)) < len(pair)
                values["parameter", slot.name, *slot.at] = 0.0 if twins else _draw(span, slot.name, *labels)
    return liquid_inputs(model, names, values)


def synthetic(model, names):
    return MODELS[model].build(synthetic_inputs(model, names))


def states(n_components, n=7, seed=0):
    """Temperatures (n,) and compositions (c, n) away from the edges."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(0.05, 1, (n_components, n))
    return rng.uniform(280, 370, n), x / x.sum(0)


def column(*values):
    return np.array(values, dtype=float)[:, None]


def ln_gamma(model, T, *x):
    """Of one state."""
    return model.at(np.array([T], dtype=float)).ln_gamma(column(*x))[:, 0]
