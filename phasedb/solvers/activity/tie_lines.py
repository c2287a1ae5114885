"""The tie line with a given amount of solute in phase I, as Kobuchi et al. (2014) compare theirs."""

import numpy as np

from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, Index
from phasedb.solvers.activity.equilibrium import equilibrate
from phasedb.solvers.activity.gaps import as_split
from phasedb.solvers.activity.mixing import ABSENT, binary, curvature, isotherm, least_eigenvalue, logarithm
from phasedb.solvers.activity.stability import BELOW_PLANE, lowest_minimum
from phasedb.solvers.batches import codes, in_chunks
from phasedb.solvers.results import Split, Status
from phasedb.solvers.roots import newton

TOLERANCE = 1e-11  # in ln of the activities
DISTINCT = 1e-3  # the length of ln K, below which two liquids are one
MAX_STEP = 1.0
SUBSTITUTIONS = 4
STARTS = ((0.99, 0.01), (0.8, 0.2), (0.95, 0.5), (0.5, 0.05))  # x1/(x1 + x2) in phases I and II
FEEDS = (0.1, 0.3, 0.5, 0.7, 0.9)  # x1/(x1 + x2)
STATES_AT_ONCE = 512


@in_chunks(lambda _: STATES_AT_ONCE)
def tie_line(model: ActivityModel, T: Array, x_i: Array, x_ii: Array) -> Split:
    """Phase I keeps x_i's fractions of all components after the second.

    Of several tie lines, the one nearest to x_i and x_ii is returned. Where x_ii is NaN, it is taken to lack the
    one of the first two components that x_i has more of.
    """
    n, held, liquid = len(T), x_i[2:], isotherm(model, T)
    x_ii = np.where(np.isnan(x_ii.sum(0)), _with_share(1.0 * (x_i[0] < x_i[1]), held), x_ii)
    first, second = _solutions(liquid, held, _starts(liquid, x_i, x_ii))
    same_way = ((first - second) * (x_i - x_ii)[:, None]).sum(0) > 0
    miss = ((first - x_i[:, None]) ** 2 + (second - x_ii[:, None]) ** 2).sum(0)
    best, states = np.where(same_way, miss, np.inf).argmin(0), np.arange(n)
    first, second = first[:, best, states], second[:, best, states]
    ln_liquids = logarithm(np.stack([first, second], axis=1))
    trial = lowest_minimum(liquid, ln_liquids[:, 0] + liquid.ln_gamma(first), ln_liquids)
    code = codes(
        n,
        (~np.isfinite(liquid.ln_gamma(x_i).sum(0)), Status.NOT_CONVERGED),
        (~same_way.any(0), Status.NO_SOLUTION),
        (~trial.converged, Status.NOT_CONVERGED),
        (trial.value < BELOW_PLANE, Status.METASTABLE),
    )
    return as_split(code, T, first.T, second.T)


def _with_share(share: Array, held: Array) -> Array:
    return np.concatenate([np.array([share, 1 - share]) * (1 - held.sum(0)), held])


def _starts(liquid: LiquidIsotherm, x_i: Array, x_ii: Array) -> Array:
    """Unknowns (c + 1, starts, n): ln(x1/x2) in phase I, and ln K = ln(x_II/x_I)."""
    held, forward = x_i[2:], x_i[0] - x_i[1] > x_ii[0] - x_ii[1]
    pairs = [(x_i, x_ii), *_flashed(liquid, x_i, x_ii)]
    for shares in STARTS:
        first, second = (_with_share(np.where(forward, share, 1 - share), held) for share in shares)
        pairs.append(_substituted(liquid, first, second))
    starts = []
    for first, second in pairs:
        ln_k = liquid.ln_gamma(first) - liquid.ln_gamma(second)
        ln_k = np.where((first > 0) & (second > 0), np.log(second / first), ln_k)
        ln_first = np.log(np.where(first > 0, first, second * np.exp(-ln_k)) + ABSENT)
        starts.append(np.concatenate([ln_first[:1] - ln_first[1:2], ln_k]))
    return np.stack(starts, axis=1)


def _flashed(liquid: LiquidIsotherm, x_i: Array, x_ii: Array) -> list[tuple[Array, Array]]:
    """The stable tie lines through the midpoint, and through the line on which phase I must lie."""
    c, n = x_i.shape
    feeds = np.hstack([(x_i + x_ii) / 2, *(_with_share(np.full(n, share), x_i[2:]) for share in FEEDS)])
    state = equilibrate(liquid.take(np.tile(np.arange(n), len(FEEDS) + 1)), feeds)
    lines = state.labelled(feeds)[0].reshape(c, 2, len(FEEDS) + 1, n)
    swap = ((lines[:, 0] - lines[:, 1]) * (x_i - x_ii)[:, None]).sum(0) < 0
    return [(first, second) for first, second in np.where(swap, lines[:, ::-1], lines).transpose(2, 1, 0, 3)]


def _substituted(liquid: LiquidIsotherm, first: Array, second: Array) -> tuple[Array, Array]:
    """After a few steps of the K-value iteration."""
    held = first[2:]
    for _ in range(SUBSTITUTIONS):
        k = np.exp(liquid.ln_gamma(first) - liquid.ln_gamma(second))
        mean_k = (1 - (k[2:] * held).sum(0)) / (1 - held.sum(0))
        share = (mean_k - k[1]) / (k[0] - k[1])
        first = np.where((share > 0) & (share < 1), _with_share(share, held), first)
        second = k * first / (k * first).sum(0)
    return first, second


def _solutions(liquid: LiquidIsotherm, held: Array, starts: Array) -> tuple[Array, Array]:
    """Both liquids (c, starts, n) where they are distinct and each stable to small changes; else NaN."""
    size, count, n = starts.shape
    owner = np.tile(np.arange(n), count)

    def liquids(v: Array, index: Index) -> tuple[Array, Array, Array]:
        kept = held[:, owner[index]]
        first = np.concatenate([binary(v[0]) * (1 - kept.sum(0)), kept])
        second = first * np.exp(v[1:])
        total = second.sum(0)
        return first, second / total, total

    def residual(v: Array, index: Index) -> Array:
        first, second, total = liquids(v, index)
        part = liquid.take(owner[index])
        unequal = np.concatenate([v[1:] + part.ln_gamma(second) - part.ln_gamma(first), [np.log(total)]])
        # Dividing by the length of ln K removes the solution of two equal liquids.
        return unequal * np.sqrt(1 + 1 / (v[1:] ** 2).sum(0))

    root = newton(residual, starts.reshape(size, -1), MAX_STEP, TOLERANCE)
    first, second, _ = liquids(root, np.arange(count * n))
    sound, part = np.sqrt((root[1:] ** 2).sum(0)) > DISTINCT, liquid.take(owner)
    for x in (first, second):
        sound &= least_eigenvalue(curvature(part, x, part.ln_gamma(x))) > 0
    shape = (size - 1, count, n)
    return np.where(sound, first, np.nan).reshape(shape), np.where(sound, second, np.nan).reshape(shape)
