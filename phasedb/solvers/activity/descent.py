"""Newton's method with backtracking, for the minima of many functions at once."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Batched, Mask

ROUNDING = 1e-12  # a value that rises by less has not risen


class Survey(NamedTuple):
    value: Array
    finished: Mask
    step: Array  # downhill


class Landscape(Batched, ABC):
    @abstractmethod
    def survey(self, point: Array) -> Survey: ...

    @abstractmethod
    def moved(self, point: Array, step: Array) -> Array: ...


class Minimum(NamedTuple):
    point: Array
    value: Array
    converged: Mask  # elsewhere the point is the lowest that was reached


def descend(landscape: Landscape, start: Array, iterations: int) -> Minimum:
    n = start.shape[-1]
    found = Minimum(start.copy(), np.full(n, np.nan), np.zeros(n, bool))
    index = np.arange(n)
    point, base, step, least = start, start, np.zeros_like(start), np.full(n, np.inf)
    for remaining in reversed(range(iterations if n else 0)):
        value, finished, proposal = landscape.survey(point)
        lower = value <= least + ROUNDING
        if lower.all():
            base, step, least = point, proposal, value
        else:
            base, step = np.where(lower, point, base), np.where(lower, proposal, step / 3)
            least = np.where(lower, value, least)
            finished = finished & lower
        leaving = finished | ~np.isfinite(least) | (remaining == 0)
        if leaving.any():
            left, staying = np.flatnonzero(leaving), np.flatnonzero(~leaving)
            done = index[left]
            found.point[..., done], found.value[done] = base.take(left, axis=-1), least[left]
            found.converged[done] = finished[left]
            if not len(staying):
                break
            base, step, least = (part.take(staying, axis=-1) for part in (base, step, least))
            index, landscape = index[staying], landscape.take(staying)
        point = landscape.moved(base, step)
    return found
