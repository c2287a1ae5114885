"""UNIFAC with the groups and interactions that were fitted to liquid-liquid equilibria."""

from phasedb.models.activity.unifac import UNIFAC


class LiquidLiquidUNIFAC(UNIFAC):
    reference = "Magnussen, Rasmussen and Fredenslund (1981)"
    scheme = table = "unifac-lle"
