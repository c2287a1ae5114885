"""Equal activities in measured liquids: residuals that lead to a split from starts where the model has none."""

import numpy as np

from phasedb.analysis.kinds.lle import SPLITS
from phasedb.analysis.regression.mixtures import repeated
from phasedb.analysis.regression.objectives import TRACE
from phasedb.analysis.regression.residuals import MixtureResiduals, bounded
from phasedb.measurements import Measurements, whole
from phasedb.models.batched import Array
from phasedb.solvers import dispatch

SCALE = 0.02  # of the difference in ln(activity), for a component that is plentiful in both liquids
NARROWEST_GAP = 0.2  # that is supposed beside a lone liquid


def _partners(T: Array, own: Array, other: Array) -> Array:
    """A binary's other liquid; where it was not measured, a guess from its neighbours or the mirror image."""
    measured = whole(other)
    if measured.all():
        return other
    guess = 1 - own[:, 0]
    if measured.any():
        order = np.argsort(T[measured])
        guess = np.interp(T, T[measured][order], other[measured, 0][order])
    towards_middle = own[:, 0] + np.where(own[:, 0] < 0.5, NARROWEST_GAP, -NARROWEST_GAP)
    guess = np.where(np.abs(guess - own[:, 0]) < NARROWEST_GAP / 2, towards_middle, guess)
    return np.where(measured[:, None], other, np.column_stack([guess, 1 - guess]))


class EqualActivities:
    def __init__(self, block: MixtureResiduals) -> None:
        splits = np.isin(block.methods, SPLITS)
        points: Measurements = block.points.take(splits)
        self.mixture = block.mixture
        self.x = np.vstack(
            [_partners(points.t, points.x_ii, points.x_i), _partners(points.t, points.x_i, points.x_ii)]
        )
        self.t, self.p = np.tile(points.t, 2), np.tile(points.p, 2)
        lesser = np.minimum(*np.split(self.x, 2))
        self.counts = lesser > 0
        # A trace is known less well, and moves a tie line less.
        self.weights = np.sqrt(lesser[self.counts] + 0.01) / SCALE
        self.factor = block.factor[splits].repeat(self.counts.sum(1))
        measured = np.fmin(points.x_i, points.x_ii)[self.counts]
        self.traces = (measured < TRACE) & (points.n_components == 2)  # a binary's measured trace solubilities

    def differences(self, trials: Array) -> Array:
        """In ln(activity), between the two liquids."""
        trial, point = repeated(len(trials), len(self.t))
        x = self.x[point]
        liquid = self.mixture.liquids(trials, trial)
        gamma = dispatch.excess(liquid, self.t[point], x, self.p[point], enthalpy=False).gamma
        ln_activity = np.log(x * gamma).reshape(len(trials), 2, *self.counts.shape)
        return (ln_activity[:, 0] - ln_activity[:, 1])[:, self.counts]

    def __call__(self, trials: Array) -> Array:
        return bounded(self.differences(trials) * self.weights) * self.factor
