"""A pure liquid's vapour pressure."""

import numpy as np

from phasedb.analysis.kinds.base import Calculated, Case, Method, Recipe, at_t_and_x
from phasedb.solvers import dispatch


def _pressure(case: Case) -> Calculated:
    pure = dispatch.saturation(
        "bubble_p", case.system, case.points.t, np.ones_like(case.points.x), stability=False
    )
    return pure, {"p": pure.p}


VAPOR_PRESSURE = Method(_pressure, "p", given=None)
RECIPE = Recipe(lambda points, _: [(at_t_and_x(points), VAPOR_PRESSURE)], "T", vapor=True)
