"""Equations of state for tests, made without a database."""

from functools import cache

import numpy as np

from phasedb.models import registry
from phasedb.models.eos.mixing import MIXING_RULES
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.registry import parse_model
from phasedb.solvers import dispatch
from phasedb.solvers.eos import bubble_p
from tests.support import constants, make_inputs

# Tc in K, Pc in Pa and the acentric factor, rounded, as the reference values of the tests assume them.
CRITICAL = {
    "acetone": (508.1, 4.7e6, 0.307),
    "butane": (425.12, 3.796e6, 0.2),
    "carbon dioxide": (304.12, 7.374e6, 0.225),
    "decane": (617.7, 2.11e6, 0.49),
    "ethane": (305.32, 4.872e6, 0.099),
    "hexane": (507.6, 3.025e6, 0.3),
    "hydrogen": (33.19, 1.313e6, -0.216),
    "methane": (190.564, 4.599e6, 0.011),
    "methanol": (512.64, 8.097e6, 0.565),
    "propane": (369.83, 4.248e6, 0.152),
    "water": (647.096, 22.064e6, 0.3443),
}


def fluid(model, names, values=None, **settings):
    """fluid("pr+adachi-sugie", ["acetone", "water"], l12=-0.15, m12=0.05)"""
    return parse_model(model).build(fluid_inputs(model, names, values, **settings))


def fluid_inputs(model, names, values=None, **settings):
    tc, pc, omega = zip(*(CRITICAL[name] for name in names), strict=True)
    values = constants(tc_k=tc, pc_pa=pc, omega=omega) | (values or {})
    return make_inputs(names, values, parse_model(model).parameters, **settings)


def ln_phi(model, T, P, x, phase):
    """(n, c), on the root that `phase` names."""
    with np.errstate(all="ignore"):
        return model.at(T).phase(P, x.T, dispatch.ROOTS[phase]).ln_phi.T


def binary(*x1):
    x1 = np.hstack(x1).astype(float)
    return np.column_stack([x1, 1 - x1])


def every(value, x):
    """One value for each row of x."""
    return np.full(len(x), value, dtype=float)


def pr_vapor_pressures(names):
    """Synthetic stored curves for `cubic`: Wagner equations fitted to the vapour pressures of `pr`."""
    return {("psat", i): _wagner_fit(name) for i, name in enumerate(names)}


@cache
def _wagner_fit(name):
    tc, pc, _ = CRITICAL[name]
    tau = np.linspace(0.005, 0.6, 40)
    p = bubble_p(fluid("pr", [name]), tc * (1 - tau), np.ones((40, 1))).p
    terms = tau[:, None] ** [1, 1.5, 2.5, 5] / (1 - tau[:, None])
    return PsatCorrelation("wagner25", (*np.linalg.lstsq(terms, np.log(p / pc))[0], tc, pc), 0.4 * tc, tc)


EQUATIONS = [name for name, model in registry.MODELS.items() if model.modifiers is MIXING_RULES]
MODELS = [f"{equation}+{rule}".rstrip("+") for equation in EQUATIONS for rule in MIXING_RULES]


def synthetic(model, names):
    return parse_model(model).build(synthetic_inputs(model, names))


def synthetic_inputs(model, names):
    """Any model, with made-up parameters that depend on the compounds and not on their order."""
    omega = [CRITICAL[name][2] for name in names]
    of_one = {
        "omega_ac": lambda w: 0.41 + 0.1 * w, "shift": lambda w: 0.02 * w, "omega_a": lambda w: 0.45 + 0.02 * w,
        "omega_b": lambda w: 0.08 - 0.01 * w, "omega_c": lambda w: 0.081 - 0.012 * w,
        "omega_d": lambda w: 0.03 + 0.01 * w, "omega_e": lambda w: 0.18 + 0.05 * w,
        "kappa": lambda w: 0.4 + 1.4 * w,
    }  # fmt: skip
    of_two = {
        "l": lambda v, w: 0.2 * abs(v - w), "m": lambda v, w: 0.1 * (v - w), "a": lambda v, w: 0.3 * (v - w),
        "b": lambda v, w: 500 * abs(v - w) + 100 * (v - w), "alpha": lambda v, w: 0.2 + 0.3 * (v + w),
        "c": lambda v, w: 2 * abs(v - w) + (v - w), "z": lambda v, w: 1 + 0.5 * (v - w),
    }  # fmt: skip
    values = pr_vapor_pressures(names) if model.startswith("cubic") else {}
    for parameter in parse_model(model).parameters:
        for slot in parameter.slots(len(names)):
            values["parameter", slot.name, *slot.at] = (of_one | of_two)[slot.name](*(omega[i] for i in slot.at))
    return fluid_inputs(model, names, values)


def lowest_distance(model, T, P, x, phase):
    """For each state of a binary, the least tangent-plane distance on a dense grid of compositions."""
    grid = binary(1 / (1 + np.exp(-np.linspace(-14, 14, 561))))
    planes = np.log(np.maximum(x, 1e-300)) + ln_phi(model, T, P, x, phase)
    trials = np.tile(grid, (len(x), 1))
    potentials = np.log(trials) + ln_phi(model, T.repeat(len(grid)), P.repeat(len(grid)), trials, "stable")
    return (grid * (potentials.reshape(-1, *grid.shape) - planes[:, None])).sum(2).min(1)
