"""Model names, such as `nrtl`, `unifac+tsonopoulos` and `pr+adachi-sugie`, and what they stand for."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import TypeAlias

from phasedb.errors import UnknownName
from phasedb.models.activity.base import ActivityModel, Ideal
from phasedb.models.activity.higashiuchi import Higashiuchi
from phasedb.models.activity.learned import Learned
from phasedb.models.activity.nagatani import Nagatani
from phasedb.models.activity.nishimura import Nishimura
from phasedb.models.activity.nrtl import NRTL
from phasedb.models.activity.regular_solution import RegularSolution
from phasedb.models.activity.unifac import UNIFAC
from phasedb.models.activity.unifac_dortmund import DortmundUNIFAC
from phasedb.models.activity.unifac_lle import LiquidLiquidUNIFAC
from phasedb.models.activity.unifac_refits import CompletedDortmundUNIFAC, CompletedUNIFAC, NistUNIFAC
from phasedb.models.activity.uniquac import UNIQUAC
from phasedb.models.activity.wilson import Wilson
from phasedb.models.activity.wilson_solubility import WilsonSolubility
from phasedb.models.declaration import Declaration
from phasedb.models.eos.equations.adachi_lu_sugie import AdachiLuSugie
from phasedb.models.eos.equations.cubic import Cubic
from phasedb.models.eos.equations.five_parameter import FiveParameter
from phasedb.models.eos.equations.patel_teja import PatelTeja
from phasedb.models.eos.equations.peng_robinson import PengRobinson
from phasedb.models.eos.equations.schmidt_wenzel import SchmidtWenzel
from phasedb.models.eos.equations.srk import SoaveRedlichKwong
from phasedb.models.eos.equations.vdw_adachi import VdwAdachi
from phasedb.models.fluids import Fluid
from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter

MODELS: dict[str, type[Declaration]] = {
    "ideal": Ideal,
    "regular-solution": RegularSolution,
    "wilson": Wilson,
    "wilson-solubility": WilsonSolubility,
    "nagatani": Nagatani,
    "nishimura": Nishimura,
    "higashiuchi": Higashiuchi,
    "nrtl": NRTL,
    "uniquac": UNIQUAC,
    "unifac": UNIFAC,
    "unifac-lle": LiquidLiquidUNIFAC,
    "unifac-dortmund": DortmundUNIFAC,
    "unifac-2": CompletedUNIFAC,
    "unifac-dortmund-2": CompletedDortmundUNIFAC,
    "unifac-nist": NistUNIFAC,
    "learned": Learned,
    "vdw-adachi": VdwAdachi,
    "srk": SoaveRedlichKwong,
    "pr": PengRobinson,
    "schmidt-wenzel": SchmidtWenzel,
    "patel-teja": PatelTeja,
    "adachi-lu-sugie": AdachiLuSugie,
    "cubic": Cubic,
    "five-parameter": FiveParameter,
}

System: TypeAlias = GammaPhi | Fluid
Liquid: TypeAlias = ActivityModel | Fluid


@dataclass(frozen=True)
class Model:
    base: str  # an activity model or an equation of state
    modifier: str = ""  # its vapour model or mixing rule

    @property
    def name(self) -> str:
        return f"{self.base}+{self.modifier}" if self.modifier else self.base

    @property
    def declared(self) -> type[Declaration]:
        return MODELS[self.base]

    @property
    def has_volume(self) -> bool:
        return self.declared.has_volume

    @property
    def needs_vapor_pressures(self) -> bool:
        return self.declared.needs_vapor_pressures

    @property
    def takes_vapor_model(self) -> bool:
        return self.declared.takes_vapor_model

    @property
    def transferable(self) -> bool:
        return self.declared.transferable

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        modifier = self.declared.modifiers.get(self.modifier)
        return (modifier.parameters if modifier else ()) + self.declared.parameters

    def accepts(self, other: Model) -> bool:
        """Whether parameters made for the other model mean the same in this one."""
        if self.takes_vapor_model:
            return self.base == other.base
        return self == other or (other == Model(self.base) and self.modifier == "adachi-sugie")

    def borrows(self, other: Model) -> bool:
        """Whether a set of the other model serves on request: for its pinned rows, or for its binaries."""
        if self.base == "ideal":
            return other.needs_vapor_pressures
        return (self.base, other.base) == ("nagatani", "higashiuchi")

    def build_liquid(self, inputs: Inputs) -> Liquid:
        return self.declared.build_liquid(inputs, self.modifier)

    def build(self, inputs: Inputs) -> System:
        return self.declared.build_system(inputs, self.modifier)


def modifiers(base: str) -> list[str]:
    return [name for name in MODELS[base].modifiers if name]


@cache
def parse_model(name: str) -> Model:
    base, _, modifier = (part.strip() for part in name.lower().replace("_", "-").partition("+"))
    if base not in MODELS:
        raise UnknownName(f"There is no model {base!r}", get_close_matches(base, MODELS) or list(MODELS))
    if modifier and modifier not in modifiers(base):
        raise UnknownName(f"{base} takes no +{modifier}", [f"{base}+{other}" for other in modifiers(base)])
    return Model(base, modifier)
