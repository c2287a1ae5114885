"""Holding pairs miscible: the test of fitted values, and the penalties that lead a search to sound ones."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from phasedb.analysis.regression.mixtures import MixtureSamples, repeated
from phasedb.analysis.regression.request import MisciblePair
from phasedb.errors import PhaseDBError
from phasedb.models.batched import Array
from phasedb.models.registry import Liquid
from phasedb.physics import ATMOSPHERE
from phasedb.solvers import dispatch
from phasedb.solvers.activity.gaps import SCAN, SUSPECT
from phasedb.solvers.activity.mixing import binary
from phasedb.solvers.results import Status

MARGIN = 10.0  # K beyond the data, within which a pair is still held miscible
TESTED = 5  # temperatures
_HALF = np.array([*np.arange(1, 9) * 0.4, 3.8, 4.5, 5.5, 7, 9, 12])
COARSE = np.concatenate([-_HALF[::-1], [0.0], _HALF])  # ln(x1/x2)
USUAL = 1.0  # ln gamma at infinite dilution, where no model predicts it
AROUND_PREDICTED, AROUND_USUAL = 3.0, 6.0  # by how much a fit may differ from that
FLOOR = 0.015  # the curvature below which a penalty sets in
LARGEST = 1e3  # of a curvature or a ln gamma
DIVISIONS = 16  # of a side of the triangle that is searched for three liquids


def edge(
    liquid: Liquid, T: Array, x: Array, P: Array | None, at: Sequence[int], grid: Array
) -> tuple[Array, Array]:
    """Of liquids that run through the grid again and again: a pair's curvatures, and its two limits of ln gamma.

    The curvature of the Gibbs energy is 1 in an ideal mixture, and negative only within a gap.
    """
    gamma = dispatch.excess(liquid, T, x, P, enthalpy=False).gamma
    first, second = np.log(gamma.T[list(at)]).reshape(2, -1, len(grid))
    return 1 + np.diff(first - second) / np.diff(grid), np.column_stack([first[:, 0], second[:, -1]])


def _liquid(mixture: MixtureSamples, values: Array, n: int) -> Liquid:
    return mixture.liquids(values[None], np.zeros(n, dtype=np.intp))


def _pressure(mixtures: Sequence[MixtureSamples]) -> float:
    """Well above the bubble pressures, so that an equation of state has no vapour to offer."""
    return 1.5 * max(np.fmax.reduce(mixture.points.p, initial=ATMOSPHERE) for mixture in mixtures)


class HeldPair:
    """A miscible pair, along the edge of the smallest mixture that holds it."""

    def __init__(self, pair: MisciblePair, homes: Sequence[MixtureSamples]) -> None:
        self.pair, self.homes = pair, homes
        self.mixture = min(homes, key=lambda home: home.points.n_components)
        self.at = [self.mixture.first.inputs.names.index(name) for name in pair.names]
        self.span = np.array([max(pair.span[0] - MARGIN, pair.span[0] / 2), pair.span[1] + MARGIN])
        self.levels = np.linspace(self.span[0], self.span[1], TESTED)
        self.pressure = _pressure(homes)
        self.measured = len(self.mixture.first.positions) == 2  # by datasets of its own
        self.expected: Array = np.array(pair.ln_gamma or USUAL)
        self.width = AROUND_PREDICTED if pair.ln_gamma else AROUND_USUAL

    def _liquids(self, ln_ratio: Array) -> Array:
        x = np.zeros((len(ln_ratio), self.mixture.points.n_components))
        x[:, self.at] = binary(ln_ratio).T
        return x

    def survey(self, trials: Array, T: Array, grid: Array) -> tuple[Array, Array]:
        """Curvatures (trials, T, grid - 1), and how far ln gamma at infinite dilution is off, (trials, 2)."""
        trial, state = repeated(len(trials), len(T) * len(grid))
        level, point = np.divmod(state, len(grid))
        states = T[level], self._liquids(grid)[point], np.full(len(state), self.pressure)
        try:
            curvature, ln_gamma = edge(self.mixture.liquids(trials, trial), *states, self.at, grid)
        except PhaseDBError:  # the model refuses some of these values, and their data residuals say so
            return np.ones((len(trials), len(T), len(grid) - 1)), np.zeros((len(trials), 2))
        # NaN is where an equation of state has no liquid, and infinite where a coefficient has underflowed.
        off = np.nan_to_num(ln_gamma.clip(-LARGEST, LARGEST).reshape(len(trials), -1, 2).mean(1) - self.expected)
        curvature = np.nan_to_num(curvature.clip(-LARGEST, LARGEST), nan=1.0)
        return curvature.reshape(len(trials), len(T), -1), off * (not self.measured)

    def moves(self, trials: Array) -> bool:
        """Whether any varied value acts on it."""
        return bool(np.ptp(self.survey(trials, self.span, COARSE)[0], axis=0).max() > 1e-9)

    def faults(self, values: Array) -> tuple[bool, bool]:
        """Whether the stability test splits it, and whether its activity coefficients are out of all reason."""
        T = self.levels
        (curvature,), (off,) = self.survey(values[None], T, SCAN)
        level = np.flatnonzero(curvature.min(1) < SUSPECT)
        splits = bool(curvature.min() < 0)
        if len(level) and not splits:
            feeds = self._liquids((SCAN[1:] + SCAN[:-1])[curvature[level].argmin(1)] / 2)
            liquid, P = _liquid(self.mixture, values, len(level)), np.full(len(level), self.pressure)
            splits = bool((dispatch.lle(liquid, T[level], feeds, P).phases > 1).any())
        return splits, bool(np.abs(off).max() > self.width)


def held_pairs(pairs: Sequence[MisciblePair], mixtures: Sequence[MixtureSamples]) -> list[HeldPair]:
    """Those that some mixture holds."""
    homes = (
        (pair, [each for each in mixtures if set(pair.names) <= set(each.first.inputs.names)]) for pair in pairs
    )
    return [HeldPair(pair, own) for pair, own in homes if own]


def _has_three_liquids(mixture: MixtureSamples, pairs: Sequence[HeldPair], values: Array) -> bool:
    steps = np.array([at for at in product(range(DIVISIONS), repeat=2) if sum(at) < DIVISIONS]) + 1 / 3
    triangle = np.column_stack([steps, DIVISIONS - steps.sum(1)]) / DIVISIONS
    spans = [pair.pair.span for pair in pairs if mixture in pair.homes]
    levels = np.union1d(spans, np.round([np.nanmin(mixture.points.t), np.nanmax(mixture.points.t)]))
    T, feeds = levels.repeat(len(triangle)), np.tile(triangle, (len(levels), 1))
    with suppress(PhaseDBError):
        found = dispatch.lle(_liquid(mixture, values, len(T)), T, feeds, np.full(len(T), _pressure([mixture])))
        return bool((found.code == Status.THREE_LIQUIDS).any())
    return False


class Faults(NamedTuple):
    split: list[HeldPair]
    extreme: list[HeldPair]
    three_liquids: bool  # in a ternary with a miscible pair

    @property
    def unacceptable(self) -> bool:
        """Three liquids are accepted, if to be rid of them costs too much: some mixtures have them."""
        return bool(self.split or self.extreme)


def faults_of(pairs: Sequence[HeldPair], values: Array) -> Faults:
    found = [(pair, *pair.faults(values)) for pair in pairs]
    ternaries = dict.fromkeys(home for pair in pairs for home in pair.homes if home.points.n_components == 3)
    return Faults(
        [pair for pair, splits, _ in found if splits],
        [pair for pair, _, extreme in found if extreme],
        any(_has_three_liquids(mixture, pairs, values) for mixture in ternaries),
    )


@dataclass(frozen=True, eq=False)
class Penalties:
    """Residuals that are no data. `unit` is the root of the free fit's cost, so exact data outweigh the pull."""

    pairs: Sequence[HeldPair]
    unit: float
    floor: float = FLOOR  # of the curvature; for a pair with datasets of its own it stays the least
    stiffness: float = 10.0
    pull: float = 0.02  # on ln gamma at infinite dilution, of a pair without data of its own
    fine: bool = False

    def __call__(self, trials: Array) -> Array:
        parts = []
        for pair in self.pairs:
            T, grid = (pair.levels, SCAN) if self.fine else (pair.span, COARSE)
            curvature, off = pair.survey(trials, T, grid)
            lack = np.log1p(np.maximum((FLOOR if pair.measured else self.floor) - curvature, 0)).reshape(
                len(trials), -1
            )
            beyond = np.maximum(np.abs(off) - 0.8 * pair.width, 0)
            parts += [self.stiffness * max(self.unit, 1) * lack, self.unit * np.log1p(beyond)]
            parts.append(self.unit * self.pull * AROUND_PREDICTED / pair.width * off)
        return np.hstack(parts)
