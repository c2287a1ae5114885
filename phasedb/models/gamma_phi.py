"""A liquid's activity model together with the vapour above it."""

from dataclasses import dataclass

from phasedb.models.activity.base import ActivityModel
from phasedb.models.batched import Batched
from phasedb.models.pure.vapor_pressure import VaporPressures
from phasedb.models.vapor.base import VaporModel


@dataclass(frozen=True)
class GammaPhi(Batched):
    liquid: ActivityModel
    psat: VaporPressures
    vapor: VaporModel | None = None  # None: an ideal gas, and no Poynting factor
