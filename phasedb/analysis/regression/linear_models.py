"""Trial models without building each. Most models keep their parameters as they are, or as linear functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from typing import Any, Generic

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.models.batched import Array, B, Batched, Index

ROUNDING = 1e-11  # relative to an array's largest value


def _arrays(value: Any) -> Iterator[Array]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, Batched | tuple):
        for part in value if isinstance(value, tuple) else vars(value).values():
            yield from _arrays(part)


def _with_arrays(value: Any, arrays: Iterator[Array]) -> Any:
    if isinstance(value, np.ndarray):
        return next(arrays)
    if isinstance(value, tuple):
        return tuple(_with_arrays(part, arrays) for part in value)
    if isinstance(value, Batched):
        value = copy(value)
        vars(value).update({name: _with_arrays(part, arrays) for name, part in vars(value).items()})
    return value


class LinearModels(Generic[B]):
    def __init__(self, build: Callable[[Array], B], origin: Array, steps: Array) -> None:
        self._origin, self._steps, self._model = origin, steps, build(origin)
        moved = [list(_arrays(build(values))) for values in origin + np.diag(steps)]
        self._parts = []
        for k, base in enumerate(_arrays(self._model)):
            changes = np.concatenate([arrays[k] for arrays in moved], axis=-1)
            self._parts.append((base, None if (changes == base).all() else changes - base))

    def __call__(self, trials: Array, which: Index) -> B:
        """A stacked model whose k-th state has the values trials[which[k]]."""
        shares = ((trials - self._origin) / self._steps).T
        arrays = (
            base if slopes is None else (base + slopes @ shares).take(which, -1) for base, slopes in self._parts
        )
        return _with_arrays(self._model, arrays)


def linear_models(build: Callable[[Array], B], origin: Array, steps: Array) -> LinearModels[B] | None:
    """None unless the models that they give are the built ones, far off on either side."""
    try:
        linear = LinearModels(build, origin, steps)
        for sign in (-1, 1):
            values = origin + sign * steps * np.linspace(2.3, 3.7, len(steps))
            built, derived = build(values), linear(values[None], np.zeros(1, dtype=np.intp))
            pairs = zip(_arrays(built), _arrays(derived), strict=True)
            if built.structure() != derived.structure() or not all(
                ((a == b) | (np.abs(a - b) <= ROUNDING * np.abs(a).max(initial=0))).all() for a, b in pairs
            ):
                return None
    except PhaseDBError:
        return None
    return linear
