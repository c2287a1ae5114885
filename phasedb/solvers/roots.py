"""Roots of many equations at once.

A residual function gets the unknowns of the states that are still iterating, and those states' indices.
A state's iterates depend on that state alone. Callers silence NumPy's floating-point warnings.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from phasedb.models.batched import Array, Index
from phasedb.solvers.batches import kept
from phasedb.solvers.linear import solve

SECANT_ITERATIONS = 60
SECANT_MISSES = 6  # points without a value, before a state is given up
NEWTON_ITERATIONS = 40
SMALLEST_DAMPING = 1e-3

Residual: TypeAlias = Callable[[Array, Index], Array]


def secant(
    residual: Residual,
    start: Array,
    slope: Array,
    low: Array,
    high: Array,
    max_step: float,
    tolerance: float,
    iterations: int = SECANT_ITERATIONS,
) -> Array:
    """A root between `low` and `high` of a function that slopes roughly as given; NaN where none was found.

    Each value narrows the interval, and a step that would leave it bisects instead. The last call of
    `residual` for a state is at its root, so the caller may keep what that call worked out.
    `max_step` is relative for unknowns beyond 1.
    """
    root = np.full(len(start), np.nan)
    index = np.arange(len(start))
    v, last_v, last_f, misses = start, root.copy(), root.copy(), np.zeros(len(start))
    for _ in range(iterations):
        if not len(index):
            break
        f = residual(v, index)
        solved, finite = np.abs(f) < tolerance, np.isfinite(f)
        root[index[solved]] = v[solved]
        chord = (f - last_f) / (v - last_v)
        # Where the function runs the wrong way, go on with longer steps.
        slope = np.where(chord * slope > 0, chord, np.where(np.isfinite(chord), slope / 3, slope))
        reach = max_step * np.maximum(np.abs(v), 1)
        step = np.minimum(np.maximum(-f / slope, -reach), reach)
        # Where the function has no value, turn back towards the last point that had one.
        upward = np.where(finite, step > 0, last_v > v)
        low, high = np.where(upward, v, low), np.where(upward, high, v)
        last_v, last_f = np.where(finite, v, last_v), np.where(finite, f, last_f)
        v = last_v + step
        v = np.where((v > low) & (v < high), v, (low + high) / 2)
        misses += ~finite
        going = ~solved & np.isfinite(last_v) & (misses < SECANT_MISSES) & (high - low > 1e-15 * np.abs(v))
        if not going.all():
            index, v, last_v, last_f, slope, low, high, misses = (
                part[going] for part in (index, v, last_v, last_f, slope, low, high, misses)
            )
    return root


def newton(residual: Residual, start: Array, max_step: float, tolerance: float, difference: float = 1e-7) -> Array:
    """Roots (m, n) of m equations by damped Newton steps on finite differences; NaN where none was found."""
    size, n = start.shape
    root = np.full((size, n), np.nan)
    index = np.arange(n)
    offsets = difference * np.eye(size, size + 1, 1)[:, :, None]
    base, step, damping, least = start, np.zeros((size, n)), np.ones(n), np.full(n, np.inf)
    for _ in range(NEWTON_ITERATIONS):
        if not len(index):
            break
        v = base + damping * step
        f = residual((v[:, None] + offsets).reshape(size, -1), np.tile(index, size + 1)).reshape(
            size, size + 1, -1
        )
        norm = np.sqrt((f[:, 0] ** 2).sum(0))
        solved, better = norm < tolerance, norm < least
        root[:, index[solved]] = v[:, solved]
        full = solve((f[:, 1:] - f[:, :1]) / difference, -f[:, 0])
        full *= np.minimum(1, max_step / np.abs(full).max(0))
        base, step = np.where(better, v, base), np.where(better, full, step)
        least, damping = np.where(better, norm, least), np.where(better, np.minimum(1, 4 * damping), damping / 4)
        going = ~solved & np.isfinite(least + step.sum(0)) & (damping > SMALLEST_DAMPING)
        if not going.all():
            index, base, step, damping, least = kept(going, index, base, step, damping, least)
    return root
