"""Mole fractions from any mix of fractions, molalities and ratios.

Each column says that (a . n) = value (b . n) for the amounts n. With sum(n) = 1, c - 1 of them fix n.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phasedb.formats.thermoml.header import Substances
from phasedb.formats.thermoml.quantities import MOLE_FRACTION, RATIOS, Measurand, Whole
from phasedb.models.batched import Array, Index

ROUNDING = 0.00201  # by this much the printed fractions of a phase may miss a sum of 1

Composition = tuple[Array, Array]  # mole fractions and their uncertainties, NaN where the columns give none


class BlockMixture(NamedTuple):
    components: tuple[int, ...]
    substances: Substances

    def weights(self, by_mass: bool) -> Array:
        return np.array([self.substances[position].molar_mass if by_mass else 1.0 for position in self.components])


def mole_fractions(
    columns: Sequence[Measurand], values: Array, uncertainties: Array, mixture: BlockMixture
) -> Composition:
    """One phase from its columns, (n, columns) with NaN for no value. Stated mole fractions stay as they are."""
    n, c = len(values), len(mixture.components)
    x, u = np.full((n, c), np.nan), np.full((n, c), np.nan)
    given = ~np.isnan(values)
    for pattern in given[:1] if given.all() else np.unique(given, axis=0):
        rows = np.flatnonzero((given == pattern).all(axis=1))
        present = np.flatnonzero(pattern)
        cells = np.ix_(rows, present)
        with np.errstate(all="ignore"):
            part = _convert([columns[k] for k in present.tolist()], values[cells], uncertainties[cells], mixture)
        x[rows], u[rows] = part
    return x, u


def complement(fractions: Array, uncertainties: Array) -> tuple[Array, Array]:
    """The one mole fraction that the others leave, with its uncertainty."""
    rest = np.round(1 - fractions.sum(axis=1), 15)  # 1 - 0.7 is 0.3
    return np.where((rest < 0) & (rest >= -ROUNDING), 0.0, rest), np.sqrt(np.square(uncertainties).sum(axis=1))


def _convert(columns: list[Measurand], values: Array, uncertainties: Array, mixture: BlockMixture) -> Composition:
    n, c = len(values), len(mixture.components)
    owners = np.array([mixture.components.index(column.component) for column in columns], dtype=int)
    direct = np.array([column.name == MOLE_FRACTION for column in columns], dtype=bool)
    x, u = np.full((n, c), np.nan), np.full((n, c), np.nan)
    if direct.sum() == c - 1:
        rest = np.ones(c, dtype=bool)
        rest[owners[direct]] = False
        x[:, rest.argmax()], u[:, rest.argmax()] = complement(values[:, direct], uncertainties[:, direct])
    elif direct.sum() < c - 1 <= len(columns):
        # Of more columns than needed, the one with the largest values adds least: trace amounts keep their digits.
        used = np.lexsort((values.mean(axis=0), ~direct))[: c - 1]
        x, u = _solve([columns[k] for k in used], owners[used], values[:, used], uncertainties[:, used], mixture)
    x[:, owners[direct]], u[:, owners[direct]] = values[:, direct], uncertainties[:, direct]
    return x, np.where(np.isnan(x), np.nan, u)


def _solve(
    columns: list[Measurand], owners: Index, values: Array, uncertainties: Array, mixture: BlockMixture
) -> Composition:
    n, c = len(values), len(mixture.components)
    parts, wholes = np.zeros((c - 1, c)), np.zeros((c - 1, c))
    for k, column in enumerate(columns):
        ratio = RATIOS[column.name]
        within = [ratio.whole is Whole.PHASE or position in column.solvent for position in mixture.components]
        parts[k, owners[k]] = mixture.weights(ratio.mass_of_component)[owners[k]]
        wholes[k] = np.where(within, mixture.weights(ratio.mass_of_whole), 0.0)

    matrix = np.ones((n, c, c))
    matrix[:, :-1] = parts - values[:, :, None] * wholes
    scale = np.abs(matrix).max(axis=2).prod(axis=1)
    solvable = np.abs(np.linalg.det(matrix)) > 1e-12 * scale
    matrix[~solvable] = np.eye(c)
    inverse = np.linalg.inv(matrix)
    x = np.where(solvable[:, None], inverse[:, :, -1], np.nan)

    sensitivity = inverse[:, :, :-1] * (x @ wholes.T)[:, None, :]
    u = np.sqrt(np.square(sensitivity * np.nan_to_num(uncertainties)[:, None, :]).sum(axis=2))
    # A fraction has an uncertainty if its own column has one; the fraction by difference needs them all.
    unstated = np.repeat(np.isnan(uncertainties).any(axis=1, keepdims=True), c, axis=1)
    unstated[:, owners] = np.isnan(uncertainties)

    x[:, owners] = np.where((values == 0) & solvable[:, None], 0.0, x[:, owners])
    by_difference = ~np.isin(np.arange(c), owners)
    x = np.where(by_difference & (x < 1e-15) & (x >= -ROUNDING), 0.0, x)
    x = np.where((x > -1e-12) & (x < 1 + ROUNDING) & (values >= 0).all(axis=1, keepdims=True), x.clip(0, 1), x)
    return x, np.where(unstated, np.nan, u)
