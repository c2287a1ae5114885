"""The tangent-plane test (Michelsen, 1982).

A state with the potentials `plane` (ln of the activities) is stable if no liquid w lies below its tangent
plane: the distance sum_i w_i (ln w_i + ln gamma_i(w) - plane_i) is nowhere negative.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from phasedb.models.batched import Array, Index
from phasedb.solvers.activity.descent import Landscape, Minimum, Survey, descend
from phasedb.solvers.activity.mixing import PhaseModel, convex, curvature, ln_fractions
from phasedb.solvers.linear import solve_definite

BELOW_PLANE = -1e-10  # a distance, in RT per mole, below which a phase forms
EXACT = 1e-11  # in the potentials, of a phase that is returned
ROUGH = 1e-6  # of a trial phase, whose distance is then good to the square of this
SAME_PHASE = 1e-3  # in the square roots of the mole fractions: the trial is falling into a known phase
MAX_STEP = 0.5  # root mean square change of ln w, weighted by w
SUBSTITUTIONS = 3  # cheap steps before Newton's
ITERATIONS = 100
FRACTIONS_AT_ONCE = 50_000  # of all trial phases


@dataclass(frozen=True)
class _Distance(Landscape):
    phase: PhaseModel
    plane: Array
    known: Array  # square roots of the compositions known to touch the plane, (c, k, n)
    tolerance: float

    def survey(self, point: Array) -> Survey:
        w = np.exp(point)
        ln_gamma = self.phase.ln_gamma(w)
        excess = point + ln_gamma - self.plane
        distance = (w * excess).sum(0)
        downhill = distance - excess
        finished = np.abs(downhill).max(0) < self.tolerance
        if self.known.size:
            finished |= _is_known(w, self.known)
        if finished.all():
            return Survey(distance, finished, downhill)
        step = solve_definite(convex(curvature(self.phase, w, ln_gamma)), downhill[:, None])[:, 0]
        step *= np.minimum(1, MAX_STEP / np.sqrt((w * step * step).sum(0)))
        return Survey(distance, finished, step)

    def moved(self, point: Array, step: Array) -> Array:
        return ln_fractions(point + step)


def _is_known(w: Array, known: Array) -> Array:
    return np.abs(np.sqrt(w)[:, None] - known).max(0).min(0) < SAME_PHASE


def nearest_minimum(phase: PhaseModel, plane: Array, ln_start: Array) -> Minimum:
    """The local minimum of the distance below a start, as ln w."""
    return descend(_Distance(phase, plane, np.empty((len(plane), 0, 1)), EXACT), ln_start, ITERATIONS)


def lowest_minimum(liquid: PhaseModel, plane: Array, ln_known: Array) -> Minimum:
    """The liquid farthest below the plane, as ln w, given the (c, k, n) liquids that are known to touch it.

    It has converged where it is below the plane, or else where every search came to its end.
    """
    c, n = plane.shape
    size = max(1, FRACTIONS_AT_ONCE // _starts(c).size)
    known = np.exp(ln_known / 2)
    parts = [_search(liquid, plane, known, np.arange(k, min(k + size, n))) for k in range(0, max(n, 1), size)]
    return Minimum(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))


def _search(liquid: PhaseModel, plane: Array, known: Array, states: Index) -> Minimum:
    starts = _starts(len(plane))
    count, n = starts.shape[1], len(states)
    owner = np.tile(states, count)
    liquid, plane, known = liquid.take(owner), plane.take(owner, axis=-1), known.take(owner, axis=-1)
    w = np.repeat(starts, n, axis=1)
    ln_w = np.log(w)
    for _ in range(SUBSTITUTIONS):
        # Half steps, since a whole one can leap over a narrow valley.
        target = ln_fractions(plane - liquid.ln_gamma(w))
        ln_w = ln_fractions(np.where(w > 0, (ln_w + target) / 2, target))
        w = np.exp(ln_w)
    trials = descend(_Distance(liquid, plane, known, ROUGH), ln_w, ITERATIONS)
    distances = np.where(np.isnan(trials.value), np.inf, trials.value).reshape(count, n)
    best = distances.argmin(0) * n + np.arange(n)
    converged = (trials.value[best] < BELOW_PLANE) | trials.converged.reshape(count, n).all(0)
    return Minimum(trials.point.take(best, axis=-1), trials.value[best], converged)


@cache
def _starts(c: int) -> Array:
    """The pure liquids, and the mixtures between them where the middle one of three liquids would lie."""
    pure = np.eye(c)
    shares = (0.25, 0.5, 0.75) if c == 2 else (0.5,)
    pairs = [share * a + (1 - share) * b for a, b in combinations(pure, 2) for share in shares]
    centre = [pure.mean(0)] if c > 2 else []
    return np.array([*pure, *pairs, *centre]).T
