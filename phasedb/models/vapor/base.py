"""What every vapour model offers to the activity models."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Batched
from phasedb.models.declaration import ModelPart


class Corrections(NamedTuple):
    """The logarithms, each (c, n), of the factors in y phi P = x gamma psat phi_sat poynting."""

    ln_phi: Array
    ln_phi_sat: Array
    ln_poynting: Array


@dataclass(frozen=True)
class VaporIsotherm(Batched, ABC):
    volume: Array  # of each liquid, over RT
    psat: Array
    ln_phi_sat: Array

    @abstractmethod
    def ln_phi(self, P: Array, y: Array) -> Array:
        """NaN where the pressure is too high for the model."""

    def corrections(self, P: Array, y: Array) -> Corrections:
        ln_phi = self.ln_phi(P, y)
        return Corrections(ln_phi, np.broadcast_to(self.ln_phi_sat, ln_phi.shape), self.volume * (P - self.psat))


class VaporModel(ModelPart):
    @abstractmethod
    def at(self, T: Array, psat: Array) -> VaporIsotherm:
        """For temperatures (n,) and the vapour pressures there, (c, n) in Pa."""
