"""The mixing rules, by the names that follow an equation's name and a plus sign."""

from phasedb.models.eos.mixing.adachi_sugie import AdachiSugie
from phasedb.models.eos.mixing.base import MixingRule
from phasedb.models.eos.mixing.huron_vidal import HuronVidal
from phasedb.models.eos.mixing.local_composition import LocalComposition
from phasedb.models.eos.mixing.quadratic import Quadratic

MIXING_RULES: dict[str, type[MixingRule]] = {
    "": Quadratic,
    "adachi-sugie": AdachiSugie,
    "huron-vidal": HuronVidal,
    "local-composition": LocalComposition,
}
