"""One vapour-pressure curve from several articles, a handbook's curve and the estimate.

Each of them is a witness with its own unknown offset, tilt and scatter in ln p, all with heavy tails. So an
article counts about once however many points it has, and one that strays is outvoted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from benchmarks.pure.measured import Pressures
from phasedb.chemistry.estimates import Known
from phasedb.chemistry.estimates.curves import rises
from phasedb.chemistry.estimates.values import values_from
from phasedb.chemistry.psat import LN_ATMOSPHERE, wagner_terms
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import FORMS, VaporPressure

SIZE = 12  # points of one witness
STEPS, EARLY_STEPS = 20, 6
FREEDOM = 2  # degrees, of Student's distribution
# Standard deviations in ln p: the offset, its slope and curvature by ln p, and the scatter.
ARTICLE = (0.008, 0.004, 0.0003, 0.003)
WIDE_HANDBOOK = (0.006, 0.005, 0.0006, 0.002)
ANTOINE_HANDBOOK = (0.03, 0.02, 0.002, 0.01)
LISTED_POINT = (0.04, 0, 0, 0.01)
ESTIMATE = (0.5, 0.05, 0.003, 0.015)
GAUGE_PA, GAUGE_LIMIT = 20.0, 0.03  # an error in p itself, up to where other instruments take over
SUPPORTED = 0.04  # the uncertainty in ln p at which a curve's range ends
FARTHEST, WIDEST_SCATTER = 3.0, 0.1  # in ln p: from the estimate, and of the points about the curve
ANTOINE_TOLERANCE = 0.3  # of the curve's own uncertainty


class Witness(NamedTuple):
    t: np.ndarray
    ln_p: np.ndarray
    effects: np.ndarray  # (SIZE, 3), each scaled by its standard deviation
    scatter: np.ndarray  # huge for the points that only fill it up
    is_doubted: bool


def ln_p_of(curve: PsatCorrelation, T: np.ndarray) -> np.ndarray:
    return VaporPressure.build(curve).ln_p(T)


def witness(T: np.ndarray, ln_p: np.ndarray, spreads: Sequence[float], centre: float | None = None) -> Witness:
    chosen = np.linspace(0, len(T) - 1, SIZE).round().astype(int)
    T, ln_p, is_repeat = T[chosen], ln_p[chosen], np.diff(chosen, prepend=-1) == 0
    away = ln_p - (ln_p.mean() if centre is None else centre)
    gauge = np.minimum(GAUGE_PA * np.exp(-ln_p), GAUGE_LIMIT)
    effects = np.column_stack([np.hypot(spreads[0], gauge), spreads[1] * away, spreads[2] * away**2])
    return Witness(
        T,
        ln_p,
        effects,
        np.where(is_repeat, 1e4, np.hypot(spreads[3], gauge / 2)),
        spreads not in (ARTICLE, WIDE_HANDBOOK),
    )


def _sampled(curve: PsatCorrelation, spreads: Sequence[float], tc: float) -> Witness:
    T = np.linspace(curve.t_min or curve.t_max / 2, min(curve.t_max, tc), 200)
    ln_p = ln_p_of(curve, T)
    kept = ln_p > min(0, ln_p[-20])
    return witness(T[kept], ln_p[kept], spreads, min(LN_ATMOSPHERE, ln_p[-1]))


def _terms(T: np.ndarray, tc: float) -> np.ndarray:
    return np.column_stack([wagner_terms(T, tc), np.ones(len(T))])


def _solved(witnesses: Sequence[Witness], tc: float) -> tuple[np.ndarray, np.ndarray]:
    """Wagner's constants, and their covariance. The first witness is the estimate, which keeps the shape sound."""
    T, ln_p, effects, scatter, is_doubted = map(np.array, zip(*witnesses, strict=True))
    terms = _terms(T.ravel(), tc).reshape(*T.shape, -1)
    effects = np.concatenate([effects, scatter[:, None] * np.eye(SIZE)], axis=2)
    variances = np.ones((len(T), 1, effects.shape[2]))
    for step in range(STEPS):
        precision = np.linalg.inv(effects * variances @ effects.mT)
        weighted = terms.mT @ precision
        covariance = np.linalg.inv((weighted @ terms).sum(0))
        found = covariance @ (weighted @ ln_p[..., None]).sum(0)[:, 0]
        sizes = variances * ((ln_p - terms @ found)[:, None] @ precision @ effects)
        variances = (FREEDOM + sizes**2) / (FREEDOM + 1)
        variances[0, 0, 1:] = 1
        if step < EARLY_STEPS:  # of two that cannot both be right, the doubted one gives way
            variances[~is_doubted, 0, :3] = 1
    return found, covariance


def _as_antoine(T: np.ndarray, ln_p: np.ndarray, spread: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Its constants and misses. Beyond its range it keeps bending, where Wagner's equation goes on straight."""
    c = -0.3 * T[0]
    b, a = np.polyfit(-1 / (T + c), ln_p, 1, w=1 / spread)
    best = least_squares(lambda k: (FORMS["antoine"].ln_p(T, k) - ln_p) / spread, (a, b, c), x_scale=(1, 500, 30))
    return best.x, np.abs(best.fun)


def pooled(outputs: np.ndarray, known: Known, data: Pressures) -> tuple[PsatCorrelation, list[str]] | None:
    """The curve and the articles that it follows, unless the points make no sense."""
    nearest = np.argsort(np.abs(data.ln_p - LN_ATMOSPHERE), kind="stable")[:5]
    point = nearest[np.argsort(data.t[nearest])[len(nearest) // 2]]
    flat = PsatCorrelation("antoine", (data.ln_p[point], 0, 0), data.t[point], data.t[point])
    estimate = values_from(outputs, known._replace(curve=known.curve or flat)).curve
    tc, pc = estimate.coefficients[4:]
    witnesses = [_sampled(estimate, ESTIMATE, tc)]
    if tc == known.constants.get("tc_k"):
        witnesses.append(witness(np.array([tc]), np.log([pc]), LISTED_POINT))
    else:
        tc = max(tc, round(1.005 * float(data.t[data.ln_p < np.log(2 * pc)].max(initial=0)), 1))
    if known.curve:
        spreads = ANTOINE_HANDBOOK if known.curve.form == "antoine" else WIDE_HANDBOOK
        witnesses.append(_sampled(known.curve, spreads, tc))
    elif tb := known.constants.get("tb_k"):
        witnesses.append(witness(np.array([tb]), np.array([LN_ATMOSPHERE]), LISTED_POINT))
    articles = {doi: (data.doi == doi) & (data.t <= tc) for doi in np.unique(data.doi[data.t <= tc])}
    witnesses += [witness(data.t[own], data.ln_p[own], ARTICLE) for own in articles.values()]
    found, covariance = _solved(witnesses, tc)

    misses = np.abs(_terms(data.t, tc) @ found - data.ln_p)
    followed = [doi for doi, own in articles.items() if np.median(misses[own]) < WIDEST_SCATTER]
    if not followed:
        return None
    measured = data.t[np.isin(data.doi, followed) & (misses < 2 * WIDEST_SCATTER) & (data.t <= tc)]
    T = np.linspace(min(estimate.t_min, measured.min()), tc, 120)
    terms = _terms(T, tc)
    ln_p, spread = terms @ found, np.sqrt(np.einsum("ni,ij,nj->n", terms, covariance, terms))
    listed = [known.curve.t_min or T[0], min(known.curve.t_max, tc)] if known.curve else []
    ends = [*T[spread < SUPPORTED], *measured, *listed]
    t_min, t_max = float(np.floor(min(ends) - 1)), min(float(np.ceil(max(ends) + 1)), tc)
    unaided = ln_p_of(values_from(outputs, Known({})).curve, measured) - _terms(measured, tc) @ found
    if not rises(found[:4], t_min, t_max, tc) or (not known.curve and np.abs(unaided).min() > FARTHEST):
        return None
    curve = PsatCorrelation("wagner25", (*found[:4], tc, np.exp(found[4])), t_min, t_max)
    if t_max < tc:
        constants, gaps = _as_antoine(T, ln_p, spread)
        if (
            gaps[(t_min <= T) & (t_max >= T)].max(initial=0) < ANTOINE_TOLERANCE
            and -0.7 * t_min < constants[2] < 0
        ):
            curve = PsatCorrelation("antoine", tuple(constants), t_min, t_max)
    return curve._replace(coefficients=tuple(float(f"{k:.7g}") for k in curve.coefficients)), followed
