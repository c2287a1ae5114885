"""The ideal solution: g^E = 0."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs


@dataclass(frozen=True)
class IdealIsotherm(LiquidIsotherm):
    def ln_gamma(self, x: Array) -> Array:
        return np.zeros(x.shape)

    def g_excess(self, x: Array) -> Array:
        return np.zeros(x.shape[1:])


@dataclass(frozen=True)
class Ideal(ActivityModel):
    reference = "Raoult's law"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        return cls()

    def at(self, T: Array) -> LiquidIsotherm:
        return IdealIsotherm()
