"""Intervals of what is calculated from fitted parameters or a trained model, by linear propagation."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Slot
from phasedb.models.scatter import Scatter

STEP = 1e-3  # of a standard deviation


class Spread(NamedTuple):
    """Fitted slots and their covariance, scaled so that one standard deviation is half the 95 % interval."""

    slots: tuple[Slot, ...]
    covariance: tuple[tuple[float, ...], ...]


def half_widths(calculate: Callable[[Inputs], Array], inputs: Inputs, spread: Spread) -> Array:
    """Half the 95 % interval of each value that `calculate` returns."""
    values = np.array([inputs.stated(slot) for slot in spread.slots], dtype=float)
    covariance = np.array(spread.covariance)
    scale = np.sqrt(np.diag(covariance)) + 1e-300
    # Along the principal axes the effects add in squares, so nothing cancels however correlated the slots are.
    variances, axes = np.linalg.eigh(covariance / scale / scale[:, None])
    shifts = STEP * scale * (axes * np.sqrt(np.maximum(variances, 0))).T

    def at(shifted: Array) -> Array:
        overrides = {**inputs.overrides, **dict(zip(spread.slots, shifted.tolist(), strict=True))}
        return calculate(replace(inputs, overrides=overrides))

    return np.sqrt(sum(((at(values + shift) - at(values - shift)) / (2 * STEP)) ** 2 for shift in shifts))


def scattered(calculate: Callable[[Any, Array], Array], scatter: Scatter) -> Array:
    """Half the interval of each value that `calculate` returns for a liquid and a change in ln psat."""
    middle = calculate(scatter.liquid, np.zeros((len(scatter.psat_sources), 1)))
    return np.sqrt(sum(((calculate(*shift) - middle) / STEP) ** 2 for shift in scatter.shifts(STEP)))
