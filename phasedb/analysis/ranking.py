"""One scale on which models are compared, whatever was measured. 1 is an error as large as 1 % in pressure."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from statistics import median
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from phasedb.analysis.deviations import Statistic
from phasedb.analysis.kinds import ANSWERED_BY_ALL
from phasedb.analysis.regression.objectives import size_of
from phasedb.kinds import MEASURING
from phasedb.measurements import Measurements
from phasedb.quantities import BY_COLUMN, QUANTITIES

FAILURE = 100.0  # the least that a value without an answer counts
USABLE = 10.0  # the largest typical error of a model that is recommended
OUTSIZE_SHARE = 0.2  # the least share of the error for which a dataset is named
OUTSIZE_FACTOR = 3.0  # by which its mean error must exceed both 1 and that of the rest
_UNRANKED = {name for name, kind in MEASURING.items() if kind not in ANSWERED_BY_ALL}
RANKED = {each.column: each for each in QUANTITIES.values() if each.name not in _UNRANKED}

Candidate = TypeVar("Candidate", bound=Hashable)
Results: TypeAlias = Mapping[tuple[str, str], Statistic]  # by dataset and quantity


class Score(NamedTuple):
    value: float
    n: int  # points with an answer
    n_failed: int
    deviations: dict[str, float]  # by quantity: mean absolute, but in % for the relative ones
    parts: dict[str, tuple[float, int]]  # by dataset: the sum of its errors, and their number

    @property
    def typical_error(self) -> float:
        """The mean error of the dataset that holds the middle value, which a few bad datasets do not move."""
        if not self.parts:
            return self.value
        totals, sizes = np.array(list(self.parts.values())).T
        return float(np.median(np.repeat(totals / sizes, sizes.astype(int))))

    def outsize(self) -> list[tuple[str, float, float]]:
        """The datasets that make far more than their part of the error: their shares of it, and of the values."""
        error, size = sum(total for total, _ in self.parts.values()), sum(n for _, n in self.parts.values())
        return [
            (name, total / error, n / size)
            for name, (total, n) in sorted(self.parts.items(), key=lambda item: -item[1][0])
            if n < size
            and total >= OUTSIZE_SHARE * error
            and total / n > OUTSIZE_FACTOR * max((error - total) / (size - n), 1)
        ]


def _deviation(statistic: Statistic) -> float:
    return (statistic.aard_pct if BY_COLUMN[statistic.quantity].relative else statistic.aad) or 0.0


def _errors(statistic: Statistic, points: Measurements) -> tuple[float, float]:
    """On the common scale: the mean error, and one that no point exceeds."""
    quantity = BY_COLUMN[statistic.quantity]
    unit, largest = quantity.scale * size_of(quantity, points), statistic.max_abs or 0.0
    if quantity.relative:
        unit *= 100
        smallest = np.nanmin(getattr(points, quantity.name))
        largest = min(100 * largest / smallest, statistic.n * _deviation(statistic))
    return float(_deviation(statistic) / unit), float(largest / unit)


def scores(results: Mapping[Candidate, Results], datasets: Mapping[str, Measurements]) -> dict[Candidate, Score]:
    """The mean error over all values that any candidate was asked for.

    A value without an answer counts as the worst answer that any candidate gave in its dataset, and at least
    as FAILURE. So no candidate gains by leaving a point out.
    """
    sizes: dict[tuple[str, str], int] = {}
    penalties: dict[tuple[str, str], float] = {}
    for own in results.values():
        for cell, statistic in own.items():
            sizes[cell] = max(sizes.get(cell, 0), statistic.n + statistic.n_failed)
            penalties[cell] = max(penalties.get(cell, FAILURE), _errors(statistic, datasets[cell[0]])[1])

    def score(own: Results) -> Score:
        asked, failed = Counter[str](), Counter[str]()
        parts: dict[str, tuple[float, int]] = {}
        for cell, size in sorted(sizes.items()):
            name, statistic = cell[0], own.get(cell)
            unanswered = size - (statistic.n if statistic else 0)
            total, n = parts.get(name, (0.0, 0))
            total += unanswered * penalties[cell]
            total += statistic.n * _errors(statistic, datasets[name])[0] if statistic else 0
            parts[name] = total, n + size
            asked[name], failed[name] = max(asked[name], size), max(failed[name], unanswered)
        deviations = {}
        for quantity in RANKED:
            if found := [s for _, s in sorted(own.items()) if s.quantity == quantity and s.n]:
                deviations[quantity] = sum(s.n * _deviation(s) for s in found) / sum(s.n for s in found)
        mean = sum(total for total, _ in parts.values()) / sum(sizes.values())
        return Score(mean, asked.total() - failed.total(), failed.total(), deviations, parts)

    return {candidate: score(own) for candidate, own in results.items()} if sizes else {}


def typical(of_mixtures: Sequence[Score]) -> Score:
    """The medians of one candidate's figures for several mixtures."""
    deviations = {
        quantity: median(values)
        for quantity in RANKED
        if (values := [score.deviations[quantity] for score in of_mixtures if quantity in score.deviations])
    }
    n, n_failed = sum(score.n for score in of_mixtures), sum(score.n_failed for score in of_mixtures)
    parts = of_mixtures[0].parts if len(of_mixtures) == 1 else {}
    return Score(median(score.value for score in of_mixtures), n, n_failed, deviations, parts)


class Coverage(NamedTuple):
    t_min_k: float | None = None
    t_max_k: float | None = None
    p_min_kpa: float | None = None
    p_max_kpa: float | None = None
    x1_min: float | None = None
    x1_max: float | None = None


def coverage(datasets: Iterable[tuple[Measurements, int | None]]) -> Coverage:
    """Each dataset comes with the position of component 1 in it, if it is there. x1 is that of any liquid."""
    columns: list[list[float]] = [[], [], []]
    for points, first in datasets:
        columns[0] += points.t.tolist()
        columns[1] += (points.p / 1000).tolist()
        if first is not None:
            columns[2] += np.concatenate([x[:, first] for x in (points.x, points.x_i, points.x_ii)]).tolist()
    known = ([value for value in column if not np.isnan(value)] for column in columns)
    return Coverage(*(end(values, default=None) for values in known for end in (min, max)))
