"""Trial phases w = z K, held as ln K so that absent and trace components need no special care."""

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.eos.fluid import FluidIsotherm, Phase

DIFFERENCE = 1e-7
LARGEST_LN = 600.0  # of a ratio whose exponential must not overflow


def normalised(z: Array, ln_k: Array) -> tuple[Array, Array]:
    """The mole fractions z K, and ln K scaled so that they sum to 1."""
    amounts = z * np.exp(np.minimum(ln_k, LARGEST_LN))
    total = amounts.sum(0)
    return amounts / total, ln_k - np.log(total)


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


def hessian(ln_phi: Array) -> Array:
    """delta_ij + d ln phi_i/d ln n_j, (c, c, n), from ln phi (c, c, n) at the `nudged` compositions."""
    matrix = np.empty(ln_phi.shape)
    matrix[:, :-1] = (ln_phi[:, 1:] - ln_phi[:, :1]) / DIFFERENCE
    matrix[:, -1] = -matrix[:, :-1].sum(1)
    matrix += np.eye(len(matrix))[:, :, None]
    return matrix


def linearised(isotherm: FluidIsotherm, P: Array, w: Array, liquid: Mask | bool | None) -> tuple[Phase, Array]:
    """A phase and its `hessian`."""
    c, n = w.shape
    index = repeated(n, c)
    roots = liquid[index] if isinstance(liquid, np.ndarray) else liquid
    ln_phi, v, openness = isotherm.take(index).phase(P[index], np.concatenate(nudged(w), axis=1), roots)
    return Phase(ln_phi[:, :n], v[:n], openness[:n]), hessian(ln_phi.reshape(c, c, n))


def largest(values: Array) -> Array:
    """The largest magnitude among the components."""
    return np.abs(values).max(0)


def kept(keep: Mask, *parts: np.ndarray) -> tuple[np.ndarray, ...]:
    return tuple(part.compress(keep, axis=-1) for part in parts)
