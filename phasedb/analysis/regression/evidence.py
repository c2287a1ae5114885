"""Whether two liquids mix in all proportions: what measurements show, and what a predictive model adds."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from phasedb.analysis.regression.miscibility import MARGIN
from phasedb.analysis.series import Closeness, series_of, windows
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array

TIE_LINES, STORED = "the tie lines", "stored data"

# Of tie lines. A length is the largest difference in a mole fraction; `left` is its square at the pair's edge.
ONE_ISOTHERM = Closeness(2.0, np.inf)
ON_EDGE, NEAR_EDGE, IN_SIGHT = 0.002, 0.25, 0.6  # mole fractions of the third component
SHORTEST = 0.05  # length
CLOSED, NARROW = 0.04, 0.13  # of `left`
BLEND = 0.35  # the least share of each of a pair, and the most of the third, in a liquid that shows them to mix
TIE_LINE_REACH = 25.0  # K
EDGES = (0, 1, 2), (0, 2, 1), (1, 2, 0)  # each pair, and the third component

# Of boiling liquids. The curvature of the Gibbs energy is 1 in an ideal mixture, and 0 within a gap.
STEP, WIDEST_STEP = 0.07, 0.2  # mole fractions
FLAT, CURVED = 0.02, 0.05
TROUTON = 10.0  # d ln P / d ln T, roughly
VLE_REACH = 5.0, 60.0  # K

SAME_T = 3.0  # K
OUTVOTED = 3  # datasets against each one
# Predicted curvatures between these leave room for the data: UNIFAC splits water from tert-butanol, for one.
MARGINAL, CLEAR = -0.2, 0.15


class Shown(Enum):
    SPLIT = auto()  # two liquids of the pair alone
    BASE = auto()  # the pair that tie lines start from
    APART = auto()  # all but split: long tie lines near the edge, or a flat stretch of a boiling curve
    MISCIBLE = auto()
    CLOSING = auto()  # tie lines that head for a plait point from afar, or that keep the pair in one liquid
    OPEN = auto()


class Sign(NamedTuple):
    """What one isotherm or isobar shows of a pair."""

    dataset: str
    kind: Kind
    shown: Shown
    t_min: float
    t_max: float
    reach: float = TIE_LINE_REACH  # K beyond its range, within which the pair is taken to stay miscible

    def distance(self, low: float, high: float) -> float:
        return max(self.t_min - high, low - self.t_max, 0.0)


def _left(third: Array, length: Array) -> float:
    """The squared length of the tie lines where the third component runs out. Near a plait point it is linear."""
    near = np.argsort(third, kind="stable")[: max(3, len(third) // 2)]
    z, square = third[near], length[near] ** 2
    spread = ((z - z.mean()) ** 2).sum()
    return square.mean() - ((z - z.mean()) * square).sum() / spread * z.mean() if spread > 1e-10 else 1.0


def _of_tie_lines(first: Array, second: Array) -> Iterator[Shown]:
    """For each pair of one ternary isotherm."""
    change, thirds = first - second, np.maximum(first, second)
    length = np.abs(change).max(1)
    # The pair that they start from is parted by the longest, and they lengthen towards its edge.
    parted = [k for i, j, k in EDGES if change[length.argmax(), [i, j]].prod() <= 0]
    on_edge = ((thirds <= ON_EDGE) & (length[:, None] > SHORTEST * (1 + 2 * thirds / ON_EDGE))).any(0)

    def as_solute(k: int) -> tuple[float, ...]:
        return on_edge[k], min(_left((first + second)[:, k], length), 1), -thirds[:, k].min()

    solute = max(parted, key=as_solute, default=None)
    for i, j, k in EDGES:
        nearest, left = thirds[:, k].min(), _left(thirds[:, k], length)
        together = (change[:, i] * change[:, j] > 0).mean() > 0.5
        poorer = np.where(change[:, [k]] < 0, first, second)
        blended = (np.minimum(poorer[:, i], poorer[:, j]) > BLEND * (1 - poorer[:, k])) & (poorer[:, k] < BLEND)
        if on_edge[k]:
            yield Shown.SPLIT
        elif k == solute:
            yield Shown.BASE
        elif left > NARROW and nearest <= NEAR_EDGE / 2 and not together:
            yield Shown.APART
        elif left <= (CLOSED if nearest <= NEAR_EDGE else -CLOSED / 2) and nearest <= IN_SIGHT:
            yield Shown.MISCIBLE
        elif together:
            yield Shown.MISCIBLE if blended.any() else Shown.CLOSING
        else:
            yield Shown.CLOSING if left <= NARROW else Shown.OPEN


@np.errstate(all="ignore")
def _of_boiling(points: Measurements) -> tuple[Shown, float]:
    """For a binary's isotherm or isobar, with its least curvature. Within a gap, T, P and y stand still."""
    x = points.x[:, 0]
    ahead = np.searchsorted(x, x + STEP)
    start = np.flatnonzero(ahead < len(x))
    if not len(start):
        return Shown.OPEN, 0.0

    def rise(values: Array) -> Array:
        return values[ahead[start]] - values[start]

    ln_x = rise(np.log(points.x))
    curvature = rise(np.log(points.y[:, 0] / points.y[:, 1])) / (ln_x[:, 0] - ln_x[:, 1])
    # Without y, the slope of the boiling curve gives a lower bound.
    bounds = rise(np.log(points.p) - TROUTON * np.log(points.t))[:, None] / ln_x
    least = curvature.min() if np.isfinite(curvature).all() else bounds.min(0).max()
    if least > CURVED and np.diff([0, *x, 1]).max() <= WIDEST_STEP:
        return Shown.MISCIBLE, float(least)
    flat = (np.abs(bounds).min(1) < FLAT) & ~(curvature > FLAT)
    width = rise(x)[flat & (np.isfinite(curvature) | (rise(x) > WIDEST_STEP))]
    return Shown.APART if width.sum() > WIDEST_STEP else Shown.OPEN, 0.0


def signs(name: str, kind: Kind, points: Measurements) -> Iterator[tuple[tuple[int, int], Sign]]:
    """Of one dataset, each with the positions of its pair."""
    known, size = points.t > 0, points.n_components
    if kind == "lle" and size == 2 and known.any():
        yield (0, 1), Sign(name, kind, Shown.SPLIT, points.t[known].min(), points.t[known].max())
    elif kind == "lle" and size == 3:
        lines = np.flatnonzero(known & (np.abs(points.x_i - points.x_ii).max(1) > SHORTEST))
        for level in (lines[each] for each in windows("t", points.t[lines], ONE_ISOTHERM)):
            span, shown = np.sort(points.t[level])[[0, -1]], _of_tie_lines(points.x_i[level], points.x_ii[level])
            for (i, j, _), each in zip(EDGES, shown, strict=True):
                yield (i, j), Sign(name, kind, each, *span)
    elif kind == "vle" and size == 2:
        mixed = np.flatnonzero(known & (points.x > 0).all(1))
        points = points.take(mixed[np.argsort(points.x[mixed, 0], kind="stable")])
        for held, positions in series_of(points, 4):
            if held:
                series = points.take(positions)
                verdict, curvature = _of_boiling(series)
                # As if what the mixture lacks of an ideal curvature could grow with the square of T, or of 1/T.
                reach = np.clip(series.t.min() * (1 - np.sqrt(max(1 - curvature, 0))), *VLE_REACH)
                yield (0, 1), Sign(name, kind, verdict, series.t.min(), series.t.max(), reach)


def _votes(found: Sequence[Sign], low: float, high: float, within: float) -> int:
    return len({sign.dataset for sign in found if sign.distance(low, high) <= within})


class Evidence:
    """All signs of one pair, weighed for a fit to some of their datasets over a range of T."""

    def __init__(self, found: Sequence[Sign], fitted: Sequence[str], low: float, high: float) -> None:
        groups = [Shown.MISCIBLE], [Shown.SPLIT], [Shown.BASE, Shown.APART]
        mixed, split, apart = ([sign for sign in found if sign.shown in group] for group in groups)

        def credible(sign: Sign) -> bool:
            """Datasets are mislabelled now and then."""
            span = sign.t_min, sign.t_max, SAME_T
            return _votes(mixed, *span) < OUTVOTED * _votes(split, *span)

        gap = min((sign.distance(low, high) for sign in split if credible(sign)), default=np.inf)
        elsewhere = _votes(mixed, low, high, np.inf)
        mixed = [sign for sign in mixed if sign.distance(low, high) <= min(sign.reach, gap)]
        covered = all(any(sign.distance(end, end) <= sign.reach for sign in mixed) for end in (low, high))
        against = _votes(apart, low, high, TIE_LINE_REACH)
        own = [sign for sign in found if sign.dataset in fitted and sign.kind == "lle"]
        self._lines = {sign.shown for sign in own}
        self.reason: str | None = None  # why the measurements alone make it miscible
        if gap > MARGIN and covered and OUTVOTED * _votes(mixed, low, high, np.inf) > against:
            self.reason = TIE_LINES if self._lines == {Shown.MISCIBLE} else STORED
        self.is_open = not self.reason and gap == np.inf and not {Shown.SPLIT, Shown.BASE} & self._lines
        self._doubted = against > len(mixed)
        self._mixes_elsewhere = elsewhere >= OUTVOTED * max(against, 1)

    def settled(self, model: str | None, curvature: float) -> str | None:
        """Why an open pair is miscible, given the least curvature that a model predicts, if any does."""
        if model and curvature > (CLEAR if self._doubted else 0):
            return model
        if self._mixes_elsewhere and curvature > MARGINAL:
            return STORED
        closing = self._lines and self._lines <= {Shown.MISCIBLE, Shown.CLOSING}
        return TIE_LINES if closing and not self._doubted and not curvature < MARGINAL else None
