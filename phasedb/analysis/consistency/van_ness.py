"""The Van Ness test: a model is fitted to the pressures, and must give both them and the vapour."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phasedb.analysis.consistency import outliers
from phasedb.analysis.consistency.barker import BarkerFit
from phasedb.analysis.consistency.outliers import Outlier
from phasedb.analysis.consistency.verdicts import Verdict, of_two, skipped
from phasedb.analysis.regression import Options, Sample, regress
from phasedb.errors import PhaseDBError
from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Index
from phasedb.models.inputs import Inputs
from phasedb.models.registry import Model
from phasedb.solvers import dispatch

FEWEST_POINTS = 5
NO_VAPOR = f"y was measured at fewer than {FEWEST_POINTS} points"
# With the parameters that are varied. The second follows the stored vapour pressures, and suits polar mixtures.
EQUATIONS = {Model("pr", "adachi-sugie"): ("l", "m"), Model("cubic", "huron-vidal"): ("b", "alpha")}
MOST_UNANSWERED = 0.25  # of the points; an equation seldom has the mixture's critical point in the right place


def _verdict(p_ratio: Array, y_error: Array, model: str) -> Verdict:
    if np.isfinite(y_error).sum() < FEWEST_POINTS:
        return skipped("van-ness", NO_VAPOR)
    dp, dy = (100 * float(np.nanmean(np.abs(error))) for error in (p_ratio - 1, y_error))
    return of_two("van-ness", dp, dy, 1, f"the larger of dP in % and 100 dy, by {model}")


def by_nrtl(fit: BarkerFit, index: Index) -> tuple[Verdict, list[Outlier]]:
    binary, (P, y) = fit.binary, fit.bubble_points()
    found = outliers.in_pressure(index, binary.P, np.log(binary.P / P), fit.jacobian()[1][:, :5])
    found += outliers.in_vapor(index, binary.x, binary.y, y)
    return _verdict(P / binary.P, y - binary.y, "a five-parameter NRTL"), found


def _by_equation(
    model: Model, inputs: Inputs, points: Measurements, index: Index
) -> tuple[Verdict, list[Outlier]]:
    sample = Sample("", "vle", points, inputs, (0, 1))
    try:
        fluid = model.build(regress(model, [sample], Options(EQUATIONS[model], folds=0)).inputs(sample))
    except PhaseDBError as refusal:
        return skipped("van-ness", str(refusal)), []
    bubble = dispatch.saturation("bubble_p", fluid, points.t, points.x, stability=False)
    if (unanswered := int((~bubble.ok).sum())) > min(MOST_UNANSWERED * len(points), len(points) - FEWEST_POINTS):
        return skipped("van-ness", f"{model.name} has no bubble point at {unanswered} of the compositions"), []
    P, y = (np.where(bubble.ok, values, np.nan) for values in (bubble.p, bubble.y[:, 0]))
    x, measured = points.x[:, 0], points.y[:, 0]
    found = outliers.in_pressure(index, points.p, np.log(points.p / P), np.vander(x, 4))
    found += outliers.in_vapor(index, x, measured, y)
    name = model.name + (f", which has no answer at {unanswered} points" if unanswered else "")
    return _verdict(P / points.p, y - measured, name), found


def by_equations(
    models: Sequence[Model], inputs: Inputs, points: Measurements, index: Index
) -> tuple[Verdict, list[Outlier]]:
    """By the first of these that passes, or else by the best."""
    if np.isfinite(points.y[:, 0]).sum() < FEWEST_POINTS:
        return skipped("van-ness", NO_VAPOR), []
    results = []
    for model in models:
        results.append(_by_equation(model, inputs, points, index))
        if results[-1][0].status == "passed":
            break
    return max(results, key=lambda result: result[0].factor or 0)
