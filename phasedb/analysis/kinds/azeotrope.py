"""Azeotropes: the model's own that is nearest to the measured composition."""

from functools import partial

from phasedb.analysis.kinds.base import Calculated, Case, Method, Recipe
from phasedb.analysis.kinds.vle import at_t_or_p
from phasedb.analysis.series import is_isobaric
from phasedb.solvers import dispatch


def _nearest(sought: str, case: Case) -> Calculated:
    condition = case.points.t if sought == "p" else case.points.p
    found = dispatch.nearest_azeotrope(f"bubble_{sought}", case.system, condition, case.points.x)
    return found, {sought: getattr(found, sought), "x": found.x}


AZEOTROPES = Method(partial(_nearest, "p"), "p", "x"), Method(partial(_nearest, "t"), "t", "x")
RECIPE = Recipe(
    lambda points, _: at_t_or_p(points, is_isobaric(points), (points.x, AZEOTROPES)),
    "T or P, and the composition",
    vapor=True,
)
