"""The residuals of many trial values, from one solver call for each mixture."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

import numpy as np

from phasedb.analysis.prediction import predict
from phasedb.analysis.regression.mixtures import MixtureSamples, repeated
from phasedb.analysis.regression.objectives import TERMS, targets
from phasedb.analysis.regression.request import Options
from phasedb.errors import PhaseDBError
from phasedb.measurements import Measurements
from phasedb.models.batched import Array, Mask

FAILED = 100.0  # the residual of a point without an answer; that of an answer is always smaller


def bounded(residuals: Array) -> Array:
    """Residuals as they are up to FAILED/2, beyond which they level off, so that to fail never pays."""
    size = np.abs(residuals)
    if size.max(initial=0) <= FAILED / 2:
        return residuals
    levelled = np.where(size > FAILED / 2, np.sign(residuals) * (FAILED - FAILED**2 / 4 / size), residuals)
    return np.where(np.isfinite(residuals), levelled, FAILED)


class MixtureResiduals:
    """The n points of one mixture that count, with k differences each, of which `counts` marks those in use."""

    def __init__(self, mixture: MixtureSamples, options: Options) -> None:
        parts = [targets(sample, options) for sample in mixture.samples.values()]
        scales = {name: np.concatenate([part.scales[name] for part in parts]) for name in parts[0].scales}
        self.terms = [name for name, scale in scales.items() if not np.isnan(scale).all()]
        self.columns = [name for name in self.terms for _ in range(scales[name].shape[1])]
        scale = np.hstack([np.empty((len(mixture.points), 0)), *(scales[name] for name in self.terms)])
        self.mixture = mixture
        self.index = np.flatnonzero(~np.isnan(scale).all(1))  # among the mixture's points
        self.points = Measurements.joined([part.points for part in parts]).take(self.index)
        self.methods = np.concatenate([part.methods for part in parts])[self.index]
        self.scale = scale[self.index]
        self.counts: Mask = ~np.isnan(self.scale)
        factors = [options.factor(sample) for sample in mixture.samples.values()]
        self.factor = np.repeat(factors, [len(part.points) for part in parts])[self.index]  # from the weights
        self.whitening: Array | None = None  # (n, k, k), for errors that are correlated within a point
        self._repeats: dict[int, Measurements] = {}

    def without(self, dropped: Mask) -> MixtureResiduals:
        part, kept = copy(self), ~dropped
        part.index, part.points, part.methods = self.index[kept], self.points.take(kept), self.methods[kept]
        part.scale, part.counts, part._repeats = self.scale[kept], self.counts[kept], {}
        part.factor = self.factor[kept]
        return part

    def differences(self, trials: Array, points: Measurements | None = None, stability: bool = False) -> Array:
        """(trials, n, k) in units of the scales; NaN for a failure, and 0 for what does not count."""
        trial, point = repeated(len(trials), len(self.index))
        if len(trials) not in self._repeats:
            self._repeats[len(trials)] = self.points.take(point)
        states = self._repeats[len(trials)] if points is None else points.take(point)
        try:
            system = self.mixture.systems(trials, trial)
        except PhaseDBError:  # the model refuses some of these values
            if len(trials) == 1:
                return np.where(self.counts, np.nan, 0.0)[None]
            return np.concatenate([self.differences(values[None], points, stability) for values in trials])
        calculated = predict(system, states, self.methods[point], stability, self.mixture.constants).values
        differences = np.hstack([TERMS[name].difference(calculated, states) for name in self.terms])
        return np.where(self.counts, differences.reshape(-1, *self.scale.shape) / self.scale, 0.0)

    def __call__(self, trials: Array, stability: bool = False) -> Array:
        differences = self.differences(trials, stability=stability)
        if self.whitening is not None:
            differences = np.einsum("nij,tnj->tni", self.whitening, differences)
        return bounded(differences[:, self.counts]) * self.factor.repeat(self.counts.sum(1))


class Residuals:
    """The m residuals of all mixtures, and for each its term, its point and its share of an independent value."""

    def __init__(self, blocks: Sequence[MixtureResiduals]) -> None:
        self.blocks = blocks
        cells = [np.nonzero(block.counts) for block in blocks]
        firsts = np.cumsum([0, *(len(block.index) for block in blocks)])
        self.n_points = int(firsts[-1])
        self.point = np.concatenate([first + rows for first, (rows, _) in zip(firsts, cells, strict=False)])
        self.term = np.concatenate([np.array(b.columns)[cell[1]] for b, cell in zip(blocks, cells, strict=True)])
        self.share = np.array([TERMS[name].share for name in self.term.tolist()])
        self.factor = np.concatenate([block.factor for block in blocks])[self.point]
        sizes = [block.points.n_components for block in blocks]
        self.n_components = np.repeat(sizes, [len(rows) for rows, _ in cells])

    def __call__(self, trials: Array, stability: bool = False) -> Array:
        """(trials, m). Without the stability test, every liquid that was measured as one phase is taken as one."""
        return np.hstack([block(trials, stability) for block in self.blocks])
