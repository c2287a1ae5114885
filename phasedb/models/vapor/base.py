"""What every vapour model offers to the activity models."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple, Self

from phasedb.models.batched import Array, Batched
from phasedb.models.inputs import Inputs


class Corrections(NamedTuple):
    """The logarithms, each (c, n), of the factors in y phi P = x gamma psat phi_sat poynting."""

    ln_phi: Array
    ln_phi_sat: Array
    ln_poynting: Array


class VaporIsotherm(Batched, ABC):
    @abstractmethod
    def corrections(self, P: Array, y: Array) -> Corrections:
        """NaN where the pressure is too high for the model."""


class VaporModel(Batched, ABC):
    reference: ClassVar[str]
    parameters = ()

    @classmethod
    @abstractmethod
    def build(cls, inputs: Inputs) -> Self:
        """Raises MissingData for what it needs and does not get."""

    @abstractmethod
    def at(self, T: Array, psat: Array) -> VaporIsotherm:
        """For temperatures (n,) and the vapour pressures there, (c, n) in Pa."""
