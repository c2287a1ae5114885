"""An equation of state fitted to a binary's pressures.

A bubble point for every trial is slow near a critical point. So the error in pressure is taken from one Newton
step at the measured state, which by the Gibbs-Duhem equation does not depend on a small error in y.
"""

from dataclasses import replace
from itertools import product
from typing import cast

import numpy as np

from phasedb.analysis.regression.mixtures import repeated
from phasedb.analysis.regression.optimisers import Box, levenberg_marquardt
from phasedb.analysis.regression.residuals import bounded
from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Index, stack
from phasedb.models.eos.fluid import CubicFluid
from phasedb.models.eos.mixing import MIXING_RULES
from phasedb.models.fluids import FluidIsotherm
from phasedb.models.inputs import Inputs
from phasedb.models.registry import Model
from phasedb.solvers import dispatch

# With the parameters that are varied, and their scales. The second follows the stored vapour pressures.
EQUATIONS = {
    Model("pr", "adachi-sugie"): {"l": 0.1, "m": 0.1},
    Model("cubic", "huron-vidal"): {"b": 300.0, "alpha": 0.1},
}
PULL = 0.05  # towards the first start, in % of pressure for one scale
SMALLEST_SLOPE = 0.05  # the difference in Z between the phases, which vanishes at a critical point
FAR_OFF = 0.02  # in y
_STEP = 1e-4  # in ln P
_TRACE = 1e-9


def _one_step(fluid: FluidIsotherm, P: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """ln(P calculated/P), and y1 calculated, from the fugacities at a state."""
    liquid, vapor = (np.clip([z, 1 - z], _TRACE, 1) for z in (x, y))
    at, above = (
        np.log(liquid / vapor) + fluid.phase(p, liquid, True).ln_phi - fluid.phase(p, vapor, False).ln_phi
        for p in (P, P * np.exp(_STEP))
    )
    slope = np.maximum((vapor * (at - above)).sum(0) / _STEP, SMALLEST_SLOPE)
    stepped = vapor * np.exp(at)
    return (vapor * at).sum(0) / slope, stepped[0] / stepped.sum(0)


def bubble_points(model: Model, inputs: Inputs, points: Measurements) -> tuple[Array, Array]:
    """P and y1 by the fitted equation. Past its critical point, or with no bubble point, by the one step."""
    scales = EQUATIONS[model]
    varied = [(p, slot) for p in model.parameters if p.name in scales for slot in p.slots(2)]
    box = Box(*np.array([(*p.bounds, scales[p.name]) for p, _ in varied], dtype=float).T[:3])
    starts = np.array(list(product(*(p.starts for p, _ in varied))), dtype=float)

    def with_values(values: Array) -> Inputs:
        slots = (slot for _, slot in varied)
        return inputs.overridden(dict(zip(slots, values.tolist(), strict=True)), model.parameters)

    isotherm = cast(CubicFluid, model.build(with_values(starts[0]))).at(points.t)
    x, y = points.x[:, 0], points.y[:, 0]

    def residuals(trials: Array, _: Index) -> Array:
        known = np.flatnonzero(np.isfinite(y))
        trial, point = repeated(len(trials), len(known))
        at = known[point]
        rules = [MIXING_RULES[model.modifier].build(with_values(values)) for values in trials]
        fluid = replace(isotherm.take(at), rule=stack(rules, [1] * len(rules)).take(trial))
        errors = 100 * _one_step(fluid, points.p[at], x[at], y[at])[0].reshape(len(trials), -1)
        return np.hstack([bounded(errors), PULL * (trials - starts[0]) / box.scale])

    values = starts[[(residuals(starts, np.arange(0)) ** 2).sum(1).argmin()]]
    for _ in range(2):  # the second time at the calculated vapour, in case the measured one is far off
        values = levenberg_marquardt(residuals, values, box).values
        fitted = cast(CubicFluid, model.build(with_values(values[0])))
        bubble = dispatch.saturation("bubble_p", fitted, points.t, points.x, stability=False)
        if not (bubble.ok & (np.abs(bubble.y[:, 0] - y) > FAR_OFF)).any():
            break
        y = np.where(bubble.ok, bubble.y[:, 0], y)
    ln_ratio, stepped = _one_step(fitted.at(points.t), points.p, x, points.y[:, 0])
    P = points.p * np.exp(np.clip(ln_ratio, -5, 5))
    return np.where(bubble.ok, bubble.p, P), np.where(bubble.ok, bubble.y[:, 0], stepped)
