"""The activity coefficient of component 1 at infinite dilution."""

from phasedb.analysis.kinds.base import Calculated, Case, Method, Recipe, at_t_and_x
from phasedb.solvers import dispatch


def _coefficient(case: Case) -> Calculated:
    excess = dispatch.excess(case.system.liquid, case.points.t, case.points.x, case.points.p)
    return excess, {"gamma_inf": excess.gamma[:, 0]}


DILUTION = Method(_coefficient, "gamma_inf", given=None)
RECIPE = Recipe(lambda points, _: [(at_t_and_x(points), DILUTION)])
