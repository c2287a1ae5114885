"""Trial phases w = z K, held as ln K so that absent and trace components need no special care."""

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.fluids import Fluid, FluidIsotherm

DIFFERENCE = 1e-6
LARGEST_LN = 600.0  # of a ratio whose exponential must not overflow


def normalised(z: Array, ln_k: Array) -> tuple[Array, Array]:
    """The mole fractions z K, and ln K scaled so that they sum to 1."""
    amounts = z * np.exp(np.minimum(ln_k, LARGEST_LN))
    total = amounts.sum(0)
    return amounts / total, ln_k - np.log(total)


def chunk_size(fluid: Fluid) -> int:
    """How many states to solve at once. Each has trial phases, and derivatives of them, for every component."""
    return min(4096, max(16, 36864 // fluid.n_components**2))


def repeated(n: int, times: int) -> Index:
    """The index that lays n states side by side several times."""
    return np.arange(n * times) % max(n, 1)


def nudged(w: Array) -> list[Array]:
    """w, then w with a little more of each component but the last."""
    compositions = [w]
    for j in range(len(w) - 1):
        more = w / (1 + DIFFERENCE * w[j])
        more[j] *= 1 + DIFFERENCE
        compositions.append(more)
    return compositions


def slopes(values: Array) -> Array:
    """Derivatives by ln n_j, (..., c, n), of what has these values at the `nudged` compositions."""
    result = np.empty(values.shape)
    result[..., :-1, :] = (values[..., 1:, :] - values[..., :1, :]) / DIFFERENCE
    result[..., -1, :] = -result[..., :-1, :].sum(-2)
    return result


def hessian(ln_phi: Array) -> Array:
    """delta_ij + d ln phi_i/d ln n_j, (c, c, n)."""
    return slopes(ln_phi) + np.eye(len(ln_phi))[:, :, None]


def at_nudged(isotherm: FluidIsotherm, P: Array, w: Array, liquid: Mask | bool | None) -> tuple[Array, Array]:
    """ln phi, (c, c, n), and ln of the openness, (c, n), at the `nudged` compositions."""
    c, n = w.shape
    index = repeated(n, c)
    roots = liquid[index] if isinstance(liquid, np.ndarray) else liquid
    phases = isotherm.take(index).phase(P[index], np.concatenate(nudged(w), axis=1), roots)
    return phases.ln_phi.reshape(c, c, n), np.log(phases.openness).reshape(c, n)


def shortening(step: Array, opening: Array, gap: Array, error: Array) -> Array:
    """The share of a step in ln K, which changes ln of the openness by `opening`, that may safely be taken.

    It closes at most half the gap to the feed. Far from the feed a step of successive substitution, as long
    as the `error` in ln f, is always allowed: it is exact for traces.
    """
    reach = 0.5 * np.minimum(gap, 2)
    allowed = np.minimum(np.maximum(reach, error * (gap > 1)) / largest(step), reach / np.abs(opening))
    return np.fmin(allowed, 1)


def largest(values: Array) -> Array:
    """The largest magnitude among the components."""
    return np.abs(values).max(0)
