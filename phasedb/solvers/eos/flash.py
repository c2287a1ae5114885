"""The flash at given T and P: test, add the phase that the test found, minimise, and test again."""

from functools import partial

import numpy as np

from phasedb.models.batched import Array, Index, Mask
from phasedb.models.eos import Fluid
from phasedb.models.eos.fluid import FluidIsotherm
from phasedb.solvers.activity.batches import in_chunks
from phasedb.solvers.eos.labels import is_condensed, is_liquid_like
from phasedb.solvers.eos.split import Division, minimise, phases_of, with_new_phase
from phasedb.solvers.eos.stability import Partner, Trial, lowest_trial
from phasedb.solvers.eos.trials import largest, normalised, repeated
from phasedb.solvers.results import Split, Status

DISTINCT = 1e-5  # in ln K
EXCHANGES = 3
# Feeds that look for a binary's gaps, crowded towards the pure ends.
GAP_FEEDS = 1 / (1 + np.exp(-np.concatenate([[-9, -6, -4], np.linspace(-3, 3, 25), [4, 6, 9]])))


def flash(system: Fluid, T: Array, P: Array, z: Array) -> Split:
    """The stable state, of up to two liquids and a vapour."""
    return in_chunks(partial(_flash, liquid=None), system, T, P, z)


def lle(fluid: Fluid, T: Array, z: Array, P: Array | None = None) -> Split:
    """The stable state among liquids, even if they would boil. no_solution where a phase cannot be liquid."""
    if P is None:
        raise ValueError("An equation of state needs the pressure")
    return in_chunks(partial(_flash, liquid=True), fluid, T, P, z)


def solubility(fluid: Fluid, T: Array, near: Array, P: Array) -> Split:
    """A binary's two liquids, of the gap nearest to the composition `near`; one_phase if there is none."""
    return in_chunks(_solubility, fluid, T, P, near, size=1024)


def _solubility(fluid: Fluid, T: Array, P: Array, near: Array) -> Split:
    at_near = _flash(fluid, T, P, near, True)
    index = np.flatnonzero(at_near.phases < 2)
    n, isotherm = len(index), fluid.at(T)
    # Where the exchange potential falls along the grid, the liquid is inside a gap.
    copies = index[repeated(n, len(GAP_FEEDS))]
    x1 = np.repeat(GAP_FEEDS, n)
    x, grid = np.array([x1, 1 - x1]), isotherm.take(copies)
    phase = grid.phase(P[copies], x, True)
    exchange = np.log(x1 / (1 - x1)) + phase.ln_phi[0] - phase.ln_phi[1]
    exchange = np.where(is_liquid_like(grid, x, phase.v), exchange, np.nan).reshape(len(GAP_FEEDS), n)
    middles = (GAP_FEEDS[1:] + GAP_FEEDS[:-1]) / 2
    away = np.where(np.diff(exchange, axis=0) < 0, np.abs(middles[:, None] - near[0, index]), np.inf)
    has_gap = np.isfinite(away.min(0))
    index, feed = index[has_gap], middles[away.argmin(0)[has_gap]]
    inside = _flash(fluid.take(index), T[index], P[index], np.array([feed, 1 - feed]), True)
    for name, values in vars(inside).items():
        getattr(at_near, name)[index] = values
    return at_near


def _flash(fluid: Fluid, T: Array, P: Array, z: Array, liquid: bool | None) -> Split:
    isotherm, (c, n) = fluid.at(T), z.shape
    code = np.full(n, Status.ONE_PHASE, np.int8)
    ln_shares = np.full((3, c, n), -np.inf)
    ln_shares[0] = 0
    trial = _test(isotherm, P, z, ln_shares[:1], liquid)
    code[~np.isfinite(trial.distance)] = Status.NOT_CONVERGED
    index = np.flatnonzero(trial.unstable)
    if len(index):
        parts = _divide(isotherm.take(index), P[index], z[:, index], trial.ln_k[:, index], liquid)
        code[index], ln_shares[..., index] = parts
    extrapolated = (fluid.equation.extrapolated(T) & (z > 0)).any(0)
    return _labelled(isotherm, T.copy(), P.copy(), z, code, ln_shares, extrapolated, liquid)


def _test(fluid: FluidIsotherm, P: Array, z: Array, ln_shares: Array, liquid: bool | None) -> Trial:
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

    def settle(index: Index, start: Array) -> tuple[Division, Trial]:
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


def _labelled(
    fluid: FluidIsotherm,
    T: Array,
    P: Array,
    z: Array,
    code: np.ndarray,
    ln_shares: Array,
    extrapolated: Mask,
    liquid: bool | None,
) -> Split:
    """Sort the phases into liquid I, liquid II and the vapour. Only the most open phase can be a vapour."""
    fractions, ratios = phases_of(z, ln_shares)
    present = fractions > 0
    count = present.sum(0)
    x = np.array([normalised(z, ratio)[0] for ratio in ratios])
    phases = [fluid.phase(P, composition, liquid) for composition in x]
    lightest = np.where(present, [phase.openness for phase in phases], -np.inf).argmax(0)
    light_x = np.take_along_axis(x, lightest[None, None], axis=0)[0]
    light_v = np.choose(lightest, [phase.v for phase in phases])
    liquid_like = is_liquid_like(fluid, light_x, light_v)
    if liquid:
        code[~liquid_like] = Status.NO_SOLUTION
        has_vapor = ~liquid_like
    else:
        has_vapor = np.where(count == 1, ~liquid_like, ~is_condensed(fluid, light_x, light_v))
    code[(code == Status.OK) & (count - has_vapor > 2)] = Status.THREE_LIQUIDS

    # Ranks in the order I, II, vapour: an absent phase fills the place that is left.
    is_vapor = has_vapor & (np.arange(3)[:, None] == lightest)
    order = np.argsort(np.where(is_vapor, 2, np.where(present, -x[:, 0], 1)), axis=0, kind="stable")
    blank = np.where(code <= Status.ONE_PHASE, 0, np.nan)
    x_i, x_ii, y = (np.take_along_axis(x, order[:, None], axis=0) + blank).swapaxes(1, 2)
    first, second, vapor = np.take_along_axis(fractions / fractions.sum(0), order, axis=0) + blank
    count = np.where(code <= Status.ONE_PHASE, count, 0).astype(np.int8)
    return Split(code, T, P, z.T.copy(), count, x_i, x_ii, y, first, second, vapor, extrapolated)
