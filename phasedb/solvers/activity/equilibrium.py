"""The stable state of a feed: add the phase that lies lowest under the tangent plane, minimise, test again."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from phasedb.models.batched import Array, Batched, Index, Mask
from phasedb.solvers.activity.gibbs import minimize_gibbs
from phasedb.solvers.activity.mixing import ABSENT, PhaseModel, ln_fractions, logarithm
from phasedb.solvers.activity.stability import BELOW_PLANE, lowest_minimum, nearest_minimum
from phasedb.solvers.activity.vapor import Vapor

ROUNDS = 10  # of adding a phase
DISTINCT = 1e-5  # two liquids differ by more than this in some ln x


@dataclass(frozen=True)
class StableState(Batched):
    """A state that passed the tangent-plane test; all NaN where none was found."""

    plane: Array  # ln of the activities, (c, n)
    liquids: Array  # the two largest, (c + 1, 2, n): ln x and then the amount, which is 0 for an absent one
    vapor: Array  # (c + 1, n), likewise
    n_liquids: Array

    @classmethod
    def unknown(cls, c: int, n: int) -> StableState:
        return cls(*(np.full((*shape, n), np.nan) for shape in ((c,), (c + 1, 2), (c + 1,), ())))

    def put(self, index: Index, other: StableState) -> None:
        for name, array in vars(self).items():
            array[..., index] = getattr(other, name)

    def ln_gamma(self, z: Array) -> Array:
        """The activities over the feed's mole fractions."""
        return self.plane - logarithm(z)

    def labelled(self, z: Array) -> tuple[Array, Array]:
        """Compositions (c, 2, n) and amounts (2, n) of liquids I and II; I is the richer in component 1."""
        amount = self.liquids[-1]
        x = np.where(amount > 0, np.exp(self.liquids[:-1]) * (z > 0)[:, None], np.nan)
        first_present = (z > 0).argmax(0)
        lead = x[first_present, :, np.arange(z.shape[1])]
        swap = lead[:, 1] > lead[:, 0]
        return np.where(swap, x[:, ::-1], x), np.where(swap, amount[::-1], amount)


def equilibrate(
    liquid: PhaseModel, z: Array, vapor: Vapor | None = None, start: Array | None = None
) -> StableState:
    """`start` holds liquids as a StableState does; where they make up the whole feed, they save time."""
    c, n = z.shape
    result = StableState.unknown(c, n)
    index = np.arange(n)
    z = np.maximum(z, ABSENT)
    feed = np.concatenate([np.log(z), np.ones((1, n))])[:, None]
    phases = feed if start is None else np.where(np.abs(start[-1].sum(0) - 1) < 1e-12, start, _padded(feed))
    first = int(vapor is not None)  # the first liquid; a vapour goes before it
    if vapor is not None:
        phases = np.concatenate([_newcomer(feed[:-1, 0]), phases], axis=1)
    for _ in range(ROUNDS):
        models: tuple[PhaseModel, ...] = (vapor or liquid, *[liquid] * (phases.shape[1] - 1))
        converged = np.ones(len(index), bool)
        if len(models) > 1:
            phases, _, converged = minimize_gibbs(models, z, phases)
            phases = np.concatenate([phases[:, :first], _tidied(phases[:, first:])], axis=1)
        liquids = phases[:, first:]
        plane = liquids[:-1, 0] + liquid.ln_gamma(np.exp(liquids[:-1, 0]))
        boils = np.zeros(len(index), bool)
        if vapor is not None:
            plane = np.where(liquids[-1, 0] > 0, plane, phases[:-1, 0] + vapor.ln_gamma(np.exp(phases[:-1, 0])))
            boils = _offer_vapor(vapor, plane, phases[:, 0])
        trial = lowest_minimum(liquid, plane, np.where(liquids[-1] > 0, liquids[:-1], -np.inf))
        unstable = boils | (trial.value < BELOW_PLANE)
        stable = np.flatnonzero(converged & trial.converged & ~unstable)
        result.put(index[stable], _summary(plane[:, stable], phases[..., stable], first))
        going = np.flatnonzero(unstable | (~converged & trial.converged))
        if not len(going):
            break
        phases = np.concatenate([phases, _newcomer(trial.point)], axis=1).take(going, axis=-1)
        liquid, vapor = liquid.take(going), vapor.take(going) if vapor else None
        index, z = index[going], z.take(going, axis=-1)
    return result


def _newcomer(ln_x: Array) -> Array:
    return np.concatenate([ln_x, np.zeros((1, ln_x.shape[1]))])[:, None]


def _tidied(liquids: Array) -> Array:
    """With equal liquids joined, the largest first, and no place that all states leave empty."""
    amount = liquids[-1]
    for a, b in combinations(range(len(amount)), 2):
        same = (np.abs(liquids[:-1, a] - liquids[:-1, b]).max(0) < DISTINCT) & (amount[a] > 0)
        amount[a] += amount[b] * same
        amount[b] *= ~same
    order = np.argsort(-amount, axis=0, kind="stable")[: (amount > 0).sum(0).max(initial=1)]
    liquids = np.take_along_axis(liquids, order[None], axis=1)
    # An empty place copies the first liquid, so that what else is in the batch cannot matter.
    liquids[:-1] = np.where(liquids[-1] > 0, liquids[:-1], liquids[:-1, :1])
    return liquids


def _offer_vapor(vapor: Vapor, plane: Array, state: Array) -> Mask:
    """Give an absent vapour the composition that would form first, and tell where it does form."""
    absent = np.flatnonzero(state[-1] == 0)
    vapor, touching = vapor.take(absent), plane[:, absent]
    bubble = nearest_minimum(vapor, touching, ln_fractions(touching + vapor.ln_psat))
    state[:-1, absent] = bubble.point
    forms = np.zeros(plane.shape[1], bool)
    forms[absent] = ~bubble.converged | (bubble.value < BELOW_PLANE)
    return forms


def _padded(liquids: Array) -> Array:
    """With exactly two places."""
    return np.concatenate([liquids, _newcomer(liquids[:-1, 0])], axis=1)[:, :2]


def _summary(plane: Array, phases: Array, first: int) -> StableState:
    liquids = phases[:, first:]
    vapor = phases if first else _newcomer(liquids[:-1, 0])
    return StableState(plane, _padded(liquids), vapor[:, 0], (liquids[-1] > 0).sum(0))
