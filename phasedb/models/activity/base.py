"""What every activity model offers. `nrtl.py` is the example to copy."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar, Self

from phasedb.models.batched import Array, Batched, R
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter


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

    @abstractmethod
    def at(self, T: Array) -> Isotherm:
        """For temperatures of the shape (n,), or (1,) for one that all states share."""

    def h_excess(self, T: Array, x: Array) -> Array:
        """J/mol, by the Gibbs-Helmholtz equation."""
        step = 1e-2
        return -R * T**2 * (self.at(T + step).g_excess(x) - self.at(T - step).g_excess(x)) / (2 * step)
