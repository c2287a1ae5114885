"""The equations of original and Dortmund UNIFAC with later tables."""

from phasedb.models.activity.unifac import UNIFAC
from phasedb.models.activity.unifac_dortmund import DortmundUNIFAC


class CompletedUNIFAC(UNIFAC):
    reference = "Hayer, Wendel, Mandt, Hasse and Jirasek (2025)"
    table = "unifac-2"


class CompletedDortmundUNIFAC(DortmundUNIFAC):
    reference = "Hayer, Hasse and Jirasek (2025)"
    table = "unifac-dortmund-2"


class NistUNIFAC(DortmundUNIFAC):
    reference = "Kang, Diky and Frenkel (2015)"
    scheme = table = "unifac-nist"
