"""What every activity model offers. `nrtl.py` is the example to copy."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar, Self

import numpy as np

from phasedb.models.batched import Array, Batched
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Slot
from phasedb.physics import R


def dot(matrix: Array, vector: Array) -> Array:
    """sum_j matrix_ij vector_j of every state, several times faster than a product and a sum."""
    if matrix.shape[-1] == 1:
        return matrix[..., 0] @ vector
    return np.einsum("ijn,jn->in", matrix, vector)


def transposed(matrix: Array) -> Array:
    return matrix.swapaxes(0, 1)


class Isotherm(Batched, ABC):
    """A liquid with all that depends on temperature worked out, since solvers vary x far more often than T."""

    @abstractmethod
    def ln_gamma(self, x: Array) -> Array:
        """(c, n), for mole fractions that sum to 1; some may be 0."""

    @abstractmethod
    def g_excess(self, x: Array) -> Array:
        """g^E/RT, (n,), from the model's defining equation."""


class ActivityModel(Batched, ABC):
    reference: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    transferable: ClassVar[bool] = True  # a pair's values hold in every mixture that contains the pair

    @classmethod
    @abstractmethod
    def build(cls, inputs: Inputs) -> Self:
        """Raises MissingData for what it needs and does not get."""

    @classmethod
    def slots(cls, inputs: Inputs) -> list[Slot]:
        """Every parameter slot that has an effect in this mixture, those of groups included."""
        return [slot for parameter in cls.parameters for slot in parameter.slots(len(inputs))]

    @classmethod
    def current(cls, inputs: Inputs, slot: Slot) -> float | None:
        """The value that `build` would use, whether it is set, stored, tabulated or a default."""
        return inputs.value(next(p for p in cls.parameters if p.name == slot.name), slot)

    @abstractmethod
    def at(self, T: Array) -> Isotherm:
        """For temperatures of the shape (n,), or (1,) for one that all states share."""

    def h_excess(self, T: Array, x: Array) -> Array:
        """J/mol, by the Gibbs-Helmholtz equation."""
        step = 1e-2
        return -R * T**2 * (self.at(T + step).g_excess(x) - self.at(T - step).g_excess(x)) / (2 * step)
