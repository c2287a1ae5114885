"""Compositions as logarithms, which keep traces exact, and the derivatives of a phase's potentials."""

from typing import Protocol, Self

import numpy as np

from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, Index, Mask

ABSENT = 1e-200  # stands in for a mole fraction of 0, so that the edges need no code of their own
DIFFERENCE = 1e-7  # in the logarithm of an amount


class PhaseModel(Protocol):
    """A liquid or vapour at fixed conditions, with the potentials ln x + ln_gamma(x) over the pure liquids."""

    def ln_gamma(self, x: Array) -> Array: ...

    def take(self, index: Index | Mask | slice) -> Self: ...


def isotherm(liquid: ActivityModel, T: Array) -> LiquidIsotherm:
    """`liquid.at(T)`, worked out once if all states share their temperature."""
    return liquid.at(T[:1] if len(T) > 1 and T[0] == T[-1] and (T[0] == T).all() else T)


def logarithm(x: Array) -> Array:
    return np.log(np.maximum(x, ABSENT))


def ln_sum(ln_amounts: Array) -> Array:
    """The logarithm of the total over the first axis, without overflow."""
    largest = ln_amounts.max(0)
    return largest + np.log(np.exp(ln_amounts - largest).sum(0))


def ln_fractions(ln_amounts: Array) -> Array:
    return ln_amounts - ln_sum(ln_amounts)


def curvature(phase: PhaseModel, x: Array, ln_gamma: Array) -> Array:
    """I + d ln gamma_i / d ln n_j, (c, c, n): a scaled Hessian of the Gibbs energy, I for an ideal mixture."""
    c = len(x)
    matrix = np.empty((c, *x.shape))
    for j in range(c - 1):
        moved = x.copy()
        moved[j] *= 1 + DIFFERENCE
        moved /= 1 + DIFFERENCE * x[j]
        matrix[:, j] = (phase.ln_gamma(moved) - ln_gamma) / DIFFERENCE
    matrix[:, -1] = -matrix[:, :-1].sum(1)  # more of everything changes nothing
    for j in range(c):
        matrix[j, j] += 1
    return matrix


def least_eigenvalue(matrix: Array) -> Array:
    """Of a `curvature`, (c, c, ...). Where it is positive, the value may be a lower bound."""
    # One eigenvalue is 1; the mean and spread of the others bound them, and give them exactly up to c = 3.
    others = max(len(matrix) - 1, 1)
    mean = (np.einsum("ii...->...", matrix) - len(matrix) + others) / others
    square = (np.einsum("ij...,ji...->...", matrix, matrix) - len(matrix) + others) / others
    least = mean - np.sqrt(np.abs(square - mean * mean) * (others - 1))
    if others > 2 and (doubtful := least <= 0).any():
        scaled = matrix[:, :, doubtful].T
        least[doubtful] = np.linalg.eigvalsh(np.sign(scaled) * np.sqrt(np.abs(scaled * scaled.mT)))[:, 0]
    return least


def convex(matrix: Array) -> Array:
    """A `curvature`, shifted in place where a phase is concave so that Newton's step leads downhill."""
    shift = np.maximum(-2 * least_eigenvalue(matrix), 0)
    for j in range(len(matrix)):
        matrix[j, j] += shift
    return matrix


def binary(ln_ratio: Array) -> Array:
    """The mole fractions (2, n) with this ln(x1/x2)."""
    return 1 / (1 + np.exp([-ln_ratio, ln_ratio]))
