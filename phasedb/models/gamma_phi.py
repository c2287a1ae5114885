"""A liquid's activity model together with the vapour above it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from phasedb.models.batched import Batched
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.models.vapor.base import VaporModel

if TYPE_CHECKING:
    from phasedb.models.activity.base import ActivityModel


@dataclass(frozen=True)
class GammaPhi(Batched):
    has_volume: ClassVar[Literal[False]] = False

    liquid: ActivityModel
    psat: VaporPressures
    vapor: VaporModel | None = None  # None: an ideal gas, and no Poynting factor

    def with_liquid(self, liquid: Any) -> GammaPhi:
        return GammaPhi(liquid, self.psat, self.vapor)
