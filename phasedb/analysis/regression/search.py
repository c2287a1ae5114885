"""From no guess to the best minimum: many starts are screened, and the most promising are followed."""

from collections.abc import Callable, Sequence
from copy import copy
from itertools import product
from math import prod
from typing import Self

import numpy as np

from phasedb.analysis.kinds.lle import SPLITS
from phasedb.analysis.regression.activities import EqualActivities
from phasedb.analysis.regression.optimisers import EXACT, Box, Minima, Optimiser, levenberg_marquardt
from phasedb.analysis.regression.plan import Variable
from phasedb.analysis.regression.residuals import Residuals
from phasedb.models.batched import Array, Index, Mask

MAX_STARTS = 32
FOLLOWED = 10  # starts
FOLLOWED_SPLITS = 4  # with liquid-liquid data, whose starts are already minima of the activities
PLAUSIBLE = 4.0  # scales; a start or minimum further from the first start must fit so much the better
PULL = 0.3
SAME = 0.02  # of a scale: values that differ by less are one minimum
CLOSE_COST = 4.0  # minima within this factor of the best are compared again, with the stability test


def box_of(variables: Sequence[Variable]) -> Box:
    lower, upper = np.array([variable.bounds for variable in variables], dtype=float).T
    return Box(lower, upper, np.array([variable.scale for variable in variables], dtype=float))


def _choices(variable: Variable) -> list[float]:
    low, high = variable.bounds
    inside = [start for start in variable.parameter.starts if low <= start <= high]
    if len(inside) < len(variable.parameter.starts):
        inside.append((low + high) / 2 if high - low < np.inf else min(max(0.0, low), high))
    return inside


def starts_of(variables: Sequence[Variable]) -> Array:
    """The values before the fit, then every combination of the declared starts, or a fixed draw of them."""
    choices = [_choices(variable) for variable in variables]
    if prod(map(len, choices)) <= MAX_STARTS:
        grid = np.array(list(product(*choices)), dtype=float)
    else:
        draw = np.random.RandomState(0)  # the one generator whose stream NumPy promises to keep
        grid = np.column_stack([[values[0], *draw.choice(values, MAX_STARTS - 1)] for values in choices])
    known = [
        c[0] if v.known is None else np.clip(v.known, *v.bounds) for v, c in zip(variables, choices, strict=True)
    ]
    return np.vstack([known, grid], dtype=float)


def _best_distinct(values: Array, cost: Array, box: Box, count: int) -> Index:
    kept: list[int] = []
    for row in np.argsort(cost, kind="stable").tolist():
        if len(kept) < count and (np.abs(values[kept] - values[row]) > SAME * box.scale).any(1).all():
            kept.append(row)
    return np.array(kept)


class Search:
    """All variables against all residuals."""

    def __init__(self, residuals: Residuals, box: Box, optimiser: Optimiser) -> None:
        self.residuals, self.box, self.optimiser = residuals, box, optimiser
        self.fitted = np.ones(len(residuals.point), dtype=bool)  # the residuals that some variable follows
        self.penalties: Callable[[Array], Array] = lambda trials: trials[:, :0]

    def under(self, penalties: Callable[[Array], Array]) -> Self:
        """The same search with further residuals, which are no data and so belong to every fold."""
        search = copy(self)
        search.penalties = penalties
        return search

    def _with_penalties(self, trials: Array, residuals: Array) -> Array:
        return np.hstack([residuals, self.penalties(trials)])

    def _objective(self, trials: Array, included: Mask | bool = True, stability: bool = False) -> Array:
        return self._with_penalties(trials, self.residuals(trials, stability) * included)

    def cost(self, values: Array) -> Array:
        """Of the data alone."""
        return (self.residuals(values) ** 2).sum(1)

    def refine(self, starts: Array, included: Mask | None = None) -> Minima:
        """The minimum near each start, of the residuals that its row of `included` marks.

        Without `included` the starts are rivals, best first, and only the winners are followed to the end.
        """
        if included is None:
            return self.optimiser(lambda trials, _: self._objective(trials), starts, self.box, True)
        return self.optimiser(
            lambda trials, rows: self._objective(trials, included[rows]), starts, self.box, False
        )

    def instruments(self, jacobian: Array) -> Array:
        """The (m, p) matrix to whose columns the residuals are orthogonal at the solution."""
        return jacobian

    def _splitting(self, starts: Array) -> Array:
        """More starts, at which measured pairs of liquids have equal activities."""
        blocks = self.residuals.blocks
        splits = [np.isin(block.methods, SPLITS) for block in blocks]
        activities = [EqualActivities(block) for block, split in zip(blocks, splits, strict=True) if split.any()]
        if not activities:
            return starts[:0]
        others = [block.without(split) for block, split in zip(blocks, splits, strict=True) if not split.all()]

        def function(trials: Array, _: Index) -> Array:
            # Equal activities have many roots. The pull towards the first start picks the moderate ones.
            pull = PULL * (trials - starts[1]) / self.box.scale
            parts = [pull, *(part(trials) for part in activities), *(block(trials) for block in others)]
            return self._with_penalties(trials, np.hstack(parts))

        found = levenberg_marquardt(function, starts, self.box)
        return found.values[_best_distinct(found.values, found.cost, self.box, MAX_STARTS)]

    def run(self, starts: Array) -> Minima:
        """The best minimum."""

        def judged(values: Array, cost: Array) -> Array:
            excess = np.maximum(np.abs(values - starts[1]) / self.box.scale / PLAUSIBLE - 1, 0)
            return (cost + EXACT) * (1 + excess.sum(1))

        splitting = self._splitting(starts)
        every, count = np.vstack([starts, splitting]), FOLLOWED_SPLITS if len(splitting) else FOLLOWED
        screened = judged(every, (self._objective(every) ** 2).sum(1))
        found = self.refine(every[_best_distinct(every, screened, self.box, count)])
        cost = judged(found.values, found.cost)
        rivals = _best_distinct(found.values, cost, self.box, count)
        rivals = rivals[
            (cost[rivals] <= CLOSE_COST * cost[rivals[0]])
            & (found.converged[rivals] >= found.converged[rivals[0]])
        ]
        if len(rivals) > 1:
            verified = (self._objective(found.values[rivals], stability=True) ** 2).sum(1)
            rivals = rivals[[judged(found.values[rivals], verified).argmin()]]
        best = found.only(rivals[0])
        # A start that was given up for its cost may win as the moderate one, and must then be followed to its end.
        return best if best.converged[0] else self.refine(best.values)


class BinariesFirst(Search):
    """The procedure of Kobuchi et al. (2014): some pairs follow the binaries, the rest the larger mixtures.

    The pairs are fitted anew for each trial of the other variables, since Nishimura's beta also acts in a binary.
    """

    def __init__(
        self, residuals: Residuals, box: Box, optimiser: Optimiser, of_pairs: Mask, with_more_pairs: bool
    ) -> None:
        super().__init__(residuals, box, optimiser)
        self.with_more_pairs = with_more_pairs  # than those of the binaries
        self.of_pairs, self.binary = of_pairs, residuals.n_components <= 2
        self.binaries = Residuals([block for block in residuals.blocks if block.points.n_components <= 2])
        self.larger = Residuals([block for block in residuals.blocks if block.points.n_components > 2])
        self.fitted = self.binary | (~of_pairs).any()

    def cost(self, values: Array) -> Array:
        """Of the data that were fitted last."""
        return ((self.binaries if self.of_pairs.all() else self.larger)(values) ** 2).sum(1)

    def _with_pairs(self, values: Array, included: Mask) -> Minima:
        """The same trials, with their pairs fitted to the binaries."""

        def function(pairs: Array, rows: Index) -> Array:
            trials = _merged(values[rows], self.of_pairs, pairs)
            return self._with_penalties(trials, self.binaries(trials) * included[rows][:, self.binary])

        found = levenberg_marquardt(function, values[:, self.of_pairs], self.box.part(self.of_pairs))
        return found._replace(values=_merged(values, self.of_pairs, found.values))

    def refine(self, starts: Array, included: Mask | None = None) -> Minima:
        marks = np.ones((len(starts), len(self.binary)), dtype=bool) if included is None else included
        rest, first = ~self.of_pairs, self._with_pairs(starts, marks)
        if not rest.any():
            return first
        starts = first.values

        def function(others: Array, rows: Index) -> Array:
            trials = self._with_pairs(_merged(starts[rows], rest, others), marks[rows]).values
            return self._with_penalties(trials, self.larger(trials) * marks[rows][:, ~self.binary])

        # The step is long enough to rise above the tolerance of the inner fits.
        outer = self.optimiser(
            function, starts[:, rest], self.box.part(rest)._replace(step=1e-3), included is None
        )
        inner = self._with_pairs(_merged(starts[: len(outer.values)], rest, outer.values), marks)
        return Minima(inner.values, outer.cost, inner.converged & outer.converged)

    def instruments(self, jacobian: Array) -> Array:
        pairs, rest, binary = self.of_pairs, ~self.of_pairs, self.binary[:, None]
        following = np.linalg.lstsq(jacobian[:, pairs] * binary, jacobian[:, rest] * binary)[0]
        return _merged(jacobian * binary, rest, (jacobian[:, rest] - jacobian[:, pairs] @ following) * ~binary)

    def _searched(self, residuals: Residuals, starts: Array, held: Mask, at: Array) -> Array:
        """The best minimum in a box that is closed on the held variables."""
        box = self.box._replace(lower=np.where(held, at, self.box.lower), upper=np.where(held, at, self.box.upper))
        search = Search(residuals, box, levenberg_marquardt).under(self.penalties)
        return search.run(np.clip(starts, box.lower, box.upper)).values

    def run(self, starts: Array) -> Minima:
        rest = ~self.of_pairs
        pairs = self._searched(self.binaries, starts, rest, starts[0])
        if self.with_more_pairs:  # these have many minima, and the starts need not split
            return self.refine(self._searched(self.larger, starts, self.of_pairs, pairs[0]))
        others = np.unique(starts[:, rest], axis=0)
        found = self.refine(_merged(pairs.repeat(len(others), 0), rest, others))
        return found.only(int(found.cost.argmin()))


def _merged(values: Array, columns: Mask, part: Array) -> Array:
    merged = values.copy()
    merged[:, columns] = part
    return merged
