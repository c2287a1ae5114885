"""What every mixing rule offers. `quadratic.py` is the example to copy."""

from abc import abstractmethod

from phasedb.models.batched import Array
from phasedb.models.declaration import ModelPart
from phasedb.models.eos.core import Core


class MixingRule(ModelPart):
    @abstractmethod
    def mix(self, T: Array, x: Array, a: Array, pure: Core, mixed: Core) -> tuple[Array, Array]:
        """The mixture's a, (n,), and d(n^2 a)/dn_i at n = 1, (c, n). Every a is divided by RT."""
