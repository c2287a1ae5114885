"""A liquid's excess enthalpy."""

from phasedb.analysis.kinds.base import Calculated, Case, Method, Recipe, at_t_and_x
from phasedb.solvers import dispatch


def _enthalpy(case: Case) -> Calculated:
    excess = dispatch.excess(case.system.liquid, case.points.t, case.points.x, case.points.p)
    return excess, {"he": excess.he}


ENTHALPY = Method(_enthalpy, "he")
RECIPE = Recipe(lambda points, _: [(at_t_and_x(points), ENTHALPY)], one_liquid=True)
