"""How many liquids a fitted model has over the fitted range, and its limiting activity coefficients."""

from functools import cache
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np

from phasedb.analysis.examination import miscibility
from phasedb.analysis.examination.findings import Finding
from phasedb.analysis.examination.probes import Inquiry, Probe
from phasedb.analysis.examination.subject import Subsystem
from phasedb.analysis.kinds.dilution import DILUTION
from phasedb.analysis.kinds.lle import MIDPOINT, SOLUBILITY
from phasedb.analysis.prediction import Predicted
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.solvers.results import Status

COMPRESSED = 1.5  # times the highest fitted pressure, so that an equation of state has no vapour to offer
LARGEST_GAMMA = 1000.0  # in a pair that mixes
MOST_FEEDS = 120  # at each temperature


def _gaps_at(system: Subsystem, T: Array) -> Probe:
    points = Measurements.of(len(T), 2, t=T, p=COMPRESSED * system.whole.highest_p, x_i=0.5)
    return Probe(system.built(), points, SOLUBILITY)


def _gap(system: Subsystem, found: Predicted, mixes: str | None) -> list[Finding]:
    T = system.whole.temperatures
    low, high = np.sort([found.values.x_i[:, 0], found.values.x_ii[:, 0]], axis=0)
    split, single = ~np.isnan(low), T[found.code == Status.ONE_PHASE]
    if not split.any():
        return [system.finding("gap", t_min_k=single[0], t_max_k=single[-1])] if len(single) else []
    widest = np.nanargmax(high - low)
    return [
        system.finding(
            "gap",
            defect=bool(mixes),
            quantity="x",
            component=system.names[0],
            t_min_k=T[split][0],
            t_max_k=T[split][-1],
            calculated=low[widest],
            calculated_to=high[widest],
            remark=mixes,
        )
    ]


def pair(system: Subsystem) -> Inquiry:
    """Its gap, and each component at infinite dilution in the other."""
    whole, T = system.whole, system.whole.temperatures
    dilute = Measurements.of(1 + len(T), 2, t=[whole.usual_t, *T], p=COMPRESSED * whole.highest_p, x=[0, 1])
    orders = (system.names, system.names[::-1])
    gaps, *limits = yield [
        _gaps_at(system, T),
        *(Probe(Subsystem(whole, names).built(), dilute, DILUTION) for names in orders),
    ]
    split, contradiction = T[~np.isnan(gaps.values.x_i[:, 0])], None
    if len(split):
        # Where nothing shows a gap, it is also a defect that the model's reaches to where the pair does mix.
        far = miscibility.curve_temperatures(system)
        if len(far) and not len(miscibility.split_temperatures(whole, system.names)):
            (there,) = yield [_gaps_at(system, far)]
            split = np.append(split, far[~np.isnan(there.values.x_i[:, 0])])
        contradiction = miscibility.why_it_mixes(system, split)
    findings = _gap(system, gaps, contradiction)
    for solute, limit in zip(system.names, limits, strict=True):
        gamma, mixes = limit.values.gamma_inf, None
        if (large := gamma > LARGEST_GAMMA).any():
            mixes = contradiction or miscibility.why_it_mixes(system, dilute.t[large])
        if gamma[k := large.argmax() if mixes else 0] > 0:
            at = {"component": solute, "t_min_k": dilute.t[k], "t_max_k": dilute.t[k]}
            facts = {"defect": bool(mixes), "quantity": "gamma_inf", "calculated": gamma[k], "remark": mixes}
            findings.append(system.finding("infinite dilution", **at, **facts))
    return findings


@cache
def _feeds(c: int) -> Array:
    """An even grid of compositions, a little inside the edges."""
    steps = max((n for n in range(1, MOST_FEEDS) if comb(n + c - 1, n) <= MOST_FEEDS), default=1)
    amounts = np.eye(c)[list(combinations_with_replacement(range(c), steps))].sum(1) + 0.1
    return amounts / amounts.sum(1, keepdims=True)


def three_liquids(system: Subsystem) -> Inquiry:
    """They are a defect unless the data show three components of which no two mix."""
    whole, feeds = system.whole, _feeds(len(system.names))
    T = whole.temperatures[np.unique([0, len(whole.temperatures) // 2, len(whole.temperatures) - 1])]
    z = np.tile(feeds, (len(T), 1))
    points = Measurements.of(*z.shape, t=T.repeat(len(feeds)), p=COMPRESSED * whole.highest_p, x_i=z, x_ii=z)
    (found,) = yield [Probe(system.built(), points, MIDPOINT)]
    if not (share := (found.code == Status.THREE_LIQUIDS).reshape(len(T), -1).mean(1)).any():
        return [system.finding("three liquids", t_min_k=T[0], t_max_k=T[-1], calculated=0.0)]
    apart = {pair for pair in combinations(system.names, 2) if len(miscibility.split_temperatures(whole, pair))}
    expected = any(apart >= set(combinations(three, 2)) for three in combinations(system.names, 3))
    return [
        system.finding(
            "three liquids",
            defect=not expected,
            t_min_k=T[share > 0][0],
            t_max_k=T[share > 0][-1],
            calculated=share.max(),
            remark=None if expected else "no data show three components of which no two mix",
        )
    ]
