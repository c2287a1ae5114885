"""What every mixing rule offers. `quadratic.py` is the example to copy."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import ClassVar, Self

from phasedb.models.batched import Array, Batched
from phasedb.models.eos.core import Core
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter


class MixingRule(Batched, ABC):
    reference: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]

    @classmethod
    @abstractmethod
    def build(cls, inputs: Inputs) -> Self:
        """Raises MissingData for what it needs and does not get."""

    @abstractmethod
    def mix(self, T: Array, x: Array, a: Array, pure: Core, mixed: Core) -> tuple[Array, Array]:
        """The mixture's a, (n,), and d(n^2 a)/dn_i at n = 1, (c, n). Every a is divided by RT."""
