"""From the callers' rows to the models' columns and back, a cache-sized chunk at a time."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from phasedb.models.batched import Array, B, Index, Mask
from phasedb.solvers.results import Codes, Result, Status

CHUNK = 8192  # states of up to four components; fewer of more

# glibc hands freed memory back to the system, and faults it in again for the next temporary, unless it has seen
# a larger block freed (mallopt(3), M_MMAP_THRESHOLD). This one is never touched, so it costs no memory.
np.empty(30 * 2**20, np.uint8)

AnyResult = TypeVar("AnyResult", bound=Result)


def in_chunks(solver: Callable[..., AnyResult], model: B, *given: Array, size: int = CHUNK) -> AnyResult:
    """Call solver(model, *columns) on arrays given a row a state. Overflow gives NaN, and no warning."""
    n = len(given[0])
    count = min(max(1, round(n / size * max(1, given[-1][:1].size / 4) ** 2)), max(n, 1))
    chunks = [slice(n * k // count, n * (k + 1) // count) for k in range(count)]
    with np.errstate(all="ignore"):
        parts = [
            solver(
                model.take(chunk) if count > 1 else model, *(np.array(a[chunk].T, float, order="C") for a in given)
            )
            for chunk in chunks
        ]
    return type(parts[0]).joined(parts)


def narrowed(model: B, index: Index, n: int) -> B:
    """`model.take(index)`, without the copy if that would be all its n states."""
    return model if len(index) == n and (index[1:] > index[:-1]).all() else model.take(index)


def is_positive(value: Array) -> Mask:
    return (value > 0) & (value < np.inf)


def is_valid(x: Array, *conditions: Array) -> Mask:
    """Where the mole fractions are numbers, and temperatures and pressures are positive numbers."""
    valid = (x.min(0) >= 0) & (np.abs(x.sum(0) - 1) < 1e-6)
    for condition in conditions:
        valid &= is_positive(condition)
    return valid


def codes(n: int, *cases: tuple[Mask, Status]) -> Codes:
    """For each state the status of the first case that holds, or else OK."""
    code = np.zeros(n, np.int8)
    for where, status in reversed(cases):
        code[where] = status
    return code
