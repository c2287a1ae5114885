"""The Van Ness test: a model is fitted to the pressures, and must give both them and the vapour."""

from collections.abc import Sequence

import numpy as np

from phasedb.analysis.consistency import high_pressure, outliers
from phasedb.analysis.consistency.barker import BarkerFit, Freed
from phasedb.analysis.consistency.end_points import CERTAIN
from phasedb.analysis.consistency.outliers import Outlier
from phasedb.analysis.consistency.verdicts import Verdict, of_two, skipped
from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Index
from phasedb.models.inputs import Inputs
from phasedb.models.registry import Model

FEWEST_POINTS = 5
NO_VAPOR = f"y was measured at fewer than {FEWEST_POINTS} points"


def _verdict(p_ratio: Array, y_error: Array, model: str) -> Verdict:
    if np.isfinite(y_error).sum() < FEWEST_POINTS:
        return skipped("van-ness", NO_VAPOR)
    dp, dy = (100 * float(np.nanmean(np.abs(error))) for error in (p_ratio - 1, y_error))
    return of_two("van-ness", dp, dy, 1, f"the larger of dP in % and 100 dy, by {model}")


def by_nrtl(fit: BarkerFit, freed: Freed, index: Index) -> tuple[Verdict, list[Outlier]]:
    # A wrong vapour pressure bends the fit at that end, which would make outliers of sound points.
    smooth = freed.fit if (np.abs(freed.gaps) > CERTAIN * freed.errors).any() else fit
    binary, (P, y) = fit.binary, smooth.bubble_points()
    found = outliers.in_pressure(index, binary.P, np.log(binary.P / P), smooth.jacobian()[1])
    found += outliers.in_vapor(index, binary.x, binary.y, y)
    P, y = fit.bubble_points()
    return _verdict(P / binary.P, y - binary.y, "a five-parameter NRTL"), found


def by_equations(
    models: Sequence[Model], inputs: Inputs, points: Measurements, index: Index
) -> tuple[Verdict, list[Outlier]]:
    """By the first of these that passes, or else by the best."""
    x, measured = points.x[:, 0], points.y[:, 0]
    if np.isfinite(measured).sum() < FEWEST_POINTS:
        return skipped("van-ness", NO_VAPOR), []
    results = []
    for model in models:
        P, y = high_pressure.bubble_points(model, inputs, points)
        found = outliers.in_pressure(index, points.p, np.log(points.p / P), np.vander(x, 4))
        found += outliers.in_vapor(index, x, measured, y)
        results.append((_verdict(P / points.p, y - measured, model.name), found))
        if results[-1][0].status == "passed":
            break
    return max(results, key=lambda result: result[0].factor or 0)
