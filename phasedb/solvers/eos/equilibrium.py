"""The stable phases at given T and P: test, add the phase that the test found, minimise, and test again."""

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.fluids import FluidIsotherm
from phasedb.solvers.eos.split import Division, minimise, phases_of, with_new_phase
from phasedb.solvers.eos.stability import Partner, TrialPhase, lowest_trial
from phasedb.solvers.eos.trials import largest, normalised
from phasedb.solvers.results import Status

DISTINCT = 1e-6  # in ln K
EXCHANGES = 3


def equilibrium(fluid: FluidIsotherm, P: Array, z: Array, liquid: bool | None) -> tuple[np.ndarray, Array]:
    """The status, and ln of each component's shares in three phases, (3, c, n), of which the last may be empty.

    With liquid=True all phases take their liquid root.
    """
    c, n = z.shape
    code = np.full(n, Status.ONE_PHASE, np.int8)
    ln_shares = np.full((3, c, n), -np.inf)
    ln_shares[0] = 0
    trial = _test(fluid, P, z, ln_shares[:1], liquid)
    code[~np.isfinite(trial.distance)] = Status.NOT_CONVERGED
    index = np.flatnonzero(trial.unstable)
    if len(index):
        parts = _divide(fluid.take(index), P[index], z.take(index, axis=1), trial.ln_k[:, index], liquid)
        code[index], ln_shares[..., index] = parts
    return code, ln_shares


def _test(fluid: FluidIsotherm, P: Array, z: Array, ln_shares: Array, liquid: bool | None) -> TrialPhase:
    """The lowest trial phase under the plane that these phases share, with its ln K over the feed."""
    ratios = phases_of(z, ln_shares)[1]
    x, ratio = normalised(z, ratios[0])
    partner = Partner(ratios[1] - ratio, liquid) if len(ratios) > 1 else None
    trial = lowest_trial(fluid, P, x, liquid, partner, vapor=not liquid)
    return trial._replace(ln_k=trial.ln_k + ratio)


def _divide(
    fluid: FluidIsotherm, P: Array, z: Array, ln_k: Array, liquid: bool | None
) -> tuple[np.ndarray, Array]:
    """The status and the shares of unstable feeds."""
    c, n = z.shape
    code, ln_shares = np.full(n, Status.NOT_CONVERGED, np.int8), np.full((3, c, n), -np.inf)

    def settle(index: Index, start: Array) -> tuple[Division, TrialPhase]:
        """Minimise, and keep the answers that pass the test."""
        part = fluid.take(index), P[index], z[:, index]
        division = minimise(*part, start, liquid)
        trial = _test(*part, division.ln_shares, liquid)
        valid = division.converged & _are_distinct(z[:, index], division.ln_shares)
        code[index[valid]] = np.where(trial.unstable[valid], Status.UNSTABLE, Status.OK)
        ln_shares[: len(start), :, index[valid]] = division.ln_shares[..., valid]
        ln_shares[len(start) :, :, index[valid]] = -np.inf
        return division, trial

    index = np.arange(n)
    start = with_new_phase(fluid, P, z, np.zeros((1, c, n)), ln_k, liquid)
    for _ in range(EXCHANGES):
        pair, trial = settle(index, start)
        again = (code[index] != Status.OK) & trial.unstable
        index, ln_k, start = index[again], trial.ln_k[:, again], pair.ln_shares[..., again]
        if not len(index):
            break
        # With a third phase added, either all three stay or one of the first two dwindles away.
        triple = settle(index, with_new_phase(fluid.take(index), P[index], z[:, index], start, ln_k, liquid))[0]
        again = code[index] != Status.OK
        index, three = index[again], triple.ln_shares[..., again]
        order = np.argsort(-phases_of(z[:, index], three)[0], axis=0)
        start = np.take_along_axis(three, order[:2, None], axis=0)
    return code, ln_shares


def _are_distinct(z: Array, ln_shares: Array) -> Mask:
    ratios = phases_of(z, ln_shares)[1]
    gaps = [largest(ratios[k] - ratios[k - 1]) for k in range(len(ratios))]
    return (np.min(gaps, axis=0) > DISTINCT) & ((z > 0).sum(0) >= len(ratios))
