"""Model names, such as `nrtl`, `unifac+tsonopoulos` and `pr+adachi-sugie`, and what they stand for."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeAlias

from phasedb.errors import MissingData, UnknownName
from phasedb.models import activity, eos, vapor
from phasedb.models.activity.base import ActivityModel
from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter
from phasedb.models.pure.vapor_pressure import VaporPressures

System: TypeAlias = GammaPhi | eos.Fluid
Liquid: TypeAlias = ActivityModel | eos.Fluid


@dataclass(frozen=True)
class Model:
    base: str  # an activity model or an equation of state
    modifier: str = ""  # its vapour model or mixing rule

    @property
    def name(self) -> str:
        return f"{self.base}+{self.modifier}" if self.modifier else self.base

    @property
    def is_eos(self) -> bool:
        return self.base in eos.EQUATIONS

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return eos.parameters(self.base, self.modifier) if self.is_eos else activity.MODELS[self.base].parameters

    @property
    def transferable(self) -> bool:
        """Whether pairs from different parameter sets may be put together."""
        return self.is_eos or activity.MODELS[self.base].transferable

    def accepts(self, other: Model) -> bool:
        """Whether parameters made for the other model mean the same in this one."""
        if not self.is_eos:
            return self.base == other.base
        return self == other or (other == Model(self.base) and self.modifier == "adachi-sugie")

    def borrows(self, other: Model) -> bool:
        """Whether a set of the other model serves on request: for its pinned rows, or for its binaries."""
        return (self.base == "ideal" and not other.is_eos) or (self.base, other.base) == (
            "nagatani",
            "higashiuchi",
        )

    def build_liquid(self, inputs: Inputs) -> Liquid:
        """Enough for activity coefficients and liquid splits, which need no vapour pressures."""
        if self.is_eos:
            return eos.build(self.base, self.modifier, inputs)
        # A pure liquid is ideal in every model, whatever groups or constants it lacks.
        return activity.MODELS[self.base if len(inputs) > 1 else "ideal"].build(inputs)

    def build(self, inputs: Inputs) -> System:
        if self.is_eos:
            return eos.build(self.base, self.modifier, inputs)
        parts: list[Any] = []
        refusals = []
        builders: list[Any] = [
            self.build_liquid,
            lambda given: VaporPressures.build(given.vapor_pressures()),
        ]
        for build in builders + ([vapor.MODELS[self.modifier].build] if self.modifier else []):
            try:
                parts.append(build(inputs))
            except MissingData as refusal:  # go on, so that the user hears of all gaps at once
                refusals.append(refusal)
        if refusals:
            remedy = ". ".join(dict.fromkeys(refusal.remedy for refusal in refusals))
            raise MissingData([gap for refusal in refusals for gap in refusal.gaps], remedy)
        return GammaPhi(*parts)


def base_names() -> list[str]:
    return [*activity.MODELS, *eos.EQUATIONS]


def modifiers(base: str) -> list[str]:
    return [name for name in (eos.MIXING_RULES if base in eos.EQUATIONS else vapor.MODELS) if name]


@cache
def parse_model(name: str) -> Model:
    base, _, modifier = (part.strip() for part in name.lower().replace("_", "-").partition("+"))
    if base not in base_names():
        raise UnknownName(f"There is no model {base!r}", get_close_matches(base, base_names()) or base_names())
    if modifier and modifier not in modifiers(base):
        raise UnknownName(f"{base} takes no +{modifier}", [f"{base}+{other}" for other in modifiers(base)])
    return Model(base, modifier)
