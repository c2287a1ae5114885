"""The equations, by the names that users give them."""

from phasedb.models.eos.equations.adachi_lu_sugie import AdachiLuSugie
from phasedb.models.eos.equations.base import CubicEquation
from phasedb.models.eos.equations.cubic import Cubic
from phasedb.models.eos.equations.five_parameter import FiveParameter
from phasedb.models.eos.equations.patel_teja import PatelTeja
from phasedb.models.eos.equations.peng_robinson import PengRobinson
from phasedb.models.eos.equations.schmidt_wenzel import SchmidtWenzel
from phasedb.models.eos.equations.srk import SoaveRedlichKwong
from phasedb.models.eos.equations.vdw_adachi import VdwAdachi

EQUATIONS: dict[str, type[CubicEquation]] = {
    "vdw-adachi": VdwAdachi,
    "srk": SoaveRedlichKwong,
    "pr": PengRobinson,
    "schmidt-wenzel": SchmidtWenzel,
    "patel-teja": PatelTeja,
    "adachi-lu-sugie": AdachiLuSugie,
    "cubic": Cubic,
    "five-parameter": FiveParameter,
}
