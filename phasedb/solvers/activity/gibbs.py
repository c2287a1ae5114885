"""The least Gibbs energy of a given set of phases, by Newton's method.

Every step keeps the mass balance and lowers the energy, so phases that started below the feed's energy
cannot fall back into it. A phase may shrink to nothing; it then waits, and comes back if that helps.
"""

from dataclasses import dataclass

import numpy as np

from phasedb.models.batched import Array, Mask
from phasedb.solvers.activity.descent import Landscape, Minimum, Survey, descend
from phasedb.solvers.activity.mixing import PhaseModel, convex, curvature
from phasedb.solvers.activity.stability import BELOW_PLANE, EXACT
from phasedb.solvers.linear import identity, solve_definite

ITERATIONS = 20  # if more are needed, it is mostly because a phase is about to split
MAX_STEP = 2.0  # root mean square change of a phase's ln x, weighted by x
VANISHED = 1e-10  # a phase that keeps less than this share of its amount in one step is gone


def minimize_gibbs(models: tuple[PhaseModel, ...], z: Array, phases: Array) -> Minimum:
    """`phases` is (c + 1, k, n): ln x of each of the k phases, and in the last row their amounts."""
    return descend(_GibbsEnergy(models, z), phases, ITERATIONS)


@dataclass(frozen=True)
class _GibbsEnergy(Landscape):
    models: tuple[PhaseModel, ...]
    z: Array

    def survey(self, point: Array) -> Survey:
        ln_x, amount = point[:-1], point[-1]
        x = np.exp(ln_x)
        ln_gamma = np.stack([model.ln_gamma(x[:, k]) for k, model in enumerate(self.models)], axis=1)
        present = amount > 0
        per_feed = x / self.z[:, None]
        share = per_feed * amount
        share /= share.sum(1, keepdims=True)
        potential = ln_x + ln_gamma
        mean = (share * np.where(present, potential, 0)).sum(1)
        energy = (self.z * mean).sum(0)
        excess = potential - mean[:, None]
        distance = (x * excess).sum(0)
        active = present | (distance < BELOW_PLANE / 2)
        excess = np.where(active, excess, 0)
        finished = np.abs(excess).max((0, 1)) < EXACT
        if finished.all():
            return Survey(energy, finished, np.zeros_like(point))

        # Newton's equations, reduced to the common potentials and then to the phases' amounts.
        hessian = np.stack([curvature(m, x[:, k], ln_gamma[:, k]) for k, m in enumerate(self.models)], axis=2)
        unit = identity(len(x), hessian)
        inverse = solve_definite(convex(np.where(active, hessian, unit)), unit)
        weighted = share[:, None] * inverse
        pull = (weighted * excess).sum((1, 2))
        response = solve_definite(weighted.sum(2), np.concatenate([pull[:, None], per_feed], axis=1))
        reduced = (x[:, :, None] * response[:, None]).sum(0)
        matrix, rhs = reduced[:, 1:], reduced[:, 0] - distance
        growth = _growth(matrix, rhs, active)
        while (blocked := ~present & (growth < 0)).any():
            active &= ~blocked
            growth = _growth(matrix, rhs, active)
        common = response[:, 0] - (response[:, 1:] * growth).sum(1)
        change = (inverse * (common[:, None] - excess)).sum(1) * active

        # A newcomer that took all of a phase would only be that phase again.
        spare = np.where((active & ~present).any(0), amount / 2, amount)
        overshoot = np.fmax(-growth / spare, np.sqrt((x * change * change).sum(0)) / MAX_STEP).max(0)
        # The mass balance is restored after each step, which undoes what all phases have in common.
        change -= (share * change).sum(1, keepdims=True) * active
        return Survey(energy, finished, np.concatenate([change, growth[None]]) / np.maximum(overshoot, 1))

    def moved(self, point: Array, step: Array) -> Array:
        moved = point + step
        ln_x, amount = moved[:-1], moved[-1]
        amount[amount < VANISHED * point[-1]] = 0
        x = np.exp(ln_x)
        balance = np.where(amount > 0, (self.z / (x * amount).sum(1))[:, None], 1)
        total = (x * balance).sum(0)
        ln_x += np.log(balance / total)
        amount *= total
        return moved


def _growth(matrix: Array, rhs: Array, active: Mask) -> Array:
    """The change in the amounts of the active phases."""
    matrix = np.where(active & active[:, None], matrix, identity(len(matrix), matrix))
    return solve_definite(matrix, np.where(active, rhs, 0)[:, None])[:, 0] * active
