"""A trained model's figures and its calibration, by the solvers that `compute` uses."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from phasedb.analysis import sensitivity
from phasedb.analysis.deviations import compare
from phasedb.analysis.learning.calibration import Errors, calibrated, cross_validated
from phasedb.analysis.learning.corpus import LOW_PA, Corpus, CorpusSeries
from phasedb.analysis.learning.holdout import lot, roles
from phasedb.analysis.prediction import build, choose_methods, predict
from phasedb.errors import MissingData, PhaseDBWarning
from phasedb.measurements import Measurements
from phasedb.models.activity.learned import Learned
from phasedb.models.batched import Array, stack
from phasedb.models.inputs import Inputs
from phasedb.models.network import Network, as_key
from phasedb.models.pure.constants import ENVIRONMENTS
from phasedb.models.registry import Model

TRAINED, WELL_STUDIED, HELD_OUT, UNSEEN = "trained", "trained, well studied", "held-out pairs", "unseen compounds"
_SERIES_AT_ONCE = 1000
# What a dataset's deviation is called, by the quantity's column.
_MEASURES = {
    "p_pa": "AARD in P, %",
    "t_k": "AAD in T, K",
    "y": "AAD in y",
    "x_lle": "AAD in x",
    "he_j_mol": "AAD, J/mol",
    "gamma_inf": "AAD in ln gamma",
}


class Accuracy(NamedTuple):
    """Median and 90th percentile over datasets, of their deviations where the model has an answer."""

    group: str
    kind: str
    quantity: str
    n_datasets: int
    n_points: int
    n_failed: int
    median: float | None
    p90: float | None
    within_pct: float | None  # of the values, in intervals that were calibrated on other articles


class _Scored(NamedTuple):
    group: str
    series: CorpusSeries
    quantity: str
    deviations: Array  # of each point
    errors: Errors


def _inputs(corpus: Corpus, series: CorpusSeries, network: Network) -> Inputs:
    values: dict[Any, Any] = {("network",): network}
    for at, i in enumerate(series.components):
        values["groups", at, ENVIRONMENTS] = corpus.environments(i)
        values["psat", at] = corpus.inputs.values.get(("psat", i))
        values["estimate", "psat", at] = corpus.inputs.is_estimate("psat", i)
    return Inputs(tuple(corpus.inputs.names[i] for i in series.components), (), values)


def _grouped(corpus: Corpus, network: Network) -> Iterator[tuple[str, CorpusSeries]]:
    """The usable datasets, and of VLE those up to 500 kPa."""
    seen = set(network.about["skeletons"])
    for series, role in zip(corpus.series, roles(corpus, network), strict=True):
        if role.startswith("unused") or (series.kind == "vle" and (series.points.p > LOW_PA).any()):
            continue
        if role == "trained":
            pair = frozenset(as_key(corpus.environments(i)) for i in series.components)
            yield WELL_STUDIED if corpus.tells_gibbs(series) and pair in network.studied else TRAINED, series
        else:
            yield HELD_OUT if seen.issuperset(corpus.skeletons[i] for i in series.components) else UNSEEN, series


def _scored(corpus: Corpus, network: Network, chosen: Iterable[tuple[str, CorpusSeries]]) -> list[_Scored]:
    batches = defaultdict[Hashable, list[Any]](list)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", PhaseDBWarning)
        for group, series in chosen:
            with suppress(MissingData):
                model = build(Model("learned"), inputs := _inputs(corpus, series, network), series.kind)
                batches[series.kind, model.structure()].append(
                    (group, series, model, Learned.directions(inputs), not Learned.strangers(inputs))
                )
        return [
            each
            for batch in batches.values()
            for start in range(0, len(batch), _SERIES_AT_ONCE)
            for each in _solved(*zip(*batch[start : start + _SERIES_AT_ONCE], strict=True))
        ]


def _solved(
    groups: Sequence[str],
    series: Sequence[CorpusSeries],
    models: Sequence[Any],
    scatters: Sequence[Any],
    familiar: Sequence[bool],
) -> Iterator[_Scored]:
    counts, points = [len(each.points) for each in series], Measurements.joined([each.points for each in series])
    methods = np.concatenate([choose_methods(each.kind, each.points) for each in series])
    predicted = predict(system := stack(models, counts), points, methods)
    variances = sensitivity.variances(system, scatters, counts, points, predicted)
    for comparison in compare(points, methods, predicted):
        quantity, measured, calculated = comparison.quantity, comparison.measured, comparison.calculated
        if quantity not in _MEASURES:
            continue
        error, variance = np.abs(calculated - measured), sensitivity.of_comparison(variances, comparison)
        deviation = np.abs(np.log(calculated / measured)) if quantity == "gamma_inf" else error
        deviation = 100 * error / measured if quantity == "p_pa" else deviation
        deviation = np.nansum(deviation, 1) / np.isfinite(deviation).sum(1)
        owners = np.repeat(np.arange(len(series)), counts)[comparison.index]
        for owner in np.unique(owners[comparison.counted]).tolist():
            own = comparison.counted & (owners == owner)
            has = own[:, None] & np.isfinite(error + variance.sum(0)) & familiar[owner]
            half = lot(series[owner].article[::-1]) < 0.5  # reversed, since the holdout has drawn the same lots
            errors = Errors(quantity, half, error[has], variance[:, has], groups[owner] == WELL_STUDIED)
            yield _Scored(groups[owner], series[owner], quantity, deviation[own], errors)


def calibration(corpus: Corpus, network: Network) -> Mapping[str, float] | None:
    """None if too few pairs are held out."""
    chosen = (each for each in _grouped(corpus, network) if each[0] != TRAINED)
    return calibrated([each.errors for each in _scored(corpus, network, chosen)])


def assess(corpus: Corpus, network: Network) -> list[Accuracy]:
    scored = _scored(corpus, network, _grouped(corpus, network))
    by_half = cross_validated([each.errors for each in scored if each.group != TRAINED])
    rows = defaultdict(list)
    for each in scored:
        has_salt = corpus.is_ionic(each.series)
        kind = each.series.kind + ", ternary" * (len(each.series.components) == 3) + ", ionic" * has_salt
        rows[each.group, kind, _MEASURES[each.quantity]].append(each)

    def figure(key: tuple[str, str, str], found: Sequence[_Scored]) -> Accuracy:
        answered = [each.deviations[np.isfinite(each.deviations)] for each in found]
        means, n_points = [each.mean() for each in answered if len(each)], sum(len(e.deviations) for e in found)
        median, p90 = np.percentile(means, [50, 90]).tolist() if means else (None, None)
        inside = [each.errors.inside(by_half[each.errors.half]) for each in found if by_half]
        within = 100 * float(np.concatenate(inside).mean()) if any(map(len, inside)) else None
        return Accuracy(*key, len(found), n_points, n_points - sum(map(len, answered)), median, p90, within)

    return [figure(key, found) for key, found in sorted(rows.items())]
