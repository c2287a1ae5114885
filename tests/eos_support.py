"""Equations of state for tests, made without a database."""

from phasedb.models import eos
from tests.support import constants, make_inputs

# Tc in K, Pc in Pa and the acentric factor, rounded, as the reference values of the tests assume them.
CRITICAL = {
    "acetone": (508.1, 4.7e6, 0.307), "butane": (425.12, 3.796e6, 0.2), "carbon dioxide": (304.12, 7.374e6, 0.225),
    "decane": (617.7, 2.11e6, 0.49), "ethane": (305.32, 4.872e6, 0.099), "hexane": (507.6, 3.025e6, 0.3),
    "hydrogen": (33.19, 1.313e6, -0.216), "methane": (190.564, 4.599e6, 0.011), "methanol": (512.64, 8.097e6, 0.565),
    "propane": (369.83, 4.248e6, 0.152), "water": (647.096, 22.064e6, 0.3443),
}  # fmt: skip


def fluid(model, names, values=None, **settings):
    """fluid("pr+adachi-sugie", ["acetone", "water"], l12=-0.15, m12=0.05)"""
    equation, _, rule = model.partition("+")
    tc, pc, omega = zip(*(CRITICAL[name] for name in names), strict=True)
    values = constants(tc_k=tc, pc_pa=pc, omega=omega) | (values or {})
    return eos.build(equation, rule, make_inputs(names, values, eos.parameters(equation, rule), **settings))
