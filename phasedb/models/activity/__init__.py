"""Activity-coefficient models, a file each."""

from phasedb.models.activity.base import ActivityModel
from phasedb.models.activity.higashiuchi import Higashiuchi
from phasedb.models.activity.ideal import Ideal
from phasedb.models.activity.nagatani import Nagatani
from phasedb.models.activity.nishimura import Nishimura
from phasedb.models.activity.nrtl import NRTL
from phasedb.models.activity.regular_solution import RegularSolution
from phasedb.models.activity.unifac import UNIFAC
from phasedb.models.activity.unifac_dortmund import DortmundUNIFAC
from phasedb.models.activity.unifac_lle import LiquidLiquidUNIFAC
from phasedb.models.activity.uniquac import UNIQUAC
from phasedb.models.activity.wilson import Wilson
from phasedb.models.activity.wilson_solubility import WilsonSolubility

MODELS: dict[str, type[ActivityModel]] = {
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
}
