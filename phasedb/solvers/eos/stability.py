"""Michelsen's tangent-plane test, by Newton's method from several trial phases at once."""

from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.eos.fluid import FluidIsotherm
from phasedb.solvers.eos.trials import kept, largest, linearised, normalised, repeated
from phasedb.solvers.linear import solve_definite

TOLERANCE = 1e-9  # a distance below minus this proves a phase unstable
FLAT = 1e-11  # a trial phase that can gain no more than this has arrived
MAX_ITERATIONS = 40


class Trial(NamedTuple):
    """The trial phase z K that lies lowest under the tangent plane."""

    distance: Array
    ln_k: Array

    @property
    def unstable(self) -> Mask:
        return self.distance < -TOLERANCE


def lowest_trial(
    fluid: FluidIsotherm, P: Array, z: Array, ln_phi: Array, partner: Array | None = None, vapor: bool = True
) -> Trial:
    """Test the phase z, which has this ln phi. `partner` is the ln K of a phase known to coexist with it."""
    c, n = z.shape
    ln_k, liquid = _starts(fluid, P, z, ln_phi, partner, vapor)
    count = c + 1 + vapor
    distances, ends = np.full(count * n, np.inf), np.zeros((c, count * n))
    slot, index = np.arange(count * n), repeated(n, count)
    for _ in range(MAX_ITERATIONS):
        w, ln_k = normalised(z.take(index, axis=1), ln_k)
        phase, hessian = linearised(fluid.take(index), P[index], w, liquid)
        excess = ln_k + phase.ln_phi - ln_phi.take(index, axis=1)
        distance = (w * excess).sum(0)
        lower = distance < distances[slot]
        distances[slot[lower]], ends[:, slot[lower]] = distance[lower], ln_k.compress(lower, axis=1)

        downhill = distance - excess
        step = solve_definite(hessian, downhill[:, None])[:, 0]
        gain, size = 0.5 * (w * step * downhill).sum(0), largest(step)
        going = (np.abs(gain) > FLAT + 0.02 * np.abs(distance)) | (size > 0.3)
        # A full step that lands on a known phase shows that the trial phase lies in that one's basin.
        target = ln_k + step
        miss = largest(target)
        if partner is not None:
            miss = np.minimum(miss, largest(target - partner.take(index, axis=1)))
        going &= np.isfinite(size) & ((miss > 0.15 * np.minimum(size, 1)) | (distance < -TOLERANCE))
        if not going.any():
            break
        reach = np.maximum(largest(downhill), 0.5 * np.minimum(largest(ln_k), 2))
        ln_k = ln_k + step * np.minimum(1, reach / size)
        slot, index, ln_k, liquid = kept(going, slot, index, ln_k, liquid)
    best = distances.reshape(count, n).argmin(0) * n + np.arange(n)
    return Trial(distances[best], ends[:, best])


def _starts(
    fluid: FluidIsotherm, P: Array, z: Array, ln_phi: Array, partner: Array | None, vapor: bool
) -> tuple[Array, Mask]:
    """Liquids near each pure component, a liquid near the vapour (whose own root would hide it), and a gas."""
    c, n = z.shape
    gas = normalised(z, ln_phi if partner is None else partner)[0]
    liquids = np.concatenate([np.repeat(np.eye(c), n, axis=1), 0.8 * gas + 0.2 * z], axis=1)
    index = repeated(n, c + 1)
    ln_k = ln_phi.take(index, axis=1) - fluid.take(index).phase(P[index], liquids, True).ln_phi
    if vapor:
        ln_k = np.concatenate([ln_k, ln_phi], axis=1)
    return ln_k, np.arange(ln_k.shape[1]) < (c + 1) * n
