"""What every activity model offers. `nrtl.py` is the example to copy."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Literal, Self

import numpy as np

from phasedb.errors import MissingData
from phasedb.models import vapor
from phasedb.models.batched import Array, Batched
from phasedb.models.declaration import Declaration, OwnLiquid
from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Slot
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.physics import R


class LiquidIsotherm(Batched, ABC):
    """A liquid with all that depends on temperature worked out, since solvers vary x far more often than T."""

    @abstractmethod
    def ln_gamma(self, x: Array) -> Array:
        """(c, n), for mole fractions that sum to 1; some may be 0."""

    @abstractmethod
    def g_excess(self, x: Array) -> Array:
        """g^E/RT, (n,), from the model's defining equation."""


class ActivityModel(OwnLiquid, Declaration):
    kind = "activity model"
    modifiers = vapor.MODELS
    has_volume: ClassVar[Literal[False]] = False
    needs_vapor_pressures = takes_vapor_model = True

    @classmethod
    def build_liquid(cls, inputs: Inputs, modifier: str) -> ActivityModel:
        # A pure liquid is ideal in every model, whatever groups or constants it lacks.
        return cls.build(inputs) if len(inputs) > 1 else Ideal()

    @classmethod
    def build_system(cls, inputs: Inputs, modifier: str) -> GammaPhi:
        builders: list[Callable[[], Any]] = [
            lambda: cls.build_liquid(inputs, modifier),
            lambda: VaporPressures.build(inputs.vapor_pressures()),
            lambda: vapor.MODELS[modifier].build(inputs) if modifier else None,
        ]
        parts, refusals = [], []
        for build in builders:
            try:
                parts.append(build())
            except MissingData as refusal:  # go on, so that the user hears of all gaps at once
                refusals.append(refusal)
        if refusals:
            remedy = ". ".join(dict.fromkeys(refusal.remedy for refusal in refusals))
            raise MissingData([gap for refusal in refusals for gap in refusal.gaps], remedy)
        return GammaPhi(*parts)

    @classmethod
    def unstated(cls, inputs: Inputs, parameter: Parameter, slot: Slot) -> float | None:
        return inputs.value(parameter, slot)

    @abstractmethod
    def at(self, T: Array) -> LiquidIsotherm:
        """For temperatures of the shape (n,), or (1,) for one that all states share."""

    def h_excess(self, T: Array, x: Array) -> Array:
        """J/mol, by the Gibbs-Helmholtz equation."""
        step = 1e-2
        return -R * T**2 * (self.at(T + step).g_excess(x) - self.at(T - step).g_excess(x)) / (2 * step)


class Ideal(ActivityModel, LiquidIsotherm):
    """The ideal solution: g^E = 0 at any temperature."""

    reference = "Raoult's law"

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        return cls()

    def at(self, T: Array) -> LiquidIsotherm:
        return self

    def ln_gamma(self, x: Array) -> Array:
        return np.zeros(x.shape)

    def g_excess(self, x: Array) -> Array:
        return np.zeros(x.shape[1:])
