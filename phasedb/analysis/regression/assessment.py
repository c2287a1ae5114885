"""A fit's deviations, by the same calculations as a prediction job: stability test included."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phasedb.analysis.deviations import Comparison, Statistic, compare, statistics
from phasedb.analysis.kinds import recipe
from phasedb.analysis.kinds.base import TieLines
from phasedb.analysis.prediction import choose_methods, predict
from phasedb.analysis.regression.mixtures import MixtureSamples
from phasedb.analysis.regression.results import Deviations
from phasedb.models.batched import Array, Index
from phasedb.models.registry import Liquid, System
from phasedb.solvers import dispatch
from phasedb.solvers.results import Status


def _joined(parts: Sequence[Comparison]) -> Comparison:
    """Of mixtures with any numbers of components."""
    width = max(len(part.columns) for part in parts)

    def padded(values: Array) -> Array:
        return np.hstack([values, np.full((len(values), width - values.shape[1]), np.nan)])

    return Comparison(
        parts[0].quantity,
        (),
        np.concatenate([part.index for part in parts]),
        np.concatenate([padded(part.measured) for part in parts]),
        np.concatenate([padded(part.calculated) for part in parts]),
        np.concatenate([part.counted for part in parts]),
    )


def deviations(
    mixtures: Sequence[MixtureSamples], models: Sequence[System | Liquid], tie_lines: TieLines
) -> Deviations:
    """Of a model for each mixture, which may be stacked with a state for each point."""
    comparisons: dict[str, list[Comparison]] = {}
    first = 0
    for mixture, model in zip(mixtures, models, strict=True):
        methods = np.concatenate([choose_methods(s.kind, s.points, tie_lines) for s in mixture.samples.values()])
        for part in compare(
            mixture.points, methods, predict(model, mixture.points, methods, True, mixture.constants)
        ):
            comparisons.setdefault(part.quantity, []).append(replace(part, index=part.index + first))
        first += len(methods)
    owners: Index = np.concatenate([mixture.owners for mixture in mixtures])
    overall: dict[str, Statistic] = {}
    by_sample: list[dict[str, Statistic]] = [{} for _ in range(mixtures[0].n_samples)]
    for quantity, parts in comparisons.items():
        whole = _joined(parts)
        each = statistics(whole, owners)
        for sample, statistic in each.items():
            by_sample[sample][quantity] = statistic
        if each:
            overall[quantity] = statistics(whole)[0] if len(each) > 1 else statistic
    return Deviations(overall, tuple(by_sample))


def split_points(mixture: MixtureSamples, values: Array) -> Index:
    """The sample of each point whose liquid was measured as one phase, and is split by the model."""
    points = mixture.points
    kinds = np.concatenate([np.full(len(s.points), recipe(s.kind).one_liquid) for s in mixture.samples.values()])
    single = np.flatnonzero(kinds & ~np.isnan(points.t) & (points.x < 1).all(1))
    if not len(single):
        return single
    liquid = mixture.liquids(values[None], np.zeros(len(single), dtype=np.intp))
    # Well above its bubble pressure, so that an equation of state has no vapour to offer.
    split = dispatch.lle(liquid, points.t[single], points.x[single], 1.5 * points.p[single])
    return mixture.owners[single[~np.isnan(split.x_ii[:, 0]) | (split.code == Status.THREE_LIQUIDS)]]
