"""How well the data behind a pair suit a question, and which states lie outside them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from math import inf, isnan, nan
from typing import NamedTuple

import numpy as np

from phasedb.db.datasets import DatasetInfo
from phasedb.kinds import KINDS
from phasedb.measurements import Measurements, whole
from phasedb.models.batched import Array, Mask
from phasedb.models.registry import parse_model
from phasedb.physics import ATMOSPHERE
from phasedb.records import Ground

# How far beyond its data a pair still counts as within them.
T_MARGIN = 5.0  # K
P_MARGIN = 1.5  # a factor
X_MARGIN = 0.1
TIE_LINE_REACH = 15.0  # K, within which a flash is picked as a split of liquids
VACUUM = 0.3 * ATMOSPHERE  # below it, a flash is picked as a boiling point

BOILING = frozenset(name for name, kind in KINDS.items() if kind.boiling)
_OF_ACTIVITIES = BOILING | {"gamma_inf", "lle"}
# The kinds of data that answer a topic. Any other topic is itself a kind of data.
_ANSWERS = {**dict.fromkeys(BOILING, BOILING), "flash": BOILING | {"lle"}, "gamma": _OF_ACTIVITIES, "": KINDS}


class Bearing(IntEnum):
    REMOTE = 0  # enthalpies, densities, or the tie lines of another mixture
    RELATED = 1  # other data that fix the pair's activity coefficients
    DIRECT = 2


def _middle(values: Array) -> float:
    return float(np.fmin.reduce(values, initial=nan) + np.fmax.reduce(values, initial=nan)) / 2


class Question(NamedTuple):
    """What a model is wanted for. A condition that is not known is NaN, and with no topic any will do."""

    topic: str = ""
    t: float = nan
    p: float = nan
    x: tuple[float, ...] = ()

    @classmethod
    def about(cls, topic: str, t: Array, p: Array, x: Array | None = None) -> "Question":
        """For all these states together, so that one set answers them all."""
        known = () if x is None else x[whole(x)]
        question = cls(topic, _middle(t), _middle(p), tuple(np.mean(known, 0).tolist()) if len(known) else ())
        return question._replace(topic="vle") if topic == "flash" and question.p < VACUUM else question

    @classmethod
    def of_dataset(cls, info: DatasetInfo) -> "Question":
        ranges = (info.t_min_k, info.t_max_k), (info.p_min_pa, info.p_max_pa)
        t, p = ((low + high) / 2 if low and high else nan for low, high in ranges)
        return cls(info.kind, t, p)

    @property
    def kinds(self) -> Iterable[str]:
        """Of the data that answer it."""
        return _ANSWERS.get(self.topic, (self.topic,))


def liquid_of(points: Measurements) -> Array:
    """The one composition that stands for each point."""
    x = points.x
    for other in ((points.x_i + points.x_ii) / 2, points.x_i, points.x_ii, points.y):
        x = np.where(whole(x)[:, None], x, other)
    return x


class Footing(NamedTuple):
    """The data behind one pair of a set, as one mixture sees them."""

    label: str  # of the set
    pair: str  # in words
    grounds: Sequence[Ground[int]]
    ids: tuple[int, ...]  # of the mixture's components
    heeds_pressure: bool

    def _covers(self, ground: Ground[int], t: Array | float, p: Array | float, share: Array | float) -> Mask:
        """Without a volume a model's liquid knows no pressure, which then only stands in for the temperature."""
        beyond = np.logical_or(t < (ground.t_min or 0) - T_MARGIN, t > (ground.t_max or inf) + T_MARGIN)
        unplaced = np.isnan(t) | (ground.t_min is None)
        beyond_p = (p * P_MARGIN < (ground.p_min or 0)) | (p > P_MARGIN * (ground.p_max or inf))
        beyond = beyond | (beyond_p & (unplaced | self.heeds_pressure))
        if ground.x_min is not None and ground.x_max is not None:
            beyond = beyond | (share < ground.x_min - X_MARGIN) | (share > ground.x_max + X_MARGIN)
        return ~beyond

    def _share(self, x: Array) -> Array:
        first, second = (x[..., self.ids.index(i)] for i in self.grounds[0].pair)  # alike in all its grounds
        with np.errstate(invalid="ignore"):
            return first / (first + second)

    def _own(self, ground: Ground[int]) -> bool:
        """Tie lines fix only how their pairs act together, so they do not carry over to a part of the mixture."""
        return ground.kind != "lle" or ground.system.issubset(self.ids)

    def suits(self, question: Question) -> tuple[Bearing, bool]:
        """The bearing of its best data, and whether those reach the conditions."""
        share = self._share(np.array(question.x)) if question.x else nan

        def judged(ground: Ground[int]) -> tuple[Bearing, bool]:
            # The pairs of tie lines stand or fall together, whatever the composition.
            within = bool(self._covers(ground, question.t, question.p, nan if ground.kind == "lle" else share))
            direct = ground.kind in question.kinds and self._own(ground)
            related = ground.kind in _OF_ACTIVITIES and self._own(ground)
            if ground.kind == "lle" and question.topic == "lle":
                direct &= len(ground.system) >= min(len(self.ids), 3)
            elif ground.kind == "lle" and question.topic:
                nearest = np.clip(question.t, ground.t_min or 0, ground.t_max or inf)
                direct &= bool(abs(question.t - nearest) <= TIE_LINE_REACH)
            elif ground.kind == "gamma_inf" and ground.x_min == ground.x_max:  # one end leaves the rest open
                related, direct = False, direct and (question.topic != "gamma" or (within and not isnan(share)))
            return Bearing.DIRECT if direct else Bearing(related), within

        return max(map(judged, self.grounds))

    def outside(self, question: Question, t: Array, p: Array, x: Array) -> Mask:
        """For each state. Where one of the two is absent, only its activity coefficient depends on the pair."""
        share = self._share(x)
        absent = (x[:, [self.ids.index(i) for i in self.grounds[0].pair]] == 0).sum(1)
        outside = absent < (2 if question.topic in ("gamma", "gamma_inf") else 1)
        for ground in self.grounds:
            if not ground.n_points:  # held at a value of unknown ground
                outside &= False
            elif ground.kind in question.kinds and self._own(ground):
                outside &= ~self._covers(ground, t, p, share)
        return outside


def _range(low: float | None, high: float | None, factor: float, digits: str) -> str:
    return " to ".join(dict.fromkeys(f"{end / factor:{digits}}" for end in (low, high) if end is not None))


def in_words(ground: Ground[int], names: Mapping[int, str] | None = None) -> str:
    """With `names` of the components, their compositions are given too."""
    if not ground.n_points:
        return "held at a stored value"
    conditions = [
        ground.t_min and f"{_range(ground.t_min, ground.t_max, 1, '.0f')} K",
        ground.p_min and f"{_range(ground.p_min, ground.p_max, 1000, '.5g')} kPa",
        names and ground.x_min is not None and f"x({names[ground.pair[0]]}) = {_range(*ground[-2:], 1, '.2f')}",
    ]
    size = {2: "", 3: "ternary "}.get(len(ground.system), "multicomponent ")
    return f"{size}{KINDS[ground.kind].label} data at {', '.join(map(str, filter(None, conditions)))}"


def flagged(
    footings: Sequence[Footing], names: Sequence[str], question: Question, t: Array, p: Array, x: Array
) -> tuple[Mask, list[str]]:
    """The states that lie outside the data of some pair, and a warning for each set."""
    outside = np.zeros(len(t), dtype=bool)
    pairs: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for footing in footings:
        if (own := footing.outside(question, t, p, x)).any():
            outside |= own
            by_range = any(g.kind in question.kinds and footing._own(g) for g in footing.grounds)
            named = dict(zip(footing.ids, names, strict=True)) if by_range else None
            data = " and ".join(dict.fromkeys(in_words(ground, named) for ground in footing.grounds))
            pairs[footing.label][data].append(footing.pair)
    return outside, [
        f"{label} is used outside its ground: "
        + "; ".join(f"for {', '.join(own)} it rests on {data}" for data, own in by_data.items())
        for label, by_data in pairs.items()
    ]


def untrained(model: str, topic: str, t: Array, p: Array, x: Array) -> tuple[Mask, list[str]]:
    """The states of a mixture that lie beyond all that a trained model learns from, and a warning of them."""
    named = parse_model(model)
    if not (limits := named.declared.trained_range) or x.shape[1] == 1:
        return np.zeros(len(t), dtype=bool), []
    p_max = limits.p_boiling if topic in BOILING else limits.p_liquid
    outside = (t < limits.t_min) | (t > limits.t_max) | (p > p_max)
    note = (
        f"{named.base} is used outside its ground, and gives no interval there: it is trained at "
        f"{limits.t_min:g} to {limits.t_max:g} K, and up to {p_max / 1e6:g} MPa"
    )
    return outside, [note] if outside.any() else []
