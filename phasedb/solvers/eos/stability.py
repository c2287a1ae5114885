"""Michelsen's tangent-plane test, by Newton's method from several trial phases at once."""

from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.models.fluids import FluidIsotherm
from phasedb.solvers.batches import kept
from phasedb.solvers.eos.trials import at_nudged, hessian, largest, normalised, repeated, shortening, slopes
from phasedb.solvers.linear import solve_definite

# A distance below minus these proves a phase unstable. A plane that two phases share is known less exactly.
TOLERANCE_ALONE = 1e-12
TOLERANCE_SHARED = 1e-9
MAX_ITERATIONS = 40


class TrialPhase(NamedTuple):
    """The trial phase z K that lies lowest under the tangent plane."""

    distance: Array
    ln_k: Array
    unstable: Mask


class Partner(NamedTuple):
    """A phase that is known to coexist with the one under test."""

    ln_k: Array
    liquid: bool | None


def lowest_trial(
    fluid: FluidIsotherm,
    P: Array,
    z: Array,
    liquid: bool | None,
    partner: Partner | None = None,
    vapor: bool = True,
) -> TrialPhase:
    """Test the phase z on the given root, against liquids and, unless `vapor` is false, against vapours."""
    c, n = z.shape
    count, tolerance = c + 1 + vapor, TOLERANCE_ALONE if partner is None else TOLERANCE_SHARED
    feed = fluid.phase(P, z, liquid)
    # A phase's place is its ln K and ln of its openness, which alone tells the phases of an azeotrope apart.
    known = np.zeros((1 if partner is None else 2, c + 1, n))
    known[0, c] = np.log(feed.openness)
    gas = normalised(z, feed.ln_phi if partner is None else partner.ln_k)[0]
    if partner is not None:
        known[1, :c], known[1, c] = partner.ln_k, np.log(fluid.phase(P, gas, partner.liquid).openness)
    ln_k = _starts(fluid, P, z, feed.ln_phi, gas, vapor)

    distances, ends = np.full(count * n, np.inf), np.zeros((c, count * n))
    slot, index = np.arange(count * n), repeated(n, count)
    for _ in range(MAX_ITERATIONS):
        w, ln_k = normalised(z.take(index, axis=1), ln_k)
        ln_phi, openness = at_nudged(fluid.take(index), P[index], w, slot < (c + 1) * n)
        excess = ln_k + ln_phi[:, 0] - feed.ln_phi.take(index, axis=1)
        distance = (w * excess).sum(0)
        lower = distance < distances[slot]
        distances[slot[lower]], ends[:, slot[lower]] = distance[lower], ln_k.compress(lower, axis=1)

        downhill = distance - excess
        step = solve_definite(hessian(ln_phi), downhill[:, None])[:, 0] * (w > 0)
        move = np.concatenate([step, (slopes(openness) * step).sum(0)[None]])
        offsets = np.concatenate([ln_k, openness[:1]]) - known.take(index, axis=2)
        offsets[:, :c] *= w > 0
        gain, size = 0.5 * (w * step * downhill).sum(0), largest(move)
        going = (np.abs(gain) > 0.02 * (tolerance + np.abs(distance))) | (size > 0.3)
        # A full step that lands on a known phase shows that the trial phase lies in that one's basin.
        miss = np.abs(offsets + move).max(1).min(0)
        going &= np.isfinite(size) & ((miss > 0.2 * np.minimum(size, 1)) | (distance < -tolerance))
        if not going.any():
            break
        ln_k = ln_k + step * shortening(step, move[c], largest(offsets[0]), largest(downhill))
        slot, index, ln_k = kept(going, slot, index, ln_k)
    best = distances.reshape(count, n).argmin(0) * n + np.arange(n)
    return TrialPhase(distances[best], ends[:, best], distances[best] < -tolerance)


def _starts(fluid: FluidIsotherm, P: Array, z: Array, ln_phi: Array, gas: Array, vapor: bool) -> Array:
    """Liquids near each pure component, a liquid near the gas (whose own root would hide it), and an ideal gas."""
    c, n = z.shape
    liquids = np.concatenate([np.repeat(np.eye(c), n, axis=1), 0.8 * gas + 0.2 * z], axis=1)
    index = repeated(n, c + 1)
    ln_k = ln_phi.take(index, axis=1) - fluid.take(index).phase(P[index], liquids, True).ln_phi
    return np.concatenate([ln_k, ln_phi], axis=1) if vapor else ln_k
